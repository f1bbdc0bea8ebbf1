"""Plain Gaussian peaks in simulated ANDI files, through `methodc run`. Areas are a closed form."""

import numpy as np
import pytest
from pytest import approx

from tests.readers.writers_andi import write_ms
from tests.support import methodc, result_table

SIGMA_S, HEIGHT = 2.0, 20_000
AREA = HEIGHT * SIGMA_S * np.sqrt(2 * np.pi)
# Robbat and Wilton 2014, Table 3.
C1_A = {180: 100, 165: 133, 178: 33, 179: 33}
C1_C = {180: 100, 165: 93, 179: 22, 178: 20, 181: 15}
C2_A = {194: 100, 179: 91, 89: 17, 180: 16}
C2_C = {194: 100, 179: 153, 178: 78, 89: 39, 180: 32}
MASSES = sorted({*C1_A, *C1_C, *C2_A, *C2_C})
LOOK_ALIKES = [{180: 100}, {180: 100, 165: 40, 178: 70, 179: 10}, {180: 100, 165: 133}]
# Each has its own minute: the (offset in s, spectrum) of its peaks, and its C1 and C2 isomers.
CASES = {
    "alone": ([(0, C1_A)], 1, 0),
    "empty": ([], 0, 0),
    "look_alikes": (list(zip((-15, 0, 15), LOOK_ALIKES, strict=True)), 0, 0),
    "fused_look_alike": ([(0, C1_A), (5, LOOK_ALIKES[2])], 1, 0),
    "matrix": ([(0, C1_A), (3, {178: 150})], 1, 0),
    "two_isomers": ([(0, C1_A), (3, C1_C)], 2, 0),
    "two_heavier": ([(0, C2_A), (3, C2_C)], 0, 2),
    "fragment": ([(0, C2_C)], 0, 1),
    "both_apart": ([(0, C1_A), (5, C2_C)], 1, 1),
    "both_close": ([(0, C1_A), (2, C2_A)], 1, 1),
    "both_together": ([(0, C1_A), (0, C2_C)], 1, 1),
    "segments": ([(-12, C1_A), (12, C1_C)], 2, 0),
    "on_the_boundary": ([(0, C1_A)], 1, 0),
}
CENTRES_S = {case: 120 + 80 * i for i, case in enumerate(CASES)}


def method_text():
    lines = ['method m { version = "1" }']
    for case, centre_s in CENTRES_S.items():
        for name, patterns in ("c1", (C1_A, C1_C)), ("c2", (C2_A, C2_C)):
            lines += [f"homolog {name}_{case} {{", f"window = {centre_s - 25} .. {centre_s + 25} s"]
            for letter, pattern in zip("AC", patterns, strict=True):
                ions = ", ".join(f"{mass}({abundance})" for mass, abundance in pattern.items())
                lines.append(f"pattern {letter} = {ions}")
            lines.append("}")
    return "\n".join(lines)


def write_run(path, step_s, noise):
    random, times = np.random.default_rng(1), np.arange(60, 120 + 80 * len(CASES), step_s)
    counts = np.full((len(times), len(MASSES)), 0.0 if noise == "none" else 200.0)
    for case, (peaks, *_) in CASES.items():
        for offset_s, spectrum in peaks:
            shape = HEIGHT * np.exp(-0.5 * ((times - CENTRES_S[case] - offset_s) / SIGMA_S) ** 2)
            counts += np.outer(shape, [spectrum.get(mass, 0) / 100 for mass in MASSES])
    if noise != "none":
        counts = random.poisson(counts) if noise == "poisson" else random.normal(counts, 40)
    # Three SIM segments, which differ in one ion that no homolog uses.
    segments = np.searchsorted((CENTRES_S["segments"], CENTRES_S["on_the_boundary"]), times)
    scans = [
        [*zip(MASSES, row, strict=True), (200 + segment, 100)]
        for row, segment in zip(counts.tolist(), segments.tolist(), strict=True)
    ]
    write_ms(path, scans, label="SIM", scan_acquisition_time=("scan_number", times))


@pytest.mark.parametrize("noise", ["none", "poisson", "gaussian"])
@pytest.mark.parametrize("step_s", [0.2, 0.5, 1.0])
def test_each_window_gives_the_area_of_its_isomers(tmp_path, step_s, noise):
    (tmp_path / "m.meth").write_text(method_text(), "utf-8")
    write_run(tmp_path / "run.cdf", step_s, noise)
    done = methodc("run", tmp_path / "m.meth", tmp_path / "run.cdf", "-o", tmp_path / "out")
    assert done.code == 0, done.err
    rows = {name: row for (_, name), row in result_table(tmp_path / "out").items()}
    wrong = {}
    for case, (_, *isomers) in CASES.items():
        for name, count in zip(("c1", "c2"), isomers, strict=True):
            row = rows[f"{name}_{case}"]
            found = row["status"], float(row["area"] or 0) / AREA
            if found != ("detected" if count else "not_detected", approx(count, rel=0.05)):
                wrong[f"{name}_{case}"] = found
    assert not wrong
