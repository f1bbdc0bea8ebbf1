"""Precision from replicate injections, and the detection limits that follow from it."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import fmean, stdev

from methodc import units
from methodc.doubts.catalogue.results import REPLICATES_INCOMPLETE
from methodc.plan.method import Method
from methodc.quantify.statistics import chi_squared, student_t
from methodc.results.batch import Replicates, Result
from methodc.results.measurement import Measure
from methodc.results.samples import Sample

_CONFIDENCE = 0.99  # one-sided, by the definition of both limits
_MANY_BLANKS = 100


def instrument_detection_limit(values: Sequence[float]) -> tuple[float, float, float]:
    """Gives the limit t × s, and the ends of its 95 % confidence interval, from χ²."""
    freedom = len(values) - 1
    limit = student_t(_CONFIDENCE, freedom) * stdev(values)
    low, high = (limit * math.sqrt(freedom / chi_squared(p, freedom)) for p in (0.975, 0.025))
    return limit, low, high


def limit_from_blanks(blanks: Sequence[float | None]) -> float | None:
    """Gives the MDLb of 40 CFR 136, Appendix B, revision 2. A blank of None is a non-detect."""
    found = [value for value in blanks if value is not None]
    if not found:
        return None
    if len(found) == len(blanks) > 1:
        return max(fmean(found), 0) + student_t(_CONFIDENCE, len(found) - 1) * stdev(found)
    if len(blanks) < _MANY_BLANKS:
        return max(found)
    rank = round(_CONFIDENCE * len(blanks)) - (len(blanks) - len(found))
    return sorted(found)[rank - 1] if rank > 0 else None


def summarise_replicates(
    method: Method, samples: Sequence[Sample], results: Mapping[str, Mapping[str, Result]]
) -> list[Replicates]:
    """Summarises each set of replicates for each target. The weakest set gives the limits."""
    sets: dict[tuple[str | None, str | None], list[str]] = defaultdict(list)
    for sample in samples:
        if sample.type == "replicate":
            sets[sample.parent, sample.level].append(sample.name)
    blanks = [sample.name for sample in samples if sample.role == "method_blank"]
    summaries = []
    for target in (t for t in method.target.values() if t.is_measured and t.kind != "total"):
        own: list[Replicates] = []
        strengths = {}
        for (parent, level), names in sets.items():
            # A parent is one more portion of the same thing, unless the replicates are spiked.
            members = [parent, *names] if parent and not level else names
            rows = [results[name][target.name] for name in members]
            if target.amount is None and not parent and (not level or rows[0].expected):
                strengths[len(own)] = fmean(r.expected or r.concentration or 0 for r in rows)
            own.append(_summary(target.name, level, rows))
        # Only the weakest set speaks for the limits, even if it cannot give them.
        weakest = min(strengths, key=strengths.__getitem__, default=None)
        if weakest is not None and own[weakest].sd is not None:
            rows = [results[name][target.name] for name in own[weakest].samples]
            of_blanks = [results[name][target.name] for name in blanks]
            own[weakest] = _with_limits(own[weakest], rows, of_blanks)
        summaries += own
    return summaries


def _in_unit(rows: Sequence[Result], unit: str) -> list[float] | None:
    if any(row.result is None or not units.are_alike(row.result_unit, unit) for row in rows):
        return None
    return [units.convert(row.result or 0, row.result_unit, unit) for row in rows]


def _summary(analyte: str, level: str | None, rows: list[Result]) -> Replicates:
    names = [row.sample for row in rows]
    summary = Replicates(analyte, names[0], names, level, rows[0].result_unit)
    values = _in_unit(rows, summary.unit)
    if values is None:
        # Leaving out the non-detects would make the spread, and so the limits, look smaller.
        return replace(summary, doubt=REPLICATES_INCOMPLETE(case="results"))
    recoveries = [row.recovery for row in rows if row.recovery is not None]
    return replace(
        summary,
        mean=fmean(values),
        sd=stdev(values) if len(values) > 1 else None,
        recovery=fmean(recoveries) if len(recoveries) == len(rows) else None,
    )


def _with_limits(summary: Replicates, rows: list[Result], blanks: list[Result]) -> Replicates:
    assert summary.sd is not None
    idl = instrument_detection_limit([row.concentration or 0 for row in rows])
    names = ("idl", "idl_low", "idl_high")
    limits = [Measure(name, value, rows[0].unit) for name, value in zip(names, idl, strict=True)]
    of_spikes = student_t(_CONFIDENCE, len(rows) - 1) * summary.sd
    limits.append(Measure("mdl_spikes", of_spikes, summary.unit))
    found = _in_unit([blank for blank in blanks if blank.status != "not_detected"], summary.unit)
    if found is None:
        return replace(summary, limits=limits, doubt=REPLICATES_INCOMPLETE(case="blank"))
    of_blanks = limit_from_blanks([*found, *[None] * (len(blanks) - len(found))])
    if of_blanks is not None:
        limits.append(Measure("mdl_blanks", of_blanks, summary.unit))
    limits.append(Measure("mdl", max(of_spikes, of_blanks or 0), summary.unit))
    return replace(
        summary, limits=limits, doubt=None if blanks else REPLICATES_INCOMPLETE(case="no_blanks")
    )
