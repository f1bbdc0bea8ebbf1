"""std.epa8270e against the texts of Methods 8270E and 8000D."""

import pytest

from tests.stdlib.clean_batch import Batch, flagged, seen
from tests.support import result_of

ALL = " ".join(Batch().samples)
FIRST = "mb1 lcs1 x1 ms1 msd1"
SECOND = "mb2 lcs2 x2 ms2 msd2 rep1 rep2 rep3"  # and nd, the non-detect


def bent(batch):
    return batch.set("cal5", "a", 90).set("cal4", "a", 12)


def crowded(batch):
    for i in range(19):
        batch.add(f"more{i}", "sample", 4, prep_batch="1", before="ccv2")
    return batch


def never_checked(batch):
    batch.write("level only_b { b = 10 ug/mL }")
    for name in ("ccv1", "ccv2", "ccv3"):
        batch.change(name, level="only_b").set(name, "a", None)
    return batch


def unchecked_and_late(batch):
    return never_checked(batch).wait("ccv2", 12)


def test_a_failed_check_is_quoted_where_it_qualifies():
    batch = Batch("epa8270e").set("ccv1", "a", 7).run()
    (said,) = (f.message for f in batch.qc if (f.rule, f.sample) == ("epa8270e_after_check", "x1"))
    assert "ccv1" in said
    assert "recovery is 70 %, outside 80 .. 120 %" in said


def test_a_lab_has_its_own_letters_and_limits():
    batch = Batch("epa8270e").set("ccv1", "a", 7.5).set("ccv2", "a", 6)
    batch.write('amend rule epa8270e_after_check { flag = "Q" }')
    result = batch.write("amend limits { epa8270e_check_recovery = 70 .. 130 % }").run()
    assert flagged(result, "Q") == {*SECOND.split(), "nd"}
    assert result_of(result, "nd").qualifiers == ["Q", "U"]


# The rule, what breaks it, and the samples whose `a` then carries the rule's flag.
BROKEN = [
    ("epa8270e_tuned", lambda b: b.drop("tune"), ""),
    ("epa8270e_tune_found", lambda b: b.tune(problem="No peak."), ALL[5:]),
    ("epa8270e_tune_base_peak", lambda b: b.tune({77: 101}), ALL[5:]),
    ("epa8270e_tune_present", lambda b: b.tune({69: 0}), ALL[5:]),
    ("epa8270e_tune_68", lambda b: b.tune({68: 0.9}), ALL[5:]),
    ("epa8270e_tune_70", lambda b: b.tune({70: 0.9}), ALL[5:]),
    ("epa8270e_tune_197", lambda b: b.tune({197: 2}), ALL[5:]),
    ("epa8270e_tune_199", lambda b: b.tune({199: 9.1}), ALL[5:]),
    ("epa8270e_tune_365", lambda b: b.tune({365: 1}), ALL[5:]),
    ("epa8270e_tune_441", lambda b: b.tune({441: 22.5}), ALL[5:]),
    ("epa8270e_tune_443", lambda b: b.tune({443: 11.2}), ALL[5:]),
    ("epa8270e_levels", lambda b: b.drop("cal1", "cal2"), None),
    (
        "epa8270e_levels",
        lambda b: b.drop("cal1").write("amend analyte a { calibration { model = quadratic } }"),
        None,
    ),
    ("epa8270e_fit", bent, ALL),
    (
        "epa8270e_fit",
        lambda b: bent(b).write("amend analyte a { calibration { model = linear } }"),
        ALL,
    ),
    ("epa8270e_refit", lambda b: b.set("cal2", "a", 7), ALL),
    ("epa8270e_most_curves", bent, ""),
    ("epa8270e_check", lambda b: b.set("ccv1", "a", 12.1), ""),
    ("epa8270e_most_checks", lambda b: b.set("ccv1", "a", 7.9), ""),
    ("epa8270e_after_check", lambda b: b.set("ccv1", "a", 7.9), FIRST),
    ("epa8270e_after_check", lambda b: b.set("ccv2", "a", None), SECOND + " nd"),
    ("epa8270e_after_check", lambda b: b.set("ccv2", "a", 13), SECOND[4:]),
    (
        "epa8270e_after_check",
        lambda b: b.alter("ccv2", "a", status="not_confirmed"),
        SECOND + " nd",
    ),
    ("epa8270e_clock", lambda b: b.wait("msd1", 10.5), "msd1"),
    ("epa8270e_unchecked", unchecked_and_late, SECOND + " nd"),
    ("epa8270e_check_standard_area", lambda b: b.scale("ccv3", 0.49), ""),
    ("epa8270e_standard_area", lambda b: b.scale("early", 2.01), "early"),
    ("epa8270e_standard_area", lambda b: b.scale("ccv1", 1.9).scale("x1", 0.9), "x1"),
    ("epa8270e_standard_retention", lambda b: b.set("early", "s", 10, rt=271), ""),
    ("epa8270e_identity_data", lambda b: b.alter("early", "a", rt_s=None), ""),
    ("epa8270e_retention", lambda b: b.set("early", "a", 4, rt=251), ""),
    ("epa8270e_ion_ratio", lambda b: b.set("early", "a", 4, ratio=0.81), ""),
    ("epa8270e_ions_together", lambda b: b.set("early", "a", 4, lag=0.6), ""),
    ("epa8270e_valley", lambda b: b.set("early", "a", 4, valley=0.51), "early"),
    ("epa8270e_saturation", lambda b: b.set("early", "a", 4, saturated=True), "early"),
    ("epa8270e_blank", lambda b: b.set("mb1", "a", 0.5), ""),
    ("epa8270e_surrogate", lambda b: b.set("early", "sur", None), ""),
    ("epa8270e_after_surrogate", lambda b: b.set("early", "sur", 6.9), "early"),
    ("epa8270e_lcs", lambda b: b.set("lcs1", "a", 6.9), ""),
    ("epa8270e_after_lcs", lambda b: b.set("lcs2", "a", 6.9), "x2 nd"),
    ("epa8270e_matrix_spike", lambda b: b.set("ms1", "a", 10.9), ""),
    ("epa8270e_duplicate", lambda b: b.set("ms1", "a", 11.5).set("msd1", "a", 16.5), "msd1 x1"),
    ("epa8270e_duplicate", lambda b: b.set("msd1", "a", None), "msd1 x1"),
    ("epa8270e_after_matrix_qc", lambda b: b.set("msd1", "a", 17.1), "x1"),
    ("epa8270e_blank_frequency", crowded, ""),
    ("epa8270e_blank_frequency", lambda b: b.change("mb1", prep_batch=None), ""),
    ("epa8270e_lcs_frequency", lambda b: b.drop("lcs2"), ""),
    ("epa8270e_spike_frequency", lambda b: b.drop("ms2", "msd2"), ""),
    ("epa8270e_duplicate_frequency", lambda b: b.drop("msd2"), ""),
]
# Rules that do not apply to the clean batch, and the exceptions that the method allows.
MET = [
    ("epa8270e_after_check", lambda b: b.drop("x1", "lcs1", "ms1", "msd1").set("ccv1", "a", 13)),
    ("epa8270e_unchecked", never_checked),
    ("epa8270e_refit", lambda b: b.set("cal0", "a", 1.55)),
    ("epa8270e_ion_ratio", lambda b: b.set("early", "a", 4, ratio=0.21)),
    ("epa8270e_retention", lambda b: b.set("nd", "a", 4, rt=260).set("nd", "s", 10, rt=255)),
    ("epa8270e_blank", lambda b: b.set("mb1", "a", 0.49)),
]


@pytest.mark.parametrize(("rule", "spoil", "samples"), BROKEN, ids=[case[0] for case in BROKEN])
def test_a_broken_rule_qualifies_exactly_what_it_governs(rule, spoil, samples):
    spoiled = spoil(Batch("epa8270e"))
    batch = spoiled.run()
    declared = next(r for r in batch.plan.method.rules if r.name == rule)
    assert (declared.otherwise or "warn") in seen(batch, rule)
    wanted = set(spoiled.samples if samples is None else samples.split())
    assert flagged(batch, declared.flag) == wanted


@pytest.mark.parametrize(("rule", "change"), MET, ids=[case[0] for case in MET])
def test_what_the_method_allows_passes(rule, change):
    assert seen(change(Batch("epa8270e")).run(), rule) == {"pass"}


def test_every_rule_has_a_case_of_each_kind_and_a_source():
    clean = Batch("epa8270e").run()
    rules = [rule for rule in clean.plan.method.rules if rule.name.startswith("epa8270e_")]
    passing = {f.rule for f in clean.qc if f.outcome == "pass"} | {case[0] for case in MET}
    assert {rule.name for rule in rules} == {case[0] for case in BROKEN} <= passing
    assert all(rule.source and rule.label != rule.name for rule in rules)
