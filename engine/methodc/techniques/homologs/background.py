"""The unresolved hump under a window, which a straight baseline would add to crowded peaks."""

import math
from functools import lru_cache

import numpy as np

from methodc.readers.run import Floats

_KNOT_SIGMAS = 35  # between knots: far too stiff to rise into a group of peaks


@lru_cache(maxsize=4)  # the ions of a window mostly share their scans
def _spline(packed_times: bytes, sigma_s: float) -> tuple[Floats, Floats, Floats]:
    """Gives the basis as scan × knot and as knot × scan, and the penalty on bends.

    It is written out, since scipy.interpolate takes longer to import than a run takes to measure.
    """
    times = np.frombuffer(packed_times)
    length = times[-1] - times[0]
    spans = min(math.ceil(length / (_KNOT_SIGMAS * sigma_s)), 60)
    x = np.abs((times[:, None] - times[0]) * spans / length - np.arange(-1, spans + 2))
    outer, inner = np.maximum(2 - x, 0), np.maximum(1 - x, 0)
    basis = (outer * outer * outer - 4 * inner * inner * inner) / 6
    bends = np.diff(np.eye(spans + 3), 2, axis=0)
    stiffness = 1e-4 * len(times) / spans * bends.T @ bends  # decides where peaks hide the hump
    return basis, np.ascontiguousarray(basis.T), stiffness


def hump(times: Floats, values: Floats, sigma_s: float) -> Floats:
    """Fits a cubic spline through the scans that are not on peaks of Gaussian width `sigma_s`."""
    basis, by_knot, stiffness = _spline(np.asarray(times, np.float64).tobytes(), sigma_s)
    low, knots = np.ones(len(times), bool), len(by_knot)
    for _ in range(25):
        weighted = by_knot * low
        curve = basis @ np.linalg.solve(weighted @ basis + stiffness, weighted @ values)
        above = values - curve
        under = np.minimum(above, 0)
        scatter = math.sqrt(float(under @ under) / max(int(np.count_nonzero(above <= 0)), 1))
        was, low = low, above <= 1.5 * scatter
        if np.count_nonzero(was != low) <= 0.003 * len(low) or np.count_nonzero(low) < knots:
            break
    return np.asarray(np.maximum(curve, 0))
