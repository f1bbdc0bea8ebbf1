"""What the report shows of totals, limits, edits, replicates, tunes and saved curves."""

import re
from dataclasses import replace

import pytest

from methodc.batch.pipeline import evaluate_batch
from methodc.doubts.catalogue.stored import NOTE
from methodc.language.compiler import compile_text
from methodc.measure.run import RunTask, measure_file
from methodc.report.figures import uncertainty_of
from methodc.report.html import render_report
from methodc.results.curves import Provenance
from methodc.results.doubts import ListedDoubt
from methodc.results.edits import AppliedEdit, Edit, State
from methodc.results.measurement import Measurement
from methodc.results.samples import Sample, TuneSpectrum
from methodc.simulate.batch import batch_files
from methodc.simulate.folder import write_batch
from tests.report.pages import cell, detail
from tests.report.test_html import batch_of, peak, section, text
from tests.simulate.small_method import CALIBRATION, EXACT, SIM, written

METHOD = """
method trial "Trial" { version = "1" }
acquisition { mode = scan }
analyte a "Alpha" { ions = 100(100), 102(50); at = 1 min ± 0.2 min; reporting_limit = 0.5 ug/mL }
analyte b "Beta" { ions = 110; at = 2 min ± 0.2 min; response = a; reporting_limit = 0.4 ug/mL }
level L1 { a = 1 ug/mL }
level L2 { a = 2 ug/mL }
level L3 { a = 3 ug/mL }
calibration { model = linear }
total both "Both" { over = a, b; value = result; non_detects = half_limit; limit = reporting }
tune dftpp "DFTPP" { ions = 198, 442 }
rule tuned { each = tune; require = mz(199) / mz(198) in 5 .. 9 %; otherwise = fail }
rule precise { each = replicates; require = rsd < 1 %; otherwise = warn }
rule low { each = total; require = result < 1 ug/mL; otherwise = warn }
"""
ABSENT = Measurement("not_detected")


def full_batch():
    """The standards lie on area = 1000 x."""
    spectrum = TuneSpectrum("dftpp", 400, (35, 500), {198: 100, 199: 20, 442: 60})
    runs = [
        (Sample("tune", "tune", tunes=[spectrum]), Measurement("not_acquired"), ABSENT),
        *((Sample(f"c{n}", "calibration", f"L{n}"), peak(1000 * n), ABSENT) for n in (1, 2, 3)),
        *((Sample(f"r{n}", "replicate", "L1"), peak(900 + 100 * n), ABSENT) for n in range(3)),
        (Sample("soil", dilution=10), peak(2000), ABSENT),
        (Sample("listed"), *(Measurement("detected", area=area) for area in (1500, 2500))),
    ]
    measured = {sample.name: {"a": a, "b": b} for sample, a, b in runs}
    batch = evaluate_batch(compile_text(METHOD).plan, [run[0] for run in runs], measured)
    after = State("detected", 2000, 20, (54, 66), None, None, None)
    edit = Edit("soil", "a", "bounds", "analyst 1", "tail cut off", "edits.csv", "line 2")
    batch.edits.append(AppliedEdit(edit, replace(after, area=1800, result=18), after))
    batch.doubts.append(ListedDoubt(NOTE(text="Column replaced.")))
    return batch


@pytest.fixture(scope="module")
def html():
    return render_report(full_batch())


def assert_links_land(html):
    ids = re.findall(r' id="([^"]*)"', html)
    assert len(ids) == len(set(ids))
    assert set(re.findall(r'href="([^"]*)"', html)) <= {f"#{name}" for name in ids}


def test_every_link_has_its_target(html):
    assert_links_land(html)
    for kind in ("tune", "replicates", "edit", "result"):
        assert f'href="#{kind}-' in section(html, "verdict")


@pytest.mark.parametrize(
    ("name", "shown"),
    [
        ("results", "Non-detects count as half their reporting limit"),
        ("edits", "analyst 1 : tail cut off"),
        ("edits", "Result, µg/mL 18.00 20.00"),
        ("replicates", "1.00 µg/mL 0.100 10.0 100.0 0.696 µg/mL"),  # t(0.99, 2) = 6.965
        ("tunes", "m/z 199 20.0 %"),
        ("tunes", "✕ fail tuned"),
        ("verdict", "Column replaced."),
    ],
)
def test_it_is_shown(html, name, shown):
    assert shown in text(section(html, name))


def test_a_tune_run_is_not_missing_its_targets(html):
    assert "tune · Alpha" not in text(section(html, "verdict"))


@pytest.mark.parametrize(
    ("sample", "analyte", "shown"),
    [
        ("soil", "both", "▲ ? ✎ 22.0"),  # 10 × (2 + 0.4 / 2)
        ("soil", "a", "✎ 20.0"),
        ("soil", "b", "? ND"),  # its limit lies under the lowest standard
        ("listed", "b", "2.50†"),
        ("r0", "a", "? 0.900 (90 %)"),
    ],
)
def test_a_cell_has_its_number_and_its_marks(html, sample, analyte, shown):
    assert cell(html, sample, analyte) == shown


def test_uncertainty_has_its_budget():
    batch = batch_of()
    batch.results[-1].uncertainty = 0.5
    batch.results[-1].budget = {"area": 0.3, "calibration": 0.4}
    html = render_report(batch)
    shown = detail(html, "soil", "a")
    assert (shown["number"], shown["spread"], shown["unit"]) == ("2.50", "0.50", "µg/mL")
    assert shown["lines"][-1][1].endswith("calibration 0.40, area 0.30")


def test_a_saved_curve_does_not_link_to_runs_of_the_same_name():
    batch = batch_of()
    saved = Provenance("monday/results.json", "ab" * 32, "trial", "2.0", "cd" * 32, None)
    batch.curves[0] = replace(batch.curves[0], saved=saved)
    curves = section(render_report(batch), "curves")
    assert "From monday/results.json, method trial 2.0" in text(curves)
    assert "href" not in curves


@pytest.mark.parametrize(
    ("value", "uncertainty", "shown"),
    [(101, 4.04, "4"), (26.2, 2.71, "2.7"), (1.39, 0.033, "0.03")],
)
def test_an_uncertainty_ends_where_its_value_does(value, uncertainty, shown):
    assert uncertainty_of(value, uncertainty) == shown


def test_one_simulated_run_is_announced():
    batch = batch_of()
    assert "Simulated data" not in render_report(batch)
    batch.samples[-1] = replace(batch.samples[-1], simulated=True)
    header = render_report(batch).split("<header>")[1].split("</header>")[0]
    assert "Simulated data. No instrument measured soil." in text(header)


def test_the_simulators_mark_is_recognised(tmp_path):
    write_batch(batch_files(*written(tmp_path, EXACT + CALIBRATION, SIM)), tmp_path / "data")
    path, method = tmp_path / "data" / "cal.cdf", compile_text(METHOD).plan.method
    assert measure_file(method, RunTask(path)).simulated
    path.write_bytes(path.read_bytes().replace(b"Simulated by", b"Annotated by"))
    unmarked = measure_file(method, RunTask(path))
    assert not unmarked.error
    assert not unmarked.simulated
