"""Simulated areas with 2 % noise, in calibration runs and samples alike. -s prints the figures."""

import os

import numpy as np
import pytest

from methodc.language.compiler import compile_text
from methodc.quantify.batch import quantify_batch
from methodc.quantify.in_force import Calibration
from methodc.results.measurement import IonSignal, Measurement
from methodc.results.samples import Sample
from tests.techniques.isomers.batches import (
    FACTORS,
    IONS,
    MEMBERS,
    estimate,
    measure,
    method_text,
    pure,
)

BATCHES = int(os.environ.get("METHODC_BATCHES", "50"))
THREE = np.array([[1300, 500, 200], [450, 1500, 400], [250, 450, 1200]])
LEVELS = {2: (20, 200), 4: (20, 50, 100, 200), 6: (5, 10, 20, 50, 100, 200)}


def simulate(factors, levels, batches, injection=0.0, absent=False):
    """The truth and the result of each member, in three samples of each batch."""
    rng, count = np.random.default_rng(5), len(factors)
    known = pure(LEVELS[levels], count)
    plan = compile_text(method_text(known, factors.shape)).plan_or_raise()
    samples = [Sample(f"cal{i}", "calibration", f"L{i}") for i in range(len(known))]
    samples += [Sample(f"s{i}") for i in range(3)]
    for _ in range(batches):
        truth = rng.uniform(40, 100, (3, count)) * ([1, 0] if absent else 1)
        areas = np.vstack((known, truth)) @ factors
        areas *= rng.normal(1, 0.02, areas.shape) * rng.normal(1, injection, (len(areas), 1))
        measured = {
            sample.name: {
                "hexa": Measurement("detected", area=sum(row), ions=list(map(IonSignal, IONS, row)))
            }
            for sample, row in zip(samples, areas.tolist(), strict=True)
        }
        batch = quantify_batch(plan, samples, measured, Calibration(), {})
        results = {(result.sample, result.analyte): result for result in batch.results}
        for i, row in enumerate(truth):
            yield from ((x, results[f"s{i}", name]) for x, name in zip(row, MEMBERS, strict=False))


@pytest.mark.parametrize(
    ("factors", "levels", "injection"),
    [*((f, n, 0) for f in (FACTORS, THREE) for n in LEVELS), (FACTORS, 4, 0.03)],
)
def test_errors_are_small_and_uncertainties_cover_them(factors, levels, injection):
    pairs = list(simulate(factors, levels, BATCHES, injection))
    given = [(x, result) for x, result in pairs if result.status != "error"]
    errors = np.array([abs(estimate(result) - x) for x, result in given])
    spreads = [r.uncertainty or measure(r, "unconstrained_uncertainty") for _, r in given]
    median = np.median(errors / [x for x, _ in given])
    covered = np.mean(errors <= 2 * np.array(spreads))
    detected = np.mean([result.status == "detected" for _, result in pairs])
    print(f"\n{len(factors)} members, {levels} levels, injection {injection:.0%}:", end=" ")
    print(f"median error {median:.1%}, covered {covered:.1%}, detected {detected:.1%}")
    assert len(given) > 0.98 * len(pairs)
    # A pair with two levels each is at 4.1 % in the long run, as the validation page says.
    if not injection and (len(factors), levels) != (2, 2):
        assert median < 0.04
    assert 0.90 <= covered <= 0.98


def test_an_absent_member_is_seldom_detected():
    absent = [r.status for x, r in simulate(FACTORS, 4, BATCHES, absent=True) if not x]
    share = 1 - absent.count("not_detected") / len(absent)
    print(f"\nabsent, and not reported as not detected: {share:.1%}")
    assert share < 0.03
