"""Simulated MRM chromatograms and product-ion scans, through `methodc run`."""

import numpy as np
import pytest
from pytest import approx

from tests.readers.writers_xml import chromatogram, mzml_text, spectrum
from tests.techniques.isomers.batches import FACTORS, measure, method_text, pure, run

STANDARD = "standard pcb30 { ions = 258 -> 186; at = 9.5 min ± 0.2 min; amount = 200 ng/mL }"
TIMES = np.arange(550, 630, 0.8)
SAMPLES = {"mix": (30, 70), "single": (80, 0), "empty": (0, 0)}


def write_run(path, amounts, form, rng, apart_s=0.0):
    gain = rng.uniform(0.7, 1.3)

    def trace(times, *peaks):
        signal = sum(area * np.exp(-(((times - at) / 2) ** 2) / 2) for at, area in peaks)
        return 200 + gain * signal / (2 * np.sqrt(2 * np.pi)) + rng.normal(0, 8, len(times))

    def product(times, ion):
        areas = np.multiply(amounts, FACTORS[:, ion])
        return trace(times, (602, areas[0]), (602 + apart_s, areas[1]))

    if form == "mrm":  # transitions are read one after another
        traces = [
            (258, 186, TIMES, trace(TIMES, (571, 2e5))),
            (360, 325, TIMES + 0.2, product(TIMES + 0.2, 0)),
            (360, 290, TIMES + 0.4, product(TIMES + 0.4, 1)),
        ]
        parts = [chromatogram(f"t{q3}", "MS:1001473", t, y, q1, q3) for q1, q3, t, y in traces]
        text = mzml_text(chromatograms=parts)
    else:
        how = {"kind": "MS:1000580", "windows": ((150, 370),)}
        rows = zip(
            TIMES, trace(TIMES, (571, 2e5)), product(TIMES, 0), product(TIMES, 1), strict=True
        )
        scans = []
        for time, standard, first, second in rows:
            scans.append(spectrum(time, [186], [standard], precursor=258, **how))
            scans.append(spectrum(time + 0.4, [290, 325], [second, first], precursor=360, **how))
        text = mzml_text(scans)
    path.write_text(text, encoding="utf-8")


def run_raw(folder, form, *options, apart_s=0.0):
    rng, levels, lines = np.random.default_rng(3), pure(), ["sample,file,type,level"]
    runs = [(f"cal{i}", f"calibration,L{i}", x) for i, x in enumerate(levels)]
    for name, kind, amounts in runs + [(name, "sample,", x) for name, x in SAMPLES.items()]:
        write_run(folder / f"{name}.mzML", amounts, form, rng, apart_s)
        lines.append(f"{name},{name}.mzML,{kind}")
    (folder / "sequence.csv").write_text("\n".join(lines), encoding="utf-8")
    text = method_text(levels, inside="against = pcb30", after=STANDARD)
    return run(folder, text, folder / "sequence.csv", *options, "--jobs", 1)


@pytest.mark.parametrize("form", ["mrm", "scans"])
def test_members_come_out_of_raw_runs(tmp_path, form):
    batch, rows = run_raw(tmp_path, form)
    assert np.array(batch.matrices[0].factors) == approx(FACTORS / 1000, rel=0.01)
    assert [rows["mix", name].result for name in ("first", "second")] == approx([30, 70], rel=0.02)
    assert rows["mix", "first"].budget["integration"] > 0
    assert rows["single", "first"].result == approx(80, rel=0.02)
    assert rows["single", "second"].status == rows["empty", "first"].status == "not_detected"
    assert 0 < rows["empty", "second"].detection_limit < rows["single", "second"].detection_limit
    assert measure(rows["single", "hexa"], "scan_ratio 360 -> 290") == approx(1130 / 1311, rel=0.01)
    assert measure(rows["mix", "hexa"], "scan_ratio_rsd") < 1


def test_members_a_little_apart_unsteady_the_ratio_but_not_the_result(tmp_path):
    _, rows = run_raw(tmp_path, "mrm", apart_s=2)
    assert measure(rows["mix", "hexa"], "scan_ratio_rsd") > 10
    assert rows["mix", "first"].result == approx(30, rel=0.02)


def test_edits_reach_the_members(tmp_path):
    edits = "sample,analyte,action,start (s),end (s),who,why\nmix,hexa,bounds,590,614,QA,test\n"
    edits += "cal0,hexa,exclude,,,QA,test\nsingle,hexa,reject,,,QA,test\n"
    (tmp_path / "edits.csv").write_text(edits, encoding="utf-8")
    batch, rows = run_raw(tmp_path, "mrm", tmp_path / "edits.csv")
    shape = rows["mix", "hexa"].measurement.shape
    assert (shape.start_s, shape.end_s) == (590, 614)
    assert rows["mix", "second"].result == approx(70, rel=0.02)
    assert rows["single", "first"].status == "not_detected"
    assert next(curve.lowest for curve in batch.curves if curve.analyte == "first") == 50
