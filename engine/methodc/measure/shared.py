"""Peaks that hold, or may hold, the signal of a second declared target."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from methodc.doubts.catalogue.peaks import AREA_BIASED, PEAK_PARTED, UNSURE_IDENTITY
from methodc.doubts.record import Doubt
from methodc.measure.choose import Window
from methodc.measure.confirm import Evidence, weigh_ions
from methodc.signal.detect import Peak
from methodc.signal.integrate import integrate
from methodc.signal.overlap import SHAPE_ERROR, WIDTH_PER_SIGMA, Fit, fit_peaks, lone_misfit
from methodc.signal.shape import half_widths, is_saturated, width_s
from methodc.signal.trace import Trace

_WIDE = 1.3  # times the width of the nearest other peaks
_NEARBY = 0.25  # of the retention time: peaks further off say little about width
_PLAINLY = 0.4  # of the way from one target's time to the other's
_BETTER = 1.6  # times less misfit, for two peaks to be believed over one
_LEAST_SHARE = 0.03  # of the area
_LEAST_IN_FRONT = 0.003  # of the area: no tail can pass for a shoulder in front
_LEAST_SCANS = 12  # to fit the six numbers of two peaks


@dataclass(frozen=True, slots=True)
class Finding:
    window: Window
    peak: Peak
    evidence: Evidence
    doubts: tuple[Doubt, ...] = ()

    @property
    def name(self) -> str:
        return self.window.target.name

    @property
    def width_s(self) -> float:
        main = (self.peak.members or [self.peak])[0].integral
        return width_s(main) or 0.94 * main.area / main.height  # as for a Gaussian

    def noted(self, doubt: Doubt) -> "Finding":
        return replace(self, doubts=(*self.doubts, doubt))

    def unconfirmed(self, cause: Doubt) -> "Finding":
        return replace(self.noted(cause), evidence=replace(self.evidence, confirmed=False))


def review_shared(
    found: Mapping[str, Finding], missing: list[Window], traces: Mapping[str, Trace]
) -> dict[str, Finding]:
    """The findings that change. `missing` are the targets that were given no peak."""
    now = dict(found)
    names_by_ion: dict[str, list[str]] = {}
    for name, finding in found.items():
        names_by_ion.setdefault(_ion(finding.window), []).append(name)
    for window in missing:
        names = names_by_ion.get(_ion(window), [])
        if owners := _could_hide([now[name] for name in names], window):
            owner = min(owners, key=lambda f: abs(f.peak.apex_s - window.expected_s))
            for finding in _share(owner, window, _usual_width(owner, found), traces):
                if finding.name not in now:
                    names.append(finding.name)
                now[finding.name] = finding
    confirmed = [f for f in now.values() if f.evidence.confirmed]
    by_apex = sorted(range(len(confirmed)), key=lambda n: confirmed[n].peak.apex_s)
    apexes_s = [confirmed[n].peak.apex_s for n in by_apex]
    for name, finding in now.items():
        bounds = finding.peak.bounds
        inside = by_apex[
            bisect_right(apexes_s, bounds.start_s) : bisect_left(apexes_s, bounds.end_s)
        ]
        for other in (confirmed[n] for n in sorted(inside)):
            if other is not finding and _ion(other.window) != _ion(finding.window):
                now[name] = _without_fragment(now[name], other, traces)
    return {name: finding for name, finding in now.items() if finding is not found.get(name)}


def _ion(window: Window) -> str:
    return str(window.target.ions[0])


def _could_hide(findings: list[Finding], window: Window) -> list[Finding]:
    (start_s, end_s), at_s = window.span, window.expected_s
    return [
        f
        for f in findings
        if f.peak.bounds.start_s < at_s < f.peak.bounds.end_s
        or start_s <= f.peak.integral.apex_s <= end_s
    ]


def _usual_width(owner: Finding, found: Mapping[str, Finding]) -> float | None:
    """The widest of the three nearest clean peaks, since compounds differ."""
    at_s = owner.peak.apex_s
    near = sorted(
        (abs(f.peak.apex_s - at_s), f.name)
        for f in found.values()
        if f.name != owner.name and f.evidence.confirmed and f.peak.integral.signal_to_noise > 20
    )
    return max(
        (found[name].width_s for gap, name in near[:3] if gap < _NEARBY * at_s), default=None
    )


def _share(
    owner: Finding, window: Window, usual_s: float | None, traces: Mapping[str, Trace]
) -> list[Finding]:
    peak, name = owner.peak, window.target.name
    gap = window.target.at.expected_s - owner.window.target.at.expected_s
    # The apex may be that of either target, whichever it was given to.
    fit = two_peaks(owner, [gap, -gap]) or _small_in_front(owner, gap)
    if fit and not any(window.holds(apex_s) for apex_s in fit.apexes_s):
        second_s = max(fit.apexes_s, key=lambda apex_s: abs(apex_s - peak.apex_s))
        if (second_s - peak.apex_s) * gap < 0:
            return []  # on the far side, such as the tail of a fused neighbour
    if fit and abs(fit.apexes_s[1] - fit.apexes_s[0] - abs(gap)) < _PLAINLY * abs(gap):
        windows = [owner.window, window] if gap > 0 else [window, owner.window]
        halves = _halves(peak, fit)
        if halves and all(w.holds(p.apex_s) for w, p in zip(windows, halves, strict=True)):
            split = [
                Finding(w, p, weigh_ions(w.target, p, traces)).noted(
                    PEAK_PARTED(case="no_valley", other=other.target.name)
                )
                for w, p, other in zip(windows, halves, windows[::-1], strict=True)
            ]
            return split if all(map(large_enough, split)) else []
    elif fit and not any(window.holds(apex_s) for apex_s in fit.apexes_s):
        return []  # a shoulder, but not this target's
    rival = Finding(window, peak, weigh_ions(window.target, peak, traces))
    if not large_enough(rival) or not (fit or rival.evidence.confirmed):
        return []
    unresolved = partial(UNSURE_IDENTITY, rt_s=peak.apex_s, names=[owner.name, name])
    if fit:
        cause = unresolved(case="shoulder")
    elif abs(gap) < owner.width_s / 2:
        cause = unresolved(case="close")
    elif usual_s and abs(gap) < 1.5 * owner.width_s and _is_wide(owner, usual_s):
        cause = unresolved(case="wide", width_s=owner.width_s, usual_s=usual_s)
    elif window.holds(peak.apex_s) and (peak.apex_s - owner.window.expected_s) / gap > _PLAINLY:
        cause = UNSURE_IDENTITY(case="between", rt_s=peak.apex_s, other=owner.name)
        return [rival.unconfirmed(cause)]
    else:
        return []
    return [replace(owner, doubts=()).unconfirmed(cause), rival.unconfirmed(cause)]


def _is_wide(finding: Finding, usual_s: float) -> bool:
    return finding.width_s > usual_s * (_WIDE + 3 / finding.peak.integral.signal_to_noise)


def large_enough(finding: Finding) -> bool:
    target = finding.window.target
    summed = finding.evidence.ions[: len(target.ions) if target.quantify == "sum" else 1]
    return (
        finding.peak.integral.signal_to_noise >= target.integration.min_signal_to_noise
        and sum(ion.area or 0 for ion in summed) >= target.integration.min_area
    )


def _without_fragment(finding: Finding, other: Finding, traces: Mapping[str, Trace]) -> Finding:
    """`other` is quantified on another ion, and has its apex within this peak."""
    peak, window, width = finding.peak, finding.window, other.width_s
    gap = other.peak.apex_s - peak.apex_s
    if abs(gap) < width / 4:
        ours, theirs = (abs(peak.apex_s - f.window.expected_s) for f in (finding, other))
        apart = abs(window.target.at.expected_s - other.window.target.at.expected_s)
        # A fragment is weaker than the ion chosen to quantify its compound.
        weaker = peak.integral.area < other.peak.integral.area
        if not weaker or apart < width / 2 or ours < max(width / 2, 2 * theirs):
            return finding
        doubt = UNSURE_IDENTITY(case="fragment", other=other.name)
        verdicts = finding.evidence.verdicts
        return finding.noted(doubt) if verdicts and all(verdicts) else finding.unconfirmed(doubt)
    if window.target.integration.choose == "all" and window.holds(other.peak.apex_s):
        return finding  # a shoulder there is one of its members
    main = peak.integral
    room = np.interp(other.peak.apex_s, main.times, main.net) > _LEAST_SHARE * main.height
    fit = two_peaks(finding, [gap]) if room and abs(gap) > width / 2 else None
    if fit is None or abs(fit.apexes_s[gap > 0] - other.peak.apex_s) > width / 3:
        return finding
    if not (halves := _halves(peak, fit)):
        bias = fit.shares[int(gap > 0)] / fit.shares[int(gap < 0)]
        return finding.noted(AREA_BIASED(case="shoulder", other=other.name, bias=bias))
    own = halves[gap < 0]
    kept = replace(finding, peak=own, evidence=weigh_ions(window.target, own, traces))
    return kept.noted(PEAK_PARTED(case="shoulder", other=other.name))


def two_peaks(finding: Finding, gaps_s: list[float]) -> Fit | None:
    """The apex and a second peak about one of these gaps away, if one peak will not do."""
    peak, main = finding.peak, finding.peak.integral
    if not _can_be_fitted(peak):
        return None
    times, net, sigma_s = main.times, main.net, finding.width_s / WIDTH_PER_SIGMA
    enough = math.hypot(1.4 * main.noise.sigma, SHAPE_ERROR * main.height)
    one = fit_peaks(times, net, [peak.apex_s], sigma_s, enough)
    if one.misfit <= enough or one.is_good(main.noise.sigma):
        return None
    fits = [
        fit_peaks(times, net, sorted((peak.apex_s, peak.apex_s + gap)), 0.7 * sigma_s)
        for gap in gaps_s
    ]
    two = min(fits, key=lambda fit: fit.misfit)
    if (
        two.shares.min() < _LEAST_SHARE
        or _BETTER * two.misfit > one.misfit
        or _BETTER * two.misfit > lone_misfit(times, net, peak.apex_s, sigma_s)
    ):
        return None
    return two


def _can_be_fitted(peak: Peak) -> bool:
    main = peak.integral
    is_whole = not (peak.truncated or peak.members)
    return is_whole and len(main.net) >= _LEAST_SCANS and main.signal_to_noise >= 10


def _small_in_front(finding: Finding, gap_s: float) -> Fit | None:
    """A shoulder too small to spoil one peak's fit, believed only if two leave next to nothing."""
    peak, main = finding.peak, finding.peak.integral
    halves = half_widths(main, 0.5) if gap_s < 0 and _can_be_fitted(peak) else None
    if not halves or halves[0] <= 0:
        return None
    times, net, sigma_s = main.times, main.net, finding.width_s / WIDTH_PER_SIGMA
    level = float(np.interp(peak.apex_s + gap_s, times, net, left=0))
    own_front = main.height * 0.5 ** ((gap_s / halves[0]) ** 2)
    if level < max(2 * own_front, 10 * main.noise.sigma, _LEAST_IN_FRONT * main.height):
        return None
    two = fit_peaks(times, net, [peak.apex_s + gap_s, peak.apex_s], sigma_s)
    believed = (
        two.shares.min() >= _LEAST_IN_FRONT
        and two.is_good(main.noise.sigma, shape_error=0.02 * float(two.shares.min()))
        and _BETTER * two.misfit < lone_misfit(times, net, peak.apex_s, sigma_s)
    )
    return two if believed else None


def _halves(peak: Peak, fit: Fit) -> list[Peak]:
    """The peak cut in two, or nothing if the fit is too poor to say where."""
    drops, bounds, stretch = fit.drops_s(), peak.bounds, peak.stretch
    if not drops or peak.skimmed or not fit.is_good(stretch.noise.sigma):
        return []
    if fit.apexes_s[1] - fit.apexes_s[0] < 0.75 * fit.width_s:
        return []  # so close that a share trades against the tail
    halves = []
    spans = (bounds.start_s, drops[0]), (drops[0], bounds.end_s)
    for (start_s, end_s), apex_s in zip(spans, fit.apexes_s, strict=True):
        riders = tuple(r for r in bounds.riders if r.start_s < end_s and r.end_s > start_s)
        half = replace(bounds, start_s=start_s, end_s=end_s, riders=riders)
        integral = replace(integrate(stretch, half), apex_s=apex_s)
        if integral.area <= 0 or is_saturated(integral, stretch.ceiling):
            return []
        halves.append(Peak(half, integral, stretch, valley=1.0, fitted=True))
    return halves
