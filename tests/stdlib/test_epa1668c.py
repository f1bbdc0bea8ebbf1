"""std.epa1668c against the text of EPA Method 1668C. Each case lies just beside its limit."""

from dataclasses import replace

import pytest

from methodc.results.measurement import Measurement
from tests.stdlib.clean_batch import Batch, flagged, seen
from tests.support import result_of

FIRST = "lcs1 mb1 x1 ms1 msd1"
SECOND = "lcs2 mb2 x2 ms2 msd2 nd rep1 rep2 rep3 rep4"
REPORT = "confirmation { unconfirmed = report }"
DAILY = "amend analyte a { calibration { response_from = check } }"


def move(batch, name, before):
    sample, peaks = batch.samples[name], batch.peaks[name]
    batch.drop(name).add(name, sample.type, before=before)
    batch.samples[name], batch.peaks[name] = sample, peaks
    return batch


def sound():
    """Each shift is a VER, the OPR, the blank, then samples (15.1, 15.5.1 and 15.6)."""
    batch = Batch("epa1668c").drop("early", "tune")
    batch.add("rep4", "replicate", 10, level="L3", prep_batch="3", before="ccv3")
    return move(move(batch, "lcs1", "mb1"), "lcs2", "mb2")


def with_cs1(batch):
    return batch.write("level CS1 { all = 1 ug/mL }").change("cal0", level="CS1")


def bent(batch):
    return batch.set("cal5", "a", 90).set("cal4", "a", 12)


def lacking(batch, *checks):
    batch.write("level only_b { b = 10 ug/mL }")
    for name in checks or ("ccv1", "ccv2", "ccv3"):
        batch.change(name, level="only_b").set(name, "a", None)
    return batch


def with_samples(batch, count):
    for i in range(count - 1):
        batch.add(f"more{i}", "sample", 4, prep_batch="1", before="ccv2")
    return batch


def rinsed(batch, reads=None):
    batch.add("rinse", "blank", reads, before="mb1")
    for name in ("s", "lab", "sur"):
        batch.set("rinse", name, None)
    return batch


# The rule, what breaks it, and the samples whose `a` then carries its flag; None for all.
BROKEN = [
    ("levels", lambda b: b.drop("cal1", "cal2"), None),
    ("linearity", bent, None),
    ("verification", lambda b: b.set("ccv1", "a", 12.6), ""),
    ("verification", lambda b: b.set("ccv1", "lab", 4.9), ""),
    ("natives_identified", lambda b: b.set("ccv1", "a", 10, ratio=1), ""),
    ("natives_identified", lambda b: b.set("ccv1", "a", 10, ratio=0.43), ""),
    ("natives_identified", lambda b: b.set("ccv1", "a", 10, ion_sn=9.9), ""),
    ("natives_identified", lambda b: b.set("ccv1", "a", 10, rt=249), ""),
    ("natives_identified", lambda b: b.write(DAILY).set("ccv1", "a", None), ""),
    ("natives_identified", lambda b: with_cs1(b).set("cal0", "a", 1, sn=9.9), ""),
    ("labels_identified", lambda b: b.set("ccv1", "lab", 10, ratio=0.43), ""),
    ("labels_identified", lambda b: b.set("ccv1", "s", 10, ion_sn=9.9), ""),
    ("after_verification", lambda b: b.set("ccv1", "a", 7.4), FIRST),
    ("after_verification", lambda b: b.write(REPORT).set("ccv1", "a", 10, ratio=1), FIRST),
    ("clock", lambda b: b.wait("msd1", 10.5), "msd1"),
    ("unchecked", lambda b: lacking(b).wait("ccv2", 12), SECOND),
    ("unchecked", lambda b: lacking(b, "ccv2").wait("ccv2", 12), SECOND),
    ("verification_solution", lambda b: lacking(b).wait("ccv2", 12), ""),
    ("verification_solution", lambda b: lacking(b, "ccv2").wait("ccv2", 12), ""),
    ("labelled_retention", lambda b: b.set("ccv1", "lab", 10, rt=256), ""),
    ("identity_data", lambda b: b.alter("x1", "a", signal_to_noise=None), ""),
    # Table 8's ratio is the lighter ion over the heavier: 2.33 is 16 % above 2.
    ("ion_ratio", lambda b: b.set("x1", "a", 4, ratio=0.43), "x1"),
    ("ion_ratio", lambda b: b.set("x1", "a", 4, ratio=0), "x1"),
    ("ions_together", lambda b: b.set("x1", "a", 4, lag=1.1), ""),
    ("signal_to_noise", lambda b: b.set("x1", "a", 4, ion_sn=2.4), "x1"),
    ("relative_retention", lambda b: b.set("x1", "a", 4, rt=248.1), "x1"),
    ("labelled", lambda b: b.set("x1", "lab", 0.9), ""),
    ("after_labelled", lambda b: b.set("x1", "lab", 14.6), ""),
    ("ongoing_recovery", lambda b: b.set("lcs1", "a", 5.9), ""),
    ("ongoing_recovery", lambda b: b.set("lcs1", "lab", 3.9), ""),
    ("after_ongoing_recovery", lambda b: b.set("lcs1", "a", 13.6), "x1"),
    ("initial_recovery", lambda b: b.set("rep1", "a", 22.1), ""),
    ("initial_precision", lambda b: b.set("rep1", "a", 6.9).set("rep2", "a", 13.1), ""),
    ("initial_aliquots", lambda b: b.drop("rep4"), ""),
    ("blank", lambda b: b.set("mb1", "a", 2.1), ""),
    ("blank_interference", lambda b: b.set("mb1", "a", 1, ratio=1), ""),
    ("after_blank", lambda b: b.set("mb2", "a", 2.1).set("x2", "a", 40), "lcs2 x2 ms2 msd2"),
    ("after_blank", lambda b: b.set("mb2", "a", 20, ratio=1), "lcs2 x2 ms2 msd2"),
    ("batch_controls", lambda b: b.drop("lcs1"), ""),
    ("batch_size", lambda b: with_samples(b, 21), ""),
    ("controls_first", lambda b: move(b, "x1", "lcs1"), ""),
    ("controls_first", lambda b: move(b, "ms1", "mb1"), ""),
    ("blank_after_opr", lambda b: move(b, "mb1", "lcs1"), ""),
]
# What the text allows, which no rule of the set may object to.
ALLOWED = {
    "five levels": lambda b: b.drop("cal1"),
    "a label's RSD, 10.4.4": lambda b: b.set("cal0", "sur", 0.6).set("cal1", "sur", 2.8),
    "no VER limit on a daily response, 15.3.4": lambda b: (
        b.write(DAILY).set("ccv1", "a", 7).set("lcs1", "a", 3)
    ),
    "the calibration opens the shift": lacking,
    "an injection standard's time, 15.4.1.1": lambda b: (
        b.write("amend analyte a { against = lab }").set("ccv3", "s", 10, rt=255.5)
        .set("ccv3", "lab", 10, rt=250).set("ccv3", "sur", 10, rt=250)
        .set("ccv3", "a", 10, rt=250).set("ccv3", "b", 10, rt=250)
    ),
    "Table 8's edge": lambda b: b.set("x1", "a", 4, ratio=0.588),
    "near the VER's ratio, 16.3": lambda b: (
        b.set("ccv1", "a", 10, ratio=0.585).set("x1", "a", 4, ratio=0.685)
    ),
    "a shoulder on its neighbour": lambda b: b.set("x1", "a", 4, lag=5, valley=1.0),
    "an S/N of 2.5": lambda b: b.set("x1", "a", 4, sn=2.5, ion_sn=2.5),
    "moving with its label": lambda b: (
        b.set("x1", "b", 4, rt=252).set("x1", "lab", 10, rt=252)
    ),
    "a stray peak in a standard": lambda b: lacking(b).set("ccv1", "a", 0.01, sn=4, ratio=1),
    "twice the minimum level": lambda b: b.set("mb1", "a", 2),
    "an interference under it": lambda b: b.set("mb1", "a", 0.99, ratio=0.43).write(
        "drop rule epa1668c_ion_ratio"
    ).alter("mb1", "a", status="not_confirmed"),
    "solvent after the OPR, 15.6": lambda b: rinsed(b, 5),
    "twenty samples": lambda b: with_samples(b, 20),
}  # fmt: skip


def objections(batch):
    return {f.rule for f in batch.qc if f.outcome != "pass" and f.rule.startswith("epa1668c")}


@pytest.mark.parametrize(("name", "spoil", "samples"), BROKEN, ids=[case[0] for case in BROKEN])
def test_a_broken_rule_qualifies_exactly_what_it_governs(name, spoil, samples):
    spoiled, rule = spoil(sound()), f"epa1668c_{name}"
    batch = spoiled.run()
    declared = next(r for r in batch.plan.method.rules if r.name == rule)
    assert (declared.otherwise or "warn") in seen(batch, rule)
    wanted = set(spoiled.samples if samples is None else samples.split())
    assert flagged(batch, declared.flag) == wanted
    for finding in batch.qc:
        if finding.rule == rule:
            assert not {"_", "=", "<"} & set(finding.message), finding.message


@pytest.mark.parametrize("change", ALLOWED.values(), ids=ALLOWED)
def test_what_the_method_allows_passes(change):
    assert not objections(change(sound()).run())


def test_the_sound_batch_passes_and_every_rule_has_a_case_and_words():
    batch = sound().run()
    assert (batch.verdict, objections(batch)) == ("passed", set())
    rules = [rule for rule in batch.plan.method.rules if rule.name.startswith("epa1668c")]
    assert {rule.name for rule in rules} == {f"epa1668c_{case[0]}" for case in BROKEN}
    assert all(rule.source and rule.problem and rule.shows and rule.advice for rule in rules)


@pytest.mark.parametrize("fault", [{"ratio": 0.43}, {"lag": 1.1}, {"ion_sn": 2.4}, {"rt": 249}])
def test_a_peak_that_fails_section_16_is_not_identified(fault):
    assert result_of(sound().set("x1", "a", 4, **fault).run(), "x1").status == "not_confirmed"


def test_a_wrong_solution_is_said_once():
    batch = lacking(sound()).wait("ccv2", 12).run()
    counted = {rule.name for rule in batch.plan.method.rules if rule.otherwise}
    (said,) = (f for f in batch.qc if f.outcome != "pass" and f.rule in counted)
    assert "209-congener solution" in said.message


def test_a_finding_gives_the_value_the_limit_and_the_remedy():
    batch = sound().set("ccv1", "a", 7).run()
    (said,) = (f.message for f in batch.qc if f.outcome == "fail")
    assert "reads 70 % of its true value, and must read 75 to 125 %. Verify again" in said


def test_a_peak_table_is_not_asked_for_shapes():
    batch = sound()
    for name, peaks in batch.peaks.items():
        for target, found in peaks.items():
            ions = [replace(ion, apex_s=None) for ion in found.ions]
            batch.alter(name, target, shape=None, ions=ions)
    assert batch.run().verdict == "passed"


def test_an_unreadable_check_never_passes():
    batch = sound()
    batch.peaks["ccv1"] = dict.fromkeys(batch.peaks["ccv1"], Measurement("error"))
    result = batch.run()
    assert "not_evaluated" in seen(result, "epa1668c_verification")
    assert flagged(result, "J") == set(FIRST.split())


def test_a_lost_labelled_standard_qualifies_only_its_own_natives():
    batch = sound().set("x1", "lab", 0.9).set("x1", "b", 0.4).run()
    assert (flagged(batch, "J", "b"), flagged(batch, "J", "a")) == ({"x1"}, set())


def test_an_amended_rule_that_cannot_identify_still_compiles():
    amended = "amend rule epa1668c_signal_to_noise { when = detected and passed(epa1668c_blank) }"
    assert sound().write(amended).run().verdict == "passed"
