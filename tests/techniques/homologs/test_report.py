import re
from dataclasses import replace

import pytest

from methodc.batch.pipeline import evaluate_batch
from methodc.doubts.catalogue.stored import NOTE
from methodc.language.compiler import compile_text
from methodc.report.html import render_report
from methodc.results.file import read_results, results_to_json
from methodc.results.index import AnchorTime, IndexCalibration
from methodc.results.judged_peaks import JudgedPeak
from methodc.results.measurement import Measure, Measurement, Series
from methodc.results.samples import Sample
from methodc.techniques.homologs.chromatogram import homolog_chromatogram, with_main_ions
from methodc.techniques.homologs.families import distributions
from tests.report.pages import detail
from tests.report.test_html import peak, section, text

METHOD = """
method trial "Trial" { version = "1" }
acquisition { mode = scan }
analyte a "Alpha" { ions = 100(100), 102(50); at = 1 min ± 0.2 min }
analyte b "Beta" { ions = 200(100), 202(50); at = 9 min ± 0.2 min }
index lee { a = 200; b = 300 }
homolog c2_a "C2 alphas" {
  window = 240 .. 250 lee; response = a; pattern A = 128(100), 113(80), 127(30)
}
homolog c1_a "C1 alphas" {
  window = 210 .. 220 lee; response = a; pattern A = 114(100), 113(80), 87(30)
}
"""
LEVELS = "".join(f"level L{n} {{ all = {n} ug/mL }}\n" for n in (1, 2, 3, 4))
TRACES = [Series("114", list(range(110, 155, 5)), [0, 9, 0, 5, 0, 1, 0, 4, 0])]
EMPTY = Measurement("not_detected", window_s=(108, 156), traces=TRACES)
PEAKS = [
    JudgedPeak(115, 110, 120, 0, 0, 1500, 1500, "confirmed", "Matches A.", q_value=97.2),
    JudgedPeak(125, 120, 130, 0, 0, 1000, 0, "rejected", "Too much <b>113</b>.", q_value=41),
    JudgedPeak(135, 130, 140, 0, 0, 100, 0, "too_weak", "Ion 87 is lost in noise."),
    JudgedPeak(145, 140, 150, 0, 0, 1200, 400, "confirmed", "Partly A.", q_value=85),
]


def window(area, single_ion, peaks):
    measures = [Measure("single_ion_area", single_ion)]
    measures += [Measure("misestimation", 100 * (single_ion / area - 1), "%")] if area else []
    status = "detected" if area else "not_detected"
    return Measurement(
        status, area=area, window_s=(108, 156), traces=TRACES, candidates=peaks, measures=measures
    )


def lee(source="run", problem=""):
    anchors = [AnchorTime("a", 200, 60, "run"), AnchorTime("b", 300, 546, source)]
    return [IndexCalibration("lee", anchors, NOTE(text=problem) if problem else None)]


def batch_of(calibrated=True, indices=None, blank=EMPTY, rules=""):
    """The standards lie on area = 1000 x - 100, and the soil is diluted tenfold."""
    levels = (1, 2, 3, 4) if calibrated else ()
    samples = [Sample(f"cal-{n}", "calibration", f"L{n}", indices=lee()) for n in levels]
    samples += [
        Sample("blank", "blank", indices=lee("declared")),
        Sample("soil", dilution=10, indices=indices or lee()),
    ]
    rows = [(peak(1000 * n - 100), EMPTY, EMPTY) for n in levels]
    rows += [(EMPTY, blank, EMPTY)]
    rows += [(peak(2400), window(1900, 3800, PEAKS), window(None, 1000, PEAKS[1:2]))]
    measured = {
        sample.name: {"a": a, "b": a, "c1_a": c1, "c2_a": c2}
        for sample, (a, c1, c2) in zip(samples, rows, strict=True)
    }
    source = METHOD + (LEVELS + "calibration { model = linear }" if calibrated else "")
    return evaluate_batch(compile_text(f"{source}\n{rules}").plan, samples, measured)


def test_each_peak_has_its_verdict_reason_q_value_and_area():
    shown = text(detail(render_report(batch_of()), "soil", "c1_a")["plot"])
    assert "1 ✓ confirmed 1.917 1500 1500 97.2 Matches A." in shown
    assert "2 ✕ rejected 2.083 1000 – 41.0 Too much <b>113</b>." in shown
    assert "3 ? too weak 2.250 100.0 – – Ion 87 is lost in noise." in shown
    assert "4 ◐ in part 2.417 1200 400.0 85.0 Partly A." in shown
    assert "Confirmed area 1900 Single-ion area 3800 Misestimation 100.0 %" in shown


def test_each_verdict_has_its_texture_and_each_peak_its_number():
    chart = homolog_chromatogram("", window(1900, 3800, PEAKS))
    assert len({mark.style for mark in chart.marks if "peak" in mark.style}) == 4
    assert {label for _, _, label in chart.labels} == {"1✓", "2", "3", "4✓"}


def test_a_trace_that_was_never_acquired_shades_nothing():
    traces = [Series("114", [110, 150], [None, None])]
    chart = homolog_chromatogram("", Measurement("error", traces=traces, candidates=PEAKS))
    assert not any(mark.path for mark in chart.marks)


@pytest.mark.parametrize(
    ("calibrated", "unit", "confirmed", "single_ion"),
    [
        (True, "µg/mL", [25, 20, None], [None, 39, 11]),  # 10 × (area + 100) / 1000
        (False, "area", [2400, 1900, None], [None, 3800, 1000]),
    ],
)
def test_a_family_is_on_one_scale_and_a_non_detect_has_no_bar(
    calibrated, unit, confirmed, single_ion
):
    batch = batch_of(calibrated)
    ((sample, (family,)),) = distributions(batch)
    bars = [member.bars for member in family.members]
    assert (sample.name, family.unit) == ("soil", unit)
    assert [bar.name for bar in bars] == ["C0", "C1", "C2"]
    assert [bar.confirmed for bar in bars] == pytest.approx(confirmed)
    assert [bar.single_ion for bar in bars] == pytest.approx(single_ion)
    assert [label for _, _, label in family.chart.labels] == ["ND"]
    assert sum("confirmed" in mark.title for mark in family.chart.marks) == 2


def test_an_empty_window_is_drawn_too():
    plot = detail(render_report(batch_of()), "blank", "c1_a")["plot"]
    assert "C1 alphas in blank" in plot
    assert "candidates" not in plot


def test_of_many_ions_those_that_judged_peaks_are_drawn():
    traces = [Series(str(ion), [1], [1]) for ion in range(100, 110)]
    peaks = [replace(PEAKS[0], q_ratios={"109": 0.5}, reason="m/z 107 is low.")]
    kept = with_main_ions(Measurement("detected", traces=traces, candidates=peaks)).traces
    assert [trace.name for trace in kept] == ["100", "107", "109", "101", "102", "103"]


def test_a_fallback_is_marked():
    html = render_report(batch_of(indices=lee("standards")))
    assert "blank 1.000 ▲ declared 9.100 soil 1.000 ▲ standards 9.100" in text(html)


def test_an_absurd_index_is_pointed_out_and_every_link_holds(tmp_path):
    batch = batch_of(indices=lee(problem="The anchors are too close."))
    html = render_report(batch)
    assert "soil ✕ absurd" in text(section(html, "indices"))
    ids = re.findall(r' id="([^"]*)"', html)
    assert len(ids) == len(set(ids))
    assert set(re.findall(r'href="#([^"]*)"', html)) <= set(ids)
    (tmp_path / "results.json").write_bytes(results_to_json(batch))
    assert render_report(read_results(tmp_path)) == html
