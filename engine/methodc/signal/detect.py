"""Every peak of a trace whose apex lies in a span of time."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from methodc.signal.baseline import Bounds, read_baseline
from methodc.signal.clusters import Outline, outline_peaks
from methodc.signal.drops import fair_drops
from methodc.signal.integrate import Integral, integrate
from methodc.signal.profile import Profile, find_summits, make_profile
from methodc.signal.quick import highest
from methodc.signal.stretch import CONTEXT_SCANS, Stretch, stretches
from methodc.signal.trace import Trace

_CONTEXT_SIGMAS = 40  # a heavy tail is this long
_CERTAINTY = 4.5  # standard deviations by which a smoothed apex must clear its baseline
_CUT_LEVEL = 0.02  # of the height: a Gaussian cut off lower loses under 0.3 % of its area


@dataclass(frozen=True, slots=True)
class Peak:
    bounds: Bounds
    integral: Integral
    stretch: Stretch
    valley: float | None = None  # the higher valley to a fused neighbour, over the mean height
    skimmed: bool = False  # off the tail or the front of a larger peak
    truncated: bool = False  # acquisition starts or ends on a flank
    apex_cut: bool = False  # or at the top, so that the area means nothing
    fitted: bool = False  # parted from a neighbour where a fit of both puts the perpendicular
    split_bias: float = 0.0  # of the area: what such a fit, too rough to act on, says it is off by
    members: tuple["Peak", ...] = ()  # of several peaks taken as one, the tallest first

    @property
    def apex_s(self) -> float:
        return self.integral.apex_s


@dataclass(frozen=True, slots=True)
class Survey:
    peaks: list[Peak]  # in order of elution
    stretches: list[Stretch]  # empty if nothing was acquired in the span
    sigma_s: float | None  # Gaussian sigma of the sharpest peak, or a guess from the scan rate

    def covers(self, start_s: float, end_s: float) -> bool:
        return any(stretch.covers(start_s, end_s) for stretch in self.stretches)

    def detectable_area(self, signal_to_noise: float, sigma_s: float | None = None) -> float | None:
        """The area of a Gaussian peak that stands so far above the noise, and would be found."""
        sigma_s = sigma_s or self.sigma_s
        if not self.stretches or sigma_s is None:
            return None
        noise = max((stretch.noise for stretch in self.stretches), key=lambda n: n.sigma)
        times = self.stretches[0].times
        scans = sigma_s * (len(times) - 1) / float(times[-1] - times[0])
        # Smoothing at 0.7 sigma averages 2.5 sigma of scans and leaves 0.82 of the height.
        found = _CERTAINTY * noise.of_mean(2.5 * scans) / 0.82
        height = max(signal_to_noise * noise.sigma, found, 2 * noise.threshold)
        return height * sigma_s * math.sqrt(2 * math.pi)


def find_peaks(
    trace: Trace,
    start_s: float,
    end_s: float,
    *,
    min_signal_to_noise: float = 3,
    smoothing: int | Literal["auto"] = "auto",
    baseline: Literal["drop", "valley"] = "drop",
) -> Survey:
    """Bounds may reach beyond the span. Values may be negative, or NaN where not acquired."""
    context = CONTEXT_SCANS
    while True:
        pieces = stretches(trace, start_s, end_s, context)
        profiles = [make_profile(s, s.index(start_s), s.index(end_s), smoothing) for s in pieces]
        needed = math.ceil(_CONTEXT_SIGMAS * max((p.sigma for p in profiles), default=0))
        if needed <= 1.5 * context or context > CONTEXT_SCANS:
            break
        context = needed
    peaks = [
        peak
        for stretch, profile in zip(pieces, profiles, strict=True)
        for peak in _peaks_of(stretch, profile, start_s, end_s, baseline)
        if start_s <= peak.apex_s <= end_s and peak.integral.signal_to_noise >= min_signal_to_noise
    ]
    sigmas = [
        profile.sigma * float(stretch.times[-1] - stretch.times[0]) / (len(stretch.times) - 1)
        for stretch, profile in zip(pieces, profiles, strict=True)
    ]
    return Survey(peaks, pieces, max(sigmas, default=None))


def peak_between(stretch: Stretch, bounds: Bounds) -> Peak:
    """A peak with given bounds, as an analyst sets them."""
    return Peak(bounds, integrate(stretch, bounds), stretch)


def _peaks_of(
    stretch: Stretch,
    profile: Profile,
    start_s: float,
    end_s: float,
    baseline: Literal["drop", "valley"],
) -> list[Peak]:
    # The smoothed maximum of a lopsided or flat peak is not quite its apex.
    slack = math.ceil(2 * profile.sigma)
    first, last = stretch.index(start_s) - slack, stretch.index(end_s) + slack
    final = len(stretch.times) - 1
    # A trace that rises to its end is a cut peak inside the span, and background elsewhere.
    summits = [
        summit
        for summit in find_summits(profile, stretch.ceiling)
        if 0 < summit.apex < final or first <= summit.apex <= last
    ]
    inside = [number for number, summit in enumerate(summits) if first <= summit.apex <= last]
    if not inside:
        return []
    outlines = outline_peaks(stretch, profile, summits, range(inside[0], inside[-1] + 1), baseline)
    sigma_s = profile.sigma * float(stretch.times[-1] - stretch.times[0]) / final
    outlines = fair_drops(stretch, outlines, sigma_s, range(first, last + 1))
    found = (_peak(stretch, profile, o) for o in outlines if first <= o.apex <= last)
    return [peak for peak in found if peak]


def _peak(stretch: Stretch, profile: Profile, outline: Outline) -> Peak | None:
    bounds = outline.bounds
    if bounds.end_s <= bounds.start_s:
        return None
    baseline = read_baseline(stretch, bounds)
    top_s = stretch.times.item(outline.apex)
    doubt = math.hypot(profile.noise, baseline.uncertainty_at(top_s))
    if profile.values[outline.apex] - baseline.level_at(top_s) < _CERTAINTY * doubt:
        return None
    integral = integrate(stretch, bounds, baseline)
    net, height, noise = integral.net, integral.height, stretch.noise
    if (
        integral.area < 2 * integral.uncertainty
        or np.count_nonzero(net > max(noise.sigma, 0.02 * height)) < 3
        or _is_step(stretch, profile, outline, height)
    ):
        return None
    cut_levels = [
        float(level)
        for level, cut in (
            (net[0], stretch.starts_acquisition and bounds.start_s == stretch.times[0]),
            (net[-1], stretch.ends_acquisition and bounds.end_s == stretch.times[-1]),
        )
        if cut
    ]
    cut_level = max(cut_levels, default=0.0)
    truncated = cut_level > max(_CUT_LEVEL * height, 3 * noise.sigma)
    apex_cut = truncated and cut_level > min(0.9 * height, height - 3 * noise.sigma)
    fitted = outline.fitted_apex_s is not None
    if outline.fitted_apex_s is not None:
        integral = replace(integral, apex_s=outline.fitted_apex_s)
    return Peak(
        bounds,
        integral,
        stretch,
        outline.valley,
        outline.skimmed,
        truncated,
        apex_cut,
        fitted,
        outline.split_bias,
    )


def _is_step(stretch: Stretch, profile: Profile, outline: Outline, height: float) -> bool:
    """The corner of a step in the baseline stands above a chord, but does not come down again."""
    bounds, values = outline.bounds, profile.level
    if bounds.before is None or bounds.after is None:
        return False
    start, end = stretch.index(bounds.start_s), stretch.index(bounds.end_s)
    beyond = values[end:] if values[end] > values[start] else values[start::-1]
    beyond = beyond[: math.ceil(10 * profile.sigma)]
    share = 0.4 if outline.valley is None else 0.15  # a row of fused peaks stays up, too
    return highest(np.abs(beyond - values[outline.apex])) < share * height
