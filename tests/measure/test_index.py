import math

import numpy as np
import pytest
from pytest import approx

from methodc.measure.run import RunTask, measure_file
from tests.measure.build import codes
from tests.readers.writers_andi import write_ms
from tests.support import HEADER, measure_table, methodc, plan_of, result_table

ANCHORS = """
standard s { ions = 90; at = 90 s ± 12 s; amount = 1 ug/mL }
analyte a { ions = 100; at = 100 s ± 30 s; against = s }
analyte b { ions = 110; at = 200 s ± 30 s }
index lee { a = 200; b = 300 }
"""
INSIDE = "analyte x { ions = 120; at = 250 lee ± 3 lee }"
BEYOND = "analyte y { ions = 130; at = 328 .. 332 lee }"
LEVEL = "level L { a = 1 ug/mL; b = 1 ug/mL }\ncalibration { model = average_rf }"


def run(tmp_path, **runs):
    """Each run maps m/z to its peaks' times. The one called `std` is a calibration."""
    times = 60 + 0.5 * np.arange(440)
    rows = ["sample,file,type,level"]
    for name, peaks in runs.items():
        traces = {
            mz: sum((1e4 * np.exp(-0.5 * (times - at) ** 2) for at in peaks.get(mz, ())), 0 * times)
            for mz in (90, 100, 110, 120, 130)
        }
        scans = [[(mz, trace[i]) for mz, trace in traces.items()] for i in range(len(times))]
        write_ms(tmp_path / f"{name}.cdf", scans)
        rows.append(f"{name},{name}.cdf" + (",calibration,L" if name == "std" else ",,"))
    (tmp_path / "s.csv").write_text("\n".join(rows))
    (tmp_path / "m.meth").write_text("\n".join([HEADER, ANCHORS, INSIDE, BEYOND, LEVEL]), "utf-8")
    methodc("run", tmp_path / "m.meth", tmp_path / "s.csv", "-o", tmp_path / "out")
    return result_table(tmp_path / "out")


def doubts_of(tmp_path, name):
    method = plan_of(ANCHORS, INSIDE, BEYOND).method
    return codes(measure_file(method, RunTask(tmp_path / "u.cdf")).measurements[name])


def seconds(row):
    return 60 * float(row["rt_min"])


def test_windows_follow_the_anchors_of_each_run_and_go_on_past_the_last(tmp_path):
    rows = run(tmp_path, u={90: [95], 100: [105], 110: [215], 120: [150, 160], 130: [230, 248]})
    assert (seconds(rows["u", "x"]), seconds(rows["u", "y"])) == approx((160, 248), abs=0.1)
    assert "extrapolated beyond b" in rows["u", "y"]["note"]
    assert doubts_of(tmp_path, "y") == ["index-extrapolated"]
    assert measure_table(tmp_path / "out")["u", "x", "retention_index"] == approx(250, abs=0.1)


def test_a_missing_anchor_falls_back_on_the_standards_and_follows_its_own_standard(tmp_path):
    std = {90: [95], 100: [105], 110: [215]}
    rows = run(tmp_path, u={90: [99], 120: [150, 162]}, std=std)
    assert seconds(rows["u", "x"]) == approx(162, abs=0.1)
    assert "the standards' time for a and b" in rows["u", "x"]["note"]
    anchor = measure_table(tmp_path / "out")["u", "lee", "anchor a from standards"]
    assert 60 * anchor == approx(109, abs=0.1)


def test_with_no_standards_it_falls_back_on_the_declared_time(tmp_path):
    rows = run(tmp_path, u={100: [100], 120: [150, 160]})
    assert seconds(rows["u", "x"]) == approx(150, abs=0.1)
    assert "the declared time for b" in rows["u", "x"]["note"]
    assert doubts_of(tmp_path, "x") == ["anchor-elsewhere"]


def test_with_no_anchor_anywhere_a_non_detect_is_doubted(tmp_path):
    row = run(tmp_path, u={120: [170]})["u", "x"]
    assert (row["status"], "index-unanchored" in row["review"]) == ("not_detected", True)


def test_an_absurd_index_is_an_error_for_all_that_rests_on_it(tmp_path):
    rows = run(tmp_path, u={90: [90], 100: [125], 110: [175], 120: [150]})
    assert [rows["u", name]["status"] for name in "bxy"] == ["detected", "error", "error"]
    assert "absurd" in rows["u", "x"]["note"]
    assert doubts_of(tmp_path, "x") == ["index-absurd"]


@pytest.mark.parametrize("time_s", [70.0, 100.0, 150.0, 260.0])
def test_kovats_scale_by_declaration_alone(time_s):
    kovats = "index kovats { scale = logarithmic; dead_time = 60 s; a = 700; b = 800 }"
    index = plan_of(ANCHORS, kovats).method.index["kovats"]
    expected = 700 + 100 * math.log10((time_s - 60) / 40) / math.log10(140 / 40)
    assert index.value_at(time_s, index.declared_times) == approx(expected)
    assert index.time_at(expected, index.declared_times) == approx(time_s)
