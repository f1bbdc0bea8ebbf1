"""Times writing and opening the report of a simulated batch of 50 injections and 200 analytes.

    python tests/benchmarks/report_speed.py [FILE.html]

It needs playwright, and Chromium on PATH. Each result has three noisy traces of 60 scans.
"""

import shutil
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np
from playwright.sync_api import sync_playwright

from methodc.batch.pipeline import evaluate_batch
from methodc.language.compiler import compile_text
from methodc.report.html import render_report
from methodc.results.measurement import IonSignal, Measurement, PeakShape, Series
from methodc.results.samples import Sample

INJECTIONS, ANALYTES, STANDARDS, RULES, REPEATS = 50, 200, 5, 9, 3
LEVELS = (1, 2, 5, 10, 20, 50)
RATIOS = (1, 0.5, 0.2)
FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
PAINTED = (
    "new Promise(done => requestAnimationFrame(() => setTimeout(() => done(performance.now()))))"
)


def method():
    lines = ['method large { version = "1" }', "acquisition { mode = scan }"]
    for n in range(STANDARDS + ANALYTES):
        peak = f"ions = {100 + n}(100), {102 + n}(50), {104 + n}(20); at = {120 + 9 * n} s ± 6 s"
        if n < STANDARDS:
            lines.append(f"standard t{n} {{ {peak}; amount = 10 ug/mL }}")
        else:
            lines.append(f'analyte t{n} "Compound {n}" {{ {peak}; against = t{n % STANDARDS} }}')
    lines += [f"level L{n} {{ all = {n} ug/mL }}" for n in LEVELS]
    lines.append("calibration { model = linear; weight = 1/x }")
    for n in range(RULES):
        then = 'flag = "E"' if n == 0 else "otherwise = warn"
        require = f"concentration < {50 + 25 * n} ug/mL"
        lines.append(f"rule r{n} {{ each = result; require = {require}; {then} }}")
    return compile_text("\n".join(lines)).plan


def measurement(random, target, amount):
    apex, area = target.at.expected_s + random.normal(0, 0.2), amount * random.normal(1e4, 200)
    times = apex + np.linspace(-12, 12, 60)
    shape = area / 3.76 * np.exp(-(((times - apex) / 1.5) ** 2) / 2)
    ions = list(zip(map(str, target.ions), RATIOS, strict=True))
    return Measurement(
        "detected",
        rt_s=apex,
        area=area,
        area_uncertainty=50.0,
        detectable_area=200.0,
        signal_to_noise=area / 75,
        window_s=(target.at.start_s, target.at.end_s),
        shape=PeakShape(apex - 5, apex + 5, 200.0, 200.0, area / 3.76, 3.5, 25),
        ions=[IonSignal(ion, ratio * area, ratio, ratio, True) for ion, ratio in ions],
        traces=[
            Series(ion, times.tolist(), (ratio * shape + random.normal(200, 20, 60)).tolist())
            for ion, ratio in ions
        ],
    )


def large_batch():
    plan, random = method(), np.random.default_rng(1)
    samples = [Sample(f"cal-{n}", "calibration", f"L{n}") for n in LEVELS]
    samples += [Sample(f"soil-{n}", dilution=2) for n in range(INJECTIONS - len(LEVELS))]

    def amount(sample, target):
        if target.kind == "standard":
            return 10
        return int(sample.level[1:]) if sample.level else random.lognormal(2, 1)

    measured = {
        s.name: {t.name: measurement(random, t, amount(s, t)) for t in plan.method.targets}
        for s in samples
    }
    return evaluate_batch(plan, samples, measured)


def seconds(work, clock=time.perf_counter):
    start = clock()
    work()
    return clock() - start


def browse(browser, path):
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    page.goto(path.as_uri())
    opening = page.evaluate(PAINTED) / 1000
    choose = "openPanel(byId('result-6-9')).then(() => " + PAINTED + ")"
    panel = seconds(lambda: page.evaluate(choose))
    page.close()
    return opening, panel


def main(path):
    batch = large_batch()
    path.write_bytes(render_report(batch).encode())
    writing = median(
        seconds(lambda: render_report(batch), time.process_time) for _ in range(REPEATS)
    )
    size, each = path.stat().st_size / 1e6, 1000 * writing / len(batch.results)
    print(f"{len(batch.results)} results, {len(batch.qc)} findings, {size:.1f} MB")
    print(f"writing: {writing:.2f} s of processor time, {each:.2f} ms a result")
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"), args=FLAGS)
        opening, panel = map(
            median, zip(*(browse(browser, path) for _ in range(REPEATS)), strict=True)
        )
    print(f"opening, until loaded and painted: {opening:.2f} s; the first panel: {panel:.2f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(sys.argv[1] if sys.argv[1:] else f"{folder}/report.html").resolve())
