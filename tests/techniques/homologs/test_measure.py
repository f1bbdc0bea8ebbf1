"""Homologs in simulated traces, whose true areas are known, and in a real petrol run."""

from dataclasses import replace
from itertools import combinations
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

from methodc.batch.edits import check_edits, edited
from methodc.doubts.catalogue.runs import ION_AMBIGUOUS
from methodc.errors import InputError
from methodc.results.edits import Edit
from methodc.signal.trace import Trace
from methodc.techniques.homologs.measure import measure_homologs, with_candidates
from tests.measure.build import codes
from tests.support import EXTERNAL, batch_of, injection, methodc, outcomes, plan_of, result_table
from tests.techniques.homologs.simulated import Compound, homolog, sample, spectra, traces_of

NAME = "c1_phenanthrenes"
A, B = spectra(NAME).values()
ISOMER, LOOK_ALIKE = Compound(150, 3000, A), Compound(250, 6000, {192: 1})


def measure(compounds, *homologs, **settings):
    homologs = homologs or (homolog(NAME),)
    found = measure_homologs(homologs, traces_of(compounds, homologs, **settings))
    return list(found.values()) if len(homologs) > 1 else found[homologs[0].name]


def measures(found):
    return {each.name: each.value for each in found.measures}


@pytest.mark.parametrize("seed", range(28))
def test_the_confirmed_area_is_true_among_look_alikes(seed):
    found, truth = sample(seed)
    assert measures(found)["single_ion_area"] > 1.75 * truth
    assert (found.status, found.area) == ("detected", approx(truth, rel=0.05))


@pytest.mark.parametrize("seed", range(14))
def test_look_alikes_alone_are_a_non_detect(seed):
    found, _ = sample(seed, isomers=False)
    assert (found.status, found.area) == ("not_detected", None)
    assert measures(found)["single_ion_area"] > 0


@pytest.mark.parametrize("mode", ["adaptive", "literal"])
def test_each_candidate_has_its_verdict(mode):
    found = measure([ISOMER, LOOK_ALIKE], homolog(NAME, mode=mode), step_s=0.2)
    true, false = found.candidates
    assert (true.reason, true.q_ratios["191"]) == ("Matches pattern A.", approx(0.55, abs=0.02))
    assert (false.verdict, false.counted_area, false.reason[:4]) == ("rejected", 0, "m/z ")
    assert found.area == approx(ISOMER.area, rel=0.03)
    assert measures(found)["misestimation"] == approx(200, abs=10)
    assert [len(series.values) <= 500 for series in found.traces] == [True] * 5


def test_an_excess_is_matrix_only_if_it_has_a_profile_of_its_own():
    matrix = Compound(147, 5000, {189: 1, 190: 1})
    assert measure([ISOMER, matrix]).area == approx(ISOMER.area, rel=0.03)
    assert measure([ISOMER, replace(matrix, time_s=150)]).status == "not_detected"


def test_isomers_with_different_patterns_in_one_peak():
    name = "c2_phenanthrenes"
    both = [Compound(150, 3000, spectra(name)[key]) for key in "AE"]
    found = measure(both, homolog(name))
    assert found.area == approx(2 * both[0].area, rel=0.03)
    assert found.candidates[0].patterns == approx({"A": 0.5, "E": 0.5}, abs=0.11)
    assert measure(both, homolog(name, mode="literal")).status == "not_detected"


def test_weak_signal_is_not_rejected():
    found = measure([Compound(150, 70, B)], threshold=30)
    assert (found.status, measures(found)["rejected_area"]) == ("not_confirmed", 0)
    assert "too weak" in found.note
    assert codes(found) == ["no-isomer"]


def test_ions_that_stop_with_a_segment():
    target, late = homolog(NAME), Compound(300, 3000, A)

    def without(ion, compounds, after_s=220):
        traces = traces_of(compounds, [target])
        times = traces[ion].times
        traces[ion] = Trace(times, np.where(times < after_s, traces[ion].values, np.nan))
        return measure_homologs([target], traces)[NAME]

    found = without("189", [ISOMER, late])
    assert [each.verdict for each in found.candidates] == ["confirmed", "too_weak"]
    assert "m/z 189 is missing" in found.note
    assert {"window-gap", "isomers-unjudged"} <= set(codes(found))
    assert "of the window, so isomers may be missed" in without("192", [ISOMER, late]).note
    for found in without("189", [late]), without("192", [late]), without("192", [ISOMER], 0):
        assert (found.status, found.area) == ("not_acquired", None)


def test_a_refused_ion_is_an_error():
    traces = traces_of([ISOMER], [homolog(NAME)])
    traces["191"] = Trace(
        np.empty(0), np.empty(0), refusal=ION_AMBIGUOUS(case="functions", ion="191")
    )
    found = measure_homologs([homolog(NAME)], traces)[NAME]
    assert (found.status, found.doubts) == ("error", [traces["191"].refusal])


def test_a_peak_goes_to_one_of_two_homologs_with_its_molecular_ion():
    near = homolog("near", {"A": A | {191: 0.62}})
    loser, winner = measure([ISOMER], near, homolog(NAME))
    assert (loser.area, winner.area) == (None, approx(ISOMER.area, rel=0.03))


def test_a_fragment_is_not_counted_as_a_lighter_homolog():
    heavy = Compound(150, 5000, spectra("c2_fluorenes")["C"])
    light = homolog("light", {"A": {180: 1, 178: 0.78 / 0.32, 89: 0.39 / 0.32}})
    assert measure([heavy], light).status == "detected"
    fragment, parent = measure([heavy], light, homolog("c2_fluorenes"))
    assert (fragment.area, parent.area) == (None, approx(heavy.area, rel=0.03))
    assert "fragment" in fragment.candidates[0].reason


@pytest.mark.parametrize("apart_s", [0, 0.5, 3])
def test_isomers_of_two_homologs_that_coelute_both_count(apart_s):
    names = "c1_fluorenes", "c2_fluorenes"
    both = [Compound(150 + i * apart_s, 4000, spectra(n)["B"]) for i, n in enumerate(names)]
    found = measure(both, *map(homolog, names))
    assert [each.area for each in found] == approx([each.area for each in both], rel=0.05)


def edit(action, start_s=None, end_s=None):
    return Edit("s", NAME, action, "AB", "seen", "edits.csv", "line 2", start_s, end_s)


def test_edits_act_on_the_candidates_between_their_times():
    measured = {"s": {NAME: measure([ISOMER, LOOK_ALIKE])}}

    def after(*edits):
        method = SimpleNamespace(targets=[homolog(NAME)], target={NAME: homolog(NAME)})
        check_edits(edits, {"s": object()}, {"s"}, method)
        return edited(method, edits, measured, {})["s"][NAME]

    swapped = after(edit("reject", 140, 160), edit("accept", 240, 260))
    assert (swapped.status, swapped.area) == ("detected", approx(LOOK_ALIKE.area, rel=0.03))
    assert "No peak" not in swapped.note
    assert (after(edit("reject")).status, after(edit("reject")).area) == ("not_detected", None)
    for edits, cause in [
        ([edit("bounds", 140, 160)], "has no bounds"),
        ([edit("accept", 10, 20)], "no peak"),
        ([edit("accept")], "give a start"),
        ([edit("accept", 140)], "give a start"),
        ([edit("accept", 140, 160), edit("reject", 150, 170)], "also edited"),
    ]:
        with pytest.raises(InputError, match=cause):
            after(*edits)


def test_naphthalenes_in_petrol(real_data, examples, tmp_path):
    run = real_data / "petrol" / "petrol.cdf"
    assert methodc("run", examples / "naphthalenes.meth", run, "-o", tmp_path).code == 0
    areas = {name: row["area"] for (_, name), row in result_table(tmp_path).items()}
    assert float(areas["c1_naphthalenes"]) == approx(19770, rel=0.05)
    assert 0.85 * 8080 <= float(areas["c2_naphthalenes"]) <= 1.05 * 8080


@pytest.mark.parametrize("ceiling", [1500, 2300])
def test_a_clipped_peak_is_noted(ceiling):
    traces = traces_of([ISOMER], [homolog(NAME)])
    traces["192"] = Trace(traces["192"].times, np.minimum(traces["192"].values, ceiling))
    assert "looks saturated" in measure_homologs([homolog(NAME)], traces)[NAME].note


def test_a_peak_that_shows_only_what_a_look_alike_would_is_too_weak():
    for spectrum in B, {192: 1, 191: B[191]}:
        assert measure([Compound(150, 120, spectrum)], threshold=30).status == "not_confirmed"
    assert measure([ISOMER]).note == ""


@pytest.mark.parametrize("signal_to_noise", [10, 30])
def test_weak_look_alikes_are_not_detected(signal_to_noise):
    found = [sample(seed, signal_to_noise, isomers=False)[0].status for seed in range(21)]
    assert found.count("detected") <= 1


def test_a_rejected_peak_that_could_hide_an_isomer_is_noted():
    found = measure([ISOMER, Compound(250, 3000, A), LOOK_ALIKE])
    percent = float(found.note.split("could hide isomers that would add up to ")[1].split()[0])
    assert percent == approx(100, abs=15)
    assert codes(found) == ["isomers-hidden"]
    assert "could hide" in measure([ISOMER, replace(ISOMER, spectrum={192: 1})]).note
    assert "could hide" not in measure([LOOK_ALIKE]).note


def test_only_a_peak_with_a_neighbour_says_that_one_was_subtracted():
    beside = Compound(154, 3000, {192: 1})
    for seed in range(4):
        found = measure([ISOMER, beside, Compound(168, 300_000, B)], seed=seed, tail=0.8)
        reasons = [each.reason for each in found.candidates if each.verdict == "confirmed"]
        assert reasons[-1] == "Matches pattern B."
    assert "was subtracted" in measure([ISOMER, beside]).candidates[0].reason


@pytest.mark.parametrize(
    ("require", "absent"),
    [
        (f"abs(single_ion_area / {3 * ISOMER.area + 300:.0f} - 1) < 0.03", "fail"),
        ("misestimation in 200 % ± 5 %", "not_evaluated"),
        ("confirmed_share in 32 % .. 35 %", "not_evaluated"),
        ("rejected_share in 64 % .. 68 %", "not_evaluated"),
        ("too_weak_share in 0.3 % .. 1.2 %", "not_evaluated"),
        ("confirmed_peaks == 1 and rejected_peaks == 1 and too_weak_peaks == 1", "fail"),
    ],
)
def test_rules_read_the_facts(require, absent):
    plan = plan_of(
        EXTERNAL,
        "homolog h { window = 100 .. 340 s; pattern A = 192(100), 191(55) }",
        f"rule r {{ each = result; require = {require}; otherwise = fail }}",
    )
    found = measure([ISOMER, LOOK_ALIKE, Compound(300, 80, B)], threshold=30)
    runs = [injection("s", areas={"h": found, "a": 5}), injection("b", areas={"h": measure([])})]
    judged = outcomes(batch_of(plan, runs), "r")
    assert [judged[key] for key in (("s", "h"), ("b", "h"))] == ["pass", absent]
    assert judged["s", "a"] == "not_evaluated"


def test_new_verdicts_replace_the_doubts_of_the_old_and_keep_the_others():
    found = measure([ISOMER, Compound(250, 3000, A), LOOK_ALIKE])
    rejected = [replace(each, verdict="rejected", counted_area=0) for each in found.candidates]
    none = with_candidates(found, rejected)
    assert codes(none) == ["no-isomer", "isomers-hidden"]
    assert with_candidates(none, found.candidates).doubts == found.doubts


def test_a_blend_of_two_patterns_is_a_thin_match():
    name = "c2_phenanthrenes"
    patterns = list(spectra(name).values())
    blends = ([Compound(150, 3e4, a), Compound(150, 3e4, b)] for a, b in combinations(patterns, 2))
    assert any("thin-match" in codes(measure(blend, homolog(name))) for blend in blends)


def test_a_raised_signal_to_noise_is_named_where_it_rejects_a_peak():
    found = measure([ISOMER], homolog(NAME, min_signal_to_noise=1e5))
    assert (found.status, codes(found)) == ("not_detected", ["no-isomer", "under-setting"])
