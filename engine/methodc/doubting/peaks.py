"""Doubts on a result's own peak: not confirmed, not corrected, or beyond its calibration."""

from collections.abc import Mapping
from dataclasses import replace

from methodc.doubting.policy import Policy
from methodc.doubts.catalogue.curves import ABOVE_RANGE, OTHER_SOURCE
from methodc.doubts.catalogue.results import EDITED, RESPONSE_SOURCE, UNCONFIRMED
from methodc.doubts.record import Doubt
from methodc.plan.targets import Target
from methodc.results.batch import Result
from methodc.results.curves import Curve
from methodc.results.samples import AreaSource, Sample

_NO_REASON = (EDITED.code, RESPONSE_SOURCE.code)  # for a peak's being unconfirmed


def doubt_peak(policy: Policy, target: Target, sample: Sample, result: Result) -> None:
    """Settles a result's own doubts, and adds that of an unconfirmed peak."""
    result.doubts = [policy.settled(doubt, target.name) for doubt in result.doubts]
    if result.status == "not_confirmed":
        _doubt_unconfirmed(policy, result)
    # Nothing is released of what a standard solution does not hold, or of a tune run.
    is_absent = not sample.is_extract and sample.level and not (result.expected or target.amount)
    if is_absent or sample.type == "tune":
        result.doubts = [as_info(d) if d.level == "review" else d for d in result.doubts]


def as_info(doubt: Doubt) -> Doubt:
    return replace(doubt, level="info")


def _doubt_unconfirmed(policy: Policy, result: Result) -> None:
    reasons = [d for d in result.doubts if d.level == "info" and d.code not in _NO_REASON]
    amount = result.maximum_result
    if amount is None:
        doubt = UNCONFIRMED(case="area")
    else:
        doubt = UNCONFIRMED(case="amount", amount=amount, unit=result.result_unit)
    placed = policy.settled(doubt.at(result.sample, result.analyte)).because(reasons)
    result.doubts = [placed, *(d for d in result.doubts if d not in reasons)]


def doubt_reading(
    policy: Policy,
    target: Target,
    sample: Sample,
    result: Result,
    curve: Curve,
    ranged: Mapping[tuple[str, str], bool],
) -> None:
    """Doubts a result that is above its curve's range, or whose area came from another source.

    `ranged` says which curves have several levels.
    """
    if curve.fit is None or result.basis is None:
        return
    for doubt in _other_sources(target, sample, result, curve):
        result.receive(policy.settled(doubt, target.name))
    if result.concentration and curve.highest and ranged[curve.key] and sample.is_extract:
        share = result.concentration / curve.highest
        if share > 1:
            doubt = ABOVE_RANGE(share=share, highest=curve.highest, unit=curve.unit)
            if not policy.is_within(doubt, target.name):
                result.receive(policy.settled(doubt.at(sample.name, target.name)))


def _other_sources(target: Target, sample: Sample, result: Result, curve: Curve) -> list[Doubt]:
    ours, doubts = sample.area_source, []
    for theirs in curve.area_sources if ours else ():
        if ours and _may_differ_in_scale(ours, theirs, bool(target.standards and not curve.saved)):
            doubts.append(OTHER_SOURCE(case="source", ours=str(ours), theirs=str(theirs)))
    ions = result.measurement.ions if result.measurement else []
    if ions and curve.ion and not target.response and ions[0].ion != curve.ion:
        doubts.append(OTHER_SOURCE(case="ion", ours=ions[0].ion, theirs=curve.ion))
    return doubts


def _may_differ_in_scale(one: AreaSource, other: AreaSource, scale_cancels: bool) -> bool:
    """Says whether the areas from two sources may be on different scales.

    Within a batch an internal standard cancels the scale of a run's format, and no more.
    """
    if one == other or one.kind != other.kind:
        return one != other
    if not (one.format and other.format):
        return False
    if one.kind == "table":
        return True
    if one.format != other.format:
        return not scale_cancels
    return bool(one.detail and other.detail)
