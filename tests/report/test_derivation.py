import pytest

from methodc.batch.pipeline import evaluate_batch
from methodc.language.compiler import compile_text
from methodc.report.derivation import derivation
from methodc.results.measurement import Measurement
from methodc.results.samples import Sample
from tests.report.test_html import peak
from tests.report.test_records import full_batch

METHOD = """method trial { version = "1" }
acquisition { mode = scan }
standard s "Std" { ions = 120; at = 2 min ± 0.2 min; amount = 5 ug/mL }
analyte a "Alpha" { ions = 100(100), 102(50); at = 1 min ± 0.2 min; against = s }
level L1 { a = 10 ug/mL }
calibration { model = average_rf }
"""


def test_each_step_has_its_numbers_and_its_line_of_the_method():
    samples = [Sample("cal", "calibration", "L1"), Sample("soil", dilution=4)]
    areas = {"cal": (4000, 1000), "soil": (600, 500)}  # the response factor is 2
    measured = {
        n: {"a": peak(a), "s": Measurement("detected", area=s)} for n, (a, s) in areas.items()
    }
    batch = evaluate_batch(compile_text(METHOD).plan, samples, measured)
    result = next(r for r in batch.results if (r.sample, r.analyte) == ("soil", "a"))
    lines = [(n.step, n.text, n.origin and n.origin.line) for n in derivation(batch, result)]
    assert lines[1:8] == [
        ("Area", "600.00 counts × s on 100, 0.900 – 1.100 min, straight baseline", 4),
        ("Standard", "Std: area 500.00 for 5.0000 µg/mL", 4),
        ("Response", "600.00 × 5.0000 ÷ 500.00 = 6.0000", 3),
        ("Curve", "Average response factor: y = 2.00000\u00a0x", 6),
        ("Concentration", "A response of 6.0000 reads 3.0000 µg/mL as injected", None),
        ("Preparation", "× 4 (dilution)", None),
        ("Result", "12.000 µg/mL", None),
    ]


@pytest.mark.parametrize(
    ("analyte", "step", "text"),
    [
        ("both", "Term", "Beta adds 2.0000 µg/mL (from its reporting limit)"),
        ("a", "Edit", "tail cut off (edits.csv, line 2). With no edits: detected, area 1800.0"),
        ("b", "Curve", "Borrowed from Alpha"),
        ("b", "Result", "not detected"),
        ("b", "Reporting limit", "4.00 µg/mL"),
    ],
)
def test_totals_edits_and_non_detects_are_derived(analyte, step, text):
    batch = full_batch()
    result = next(r for r in batch.results if (r.sample, r.analyte) == ("soil", analyte))
    assert any(line.step == step and text in line.text for line in derivation(batch, result))
