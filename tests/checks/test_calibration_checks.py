"""The checks on levels, standards, isomers and rules: slips, sound methods, and the reasoning."""

import random

import numpy as np
import pytest

from methodc.checks.conditions import Reasoner
from methodc.techniques.isomers.checks.undetermined_isomers import _rank
from tests.checks.calibration_slips import mutants, new_codes
from tests.language.helpers import PEAK, codes_of, method_of

ALWAYS_CAUGHT = {
    "level: ug for ng": "suspect-level",
    "level: ten times too much": "suspect-level",
    "level: ten times too little": "suspect-level",
    "amount: ug for ng": "suspect-amount",
    "standard: `against` deleted": "missing-standard",
    "limit: % lost": "missing-unit",
    "rule: sample type misspelt": "unknown-choice",
}
ANALYTE = f"analyte a {{ {PEAK} }}\n"


def levels(**amounts):
    lines = (f"level {name} {{ all = {value} ng/mL }}\n" for name, value in amounts.items())
    return "".join(lines) + "calibration { model = average_rf }\n"


def rule(require, each="calibration", more=""):
    return f"rule r {{ each = {each}; {more} require = {require}; otherwise = fail }}\n"


@pytest.mark.parametrize(("kind", "code"), ALWAYS_CAUGHT.items())
def test_a_slip_in_a_bundled_method_gives_one_message(kind, code):
    assert [new_codes("pah16", text) for text in mutants("pah16", kind, 2)] == [[code]] * 2


@pytest.mark.parametrize(
    "body",
    [
        levels(L1=1, L2=2, L3=5, L4=10),  # counted, not named by amount
        levels(L1=100, L2=50, L3=10, L4=1),
        levels(L0=0, L10=10, L50=50),
        levels(L500=0.5, L1000=1, L5000=5),  # named in another unit
        levels(L3=3.125, L6=6.25, L12=12.5, L25=25, L50=50),
        levels(L0_5=0.5, L2_5=2.5, L10=10, L50=50),
        levels(L10=10, L50=50, L200=200, ccv=50),
        levels(low=0.1, mid=10, high=1000),
        rule("rsd <= 20 % or r2 >= 0.99"),
        rule("rsd >= 1 % and rsd <= 20 %"),
        rule("signal_to_noise < 10 or tailing <= 2", "result"),
        rule("false", "result", "when = saturated;"),
        rule("result < 5 mg/kg or result > 1 ug/L", "result"),
        rule("recovery in 5 .. 145 %", "result"),
    ],
)
def test_what_a_chemist_may_mean_is_let_be(body):
    assert codes_of(ANALYTE + body) == []


def test_an_exception_to_a_limit_is_judged_too():
    body = f"analyte a {{ {PEAK}; limits {{ least = 99 }} }}\nlimits {{ least = 0.99 }}\n"
    assert codes_of(body + rule("r2 >= limits.least")) == ["dead-rule"]


def test_the_levels_that_epa_8270e_asks_for():
    def too_few(**amounts):
        return "too-few-levels" in codes_of("use std.epa8270e\n" + ANALYTE + levels(**amounts))

    assert too_few(L1=1, L2=2, L3=5, L4=10)
    assert not too_few(L1=1, L2=2, L3=5, L4=10, L5=20)


@pytest.mark.parametrize("cas", ["7732-18-5", "91-20-3", "50-32-8", "35065-27-1"])
def test_a_changed_check_digit_is_caught(cas):
    for digit in "0123456789":
        codes = codes_of(f'analyte a {{ {PEAK}; cas = "{cas[:-1]}{digit}" }}')
        assert codes == ([] if digit == cas[-1] else ["bad-cas"])


def test_rank_agrees_with_numpy():
    rng = np.random.default_rng(1)
    for _ in range(200):
        matrix = rng.integers(0, 3, (rng.integers(1, 5), rng.integers(2, 5))) / 3
        assert _rank(matrix.tolist()) == np.linalg.matrix_rank(matrix)


def _condition(rng, depth):
    if not depth:
        fact, sign = rng.choice(["area", "scans"]), rng.choice(["<", "<=", ">", ">=", "=="])
        return f"{fact} {sign} {rng.randint(0, 3)}"
    parts = (_condition(rng, rng.randrange(depth)) for _ in range(2))
    return rng.choice(["", "not "]) + "(" + rng.choice([" and ", " or "]).join(parts) + ")"


def test_outcomes_agree_with_trying_every_value():
    rng = random.Random(3)
    grid = [{"area": a / 2, "scans": s / 2} for a in range(-2, 9) for s in range(9)]
    for _ in range(60):
        text = _condition(rng, 3)
        method = method_of(ANALYTE + rule(f"({text})", "result"))
        code = compile(text, "condition", "eval")  # the same words mean the same in Python
        expected = {eval(code, {}, values) for values in grid}
        assert Reasoner(method).outcomes(method.rules[0].require) == expected, text
