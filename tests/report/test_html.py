import re
from dataclasses import replace
from html import unescape

import pytest

from methodc.batch.pipeline import evaluate_batch
from methodc.doubts.catalogue.stored import NOTE
from methodc.language.compiler import compile_text
from methodc.report.html import render_report
from methodc.results.batch import InputFile
from methodc.results.file import read_results, results_to_json
from methodc.results.measurement import IonSignal, Measurement, PeakShape, Series
from methodc.results.samples import Sample
from tests.report.pages import cell, detail

TARGET = """
method trial "Trial" { version = "2.1" }
acquisition { mode = scan }
analyte a "Alpha" { ions = 100(100), 102(50); at = 1 min ± 0.2 min }
"""
CALIBRATED = (
    TARGET
    + "".join(f"level L{n} {{ all = {n} ug/mL }}\n" for n in (1, 2, 3, 4))
    + "calibration { model = linear }\n"
)
TRACES = [Series(ion, [50, 55, 60, 65, 70], [0, 1, 9, None, 0]) for ion in ("100", "102")]


def peak(area, status="detected"):
    ions = [IonSignal("100", area), IonSignal("102", area / 4, 0.25, 0.5, status == "detected")]
    shape = PeakShape(54, 66, 0, 0, 9, 4, 3)
    return Measurement(
        status, [], 60, area, window_s=(48, 72), shape=shape, ions=ions, traces=TRACES
    )


def batch_of(rules="", unknowns=None, standards=None, method=CALIBRATED):
    """The standards lie on area = 1000 x - 100."""
    if standards is None:
        standards = {n: peak(1000 * n - 100) for n in (1, 2, 3, 4)}
    unknowns = unknowns or {"soil": peak(2400)}
    samples = [Sample(f"cal-{n}", "calibration", f"L{n}") for n in standards]
    samples += [Sample(n, error=m.note * (m.status == "error")) for n, m in unknowns.items()]
    measured = {f"cal-{n}": m for n, m in standards.items()} | unknowns
    plan = compile_text(method + rules).plan
    return evaluate_batch(plan, samples, {name: {"a": m} for name, m in measured.items()})


def section(html, name):
    return html.split(f'<section id="{name}"')[1].split("</section>")[0]


def text(html):
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", html)).split())


def rule(require, then="otherwise = fail", each="result"):
    return f'rule r "The rule" {{ each = {each}; require = {require}; {then} }}'


@pytest.mark.parametrize(
    ("rules", "headline"),
    [
        ("", "No QC rule applied"),
        (rule("concentration < 9 ug/mL"), "The batch passed"),
        (rule("concentration < 2 ug/mL", 'flag = "E"'), "The batch passed"),
        (rule("concentration < 2 ug/mL", "otherwise = warn"), "needs review"),
        (rule("concentration < 2 ug/mL"), "The batch failed"),
    ],
)
def test_the_verdict_comes_first(rules, headline):
    assert headline in re.search(r"<h2>(.*)</h2>", render_report(batch_of(rules)))[1]


def test_each_kind_of_missing_result_reads_differently_and_none_as_a_number():
    unknowns = {
        "found": peak(2400),
        "clean": Measurement("not_detected", window_s=(48, 72), traces=TRACES),
        "doubtful": peak(2400, "not_confirmed"),
        "short": Measurement("not_acquired"),
        "cut": Measurement("error", [NOTE(text="the file is cut short")]),
    }
    html = render_report(batch_of(rule("concentration < 2 ug/mL", 'flag = "E"'), unknowns))
    shown = [cell(html, name, "a") for name in unknowns]
    assert shown == ["2.50 E", "ND", "? not confirmed", "? not acquired", "? error"]
    assert "found sample µg/mL" in text(section(html, "results"))
    assert detail(html, "clean", "a")["limits"] == ["–", "1.00"]  # the lowest level
    assert "cut : the file is cut short" in text(section(html, "verdict"))
    confirming = detail(html, "doubtful", "a")["ions"][1]
    assert text(" ".join(confirming)) == "102 600.0 25.0 % 50.0 % ✕ differs"
    ids = re.findall(r' id="([^"]*)"', html)
    assert len(ids) == len(set(ids))
    assert set(re.findall(r'href="([^"]*)"', html)) <= {f"#{name}" for name in ids}


def test_routine_qualifiers_are_folded_away_and_exceptions_are_not():
    for then, is_folded in (('flag = "E"', True), ("otherwise = warn", False)):
        verdict = section(render_report(batch_of(rule("concentration < 2 ug/mL", then))), "verdict")
        assert ("The rule" not in verdict.split('class="fold routine"')[0]) == is_folded


def test_the_legend_has_only_the_reasons_for_a_flag_that_apply():
    idle = 'rule idle "Never broken" { each = result; require = true; flag = "E" }'
    html = render_report(batch_of(rule("concentration < 2 ug/mL", 'flag = "E"') + "\n" + idle))
    legend = text(section(html, "results"))
    assert "The rule" in legend and "Never broken" not in legend


def test_a_result_that_lacks_its_correction_is_in_the_legend():
    batch = batch_of(rule("concentration < 9 ug/mL"))
    batch.results[-1].qualifiers.append("uncorrected")
    html = render_report(batch)
    assert "uncorrected A fragment correction could not" in text(section(html, "results"))


def test_a_standards_area_and_retention_are_followed_over_the_sequence():
    method = TARGET + "standard s { ions = 120; at = 2 min ± 0.2 min; amount = 1 ug/mL }"
    runs = {"one": (1000, 120), "two": (800, 121), "three": (400, 124)}
    measured = {
        name: {"a": peak(5), "s": Measurement("detected", [], time, area)}
        for name, (area, time) in runs.items()
    }
    batch = evaluate_batch(compile_text(method).plan, [Sample(name) for name in runs], measured)
    hovers = re.findall(r"<title>\w+: (.*?)</title>", section(render_report(batch), "trends"))
    assert hovers == ["125.0", "100.0", "50.0", "−1.0", "0.0", "3.0"]


def test_a_failed_curve_is_linked_and_marks_its_column():
    html = render_report(batch_of(rule("points >= 6", each="calibration")))
    assert 'href="#curve-0"' in section(html, "verdict")
    assert "Alpha ✕ fail" in text(section(html, "results"))


def test_a_curve_shows_its_equation_and_its_left_out_points():
    standards = {n: peak(1000 * n - 100) for n in (1, 2, 4)} | {3: peak(50, "not_confirmed")}
    curves = section(render_report(batch_of(standards=standards)), "curves")
    assert "y = 1000.00 x − 100.000" in text(curves)
    assert "Points used 3 of 4" in text(curves)
    assert "<title>cal-3 (left out)</title>" in curves


def test_a_refused_curve_says_why_and_has_no_equation():
    batch = batch_of(standards={1: Measurement("not_detected")})
    html = render_report(batch)
    assert batch.curves[0].problem in text(section(html, "verdict"))
    assert "y =" not in text(section(html, "curves"))


def test_without_calibration_the_table_has_areas():
    html = render_report(batch_of(standards={}, method=TARGET))
    assert "soil sample area Analytes Alpha 2400" in text(section(html, "results"))
    assert 'id="curves"' not in html


def test_names_stay_text():
    name = '"><script>x</script>{{7*7}}'
    batch = batch_of(
        rule("concentration < 2 ug/mL"), {name: replace(peak(2400), doubts=[NOTE(text=name)])}
    )
    batch.notes.append(name)
    html = render_report(batch)
    assert "<script>x" not in html
    assert name in text(section(html, "results"))


def test_the_record_and_the_whole_report_survive_results_json(tmp_path):
    batch = batch_of(rule("concentration < 2 ug/mL"))
    batch.inputs.append(InputFile("soil.cdf", "run", "ab" * 32))
    (tmp_path / "results.json").write_bytes(results_to_json(batch))
    html = render_report(read_results(tmp_path))
    assert html == render_report(batch)
    for fact in ("Method version 2.1", batch.plan_hash, batch.program_version, "ab" * 32):
        assert fact in text(section(html, "record"))
