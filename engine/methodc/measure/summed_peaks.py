"""Targets that are several peaks: `choose = all`, and the fused members of an isomer group."""

from collections.abc import Mapping, Sequence

from methodc.doubts.catalogue.peaks import AREA_BIASED, PEAKS_JOINED
from methodc.measure.choose import Candidate, Window, same_peak
from methodc.measure.confirm import Evidence, weigh_ions
from methodc.signal.joined import fused_with, join
from methodc.signal.trace import Trace


def gather(
    windows: Sequence[Window],
    options: Sequence[Sequence[Candidate]],
    chosen: Sequence[Candidate | None],
    traces: Mapping[str, Trace],
    join_fused: bool,
) -> list[Candidate | None]:
    """The rivals' choices, each with the unclaimed peaks that it takes as well."""
    claims: list[tuple[float, int, Candidate]] = []
    for number, (window, candidates, choice) in enumerate(
        zip(windows, options, chosen, strict=True)
    ):
        takes_all = window.target.integration.choose == "all"
        if choice is None or not (takes_all or join_fused):
            continue
        free = [c for c in candidates if not any(o and same_peak(o.peak, c.peak) for o in chosen)]
        if not takes_all:
            fused = fused_with(choice.peak, [c.peak for c in free])
            free = [c for c in free if any(c.peak is peak for peak in fused)]
        claims += [(window.distance(c.peak.apex_s), number, c) for c in free]
    extras: list[list[Candidate]] = [[] for _ in windows]
    for _, number, candidate in sorted(claims, key=lambda claim: claim[:2]):
        if not any(same_peak(c.peak, candidate.peak) for taken in extras for c in taken):
            extras[number].append(candidate)
    return [
        _as_one(window, [choice, *more], traces) if choice and more else choice
        for window, choice, more in zip(windows, chosen, extras, strict=True)
    ]


def _as_one(window: Window, members: list[Candidate], traces: Mapping[str, Trace]) -> Candidate:
    target = window.target
    peak = join([member.peak for member in members], traces[str(target.ions[0])])
    whole = weigh_ions(target, peak, traces)
    doubts = [PEAKS_JOINED(times_s=sorted(m.peak.apex_s for m in members)), *whole.doubts]
    if whole.confirmed:
        doubts += [
            AREA_BIASED(
                case="member", rt_s=m.peak.apex_s, bias=m.peak.integral.area / peak.integral.area
            )
            for m in members
            if not m.evidence.confirmed
        ]
    # Ratios that are wrong in opposite ways, or a hump's, can add up to right ones.
    confirmed = whole.confirmed and any(member.evidence.confirmed for member in members)
    return Candidate(
        peak, Evidence(whole.ions, whole.integrals, confirmed, doubts), members[0].score
    )
