"""A homolog's ions on the scans of its molecular ion, with their backgrounds and noise."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from methodc.readers.run import Floats
from methodc.signal.baseline import TimeSpan
from methodc.signal.detect import Survey, find_peaks
from methodc.signal.peak import Peak
from methodc.signal.stretch import Stretch, stretches
from methodc.signal.trace import Trace
from methodc.techniques.homologs.background import hump
from methodc.techniques.homologs.patterns import PeakScans

_LONG_SIGMAS = 25  # a straight baseline that is longer than this may cut through a hump
_NEARBY_SIGMAS = 30  # on each side of a peak: where the matrix is taken to be as under it
_GROUND = 0.2  # the quantile of the scans nearby that lies on the ground between lumps
_PLAIN_LUMP = 6  # times its noise
_LEAST_FREE = 8  # sigmas with no peak of the molecular ion, to learn the matrix from
_OWN_LUMPS = 2  # noises: the molecular ion's own matrix is no larger, or it is crowded isomers
_OFF_PEAK = 0.1  # of a peak's height: under this, the other ions are not the homolog's own
_LOPSIDED = 2.5  # lumps only go up, so they scatter more than the lowest scans do
_ABOVE_LEVEL = 1.5  # allows for the roughness of a lower quartile
_ROOT_2PI = math.sqrt(2 * math.pi)


def survey_window(trace: Trace, span: TimeSpan, min_signal_to_noise: float) -> Survey:
    """Finds the molecular ion's peaks, above the hump if there is one."""
    survey = find_peaks(trace, *span, min_signal_to_noise=min_signal_to_noise)
    if not survey.sigma_s or not has_long_baseline(survey.peaks, survey.sigma_s):
        return survey
    first, last = survey.stretches[0].times[0], survey.stretches[-1].times[-1]
    part = slice(trace.times.searchsorted(first), trace.times.searchsorted(last, "right"))
    times = trace.times[part]
    background = np.zeros(len(times))
    for piece in survey.stretches:
        if (curve := _hump_of(piece, survey.sigma_s)) is not None:
            background += np.interp(times, piece.times, curve, 0, 0)
    if not background.any():
        return survey
    level = Trace(times, trace.values[part] - background, trace.ceiling)
    again = find_peaks(level, *span, min_signal_to_noise=min_signal_to_noise)
    peaks = []
    for peak in again.peaks:
        under = np.interp(peak.integral.times, times, background)
        integral = replace(peak.integral, baseline=peak.integral.baseline + under)
        peaks.append(replace(peak, integral=integral))
    return replace(again, peaks=peaks)


def has_long_baseline(peaks: Sequence[Peak], sigma_s: float) -> bool:
    spans = (
        (p.bounds.before or (p.bounds.start_s,), p.bounds.after or (p.bounds.end_s,)) for p in peaks
    )
    return any(after[0] - before[-1] > _LONG_SIGMAS * sigma_s for before, after in spans)


def _hump_of(piece: Stretch, sigma_s: float) -> Floats | None:
    if len(piece.times) < 40 or np.count_nonzero(piece.values) < 0.5 * len(piece.values):
        return None
    curve = hump(piece.times, piece.values, sigma_s)
    return curve if np.ptp(curve) > 3 * piece.noise.sigma else None


@dataclass(frozen=True, slots=True)
class IonTable:
    times: Floats
    values: Floats  # scan × ion, NaN where not acquired
    sigma: Floats  # by ion
    threshold: float  # the instrument stored smaller counts as zero
    memory: float
    sigma_s: float  # of the window's usual peak
    heights: Floats  # scan × ion: the height of a peak there
    lumps: Floats  # the same, but NaN on a peak of the molecular ion

    def between(self, start_s: float, end_s: float) -> slice:
        return slice(
            int(self.times.searchsorted(start_s)), int(self.times.searchsorted(end_s, "right"))
        )

    def scans(self, part: slice, net: Floats, background: Floats, offset: Floats) -> PeakScans:
        """Describes the scans of one peak, from its net signal and each ion's mean background."""
        times, height = self.times[part], net[:, 0].max()
        reach_s = _NEARBY_SIGMAS * self.sigma_s
        nearby = self.between(times[0] - reach_s, times[-1] + reach_s)
        ground = _quantile(self.values[nearby], _GROUND)
        sigma_s = np.trapezoid(net[:, 0], times) / height / _ROOT_2PI if height > 0 else 0
        return PeakScans(
            self.times[part],
            net,
            np.broadcast_to(self.memory * self.sigma**2, net.shape),
            self.threshold * (self.values[part] == 0),
            np.maximum(self.threshold - background, 0),
            offset,
            self._wander(nearby, net),
            self._tallest_lump(nearby, height),
            np.maximum(np.nan_to_num(background - ground - self.sigma), 0),
            float(np.clip(sigma_s, self.sigma_s / 2, self.sigma_s)),
        )

    def _tallest_lump(self, nearby: slice, height: float) -> Floats:
        """Gives by ion the tallest plain lump beside a peak of this height, or zero."""
        heights = self.heights[nearby]
        tallest = np.fmax.reduce(heights[np.abs(heights[:, 0]) < _OFF_PEAK * height], initial=0)
        tallest = np.fmax(tallest, np.fmax.reduce(self.lumps[nearby], initial=0))
        return np.where(tallest > _PLAIN_LUMP * self._noise_of_lumps, tallest, 0)

    def _level_scatter(self, nearby: slice, net: Floats) -> Floats:
        """Gives by ion the scatter of the most level scans around a peak with this net signal."""
        heights = self.heights[nearby]
        ratios = np.nan_to_num(net.sum(axis=0) / max(net[:, 0].sum(), 1e-9))
        unexplained = np.minimum(np.abs(heights), np.abs(heights - heights[:, :1] * ratios))
        unexplained[:, 0] = np.abs(heights[:, 0])
        low, higher = (_quantile(self.values[nearby], share) for share in (0.1, 0.35))
        return np.fmin(_quantile(unexplained, 0.25) / 0.3186, _LOPSIDED * (higher - low))

    def _wander(self, nearby: slice, net: Floats) -> Floats:
        """Gives by ion the scatter of the heights that the matrix would pass off as a peak's."""
        for lumps in (self.lumps[nearby], self.lumps):
            if np.count_nonzero(np.isfinite(lumps[:, 0])) >= _LEAST_FREE * self._scans_per_sigma:
                # The few large lumps are seen and fitted. It is the many small ones that mislead.
                scatter = _quantile(np.abs(lumps), 0.5) / 0.6745
                # A short free stretch may lie on one large peak, while the rest is plainly level.
                scatter = np.fmin(scatter, _ABOVE_LEVEL * self._level_scatter(nearby, net))
                of_noise = 2 * self._noise_of_lumps**2  # twice, since the scatter is itself rough
                return np.asarray(np.sqrt(np.maximum(np.nan_to_num(scatter**2 - of_noise), 0)))
        return np.zeros(len(self.sigma))

    @property
    def _noise_of_lumps(self) -> Floats:
        return self.sigma * math.sqrt(self.memory * (_hat(self._scans_per_sigma) ** 2).sum())

    @property
    def _scans_per_sigma(self) -> float:
        return _scans_per_sigma(self.times, self.sigma_s)

    def scans_of(self, peak: Peak) -> PeakScans:
        """Gives a peak's scans, with every ion less its background.

        The background is read where the molecular ion's is.
        """
        bounds = peak.bounds
        part = self.between(bounds.start_s, bounds.end_s)
        times, values = self.times[part], self.values[part]
        spans = [span for span in (bounds.before, bounds.after) if span]
        spans = spans or [(bounds.start_s, bounds.start_s)]
        (t0, first, n0), (t1, last, n1) = self._level(spans[0]), self._level(spans[-1])
        # Where a segment begins or ends beside the peak, the other side gives a level background.
        first, last = np.where(np.isnan(first), last, first), np.where(np.isnan(last), first, last)
        if t0 < peak.apex_s < t1 and not bounds.decay:
            first, last = self._under_the_trace(peak.apex_s, (t0, t1), (first, last))
        share = (times - t0) / (t1 - t0) if t1 > t0 else np.zeros(len(times))
        if bounds.decay and t1 > t0:
            share = np.expm1(-bounds.decay * (times - t0)) / np.expm1(-bounds.decay * (t1 - t0))
        background = first + (last - first) * share[:, None]
        background = np.where(np.isnan(background), np.fmin.reduce(values, axis=0), background)
        is_empty = (np.minimum(first, last) < self.threshold / 2) & (
            np.maximum(first, last) < 1.5 * self.threshold
        )
        background[:, is_empty] = 0
        net = values - background
        net[:, 0] = np.interp(times, peak.integral.times, peak.integral.net)
        offset = self.sigma * np.sqrt(self.memory * (1 / n0 + 1 / n1)) / 2 * ~is_empty
        return self.scans(part, net, background.mean(axis=0), offset)

    def _under_the_trace(
        self, apex_s: float, span: TimeSpan, levels: tuple[Floats, Floats]
    ) -> tuple[Floats, Floats]:
        """Lowers each ion's baseline where it cuts the trace, as when a foot is on another peak."""
        part, ions = self.between(*span), np.arange(len(self.sigma))
        values = self.values[part]
        if len(values) < 5:
            return levels
        means = (values[:-2] + values[1:-1] + values[2:]) / 3
        allowed = np.nan_to_num(means + 2 * np.maximum(self.sigma, self.threshold), nan=np.inf)
        if not (allowed < np.maximum(*levels)).any():
            return levels
        points = np.vstack((levels[0], allowed, levels[1]))
        x = np.concatenate(([span[0]], self.times[part][1:-1], [span[1]])) - apex_s
        front, back = (x < 0).nonzero()[0], (x > 0).nonzero()[0]
        touch = np.full(len(ions), len(x) - 1)
        # The line is pivoted on each side in turn, until it lies as low under the apex as it must.
        for side in (front, back, front, back):
            pivot, level = x[touch], points[touch, ions]
            slopes = (points[side] - level) / (x[side, None] - pivot)
            best = np.nan_to_num(-slopes * pivot, nan=np.inf).argmin(axis=0)
            touch, slope = side[best], slopes[best, ions]
        return level + slope * (x[0] - pivot), level + slope * (x[-1] - pivot)

    def _level(self, span: TimeSpan) -> tuple[float, Floats, int]:
        part = self.between(*span)
        first = min(part.start, len(self.times) - 1)
        part = slice(first, max(part.stop, first + 1))
        count = part.stop - first
        return float(self.times[part].sum()) / count, self.values[part].sum(axis=0) / count, count


def tabulate(peaks: Sequence[Peak], others: Sequence[Trace | None], sigma_s: float) -> IonTable:
    """Puts the confirming ions on the scans of the molecular ion, with each one's noise.

    `peaks` are those of one stretch of the molecular ion.
    """
    molecular, span = peaks[0].stretch, (peaks[0].bounds.start_s, peaks[-1].bounds.end_s)
    is_crowded = span[1] - span[0] > _LONG_SIGMAS * sigma_s
    times = molecular.times
    values = np.full((len(times), len(others) + 1), np.nan)
    values[:, 0] = molecular.values
    noises = [molecular.noise] * (len(others) + 1)
    for column, trace in enumerate(others, 1):
        pieces = stretches(trace, *span) if trace else []
        for piece in sorted(pieces, key=lambda piece: len(piece.times)):
            slack = (piece.times[1] - piece.times[0]) / 2
            inside = (times > piece.times[0] - slack) & (times < piece.times[-1] + slack)
            curve = _hump_of(piece, sigma_s) if is_crowded else None
            level = piece.values if curve is None else piece.values - curve * (piece.values != 0)
            values[inside, column] = np.interp(times[inside], piece.times, level)
            noises[column] = piece.noise
    # The smallest count of a sparse ion overstates the threshold, and an empty one shows none.
    threshold = min((noise.threshold for noise in noises if noise.threshold), default=0.0)
    sigma = [
        threshold / 2 if noise.sigma <= noise.threshold / 2 else max(noise.sigma, threshold / 2)
        for noise in noises
    ]
    memory = min(noise.memory for noise in noises)
    heights, lumps = _peak_heights(times, values, sigma[0], sigma_s)
    return IonTable(times, values, np.array(sigma), threshold, memory, sigma_s, heights, lumps)


def _scans_per_sigma(times: Floats, sigma_s: float) -> float:
    return max(sigma_s * (len(times) - 1) / float(times[-1] - times[0]), 0.7)


def _hat(sigma: float) -> Floats:
    """Gives the weights that read a Gaussian's height off a straight background, in scans."""
    x = np.arange(-math.ceil(3 * sigma), math.ceil(3 * sigma) + 1)
    bell = np.exp(-0.5 * (x / sigma) ** 2)
    return np.asarray((bell - bell.mean()) / ((bell - bell.mean()) @ bell))


def _peak_heights(
    times: Floats, values: Floats, noise: float, sigma_s: float
) -> tuple[Floats, Floats]:
    """Reads a peak's height at every scan, and again without those near the molecular ion's."""
    hat, heights = _hat(_scans_per_sigma(times, sigma_s)), np.full(values.shape, np.nan)
    if len(times) <= len(hat):
        return heights, heights
    reach = len(hat) // 2
    heights[reach:-reach] = sliding_window_view(values, len(hat), axis=0) @ hat
    usual = max(np.nanmedian(np.abs(heights[:, 0])) * 1.5, noise * np.linalg.norm(hat))
    is_peak = heights[:, 0] > 4 * min(usual, _OWN_LUMPS * noise)
    is_near = np.convolve(is_peak, np.ones(len(hat) + 2 * (reach // 2)), "same")[: len(times)] > 0
    return heights, np.where(is_near[:, None], np.nan, heights)


def _quantile(values: Floats, share: float) -> Floats:
    """Gives a quantile of each column's known values, far quicker than `np.nanquantile`."""
    known = np.isfinite(values).sum(axis=0)
    rows = (share * np.maximum(known - 1, 0)).astype(int)
    return np.asarray(np.sort(values, axis=0)[rows, np.arange(values.shape[1])])
