"""Doubts on a non-detect whose peak may lie just outside its window, or in scans that were lost."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from methodc.doubts.catalogue.peaks import NEAR_MISS, SIGNAL_LOST
from methodc.doubts.record import Doubt
from methodc.measure.choose import Candidate, assign, same_peak
from methodc.measure.confirm import weigh_ions
from methodc.measure.found_peak import FoundPeak
from methodc.measure.search import Search, under_setting
from methodc.signal.peak import Peak
from methodc.signal.trace import Trace

PLAIN = 10  # S/N from which a peak outside a window is worth a look
_A_PLACE = 100.0  # points of score: more than any one peak has, so that most targets get one


def doubts_on_time(
    rivals: Sequence[Search], found: Mapping[str, FoundPeak], traces: Mapping[str, Trace]
) -> dict[str, Doubt]:
    """Gives a doubt, by target, to each rival whose peak may have moved out of place.

    With one of the rivals missing, the others may have moved along with it.
    """
    if all(search.window.name in found for search in rivals):
        return {}
    names = {search.window.name for search in rivals}
    others, options = {name: f for name, f in found.items() if name not in names}, []
    for search in rivals:
        inside = [c for c in search.candidates if c.evidence.confirmed]
        outside = list(_outside(search, others, traces))
        options.append([replace(c, score=c.score + _A_PLACE) for c in (*inside, *outside)])
    moved = [
        (search.window, choice.peak, found.get(search.window.name))
        for search, choice in zip(rivals, assign(options), strict=True)
        if choice
        and not ((own := found.get(search.window.name)) and same_peak(own.peak, choice.peak))
    ]
    if all(window.holds(peak.apex_s) for window, peak, _ in moved):
        return {}
    shifts_s = [peak.apex_s - window.expected_s for window, peak, _ in moved]
    if any(own for *_, own in moved) and max(shifts_s) - min(shifts_s) > moved[0][1].width_s:
        moved = [each for each in moved if not each[2] and not each[0].holds(each[1].apex_s)]
    return {
        window.name: NEAR_MISS(
            case="shifted" if own or window.holds(peak.apex_s) else "time", rt_s=peak.apex_s
        )
        for window, peak, own in moved
    }


def _outside(
    search: Search, found: Mapping[str, FoundPeak], traces: Mapping[str, Trace]
) -> Iterator[Candidate]:
    """The plain, unclaimed peaks with its ratios that lie up to half a window outside it."""
    window, target = search.window, search.window.target
    start_s, end_s = window.span
    for peak in search.survey.between(start_s - window.half_s, end_s + window.half_s):
        if window.holds(peak.apex_s) or peak.integral.signal_to_noise < PLAIN or peak.apex_cut:
            continue
        evidence = weigh_ions(target, peak, traces)
        if not evidence.confirmed or under_setting(target, peak, evidence):
            continue
        if not any(
            _explains(other, peak, window.ion, bool(evidence.verdicts)) for other in found.values()
        ):
            yield Candidate(peak, evidence, -window.distance(peak.apex_s))


def _explains(other: FoundPeak, peak: Peak, ion: str, has_ratios: bool) -> bool:
    """Whether the peak is this target's, or with no ratio to judge may be a fragment of it."""
    if other.window.ion == ion:
        return same_peak(other.peak, peak)
    is_related = ion in map(str, other.window.target.ions) or not (has_ratios or "->" in ion)
    return is_related and abs(other.peak.apex_s - peak.apex_s) < peak.width_s / 4


def doubts_on_lost_scans(search: Search) -> Iterator[Doubt]:
    """Yields a doubt if enough of the window is lost for a peak to have been in it."""
    start_s, end_s = search.window.span
    for stretch in search.survey.stretches:
        lost_s = stretch.lost_s[(stretch.lost_s >= start_s) & (stretch.lost_s <= end_s)]
        if len(lost_s) * stretch.step_s > (search.survey.sigma_s or 0):
            yield SIGNAL_LOST(case="window", count=len(lost_s), start_s=lost_s[0], end_s=lost_s[-1])
