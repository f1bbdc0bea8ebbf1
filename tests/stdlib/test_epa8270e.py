"""std.epa8270e against the texts of Methods 8270E and 8000D."""

import re
from datetime import timedelta

import pytest

from methodc.results.file import read_results
from tests.stdlib.clean_batch import LEVELS, START, Batch, flagged, seen
from tests.support import levels, methodc, result_of

ALL = " ".join(Batch("epa8270e").samples)
FIRST = "mb1 lcs1 x1 ms1 msd1"
SECOND = "mb2 lcs2 x2 ms2 msd2 rep1 rep2 rep3"  # and nd, the non-detect
EACH_BATCH = "amend limits { epa8270e_min_matrix_spikes = 1; epa8270e_min_duplicates = 1 }"
FORCED = "calibration { model = linear; origin = forced"
LOW_LIMIT = "amend analyte a { reporting_limit = 0.1 ug/mL }"
WIDE_AREA = "amend limits { epa8270e_standard_area = 30 .. 200 % }"
EXTERNAL = "amend analyte a { against = none }"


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


def with_zero(batch):
    batch.write("level none_at_all { all = 0 ug/mL }\ncalibration { model = linear }")
    return batch.add("zero", "calibration", 0.01, level="none_at_all", before="cal0")


def borrowing(batch):
    return batch.write("amend analyte a { against = lab; response = b }")


def with_icv(batch, reads):
    return batch.add("icv", "check", 10, level="L3", before="mb0").set("icv", "a", reads)


def late_icv(batch):
    return batch.add("icv", "check", 10, level="L3", before="msd1").wait("msd1", 10.2)


def reinjected(batch):
    batch.add("again", "calibration", 5, level="L2", before="cal3").set("again", "sur", 5)
    return batch.alter("cal2", "a", status="not_confirmed")


def creeping(batch):
    return (
        batch.set("ccv1", "s", 10, rt=260).set("ccv2", "s", 10, rt=260).set("ccv3", "s", 10, rt=280)
    )


def diluted_out(batch):
    batch.write("amend standard lab { added = after_dilution }")
    return batch.change("early", dilution=100).set("early", "sur", None)


def high_in_a_clean_sample(batch):
    return batch.set("nd", "sur", 14).write("amend rule epa8270e_after_high_surrogate { over = a }")


def high_control_of_clean_samples(batch):
    batch.set("lcs1", "a", 13.2).set("early", "a", None).set("x1", "a", None)
    return batch.set("ms1", "a", 10).set("msd1", "a", 10)


def swamped(batch):
    return batch.set("x1", "a", 41).set("ms1", "a", 44).set("msd1", "a", 44)


def broken(batch):
    """The rules that keep the batch from passing."""
    return {f.rule for f in batch.qc if f.outcome != "pass" and f.rule in batch.binding_rules}


def test_high_low_and_diluted_out_surrogates_have_three_outcomes():
    def outcome(batch):
        batch = batch.set("early", "b", None).run()
        return broken(batch), *(result_of(batch, "early", name).qualifiers for name in "ab")

    high, low = (Batch("epa8270e").set("early", "sur", reads) for reads in (14, 0.2))
    assert outcome(high) == ({"epa8270e_surrogate"}, ["J"], ["U"])
    assert outcome(low) == ({"epa8270e_surrogate"}, ["J"], ["J", "U"])
    assert outcome(diluted_out(Batch("epa8270e"))) == ({"epa8270e_diluted_out"}, ["D"], ["U"])


def test_a_mild_dilution_does_not_excuse_a_lost_surrogate():
    batch = diluted_out(Batch("epa8270e")).change("early", dilution=5)
    assert broken(batch.run()) == {"epa8270e_surrogate"}


def test_a_high_near_miss_in_the_control_leaves_non_detects_alone():
    batch = high_control_of_clean_samples(Batch("epa8270e")).run()
    assert (batch.verdict, flagged(batch, "J")) == ("passed", {"lcs1"})


@pytest.mark.parametrize(("misses", "rules"), [(1, set()), (2, set()), (3, {"epa8270e_lcs"})])
def test_one_analyte_in_twenty_may_just_miss_the_controls_limits(misses, rules):
    batch, others = Batch("epa8270e"), [f"n{i}" for i in range(38)]
    for i, name in enumerate(others):
        batch.write(f"analyte {name} {{ ions = {200 + 5 * i}; at = 4 min ± 1 min; against = s }}")
        for peaks in batch.peaks.values():
            peaks[name] = peaks["a"]
    for name in others[:misses]:
        batch.set("lcs1", name, 6.5)
    result = batch.run()
    assert broken(result) == rules
    assert flagged(result, "J", "n0") == {"lcs1", "early", "x1"}


def test_a_second_source_is_not_held_to_the_limits_of_a_check():
    batch = with_icv(Batch("epa8270e"), 7.5).run()
    assert (batch.verdict, flagged(batch, "J")) == ("passed", set())


@pytest.mark.parametrize(
    "change",
    [
        lambda b: b.scale("x1", 0.51).scale("x2", 1.99),
        lambda b: b.scale("ccv1", 0.55).scale("x1", 0.3),
        lambda b: b.set("cal0", "a", 1.45),
        lambda b: b.set("x1", "a", 4).set("early", "a", 95),
        lambda b: b.write(WIDE_AREA).scale("x1", 0.35),
    ],
    ids=["standard's area", "area after a weak check", "lowest level", "E", "a lab's own limit"],
)
def test_no_doubt_undercuts_the_methods_tolerances(change):
    assert change(Batch("epa8270e")).run().verdict == "passed"


def test_a_lost_standard_leaves_no_findings_on_the_ions_of_its_analytes():
    batch = Batch("epa8270e").set("x1", "lab", None).run()
    assert not [rule for rule in broken(batch) if "_ion" in rule]


def test_no_matrix_spike_or_duplicate_is_demanded():
    assert Batch("epa8270e").drop("ms1", "msd1", "ms2", "msd2").run().verdict == "passed"


def test_a_missing_blank_is_one_finding_however_many_samples_follow():
    batch = crowded(Batch("epa8270e")).drop("mb1").add("mb1", "blank", prep_batch="1").run()
    found = [f for f in batch.qc if f.rule == "epa8270e_blank_first" and f.outcome != "pass"]
    assert [finding.sample for finding in found] == ["x1"]


@pytest.mark.parametrize(
    ("rule", "spoil", "figures"),
    [
        ("tune_68", lambda b: b.tune({68: 1.8}), "It is 4 % of m/z 69; it must be under 2 %."),
        ("standard_area", lambda b: b.scale("x1", 0.4), "It is 40 % of that in the latest check"),
        ("fit", lambda b: b, "Its RSD is 0 %; the limit is 20 %."),
        ("refit", lambda b: b, "At 1 ug/mL it reads 0 %"),
    ],
)
def test_a_finding_gives_the_value_in_the_unit_of_its_limit(rule, spoil, figures):
    batch = spoil(Batch("epa8270e")).run()
    assert any(figures in f.message for f in batch.qc if f.rule == f"epa8270e_{rule}")


def test_a_failed_check_is_quoted_where_it_qualifies():
    batch = Batch("epa8270e").set("ccv1", "a", 7).run()
    (said,) = (f.message for f in batch.qc if (f.rule, f.sample) == ("epa8270e_after_check", "x1"))
    assert said == (
        "Follows a failed check standard. Outside 80 to 120 % in ccv1. Report it as estimated."
    )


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
    ("epa8270e_tune_base_peak", lambda b: b.tune({77: 101}), ""),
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
    ("epa8270e_check_standard_area", lambda b: b.scale("ccv2", 0.49), ""),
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
    ("epa8270e_lcs", lambda b: b.set("lcs1", "a", 5.9), ""),
    ("epa8270e_after_lcs", lambda b: b.set("lcs2", "a", 5.9), "x2 nd"),
    ("epa8270e_matrix_spike", lambda b: b.set("ms1", "a", 10.9), ""),
    ("epa8270e_duplicate", lambda b: b.set("ms1", "a", 11.5).set("msd1", "a", 16.5), "msd1 x1"),
    ("epa8270e_duplicate", lambda b: b.set("msd1", "a", None), "msd1 x1"),
    ("epa8270e_after_matrix_qc", lambda b: b.set("msd1", "a", 17.1), "x1"),
    ("epa8270e_blank_frequency", crowded, ""),
    ("epa8270e_blank_frequency", lambda b: b.change("mb1", prep_batch=None), ""),
    ("epa8270e_lcs_frequency", lambda b: b.drop("lcs2"), ""),
    ("epa8270e_spike_frequency", lambda b: b.write(EACH_BATCH).drop("ms2", "msd2"), ""),
    ("epa8270e_duplicate_frequency", lambda b: b.write(EACH_BATCH).drop("msd2"), ""),
    ("epa8270e_no_gap", lambda b: b.alter("cal2", "a", status="not_confirmed"), ALL),
    ("epa8270e_second_source", lambda b: with_icv(b, 6.9), None),
    ("epa8270e_second_source", lambda b: with_icv(b, None), None),
    (
        "epa8270e_second_source_read",
        lambda b: with_icv(b, 10).alter("icv", "a", status="not_confirmed"),
        f"mb0 early {FIRST} {SECOND} nd",
    ),
    ("epa8270e_clock", late_icv, "msd1"),
    ("epa8270e_no_zero", with_zero, ""),
    ("epa8270e_origin", lambda b: b.write(FORCED + "; weight = 1/x }"), ""),
    (
        "epa8270e_fixed_response",
        lambda b: b.write("calibration { model = average_rf; response_from = check }"),
        "",
    ),
    ("epa8270e_scans", lambda b: b.set("ccv1", "a", 10, scans=4), ""),
    ("epa8270e_own_curve", borrowing, "early lcs1 x1 ms1 msd1 " + SECOND[4:]),
    ("epa8270e_below_curve", lambda b: b.write(LOW_LIMIT).set("early", "a", 0.3), "early"),
    ("epa8270e_check_tailing", lambda b: b.set("ccv1", "a", 10, tailing=2.1), ""),
    ("epa8270e_bracket", lambda b: b.write(EXTERNAL).drop("ccv3"), SECOND + " nd"),
    ("epa8270e_bracket", lambda b: b.write(EXTERNAL).set("ccv3", "a", 12.1), SECOND[4:]),
    ("epa8270e_bracketed", lambda b: b.write(EXTERNAL).drop("ccv3"), ""),
    ("epa8270e_standard_retention", creeping, ""),
    ("epa8270e_ion_present", lambda b: b.set("early", "a", 4, ratio=0), ""),
    ("epa8270e_carryover", lambda b: b.set("lcs1", "a", 10, saturated=True), ""),
    ("epa8270e_blank_first", lambda b: b.drop("mb1").add("mb1", "blank", prep_batch="1"), ""),
    ("epa8270e_blank_first", lambda b: b.drop("mb0"), ""),
    ("epa8270e_diluted_out", diluted_out, ""),
    ("epa8270e_after_high_surrogate", lambda b: b.set("x2", "sur", 14).set("nd", "sur", 14), "x2"),
    ("epa8270e_lcs", lambda b: b.set("lcs1", "a", 13.1).set("lcs1", "b", 13.1), ""),
    ("epa8270e_lcs", lambda b: b.set("lcs1", "a", 14.1), ""),
    ("epa8270e_lcs_marginal", lambda b: b.set("lcs1", "a", 13.2), "lcs1 early x1"),
    ("epa8270e_lcs_short_list", lambda b: b.set("lcs1", "a", 13.2), ""),
    ("epa8270e_after_lcs", lambda b: b.set("lcs2", "a", 15), "x2"),
    ("epa8270e_spike_size", swamped, "ms1 msd1"),
]
# Rules that do not apply to the clean batch, and the exceptions that the method allows.
MET = [
    ("epa8270e_after_check", lambda b: b.drop("x1", "lcs1", "ms1", "msd1").set("ccv1", "a", 13)),
    ("epa8270e_unchecked", never_checked),
    ("epa8270e_refit", lambda b: b.set("cal0", "a", 1.55)),
    ("epa8270e_ion_ratio", lambda b: b.set("early", "a", 4, ratio=0.21)),
    ("epa8270e_retention", lambda b: b.set("nd", "a", 4, rt=260).set("nd", "s", 10, rt=255)),
    ("epa8270e_blank", lambda b: b.set("mb1", "a", 0.49)),
    ("epa8270e_blank", lambda b: b.set("mb1", "a", 0.6).set("early", "a", 6).set("x1", "a", None)),
    ("epa8270e_no_gap", lambda b: b.alter("cal5", "a", status="not_confirmed")),
    ("epa8270e_no_gap", reinjected),
    ("epa8270e_second_source", lambda b: with_icv(b, 7)),
    ("epa8270e_origin", lambda b: b.write(FORCED + " }")),
    ("epa8270e_below_curve", lambda b: b.set("early", "a", 0.3)),
    ("epa8270e_bracket", lambda b: b.write(EXTERNAL)),
    ("epa8270e_bracketed", lambda b: b.write(EXTERNAL)),
    ("epa8270e_most_checks", lambda b: b.add("first_try", "check", 5, level="L3", before="ccv2")),
    ("epa8270e_most_checks", lambda b: b.set("ccv3", "a", 5)),
    ("epa8270e_check_tailing", lambda b: b.set("ccv1", "a", 10, tailing=2)),
    ("epa8270e_carryover", lambda b: b.set("msd2", "a", 14, saturated=True)),
    ("epa8270e_diluted_out", lambda b: b.change("early", dilution=10).set("early", "sur", 1)),
    ("epa8270e_after_high_surrogate", high_in_a_clean_sample),
    ("epa8270e_lcs", lambda b: b.set("lcs1", "a", 6)),
    ("epa8270e_lcs_marginal", lambda b: b.set("lcs1", "a", 13)),
    ("epa8270e_lcs_short_list", high_control_of_clean_samples),
    ("epa8270e_spike_size", lambda b: b.set("ms1", "a", 9)),
    ("epa8270e_matrix_spike", swamped),
    ("epa8270e_spike_frequency", lambda b: b.write(EACH_BATCH)),
    ("epa8270e_duplicate_frequency", lambda b: b.write(EACH_BATCH)),
]


@pytest.mark.parametrize(("rule", "spoil", "samples"), BROKEN, ids=[case[0] for case in BROKEN])
def test_a_broken_rule_qualifies_exactly_what_it_governs(rule, spoil, samples):
    spoiled = spoil(Batch("epa8270e"))
    batch = spoiled.run()
    declared = next(r for r in batch.plan.method.rules if r.name == rule)
    assert (declared.otherwise or "warn") in seen(batch, rule)
    wanted = set(spoiled.samples if samples is None else samples.split())
    assert flagged(batch, declared.flag) == wanted
    assert not [f.message for f in batch.qc if re.search(r"[a-z]_[a-z]|\.\.|\w\(", f.message)]


@pytest.mark.parametrize(("rule", "change"), MET, ids=[case[0] for case in MET])
def test_what_the_method_allows_passes(rule, change):
    assert seen(change(Batch("epa8270e")).run(), rule) == {"pass"}


def test_every_rule_has_a_case_of_each_kind_and_a_source():
    clean = Batch("epa8270e").run()
    rules = [rule for rule in clean.plan.method.rules if rule.name.startswith("epa8270e_")]
    passing = {f.rule for f in clean.qc if f.outcome == "pass"} | {case[0] for case in MET}
    assert {rule.name for rule in rules} == {case[0] for case in BROKEN}
    only_marking = {"epa8270e_own_curve", "epa8270e_second_source_read"}
    assert {rule.name for rule in rules} - passing == only_marking
    assert all(rule.problem and rule.shows and rule.advice for rule in clean.plan.method.rules)
    assert all(rule.source and rule.label != rule.name for rule in rules)


METHOD = """use std.epa8270e
method m { version = "1" }
standard s { ions = 188(100), 184(14); at = 13 min ± 0.6 min; amount = 40 ug/mL }
analyte sur {
  ions = 244(100), 122(12); at = 17 min ± 0.6 min; against = s; amount = 50 ug/mL; spiked = 50 ug
}
analyte a { ions = 178(100), 176(50); at = 14 min ± 0.6 min; against = s }
calibration { model = average_rf }
drop rule epa8270e_tuned
""" + levels(*LEVELS).replace("all", "a")
ICAL = [(f"cal{i}", "calibration", f"L{i}", level) for i, level in enumerate(LEVELS)]
BLANK, LCS, SOIL = ("mb", "blank", "", None), ("lcs", "spike", "L3", 10), ("x", "sample", "", 4)


def run_table(folder, rows, *options, hours=0, ratio=0.5, volume=1):
    """Each row is a name, a type, a level and what `a` reads; `x` has the ratio and the volume."""
    folder.mkdir(exist_ok=True)
    sequence = ["sample,type,level,acquired,prep_batch,extract_volume,sample_amount"]
    peaks = ["sample,analyte,ion,area,rt"]
    for i, (name, type, level, reads) in enumerate(rows):
        share, extract = (ratio, volume) if name == "x" else (0.5, 1)
        prepared = f"P,{extract} mL,1 L" if type in ("blank", "spike", "sample") else ",,"
        time = START + timedelta(hours=hours, minutes=20 * i)
        sequence.append(f"{name},{type},{level},{time},{prepared}")
        for target, ions, area, second, rt in (
            ("s", (188, 184), 40, 0.14, 13),
            ("sur", (244, 122), 50 / extract, 0.12, 17),
            ("a", (178, 176), reads, share, 14),
        ):
            areas = (1000 * area, 1000 * area * second) if area else ("N.D.", "N.D.")
            peaks += [f"{name},{target},{i},{a},{rt}" for i, a in zip(ions, areas, strict=True)]
    files = {"m.meth": [METHOD], "sequence.csv": sequence, "peaks.csv": peaks}
    for name, lines in files.items():
        (folder / name).write_text("\n".join(lines) + "\n", "utf-8")
    methodc("run", *(folder / name for name in files), "-o", folder / "out", *options)
    return read_results(folder / "out" / "results.json")


@pytest.mark.parametrize(
    ("ratio", "found"), [(0.2, True), (0.8, True), (0.19, False), (0.81, False)]
)
def test_a_ratio_of_50_may_be_from_20_to_80(tmp_path, ratio, found):
    """The example of 11.6.1.3."""
    batch = run_table(tmp_path, [*ICAL, BLANK, LCS, SOIL], ratio=ratio)
    wanted = ("passed", pytest.approx(4)) if found else ("review", None)
    assert (batch.verdict, result_of(batch, "x").result) == wanted


def test_a_surrogates_mass_is_recovered_from_a_larger_extract(tmp_path):
    batch = run_table(tmp_path, [*ICAL, BLANK, LCS, SOIL], volume=5)
    assert (result_of(batch, "x", "sur").recovery, broken(batch)) == (pytest.approx(100), set())


def test_each_sample_is_read_from_the_calibration_before_it(tmp_path):
    weaker = [(f"re{name}", type, level, 0.75 * reads) for name, type, level, reads in ICAL]
    later = [("mb2", "blank", "", None), ("y", "sample", "", 3)]
    batch = run_table(tmp_path, [*ICAL, BLANK, LCS, SOIL, *weaker, *later])
    assert [result_of(batch, name).result for name in "xy"] == pytest.approx([4, 4])
    assert batch.verdict == "passed"


@pytest.mark.parametrize(("hours", "rules"), [(12, set()), (14, {"epa8270e_clock"})])
def test_a_saved_calibration_needs_no_check_for_12_hours(tmp_path, hours, rules):
    """The last standard is injected 100 minutes in, and the sample 40 minutes after `hours`."""
    run_table(tmp_path / "first", ICAL)
    saved = ("--calibration", tmp_path / "first" / "out" / "results.json")
    assert broken(run_table(tmp_path, [BLANK, LCS, SOIL], *saved, hours=hours)) == rules


def test_a_failed_second_source_stays_with_a_saved_calibration(tmp_path):
    run_table(tmp_path / "first", [*ICAL, ("second", "ICV", "L3", 6)])
    saved = ("--calibration", tmp_path / "first" / "out" / "results.json")
    batch = run_table(tmp_path, [("ccv", "check", "L3", 10), BLANK, LCS, SOIL], *saved, hours=48)
    assert broken(batch) == {"epa8270e_second_source"}
    assert result_of(batch, "x").qualifiers == ["J"]


def test_an_instrument_blank_follows_a_check_but_is_no_method_blank(tmp_path):
    batch = run_table(tmp_path, [*ICAL, ("rinse", "solvent blank", "", None), LCS, SOIL])
    assert broken(batch) == {"epa8270e_blank_frequency"}
