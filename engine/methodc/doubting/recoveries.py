"""Doubts an injection whose known amounts all read far off, as with a wrong level or dilution.

One target that is off is a matter for the rules, if there are any, so the median is judged.
"""

from collections.abc import Iterator, Mapping
from statistics import median

from methodc.doubting.policy import Policy
from methodc.doubts.catalogue.injections import CHECK_OFF, CHECK_UNJUDGED, RECOVERY_ODD
from methodc.doubts.record import Doubt
from methodc.plan.method import Method
from methodc.results.batch import Result
from methodc.results.samples import Sample


def doubt_recoveries(
    method: Method, sample: Sample, row: Mapping[str, Result], policy: Policy
) -> list[Doubt]:
    """Doubts an injection whose median recovery is far off.

    It gives at most one doubt, and none where another doubt may be the cause.
    """
    if any(doubt.is_open for doubt in sample.doubts):
        return []
    doubts = (doubt for doubt in _medians(method, sample, row) if not policy.is_within(doubt, ""))
    return [policy.settled(doubt.at(sample.name)) for doubt in doubts][:1]


def _medians(method: Method, sample: Sample, row: Mapping[str, Result]) -> Iterator[Doubt]:
    of_level: list[float] = []
    of_surrogates: list[float] = []
    for name, result in row.items():
        if (share := _share(sample, result)) is not None:
            (of_surrogates if method.target[name].amount else of_level).append(share)
    level = sample.level or ""
    if sample.type == "check" and of_level:
        yield CHECK_OFF(share=median(of_level), level=level)
    # A blank with no preparation may be a vial of solvent and internal standard.
    is_extracted = sample.type != "blank" or sample.extract_volume or sample.prep_batch
    if sample.is_extract and is_extracted and of_surrogates:
        yield RECOVERY_ODD(case="surrogates", share=median(of_surrogates))
    if sample.role == "control_spike" and of_level:
        yield RECOVERY_ODD(case="level", share=median(of_level), level=level)


def _share(sample: Sample, result: Result) -> float | None:
    """Gives the share that was found of what was put in.

    None if that is in doubt already, or may have been diluted away.
    """
    if result.kind == "standard" or result.review or not result.expected:
        return None
    if result.status == "not_detected":
        return None if (sample.dilution or 1) > 1 else 0.0
    return None if result.recovery is None else result.recovery / 100


def doubt_unjudged(
    sample: Sample, row: Mapping[str, Result], policy: Policy
) -> Iterator[tuple[Result, Doubt]]:
    """Doubts the single targets that a check reads far off, for where no rule would say so."""
    if sample.type != "check" or any(doubt.is_open for doubt in sample.doubts):
        return
    for name, result in row.items():
        share = _share(sample, result)
        if share is not None and not policy.is_within(doubt := CHECK_UNJUDGED(share=share), name):
            yield result, policy.settled(doubt.at(sample.name, name))


def judged_roles(method: Method) -> set[str]:
    """The roles of check whose recovery some rule of the method reads."""
    facts = {node.name for rule in method.rules for node in rule.nodes() if node.op == "fact"}
    if facts & {"recovery", "expected"}:
        return {"check", "second_source"}
    return {"second_source"} if "second_source_recovery" in facts else set()
