"""Facts of an isomer group and its members. They are missing for any other kind of target."""

from methodc.plan.isomers import Isomer
from methodc.rules import types
from methodc.rules.facts.base import fact
from methodc.rules.facts.result import ResultFacts


def _of_isomers(result: ResultFacts, name: str) -> float | None:
    measures, target = result.record.measures, result.target
    group = target.group if isinstance(target, Isomer) else result.target_name
    if peak := result.index.rows[result.sample_name][group].measurement:
        measures = [*measures, *peak.measures]
    return next((each.value for each in measures if each.name == name), None)


def _holds(result: ResultFacts, name: str) -> bool | None:
    value = _of_isomers(result, name)
    return None if value is None else bool(value)


@fact(types.TRUTH, missing="there is no peak of these isomers to share out")
def separated(result: ResultFacts) -> bool | None:
    """Of [isomers](isomers.md): whether this peak was shared out among the members."""
    return _holds(result, "separated")


@fact(types.TRUTH)
def distinct_ratios(result: ResultFacts) -> bool | None:
    """Whether the members' ion ratios differ at all (Zeng's eq 15)."""
    return _holds(result, "distinct_ratios")


@fact(types.TRUTH, missing="the isomers' response factors are not known")
def opposite_ratios(result: ResultFacts) -> bool | None:
    """Whether every two members have an ion ratio on opposite sides of 1 (Zeng's eq 16)."""
    return _holds(result, "opposite_ratios")


@fact(types.NUMBER)
def amplification(result: ResultFacts) -> float | None:
    """How many times a relative error in the ions' areas grows in the worst member."""
    return _of_isomers(result, "amplification")


@fact(types.NUMBER)
def condition_number(result: ResultFacts) -> float | None:
    """Of the members' patterns, each scaled to unit length."""
    return _of_isomers(result, "condition_number")


@fact(types.PERCENT)
def lack_of_fit(result: ResultFacts) -> float | None:
    """The part of the product ions that the members do not explain. It needs a spare ion."""
    return _of_isomers(result, "lack_of_fit")


@fact(types.PERCENT)
def fit_probability(result: ResultFacts) -> float | None:
    """The chance that scatter alone gives so large a `lack_of_fit`."""
    return _of_isomers(result, "fit_probability")


@fact(types.PERCENT, missing="there are no raw scans strong enough to compare")
def scan_ratio_rsd(result: ResultFacts) -> float | None:
    """The RSD of the least steady product-ion ratio over the peak's scans."""
    return _of_isomers(result, "scan_ratio_rsd")


@fact(types.PERCENT, missing="too few calibration runs hold this isomer alone")
def level_ratio_rsd(result: ResultFacts) -> float | None:
    """Likewise, over the calibration runs that hold the member alone."""
    return _of_isomers(result, "level_ratio_rsd")
