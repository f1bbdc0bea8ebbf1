"""Doubts an injection whose known amounts all read far off, as with a wrong level or dilution.

One target that is off is a matter for the rules, so the median is judged.
"""

from collections.abc import Iterator, Mapping
from statistics import median

from methodc.doubting.policy import Policy
from methodc.doubts.catalogue.injections import CHECK_OFF, RECOVERY_ODD
from methodc.doubts.record import Doubt
from methodc.plan.method import Method
from methodc.results.batch import Result
from methodc.results.samples import Sample


def doubt_recoveries(
    method: Method, sample: Sample, row: Mapping[str, Result], policy: Policy
) -> list[Doubt]:
    """At most one, and none where another doubt may be the cause."""
    if any(doubt.is_open for doubt in sample.doubts):
        return []
    doubts = (doubt for doubt in _medians(method, sample, row) if not policy.is_within(doubt, ""))
    return [policy.settled(doubt.at(sample.name)) for doubt in doubts][:1]


def _medians(method: Method, sample: Sample, row: Mapping[str, Result]) -> Iterator[Doubt]:
    of_level: list[float] = []
    of_surrogates: list[float] = []
    for name, result in row.items():
        is_diluted_out = result.status == "not_detected" and (sample.dilution or 1) > 1
        if result.recovery is None or result.kind == "standard" or result.review or is_diluted_out:
            continue
        (of_surrogates if method.target[name].amount else of_level).append(result.recovery / 100)
    level = sample.level or ""
    if sample.type == "check" and of_level:
        yield CHECK_OFF(share=median(of_level), level=level)
    if sample.is_extract and of_surrogates:
        yield RECOVERY_ODD(case="surrogates", share=median(of_surrogates))
    if sample.role == "control_spike" and of_level:
        yield RECOVERY_ODD(case="level", share=median(of_level), level=level)
