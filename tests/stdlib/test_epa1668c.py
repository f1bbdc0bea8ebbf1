"""std.epa1668c against the text of EPA Method 1668C."""

import pytest

from tests.stdlib.clean_batch import Batch, flagged, seen

ALL = " ".join(Batch().samples)
FIRST = "mb1 lcs1 x1 ms1 msd1"
SECOND = "mb2 lcs2 x2 ms2 msd2 rep1 rep2 rep3"


def bent(batch):
    return batch.set("cal5", "a", 90).set("cal4", "a", 12)


def never_checked(batch):
    batch.write("level only_b { b = 10 ug/mL }")
    for name in ("ccv1", "ccv2", "ccv3"):
        batch.change(name, level="only_b").set(name, "a", None)
    return batch


def unchecked_and_late(batch):
    return never_checked(batch).wait("ccv2", 12)


BROKEN = [
    ("epa1668c_levels", lambda b: b.drop("cal1", "cal2"), None),
    ("epa1668c_linearity", bent, ALL),
    ("epa1668c_verification", lambda b: b.set("ccv1", "a", 12.6), ""),
    ("epa1668c_after_verification", lambda b: b.set("ccv1", "a", 7.4), FIRST),
    ("epa1668c_clock", lambda b: b.wait("msd1", 10.5), "msd1"),
    ("epa1668c_unchecked", unchecked_and_late, SECOND + " nd"),
    ("epa1668c_labelled_retention", lambda b: b.set("ccv1", "lab", 10, rt=256), ""),
    ("epa1668c_identity_data", lambda b: b.alter("early", "a", signal_to_noise=None), ""),
    # Table 8's ratio is the lighter ion over the heavier: 2.33 is 16 % above 2.
    ("epa1668c_ion_ratio", lambda b: b.set("early", "a", 4, ratio=0.43), "early"),
    ("epa1668c_ions_together", lambda b: b.set("early", "a", 4, lag=1.1), ""),
    ("epa1668c_signal_to_noise", lambda b: b.set("early", "a", 4, ion_sn=2.4), "early"),
    ("epa1668c_signal_to_noise", lambda b: b.set("ccv1", "a", 10, sn=9), "ccv1"),
    ("epa1668c_labelled", lambda b: b.set("early", "lab", 0.9), ""),
    ("epa1668c_after_labelled", lambda b: b.set("early", "lab", 14.6), ""),
    ("epa1668c_ongoing_recovery", lambda b: b.set("lcs1", "a", 5.9), ""),
    ("epa1668c_after_ongoing_recovery", lambda b: b.set("lcs1", "a", 13.6), "early x1"),
    ("epa1668c_initial_recovery", lambda b: b.set("rep1", "a", 20), ""),
    ("epa1668c_initial_precision", lambda b: b.set("rep1", "a", 6).set("rep2", "a", 14), ""),
    ("epa1668c_blank", lambda b: b.set("mb1", "a", 2.1), ""),
    (
        "epa1668c_after_blank",
        lambda b: b.set("mb2", "a", 2.1).set("x2", "a", 40),
        "lcs2 x2 ms2 msd2",
    ),
    ("epa1668c_batch_controls", lambda b: b.drop("lcs1"), ""),
]
MET = [
    ("epa1668c_unchecked", never_checked),
    ("epa1668c_ion_ratio", lambda b: b.set("early", "a", 4, ratio=0.585)),
    (
        "epa1668c_ion_ratio",
        lambda b: b.set("ccv1", "a", 10, ratio=0.46).set("x1", "a", 4, ratio=0.42),
    ),
    (
        "epa1668c_labelled",
        lambda b: b.set("early", "lab", 0.6).write(
            "amend standard lab { limits { epa1668c_labelled_recovery = 5 .. 145 % } }"
        ),
    ),
]


@pytest.mark.parametrize(("rule", "spoil", "samples"), BROKEN, ids=[case[0] for case in BROKEN])
def test_a_broken_rule_qualifies_exactly_what_it_governs(rule, spoil, samples):
    spoiled = spoil(Batch("epa1668c"))
    batch = spoiled.run()
    declared = next(r for r in batch.plan.method.rules if r.name == rule)
    assert (declared.otherwise or "warn") in seen(batch, rule)
    wanted = set(spoiled.samples if samples is None else samples.split())
    assert flagged(batch, declared.flag) == wanted


@pytest.mark.parametrize(("rule", "change"), MET, ids=[case[0] for case in MET])
def test_what_the_method_allows_passes(rule, change):
    assert seen(change(Batch("epa1668c")).run(), rule) == {"pass"}


def test_a_lost_labelled_standard_qualifies_only_its_own_natives():
    batch = Batch("epa1668c").set("early", "lab", 0.9).set("early", "b", 0.4).run()
    assert (flagged(batch, "J", "b"), flagged(batch, "J", "a")) == ({"early"}, set())
