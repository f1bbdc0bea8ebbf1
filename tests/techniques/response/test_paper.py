"""Sauter and others 1986, Tables I and II, as printed."""

from statistics import fmean, stdev

import pytest
from pytest import approx

from methodc.report.html import render_report
from tests.support import batch_of, injection, outcomes, plan_of

STANDARD = """
standard s { ions = 188; at = 20 min ± 6 s; amount = 1 ug/mL; formula = "C14D10" }
level L1 { all = 1 ug/mL }
calibration { model = average_rf }
"""
# m, V, Q, M, F, estimated, observed
TABLE_I = [
    (1.00, 1.00, 1.01, 1.00, 0.593, 0.593, 0.526),
    (0.847, 1.02, 1.13, 0.847, 0.474, 0.392, 0.383),
    (0.730, 1.04, 1.25, 0.730, 0.315, 0.218, 0.200),
    (0.640, 1.05, 1.37, 0.640, 0.253, 0.149, 0.153),
    (0.576, 1.07, 1.49, 0.525, 0.259, 0.124, 0.129),
    (0.576, 1.07, 1.49, 0.525, 0.240, 0.116, 0.134),
    (0.609, 1.08, 1.63, 0.612, 0.164, 0.108, 0.0996),
    (0.558, 1.10, 1.73, 0.563, 0.133, 0.0795, 0.0722),
    (0.517, 1.11, 1.92, 0.521, 0.113, 0.0649, 0.059),
    (0.482, 1.13, 2.04, 0.486, 0.124, 0.0669, 0.059),
]
AROMATICS = [
    *[(1.11, 1.03), (2.05, 2.31), (1.12, 1.37), (1.08, 0.929), (0.995, 1.12), (0.964, 0.970)],
    *[(1.45, 1.98), (1.26, 1.29), (1.231, 1.26), (1.15, 1.03), (1.16, 1.16), (1.02, 0.794)],
    *[(1.01, 0.752), (0.845, 0.751)],
]
HALOGENATED = [
    *[(1.79, 1.50), (1.89, 1.76), (2.06, 1.65), (0.247, 0.271), (0.0914, 0.115), (0.259, 0.198)],
    *[(1.17, 1.41), (0.540, 0.574), (0.185, 0.181), (0.159, 0.181)],
]


def compared(model, keys, observed, standard=STANDARD):
    analytes = [
        f"analyte a{n} {{ at = 20 min ± 6 s; against = s; estimate = {model[0]}; {text} }}\n"
        for n, text in enumerate(keys)
    ]
    areas = {"s": 1000} | {f"a{n}": 1000 * rf for n, rf in enumerate(observed)}
    plan = plan_of(model[1], standard, *analytes)
    batch = batch_of(plan, [injection("c", "calibration", areas, level="L1")])
    return batch, sorted(batch.estimates, key=lambda estimate: int(estimate.analyte[1:]))


def test_table_i_follows_from_its_printed_terms():
    # The shipped model, with the printed Q and M in place of those from formulas.
    model = """use std.sauter
    amend response_model quadrupole_ei { term cross_section = analyte.q; term molar = analyte.m }
    amend standard s { fraction = 100 %; voltage = 1 V }
    """
    keys = [
        f"ions = {188 / m:.4f}; voltage = {v} V; fraction = {100 * f:.1f} %;"
        f" property q = {q}; property m = {molar}"
        for m, v, q, molar, f, *_ in TABLE_I
    ]
    _, estimates = compared(("quadrupole_ei", model), keys, [row[-1] for row in TABLE_I])
    assert [e.rf for e in estimates] == approx([row[-2] for row in TABLE_I], rel=0.01)


def cross_sections(chlorines, standard):
    term = "term q = analyte.cross_section / standard.cross_section"
    model = ("r", f"response_model r {{ {term}; uncertainty = 1 % }}\n")
    keys = [f'ions = 200; formula = "C12{f"H{10 - n}" * (n < 10)}Cl{n}"' for n in chlorines]
    _, estimates = compared(model, keys, [1] * len(keys), STANDARD.replace("C14D10", standard))
    return [round(estimate.rf, 2) for estimate in estimates]


def test_cross_sections_against_phenanthrene_d10_follow_from_formulas():
    assert cross_sections(range(1, 6), "C14D10") == [row[2] for row in TABLE_I[:5]]


def test_those_against_chrysene_d12_do_not():
    found = cross_sections(range(7, 11), "C18D12")
    assert (found[0], found[-1]) == (1.37, 1.65)
    assert all(ours < 0.85 * row[2] for ours, row in zip(found, TABLE_I[6:], strict=True))


@pytest.mark.parametrize(
    ("pairs", "mean", "sd"),
    [([r[-2:] for r in TABLE_I], 1.05, 0.088), (AROMATICS, 1.03, 0.171), (HALOGENATED, 1.02, 0.18)],
)
def test_the_summaries_of_estimated_over_observed(pairs, mean, sd):
    model = "use std.sauter\nresponse_model r { term printed = analyte.rf; uncertainty = 18 % }\n"
    keys = [f"ions = 200; property rf = {estimated}" for estimated, _ in pairs]
    batch, estimates = compared(("r", model), keys, [observed for _, observed in pairs])
    ratios = [estimate.over_observed for estimate in estimates]
    print(f"{fmean(ratios):.3f} ± {stdev(ratios):.4f}")
    assert fmean(ratios) == approx(mean, abs=0.005)
    assert stdev(ratios) == approx(sd, abs=0.001)  # the paper's are of ratios that it had rounded
    assert set(outcomes(batch, "response_as_estimated").values()) == {"pass"}
    assert f"{fmean(ratios):.3f} ± {stdev(ratios):.3f}" in render_report(batch)
