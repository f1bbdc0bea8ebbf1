"""Shows that a change made for speed has left every measurement as it was.

Before the change: python -m tests.benchmarks.same_results DATA_FOLDER before.json
After it, the same command compares with that file. Texts must be identical, and numbers equal
to nine digits. The CPU time of each case is printed too.
"""

import json
import math
import sys
import time
from collections.abc import Iterator
from dataclasses import asdict
from itertools import islice
from pathlib import Path

import numpy as np

from methodc.language.compiler import compile_file, compile_text
from methodc.measure.targets import measure_run
from methodc.plan.method import Method
from methodc.readers.registry import read_run
from methodc.readers.run import Run
from methodc.signal.extract import extract
from methodc.signal.spectra import total_intensities
from methodc.simulate.batch import simulate_batch
from methodc.simulate.recipe_file import load_recipe

ROOT = Path(__file__).parents[2]
Case = tuple[str, Method, list[Run]]


def method_of(blocks: list[str]) -> Method:
    text = "\n".join(['method survey { version = "1" }', *blocks])
    return compile_text(text).plan_or_raise().method


def tallest(values: np.ndarray, count: int, apart: int = 12) -> list[int]:
    """The scans of the largest maxima."""
    tops = np.flatnonzero((values[1:-1] > values[:-2]) & (values[1:-1] >= values[2:])) + 1
    kept: list[int] = []
    for top in tops[np.argsort(-values[tops], kind="stable")].tolist():
        if len(kept) < count and all(abs(top - other) >= apart for other in kept):
            kept.append(top)
    return sorted(kept)


def on_largest_peaks(run: Run, present: int = 45, absent: int = 5) -> Method:
    """Two ions of each of a scan run's largest peaks, and some analytes that it lacks."""
    spectra, blocks = run.spectra[0], []
    for scan in tallest(total_intensities(spectra), present):
        points = slice(*spectra.offsets[scan : scan + 2])
        spectrum = np.bincount((spectra.mz[points] + 0.3).astype(int), spectra.intensity[points])
        first, second = np.argsort(-spectrum, kind="stable")[:2]
        ions = f"{first}(100), {second}({100 * spectrum[second] / spectrum[first]:.1f})"
        at = f"{spectra.times[scan]:.1f} s ± 4 s"
        blocks.append(f"analyte p{scan} {{ ions = {ions}; at = {at} }}")
    for n, at_s in enumerate(np.linspace(*spectra.times[[0, -1]], absent + 2)[1:-1]):
        ions = f"{151 + 2 * n}(100), {152 + 2 * n}(40)"
        blocks.append(f"analyte a{n} {{ ions = {ions}; at = {at_s:.1f} s ± 4 s }}")
    return method_of(blocks)


def on_detector(run: Run) -> Method:
    def block(name: str, at_s: float) -> str:
        return f"analyte {name} {{ ions = tic; at = {max(at_s, 4):.1f} s ± 3 s }}"

    probe = method_of([block("probe", 60)])
    trace = extract(run, probe.targets[0].extracted_ions, probe.acquisition)["tic"]
    scans = [scan for scan in tallest(trace.values, 30, 40) if trace.times[scan] > 4]
    return method_of([block(f"p{scan}", trace.times[scan]) for scan in scans])


def cases(data: Path) -> Iterator[Case]:
    for name in ("petrol/petrol.cdf", "mzml/gc-scan.mzML"):
        run = read_run(data / name)
        yield name, on_largest_peaks(run), [run]
    for path in sorted((data / "andi-chrom").glob("*.CDF")):
        run = read_run(path)
        yield path.name, on_detector(run), [run]
    for name, pattern in (("etizolam", "*.D"), ("dioxins", "*.CDF")):
        method = compile_file(data.parent / "examples" / f"{name}.meth").plan_or_raise().method
        yield name, method, [read_run(path) for path in sorted((data / name).glob(pattern))]
    for name in ("pah_mfpph", "pcb_1668"):
        folder = ROOT / "methods" / name
        method = compile_file(folder / f"{name}.meth").plan_or_raise().method
        recipe = load_recipe(folder / "demo.toml", method)
        last = len(recipe.samples) - 1
        chosen = islice(simulate_batch(method, recipe), last % 5, None, 5)
        yield f"{name} (simulated)", method, [injection.run for injection in chosen]


def measurements(name: str, method: Method, runs: list[Run]) -> object:
    started = time.process_time()
    found = [measure_run(method, run) for run in runs]
    each_ms = 1000 * (time.process_time() - started) / len(runs)
    print(f"{name:26} {each_ms:7.1f} ms a run {each_ms / len(method.targets):6.2f} ms a target")
    return json.loads(json.dumps([asdict(measured) for measured in found]))


def differences(old: object, new: object, place: str = "") -> Iterator[str]:
    if isinstance(old, dict) and isinstance(new, dict) and old.keys() == new.keys():
        for key in old:
            yield from differences(old[key], new[key], f"{place}/{key}")
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for number, pair in enumerate(zip(old, new, strict=True)):
            yield from differences(*pair, f"{place}/{number}")
    elif isinstance(old, float) and isinstance(new, float):
        if not (math.isclose(old, new, rel_tol=1e-9) or (math.isnan(old) and math.isnan(new))):
            yield f"{place}: {old!r} became {new!r}"
    elif old != new:
        yield f"{place}: {old!r:.200} became {new!r:.200}"


def main(data: Path, dump: Path) -> int:
    now = {case[0]: measurements(*case) for case in cases(data)}
    if not dump.exists():
        dump.write_text(json.dumps(now), encoding="utf-8")
        print(f"Wrote {dump}. Run this again after the change.")
        return 0
    changed = list(differences(json.loads(dump.read_text(encoding="utf-8")), now))
    print(*changed[:20], f"{len(changed)} values differ.", sep="\n")
    return int(bool(changed))


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2])))
