"""Reads patterns and windows from a run of a reference oil or a standard."""

from collections.abc import Collection, Iterator, Sequence

from methodc.authoring.starters import decimal, span
from methodc.measure.targets import measure_run
from methodc.plan.method import Method
from methodc.readers.run import Run
from methodc.results.index import IndexCalibration
from methodc.results.judged_peaks import JudgedPeak
from methodc.results.measurement import Measurement
from methodc.techniques.homologs.derive.proposals import Derived, Proposal
from methodc.techniques.homologs.plan import Homolog

_SEARCHED = 0.25  # of a window's width, on each side of it
_LEAST_SHARE = 0.02  # of the signal in the window
_CLEAR = 0.15  # the largest relative uncertainty of a ratio that goes into a pattern
_NEAR = 2  # the factor within which another instrument gives a member's ratios
_MARGIN = 0.1  # of the members' span, on each side, and at least a peak's length
_WHOLE = 0.6  # of the declared width. Members that span less may be only some of them
_WORTH_SAYING = ("saturated", "cut-short", "window-gap", "anchor-elsewhere")  # doubts


def from_run(method: Method, run: Run) -> Iterator[Derived]:
    """Proposes a pattern for each clear peak in and around each homolog's window."""
    targets = tuple(_widened(t) if isinstance(t, Homolog) else t for t in method.targets)
    fields = {name: getattr(method, name) for name in Method.model_fields}
    found = measure_run(Method(**fields | {"targets": targets}), run)
    indices = {each.index: each for each in found.indices}
    for homolog in (target for target in method.targets if isinstance(target, Homolog)):
        calibration = indices[homolog.at.index.name] if homolog.at.index else None
        yield _derived(method, homolog, found.measurements[homolog.name], calibration)


def _widened(homolog: Homolog) -> Homolog:
    at = homolog.at
    reach_s = _SEARCHED * (at.end_s - at.start_s)
    changes: dict[str, object] = {"start_s": at.start_s - reach_s, "end_s": at.end_s + reach_s}
    if index := at.index:
        reach = _SEARCHED * (index.end - index.start)
        ends = {"start": index.start - reach, "end": index.end + reach}
        changes["index"] = index.model_copy(update=ends)
    matching = homolog.matching.model_copy(update={"mode": "adaptive"})
    return homolog.model_copy(update={"at": at.model_copy(update=changes), "matching": matching})


def _derived(
    method: Method, homolog: Homolog, measured: Measurement, calibration: IndexCalibration | None
) -> Derived:
    """Proposes patterns from a homolog's larger peaks, and a window if any of them is a member."""
    if measured.status in ("error", "not_acquired"):
        return Derived(homolog, [], remarks=[measured.note])
    total = sum(peak.area for peak in measured.candidates)
    peaks = [peak for peak in measured.candidates if peak.area >= _LEAST_SHARE * total]
    peaks.sort(key=lambda peak: -peak.area)
    proposals = [_proposal(homolog, peak, total) for peak in peaks]
    members = [
        p for p, own in zip(peaks, proposals, strict=True) if own.is_usable and not own.objection
    ]
    remarks = [doubt.message for doubt in measured.doubts if doubt.code in _WORTH_SAYING]
    if not members:
        return Derived(homolog, proposals, remarks=remarks)
    # A peak that gives no pattern may still be a member, so the window must not shut it out.
    others = [peak for peak in peaks if peak.verdict == "too_weak"]
    others += [peak for peak in measured.candidates if peak.verdict == "confirmed"]
    window = _window(method, homolog, members, others, calibration)
    return Derived(homolog, proposals, window, remarks)


def _proposal(homolog: Homolog, peak: JudgedPeak, total: float) -> Proposal:
    """Makes a proposal of a peak's clear ratios, with an objection if it may be no member."""
    errors = peak.q_ratio_errors
    clear = {i: r for i, r in peak.q_ratios.items() if errors.get(i, r) <= _CLEAR * r}
    verdict = peak.verdict.replace("_", " ")
    evidence = (
        f"{peak.rt_s / 60:.3f} min, {100 * peak.area / total:.0f} % of the signal, {verdict} before"
    )
    if len(Proposal(clear, evidence).pattern) < 2:
        return Proposal(clear, evidence, is_usable=False)
    if peak.verdict == "rejected" and peak.possible_area < peak.area:
        return Proposal(clear, evidence, peak.reason.rstrip(".").replace("Its", "its", 1), False)
    if peak.verdict != "confirmed" and not _is_near_a_pattern(homolog, peak, clear, _NEAR):
        may_be = _is_near_a_pattern(homolog, peak, clear, _NEAR**2)
        return Proposal(clear, evidence, "it is not clearly near any pattern of a member", may_be)
    if peak.verdict == "too_weak":
        return Proposal(clear, evidence, "its ions do not tell it from a look-alike")
    shown = Proposal(clear, evidence).pattern
    spreads = ", ".join(f"{ion} ± {100 * errors[ion]:.1f}" for ion in shown)
    return Proposal(clear, f"{evidence}; {spreads}")


def _is_near_a_pattern(
    homolog: Homolog, peak: JudgedPeak, clear: Collection[str], factor: float
) -> bool:
    """Says whether its ratios are within a factor of a pattern whose strongest ion it shows."""

    def is_near(ion: str, wanted: float) -> bool:
        ratio, slack = peak.q_ratios.get(ion, 0), 2 * peak.q_ratio_errors.get(ion, 0)
        return wanted / factor - slack <= ratio <= wanted * factor + slack

    return any(
        all(is_near(str(ion), ion.ratio_to(first) or 0) for ion in others)
        and str(max(others, key=lambda ion: ion.abundance or 0)) in clear
        for first, *others in homolog.patterns.values()
    )


def _window(
    method: Method,
    homolog: Homolog,
    members: Sequence[JudgedPeak],
    others: Sequence[JudgedPeak],
    calibration: IndexCalibration | None,
) -> str:
    """Writes the window that holds the members. It is only widened if they may be a few of all."""
    at, index = homolog.at, method.index[homolog.at.index.name] if homolog.at.index else None
    if index and at.index and calibration:
        at = index.in_time(at.index, calibration.times_s)
    inside = (peak for peak in others if at.start_s <= peak.rt_s <= at.end_s)
    apexes = sorted(peak.rt_s for peak in (*members, *inside))
    length_s = min(peak.end_s - peak.start_s for peak in members)
    margin_s = max(_MARGIN * (apexes[-1] - apexes[0]), length_s)
    start_s, end_s = apexes[0] - margin_s, apexes[-1] + margin_s
    why = f"the peaks lie from {apexes[0] / 60:.2f} to {apexes[-1] / 60:.2f} min"
    if end_s - start_s < _WHOLE * (at.end_s - at.start_s):
        start_s, end_s = min(start_s, at.start_s), max(end_s, at.end_s)
        why += ", and may be only some of the isomers"
    if not (index and homolog.at.index and calibration):
        return f"window = {span(start_s, end_s)}  # was {span(at.start_s, at.end_s)}; {why}"
    ends = (decimal(index.value_at(time, calibration.times_s), 1) for time in (start_s, end_s))
    was = f"{homolog.at.index.start:g} .. {homolog.at.index.end:g}"
    return f"window = {' .. '.join(ends)} {index.name}  # was {was}; {why}"
