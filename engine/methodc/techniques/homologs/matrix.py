"""Takes the matrix off a peak's confirming ions, and says how well each ratio is then known.

An ion of the compound follows its molecular ion scan by scan. Each confirming ion is therefore
fitted as a multiple of that ion, an error of its own baseline, and a few peaks of other compounds,
which can only add. The less the ratio can be told from those, the less the ion counts.
"""

from dataclasses import replace

import numpy as np

from methodc.readers.run import Floats
from methodc.techniques.homologs.patterns import PeakScans

_MOST_LUMPS = 3  # on one ion, under one peak
_WORTH_A_LUMP = 12  # in χ²: noise alone gains this much about once in a hundred peaks
_LUMP_WIDTHS = (1, 2.5)  # in the peak's sigmas: a compound like it, and a tailing one or a cluster
_OWN_PROFILE = 0.95  # the cosine with the molecular ion above which a lump is the compound itself
_LEAST_SCATTER = 0.01  # of an ion's height
_FARTHEST = 12  # sigmas from the apex. Beyond that, a tail says nothing of a ratio


def without_matrix(scans: PeakScans) -> PeakScans:
    """Gives the scans less the matrix, with each ion's `offset` raised to its real error."""
    molecular, sigma_s = scans.net[:, 0], scans.sigma_s
    near = np.abs(scans.times - scans.times[molecular.argmax()]) <= _FARTHEST * sigma_s
    ions = np.flatnonzero(np.isfinite(scans.net).all(axis=0))[1:]
    if near.sum() < 5 or not len(ions):
        return replace(scans, offset=np.hypot(scans.offset, scans.wander))
    times, profile, signals = scans.times[near], molecular[near], scans.net[near][:, ions].T
    scatter = scans.scatter()[near][:, ions].T
    # The lowest scans must not outweigh the top, since counting noise is known only roughly.
    least = _LEAST_SCATTER * np.abs(scans.ratios[ions, None]) * profile.max()
    weights = 1 / np.sqrt(scatter + least**2 + scans.hidden[near][:, ions].T ** 2)
    baseline_error = np.sqrt(scans.offset**2 + scans.wander**2 + scans.lift**2)[ions]
    fit = _RatioFit(times, profile, signals, weights, baseline_error)
    lumps = _lumps(times, profile, sigma_s)
    for _ in range(min(_MOST_LUMPS, (len(times) - 3) // 2)):
        if not fit.add_best_of(lumps):
            break
    ratios, errors, residuals = fit.solve(scatter, sigma_s)
    errors = np.maximum(errors, -ratios)  # no ratio is under zero, so it is off by that much
    net, offset = scans.net.copy(), scans.offset.copy()
    net[:, ions] = molecular[:, None] * ratios
    net[np.ix_(near, ions)] += residuals.T
    # What the fit leaves on the top is part of the ratio's error, and must not move it again.
    top = scans.top
    net[:, ions] -= (net[top][:, ions] - molecular[top, None] * ratios).mean(axis=0)
    of_noise = scans.variance[top][:, ions].sum(axis=0) / top.sum() ** 2
    of_fit = np.maximum((errors * molecular[top].mean()) ** 2 - of_noise, 0)
    offset[ions] = np.sqrt(
        of_fit + (scans.wander[ions] * molecular[top].mean() / profile.max()) ** 2
    )
    return replace(scans, net=net, offset=offset)


def _lumps(times: Floats, profile: Floats, sigma_s: float) -> Floats:
    """Lists the shapes that another compound's peak may have, as lump × scan."""
    shapes = []
    for width in (factor * sigma_s for factor in _LUMP_WIDTHS):
        centres = np.arange(times[0] - width, times[-1] + 1.5 * width, width / 2)
        shapes.append(np.exp(-0.5 * np.minimum(((times - centres[:, None]) / width) ** 2, 100)))
    lumps = np.concatenate(shapes)
    cosines = lumps @ profile / np.linalg.norm(lumps, axis=1) / np.linalg.norm(profile)
    return np.asarray(lumps[cosines < _OWN_PROFILE])


class _RatioFit:
    """Weighted least squares for all ions at once, as ion × scan, with lumps added one by one.

    Two more rows tie each end of the baseline to where it was drawn, within its error.
    """

    def __init__(
        self, times: Floats, profile: Floats, signals: Floats, weights: Floats, error: Floats
    ) -> None:
        self._times, self._profile, self._weights = times, profile, weights
        self._signals, self._own = self._weighted(signals), self._weighted(profile)
        self._nuisances: list[Floats] = []  # orthonormal, or zero for an ion that has no such one
        share = (times - times[0]) / (times[-1] - times[0])
        for row, end in ((-2, 1 - share), (-1, share)):
            column = self._weighted(end * np.sqrt(2) * error[:, None])
            column[:, row] = 1
            self._nuisances.append(_unit(self._beyond_nuisances(column)))

    def _weighted(self, values: Floats) -> Floats:
        rows = np.zeros((*self._weights.shape[:1], len(self._times) + 2))
        rows[:, :-2] = values * self._weights
        return rows

    def _beyond_nuisances(self, columns: Floats) -> Floats:
        for basis in self._nuisances:
            columns = columns - np.vecdot(columns, basis)[..., None] * basis
        return columns

    def add_best_of(self, lumps: Floats) -> bool:
        """Gives each ion the lump that explains most of it, if any is worth it. Says if one was."""
        own = _unit(self._beyond_nuisances(self._own))
        left = self._beyond_nuisances(self._signals)
        left = left - np.vecdot(left, own)[:, None] * own
        if np.vecdot(left, left).max() < _WORTH_A_LUMP + len(self._times) / 2 or not len(lumps):
            return False
        columns = np.zeros((len(lumps), *left.shape))
        columns[..., :-2] = lumps[:, None] * self._weights
        columns = self._beyond_nuisances(columns)
        gains = np.vecdot(_unit(columns - np.vecdot(columns, own)[..., None] * own), left)
        best, ions = gains.argmax(axis=0), np.arange(len(left))
        gain = np.maximum(gains[best, ions], 0) ** 2
        rest = (np.vecdot(left, left) - gain) / max(len(self._times) - 3, 1)
        is_worth = gain > _WORTH_A_LUMP * np.maximum(rest, 1)
        self._nuisances.append(_unit(columns[best, ions]) * is_worth[:, None])
        return bool(is_worth.any())

    def solve(self, scatter: Floats, sigma_s: float) -> tuple[Floats, Floats, Floats]:
        """Gives each ion's ratio, its standard uncertainty, and the counts that are left."""
        # The molecular ion's own noise would draw a plain regression's slope towards zero.
        kernel = np.exp(-2 * np.minimum(((self._times[:, None] - self._times) / sigma_s) ** 2, 50))
        guide = self._beyond_nuisances(self._weighted(kernel @ self._profile / kernel.sum(axis=1)))
        along = np.maximum(np.vecdot(guide, self._own), 1e-12)
        ratios = np.vecdot(guide, self._signals) / along
        left = self._beyond_nuisances(self._signals - ratios[:, None] * self._own)[:, :-2]
        excess = np.maximum(np.vecdot(left, left) / max(len(self._times) - 3, 1) - 1.5, 0)
        # What is left beyond the noise is as slow as a peak, and averages out that much less.
        scans_per_peak = max(2 * sigma_s / float(np.median(np.diff(self._times))), 1)
        of_scans = np.vecdot(guide[:, :-2] ** 2, scatter * self._weights**2) + np.vecdot(
            guide[:, -2:], guide[:, -2:]
        )
        errors = np.sqrt(of_scans + np.vecdot(guide, guide) * excess * scans_per_peak) / along
        return ratios, errors, left / self._weights


def _unit(rows: Floats) -> Floats:
    return np.asarray(rows / np.sqrt(np.vecdot(rows, rows) + 1e-9)[..., None])
