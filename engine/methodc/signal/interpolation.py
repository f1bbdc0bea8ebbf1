"""Reads a trace between its scans."""

import numpy as np

from methodc.readers.run import Floats

_MOST_GAIN = 2  # of noise


def cubic_at(times: Floats, known: Floats, values: Floats) -> Floats:
    """Interpolates by a cubic through the four nearest scans, since a line would widen peaks.

    A line is used beside a NaN, and between scans so close that a cubic would multiply the noise.
    The ends are held. scipy's splines would carry a NaN or a spike along the whole trace.
    """
    nodes = np.clip(known.searchsorted(times) - 2, 0, len(known) - 4) + np.arange(4)[:, None]
    weights = np.empty((4, len(times)))
    for i in range(4):
        others = known[np.delete(nodes, i, axis=0)]
        weights[i] = ((times - others) / (known[nodes[i]] - others)).prod(axis=0)
    cubic = (weights * values[nodes]).sum(axis=0)
    is_sound = (times >= known[0]) & (times <= known[-1]) & np.isfinite(cubic)
    is_sound &= np.abs(weights).sum(axis=0) < _MOST_GAIN
    return np.where(is_sound, cubic, np.interp(times, known, values))
