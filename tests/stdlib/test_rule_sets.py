"""Every bundled rule is broken by one case here and met by another."""

from dataclasses import replace
from itertools import combinations

import pytest

from methodc.results.measurement import Measurement
from tests.stdlib.clean_batch import LEVELS, TARGETS, Batch, flagged, plan_with, seen
from tests.support import HEADER, levels, methodc

SETS = ("qualifiers", "epa8270e", "epa1668c", "robbat")
IN_ANY_ORDER = tuple(name for name in SETS if name != "epa1668c")  # it wants its OPR first
ALL = " ".join(Batch().samples)
FIRST = "mb1 lcs1 x1 ms1 msd1"
SECOND = "mb2 lcs2 x2 ms2 msd2 rep1 rep2 rep3"  # and nd, the non-detect
REPORT = "confirmation { unconfirmed = report }"


def bent(batch):
    return batch.set("cal5", "a", 90).set("cal4", "a", 12)


# The rule, what breaks it, and the samples whose `a` then carries the rule's flag.
BROKEN = [
    ("qualifier_not_detected", lambda b: b, "mb1 mb2 nd"),
    ("qualifier_below_limit", lambda b: b.set("early", "a", 0.99), "early"),
    ("qualifier_above_range", lambda b: b.set("early", "a", 50.1), "early"),
    (
        "qualifier_diluted",
        lambda b: b.change("early", dilution=2).change("nd", dilution=2),
        "early",
    ),
    ("qualifier_blank", lambda b: b.set("mb1", "a", 0.6), "early x1"),
    (
        "qualifier_unconfirmed",
        lambda b: b.write(REPORT).alter("early", "a", status="not_confirmed"),
        "early",
    ),
    ("robbat_calibration", bent, ALL),
    ("robbat_check", lambda b: b.set("ccv1", "a", 12.1), ""),
    ("robbat_bracketed", lambda b: b.drop("ccv3"), SECOND + " nd"),
    ("robbat_between_checks", lambda b: b.set("ccv1", "a", 7.9), "early " + FIRST),
    ("robbat_control", lambda b: b.set("lcs1", "a", 13.1), ""),
    ("robbat_after_control", lambda b: b.set("lcs1", "a", 6.9).set("ms2", "a", 9), "early x1 x2"),
    ("robbat_precision", lambda b: b.set("rep1", "a", 6), "rep1 rep2 rep3"),
    ("robbat_ion_ratio", lambda b: b.set("early", "a", 4, ratio=0.61), ""),
    ("robbat_scans", lambda b: b.set("early", "a", 4, scans=3), ""),
]
# Rules that do not apply to the clean batch, and the exceptions that the methods allow.
MET = [
    ("qualifier_blank", lambda b: b.set("mb1", "a", 0.6).set("early", "a", 6).set("x1", "a", 6)),
]


def batch_for(rule):
    return Batch(next(name for name in SETS if name.startswith(rule.split("_")[0])))


@pytest.fixture(scope="module")
def clean():
    return Batch(*IN_ANY_ORDER).run()


@pytest.mark.parametrize(("rule", "spoil", "samples"), BROKEN, ids=[case[0] for case in BROKEN])
def test_a_broken_rule_qualifies_exactly_what_it_governs(rule, spoil, samples):
    spoiled = spoil(batch_for(rule))
    batch = spoiled.run()
    declared = next(r for r in batch.plan.method.rules if r.name == rule)
    assert (declared.otherwise or "warn") in seen(batch, rule)
    wanted = set(spoiled.samples if samples is None else samples.split())
    assert flagged(batch, declared.flag) == wanted


@pytest.mark.parametrize(("rule", "change"), MET, ids=[case[0] for case in MET])
def test_what_the_method_allows_passes(rule, change):
    assert seen(change(batch_for(rule)).run(), rule) == {"pass"}


def test_every_rule_has_a_case_of_each_kind_and_a_source(clean):
    # The EPA sets have test files of their own.
    rules = [rule for rule in clean.plan.method.rules if not rule.name.startswith("epa")]
    passing = {f.rule for f in clean.qc if f.outcome == "pass"} | {case[0] for case in MET}
    broken = {case[0] for case in BROKEN if not case[0].startswith("epa")}
    assert {rule.name for rule in rules} == broken <= passing
    assert all(rule.source and rule.label != rule.name for rule in rules)


def test_the_clean_batch_passes_with_only_its_non_detects_marked(clean):
    assert clean.verdict == "passed"
    assert {(f.rule, f.outcome) for f in clean.qc if f.outcome != "pass"} == {
        ("qualifier_not_detected", "warn")
    }


def test_a_peak_table_is_not_asked_for_shapes():
    batch = Batch(*IN_ANY_ORDER)
    for name, peaks in batch.peaks.items():
        for target, found in peaks.items():
            batch.alter(
                name, target, shape=None, ions=[replace(i, apex_s=None) for i in found.ions]
            )
    result = batch.run()
    assert result.verdict == "passed"
    assert not seen(result, "epa8270e_valley")


def test_an_unreadable_check_or_blank_never_passes():
    batch = Batch(*IN_ANY_ORDER)
    for name in ("ccv1", "mb2"):
        batch.peaks[name] = dict.fromkeys(batch.peaks[name], Measurement("error"))
    result = batch.run()
    assert "not_evaluated" in seen(result, "epa8270e_check") & seen(result, "epa8270e_blank")
    assert flagged(result, "J") >= set(FIRST.split())


@pytest.mark.parametrize("sets", [*combinations(SETS, 1), SETS], ids="+".join)
def test_the_sets_check_cleanly_beside_a_labs_own_names(sets, tmp_path):
    own = """
    limits { min_r2 = 0.99; check_recovery = 80 .. 120 % }
    rule curve_fits { each = calibration; require = r2 >= limits.min_r2; otherwise = fail }
    rule in_range { each = result; require = recovery in limits.check_recovery; flag = "X" }
    tune dftpp { ions = 198 }
    calibration { model = average_rf }
    """
    path = tmp_path / "lab.meth"
    path.write_text(
        HEADER + TARGETS + levels(*LEVELS) + own + REPORT + "\n" + Batch(*sets).text, "utf-8"
    )
    assert methodc("check", "--strict", path).code == 0


def test_every_limit_is_used():
    method = plan_with(Batch(*SETS).text).method
    conditions = [c for rule in method.rules for c in (rule.when, rule.require) if c]
    assert {n.name for c in conditions for n in c.walk() if n.op == "limit"} == set(method.limits)
