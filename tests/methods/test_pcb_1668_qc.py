"""pcb_1668 on typed areas, with the expected values from the text of EPA 1668C."""

from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache

import pytest

from methodc.batch.pipeline import evaluate_batch
from methodc.plan.base import Amount
from methodc.results.measurement import IonSignal, Measurement, PeakShape
from methodc.results.samples import Sample
from tests.support import HEADER, methodc, plan_of, result_of

USE = "use methods.pcb_1668\n"
RUNS = [
    *((f"CS{i}", "calibration", f"CS{i}") for i in range(1, 6)),
    ("single", "calibration", "all_209"),
    ("ver", "check", "all_209"),
    ("opr", "spike", "CS3"),
    ("blank", "blank", None),
    ("soil", "sample", None),
]
# Table 8, for 1 to 10 chlorines, with a congener of each.
TABLE_8 = {
    **{"pcb2": (2.66, 3.60), "pcb9": (1.33, 1.79), "pcb17": (0.88, 1.20), "pcb52": (0.65, 0.89)},
    **{"pcb92": (1.32, 1.78), "pcb146": (1.05, 1.43), "pcb174": (0.89, 1.21)},
    **{"pcb194": (0.76, 1.02), "pcb207": (0.65, 0.89), "pcb209": (0.99, 1.33)},
}

OTHERS_TRIED = (
    *("pcb12_13", "pcb23", "pcb34", "pcb66", "pcb96", "pcb93_95_98_100_102", "pcb132"),
    *("pcb182", "pcb187"),
)


@cache
def plan():
    """Typed areas have no traces to take fragments from, and most congeners only take time."""
    whole = plan_of(USE).method
    kept = {*TABLE_8, *OTHERS_TRIED, *whole.level["CS1"].amounts}
    idle = (t.name for t in whole.targets if t.name not in kept and not t.amount)
    return plan_of(
        USE,
        *(f"drop interference {block.name}" for block in whole.interferences),
        *(f"drop analyte {name}" for name in idle),
    )


def peak(name, reads, ratio=None, late_s=0, sn=500):
    """Every response factor is 1. `ratio` is the lighter ion over the heavier."""
    if not reads:
        return Measurement("not_detected")
    target, area = plan().method.target[name], 1000.0 * reads
    first, second = target.ions
    usual = second.abundance / first.abundance
    share = usual if ratio is None else ratio if second.mz.value < first.mz.value else 1 / ratio
    ions = [
        IonSignal(str(first), area / (1 + share), signal_to_noise=500),
        IonSignal(str(second), area * share / (1 + share), share, usual, True, None, sn),
    ]
    time = target.at.expected_s + late_s
    return Measurement("detected", rt_s=time, area=area, signal_to_noise=500, ions=ions)


def run(*changes, volume=20):
    """`soil` is 10 g with 20 ng/kg of PCB 52 and 126, which is 10 ng/mL in 20 µL."""
    method, samples, peaks = plan().method, [], {}
    for i, (name, type, level) in enumerate(RUNS):
        sample = Sample(
            name, type, level=level, acquired_at=datetime(2025, 3, 14, 8) + timedelta(hours=i)
        )
        own = volume if name == "soil" else 20
        if type not in ("calibration", "check"):
            sample = replace(
                sample,
                prep_batch="P",
                extract_volume=Amount(value=own, unit="uL"),
                sample_amount=Amount(value=10, unit="g"),
            )
        held = {n: a.value for n, a in method.level[level].amounts.items()} if level else {}
        held |= {"pcb52": 10, "pcb126": 10} if name == "soil" else {}
        peaks[name] = {}
        for target in method.targets:
            reads = target.amount.value if target.amount else held.get(target.name, 0)
            peaks[name][target.name] = peak(
                target.name, reads * (20 / own if target.standards else 1)
            )
        samples.append(sample)
    for sample, name, measured in changes:
        peaks[sample][name] = measured
    return evaluate_batch(plan(), samples, peaks)


def broken(batch):
    counted = {rule.name for rule in batch.plan.method.rules if rule.otherwise}
    return {(f.rule, f.analyte) for f in batch.qc if f.outcome != "pass" and f.rule in counted}


def in_soil(batch, name):
    return result_of(batch, "soil", name).result


@pytest.mark.parametrize("volume", [10, 20, 50])
def test_the_labels_are_a_fixed_mass(volume):
    batch = run(volume=volume)
    assert [in_soil(batch, name) for name in ("pcb52", "pcb126")] == pytest.approx([20, 20])
    for name in ("pcb126l", "pcb156_157l", "pcb28l"):
        assert result_of(batch, "soil", name).recovery == pytest.approx(100)
    assert batch.verdict == "passed"


def test_only_the_other_congeners_take_the_days_response():
    drifted = [("ver", "pcb52", peak("pcb52", 35)), ("soil", "pcb52", peak("pcb52", 7))]
    batch = run(*drifted, ("ver", "pcb126", peak("pcb126", 40)))
    assert [in_soil(batch, name) for name in ("pcb52", "pcb126")] == pytest.approx([20, 20])
    assert batch.verdict == "passed"


def test_a_response_that_has_more_than_halved_is_questioned():
    assert broken(run(("ver", "pcb52", peak("pcb52", 24)))) == {
        ("pcb_1668_response_change", "pcb52")
    }


@pytest.mark.parametrize("side", [0, 1], ids=["low", "high"])
@pytest.mark.parametrize("beyond", [0, 0.001])
def test_the_ratio_limits_are_table_8s(side, beyond):
    level, step = plan().method.level["all_209"].amounts, beyond if side else -beyond
    batch = run(
        *(("ver", n, peak(n, level[n].value, ends[side] + step)) for n, ends in TABLE_8.items())
    )
    failed = {name for rule, name in broken(batch) if rule == "epa1668c_natives_identified"}
    assert failed == (set(TABLE_8) if beyond else set())


def test_an_unidentified_peak_keeps_its_number_and_leaves_the_teq():
    batch = run(("soil", "pcb126", peak("pcb126", 10, 1.24)))
    result = result_of(batch, "soil", "pcb126")
    assert (result.status, result.result) == ("not_confirmed", pytest.approx(20))
    assert "EMPC" in result.qualifiers
    assert not in_soil(batch, "teq_2005")
    assert batch.verdict != "passed"


def test_the_retention_windows_are_table_2s():
    inside = {"pcb126": 1.9, "pcb52": -2.9, "pcb96": 4.9, "pcb93_95_98_100_102": 26}
    outside = {"pcb77": 2.1, "pcb66": -3.1, "pcb132": 5.1, "pcb12_13": 11}
    batch = run(*(("soil", n, peak(n, 10, late_s=s)) for n, s in (inside | outside).items()))
    assert broken(batch) == {("epa1668c_relative_retention", name) for name in outside}


def test_only_a_dichlorobiphenyl_may_be_weak_in_cs1():
    batch = run(*(("CS1", name, peak(name, 1, sn=5)) for name in ("pcb4", "pcb19")))
    assert {name for _, name in broken(batch)} == {"pcb19"}


def test_pcb_209_must_elute_after_55_minutes():
    batch = run(("ver", "pcb209", replace(peak("pcb209", 75), rt_s=55 * 60)))
    assert ("pcb_1668_run_time", "pcb209") in broken(batch)


def test_the_valley_is_a_share_of_the_shorter_peak():
    def fused(name, reads, height):
        shape = PeakShape(0, 10, 0, 0, height, 4, 17, valley=0.35)  # of the mean height
        return "ver", name, replace(peak(name, reads), shape=shape)

    equal = fused("pcb34", 25, 100), fused("pcb23", 25, 100)
    unequal = fused("pcb187", 50, 120), fused("pcb182", 50, 80)
    assert broken(run(*equal, *unequal)) == {("pcb_1668_resolution", "pcb187")}


@pytest.mark.parametrize(
    "amendment",
    [
        "amend calibration { model = linear }",
        "amend analyte pcb52 { calibration { model = quadratic } }",
        "drop analyte pcb209\ndrop total total_deca\ndrop analyte pcb34\ndrop analyte pcb187",
        "drop group di\ndrop total total_di\ndrop interference tri_loses_cl",
        "amend group multi_point { members = pcb126, pcb170, pcb180_193 }",
        "drop rule epa1668c_unchecked\ndrop rule epa1668c_ion_ratio",
    ],
)
def test_a_labs_amendments_compile(amendment, tmp_path):
    path = tmp_path / "lab.meth"
    path.write_text(HEADER + USE + amendment + "\n", "utf-8")
    assert methodc("check", path).code == 0


def test_an_amended_curve_takes_the_place_of_the_days_response():
    target = plan_of(USE, "amend calibration { model = linear }").method.target["pcb52"]
    assert (target.calibration.model, target.calibration.response_from) == ("linear", "calibration")
