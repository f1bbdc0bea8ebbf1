"""Targets with no top of their own, which may lie in the peak of another target on their ion."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

from methodc.doubts.catalogue.peaks import PEAK_PARTED, UNSURE_IDENTITY
from methodc.measure.choose import Window
from methodc.measure.confirm import weigh_ions
from methodc.measure.fitting import with_fits, with_share
from methodc.measure.found_peak import FoundPeak, by_ion
from methodc.measure.search import under_setting
from methodc.measure.shoulders import Guess, Shoulder, find_shoulders
from methodc.signal.baseline import Bounds
from methodc.signal.integrate import integrate
from methodc.signal.trace import Trace
from methodc.signal.tuning import Tuning

_WIDE = 1.3  # times the usual width
_NEARBY = 0.25  # of the retention time: peaks further off say little about width
_PLAINLY = 0.4  # of the way from one target's time to the other's


def with_hidden(
    found: Mapping[str, FoundPeak],
    missing: Sequence[Window],
    traces: Mapping[str, Trace],
    tuning: Tuning,
) -> dict[str, FoundPeak]:
    """Adds to the found peaks those `missing` targets that are, or may be, in another's peak."""
    same_ion, guests = by_ion(found.values()), dict[str, list[Window]]()
    for window in missing:
        if owners := [f for f in same_ion.get(window.ion, []) if _could_hide(f, window)]:
            owner = min(owners, key=lambda f: abs(f.peak.apex_s - window.expected_s))
            guests.setdefault(owner.name, []).append(window)
    asked = [(found[name], list(_guesses(found[name], guests[name]))) for name in guests]
    now, split = dict(found), set[str]()
    for name, shoulder in zip(guests, find_shoulders(asked, tuning), strict=True):
        owner = found[name]
        if shoulder and (parts := _split(owner, guests[name], shoulder, traces, tuning)):
            now |= {part.name: part for part in parts}
            split.add(owner.window.ion)
            continue
        usual_s = _usual_width(owner, found)
        for window in guests[name]:
            now |= {f.name: f for f in _unresolved(now[name], window, shoulder, usual_s, traces)}
    # Their other neighbours were fitted without them.
    beside = [f for f in now.values() if f.window.ion in split and f.fit and not f.is_hidden]
    return now | with_fits(beside, now.values(), tuning)


def _could_hide(found: FoundPeak, window: Window) -> bool:
    peak = found.peak
    return peak.reaches(window.expected_s) or window.holds(peak.apex_s)


def _gap_s(window: Window, other: Window) -> float:
    return other.usual_s - window.usual_s


def _guesses(owner: FoundPeak, windows: Sequence[Window]) -> Iterator[Guess]:
    """Yields guesses at the offsets from the owner's apex at which hidden targets lie.

    The apex may be that of either target, whichever it was given to.
    """
    gaps_s = sorted((_gap_s(owner.window, window) for window in windows), key=abs)[:2]
    for gap_s in filter(None, gaps_s):
        yield from ([gap_s], [-gap_s])
    if len(set(gaps_s) - {0}) == 2:
        yield gaps_s


def _split(
    owner: FoundPeak,
    guests: Sequence[Window],
    shoulder: Shoulder,
    traces: Mapping[str, Trace],
    tuning: Tuning,
) -> list[FoundPeak]:
    """Splits a peak into a found peak for each part, if they lie as the targets are declared."""
    if not shoulder.is_clear:
        return []
    apexes_s, fit, peak = shoulder.apexes_s, shoulder.fit, owner.peak
    nearest = sorted(guests, key=lambda window: abs(_gap_s(owner.window, window)))[:2]
    for chosen in [nearest] if len(apexes_s) > 2 else ([each] for each in nearest):
        windows = sorted((owner.window, *chosen), key=lambda window: window.usual_s)
        if _lie_as_declared(windows, apexes_s):
            break
    else:
        return []
    middles_s = [(a + b) / 2 for a, b in pairwise(apexes_s)]
    edges_s = [
        min(peak.bounds.start_s, apexes_s[0] - fit.width_s / 2),
        *middles_s,
        max(peak.bounds.end_s, apexes_s[-1] + fit.width_s / 2),
    ]
    parts = []
    for number, (window, apex_s) in enumerate(zip(windows, apexes_s, strict=True)):
        bounds = Bounds(edges_s[number], edges_s[number + 1], peak.bounds.before, peak.bounds.after)
        integral = replace(integrate(peak.stretch, bounds), apex_s=apex_s)
        own = replace(peak, bounds=bounds, integral=integral, valley=1.0, width_s=fit.width_s)
        names = [each.name for each in windows if each is not window]
        doubt = PEAK_PARTED(case="no_valley", other=" and ".join(names))
        refit = fit.about(fit.apexes_s.index(apex_s))
        part = FoundPeak(window, owner.survey, own, owner.evidence, (doubt,), refit, is_hidden=True)
        parts.append(with_share(part, traces, tuning))
    is_large = (
        p.peak.parts and not under_setting(p.window.target, p.peak, p.evidence) for p in parts
    )
    return parts if all(is_large) else []


def _lie_as_declared(windows: Sequence[Window], apexes_s: Sequence[float]) -> bool:
    pairs = list(zip(windows, apexes_s, strict=True))
    return all(window.holds(apex_s) for window, apex_s in pairs) and all(
        abs(b_s - a_s - _gap_s(a, b)) < _PLAINLY * _gap_s(a, b)
        for (a, a_s), (b, b_s) in pairwise(pairs)
    )


def _usual_width(owner: FoundPeak, found: Mapping[str, FoundPeak]) -> float | None:
    """Gives the greatest width in the standards, or else that of the three nearest clean peaks."""
    if usual := owner.window.in_standards:
        return usual.width_s.high
    at_s = owner.peak.apex_s
    near = sorted(
        (abs(f.peak.apex_s - at_s), f.peak.width_s)
        for f in found.values()
        if f.name != owner.name and f.evidence.confirmed and f.peak.integral.signal_to_noise > 20
    )
    return max((width_s for gap_s, width_s in near[:3] if gap_s < _NEARBY * at_s), default=None)


def _unresolved(
    owner: FoundPeak,
    window: Window,
    shoulder: Shoulder | None,
    usual_s: float | None,
    traces: Mapping[str, Trace],
) -> list[FoundPeak]:
    """Lists the found peaks left unconfirmed by a peak that may hold both and cannot be split."""
    peak, gap_s = owner.peak, _gap_s(owner.window, window)
    if shoulder and not any(map(window.holds, shoulder.apexes_s)):
        return []  # a shoulder, but not this target's
    rival = FoundPeak(window, owner.survey, peak, weigh_ions(window.target, peak, traces))
    is_possible = shoulder or rival.evidence.confirmed
    if not is_possible or under_setting(window.target, peak, rival.evidence):
        return []
    unsure = partial(UNSURE_IDENTITY, rt_s=peak.apex_s, names=[owner.name, window.name])
    is_wide = usual_s and peak.width_s > usual_s * (_WIDE + 3 / peak.integral.signal_to_noise)
    if shoulder:
        cause = unsure(case="shoulder")
    elif abs(gap_s) < peak.width_s / 2:
        cause = unsure(case="close")
    elif usual_s and is_wide and abs(gap_s) < 1.5 * peak.width_s:
        cause = unsure(case="wide", width_s=peak.width_s, usual_s=usual_s)
    elif window.holds(peak.apex_s) and (peak.apex_s - owner.window.expected_s) / gap_s > _PLAINLY:
        return [
            rival.unconfirmed(UNSURE_IDENTITY(case="between", rt_s=peak.apex_s, other=owner.name))
        ]
    else:
        return []
    return [replace(owner, doubts=(), fit=None).unconfirmed(cause), rival.unconfirmed(cause)]
