"""The unresolved hump under a window, which a straight baseline would add to crowded peaks."""

import math

import numpy as np

from methodc.signal.trace import Floats

_KNOT_SIGMAS = 35  # between knots: far too stiff to rise into a group of peaks


def hump(times: Floats, values: Floats, sigma_s: float) -> Floats:
    """A cubic spline through the scans that are not on peaks, whose Gaussian width is `sigma_s`."""
    length = times[-1] - times[0]
    spans = min(math.ceil(length / (_KNOT_SIGMAS * sigma_s)), 60)
    x = np.abs((times[:, None] - times[0]) * spans / length - np.arange(-1, spans + 2))
    outer, inner = np.maximum(2 - x, 0), np.maximum(1 - x, 0)
    basis = (outer * outer * outer - 4 * inner * inner * inner) / 6
    bends = np.diff(np.eye(spans + 3), 2, axis=0)
    stiffness = 1e-4 * len(times) / spans * bends.T @ bends  # decides where peaks hide the hump
    low = np.ones(len(times), bool)
    for _ in range(25):
        rows = basis[low]
        curve = basis @ np.linalg.solve(rows.T @ rows + stiffness, rows.T @ values[low])
        above = values - curve
        under = above[above <= 0]
        scatter = math.sqrt(float(under @ under) / max(len(under), 1))
        was, low = low, above <= 1.5 * scatter
        if np.count_nonzero(was != low) <= 0.003 * len(low) or low.sum() < spans + 3:
            break
    return np.asarray(np.maximum(curve, 0))
