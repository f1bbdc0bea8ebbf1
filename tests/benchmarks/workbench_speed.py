"""Times the workbench, in a browser, on 50 copies of a real run with 100 analytes and EPA 8270E.

    python -m tests.benchmarks.workbench_speed RUN.cdf [LIBRARY]

LIBRARY takes the place of std.epa8270e. It needs playwright, and Chromium on PATH.
"""

import shutil
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from playwright.sync_api import sync_playwright

from tests.benchmarks.workloads import write_batch
from tests.browsers import CHROMIUM_FLAGS, new_tab
from tests.workbench.driving import centre_of, drag
from tests.workbench.serving import command

SAMPLES, ANALYTES, REPEATS = 50, 100, 15
# From the key that gives the reason until the new results, queue and verdict are painted.
SAVED = """() => new Promise((done) => {
  const start = performance.now();
  document.body.dispatchEvent(new KeyboardEvent("keydown", { key: "1", bubbles: true }));
  const look = () => (isSaving ? setTimeout(look, 2) :
    requestAnimationFrame(() => setTimeout(() => done((performance.now() - start) / 1000))));
  look();
})"""


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def open_result(tab, sample, target):
    tab.evaluate(f"location.hash = 'result-{sample}-{target}'")
    tab.wait_for_selector(f"[data-result=result-{sample}-{target}] .grip", state="attached")


def nudge(tab):
    x, y = centre_of(tab, ".grip", 1)
    drag(tab, (x, y), (x - 8, y))
    tab.wait_for_selector(".readout b")


def main(folder, source, library="std.epa8270e"):
    batch = write_batch(folder / "batch", Path(source), SAMPLES, ANALYTES)
    text = batch.method.read_text("utf-8")
    batch.method.write_text(text.replace("std.epa8270e", library), encoding="utf-8")
    times = {
        name: [] for name in ("opening a result", "an area while dragging", "a fix", "an accept")
    }
    with (
        command(batch.method, batch.sequence, "-o", folder / "out") as (_, page),
        sync_playwright() as driver,
    ):
        print(f"measuring and writing the batch: {seconds(page.settled):.1f} s")
        tab = new_tab(
            driver.chromium.launch(executable_path=shutil.which("chromium"), args=CHROMIUM_FLAGS)
        )
        tab.goto(page.address)
        tab.wait_for_selector("#view.review")
        for n in range(REPEATS):  # calibrators, a check and samples, with no pause between them
            times["opening a result"].append(seconds(lambda n=n: open_result(tab, n, 6 * n)))
            nudge(tab)
            times["a fix"].append(tab.evaluate(SAVED))
        target = page("method_ions")["targets"][12]
        start_s, _, end_s = target["times_s"]
        place = {"sample": "run7", "analyte": target["name"], "start_s": start_s, "end_s": end_s}
        times["an area while dragging"] = [
            seconds(lambda: page("preview", **place)) for _ in range(REPEATS)
        ]
        tab.click("#tabs >> text=Review")
        for _ in range(REPEATS):
            tab.click(".commands button:has(kbd:text-is('A'))")
            times["an accept"].append(tab.evaluate(SAVED))
        open_result(tab, 20, 50)
        nudge(tab)
        tab.keyboard.press("+")
        print(
            f"trying bounds in all samples: {seconds(lambda: tab.click('dialog .primary')):.2f} s"
        )
        print(f"saving them: {tab.evaluate(SAVED):.2f} s")
        assert len(page("history")["lines"]) > 2 * REPEATS + 1
    for name, found in times.items():
        print(f"{name}: median {median(found):.3f} s, slowest {max(found):.3f} s")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), *sys.argv[1:])
