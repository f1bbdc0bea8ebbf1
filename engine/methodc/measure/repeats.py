"""Doubts about a target whose ion the run recorded twice, with different signals."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from methodc.doubts.catalogue.runs import ION_RECORDED_TWICE
from methodc.plan.targets import SignalTarget
from methodc.readers.run import Floats
from methodc.results.measurement import Measurement
from methodc.signal.noise import estimate_noise
from methodc.signal.trace import Repeat, Trace

_CERTAINTY = 4  # standard deviations
_LEAST_DIFFERENCE = 0.01


def with_repeats(
    target: SignalTarget,
    found: Measurement,
    traces: Mapping[str, Trace],
    monitors: Mapping[str, Trace],
) -> Measurement:
    """Adds a doubt for each of a target's ions that was recorded twice with different signals.

    `monitors` are the traces that were taken off its own, by their ions.
    """
    span = (found.shape.start_s, found.shape.end_s) if found.shape else found.window_s
    if span is None or found.status in ("error", "not_acquired"):
        return found
    # A confirming ion that has done its work adds nothing to the number.
    is_settled = found.status == "detected" and not found.candidates
    ions = target.summed_ions if is_settled else target.extracted_ions
    doubts = []
    for ion, trace in ({str(ion): traces[str(ion)] for ion in ions} | dict(monitors)).items():
        weighed = [(_difference(trace, each, *span), each) for each in trace.repeats]
        difference, worst = max(weighed, key=lambda pair: pair[0], default=(0.0, None))
        if worst and difference > _LEAST_DIFFERENCE:
            energy = {"energy": worst.energy} if worst.energy is not None else {}
            doubts.append(
                ION_RECORDED_TWICE(case=worst.lost_on, ion=ion, difference=difference, **energy)
            )
    return replace(found, doubts=[*found.doubts, *doubts]) if doubts else found


def _difference(trace: Trace, repeat: Repeat, start_s: float, end_s: float) -> float:
    """Gives the difference between two recordings' areas in a span, over the larger.

    It is zero if noise explains it.
    """
    reach_s = end_s - start_s
    used = np.interp(repeat.times, trace.times, trace.values)
    around = (repeat.times > start_s - reach_s) & (repeat.times < end_s + reach_s)
    around &= np.isfinite(used)
    inside = ((repeat.times >= start_s) & (repeat.times <= end_s))[around]
    if inside.sum() < 3:
        return 0.0
    (one, one_error), (other, other_error) = (
        _net(values[around], inside) for values in (used, repeat.values)
    )
    if abs(one - other) <= _CERTAINTY * math.hypot(one_error, other_error):
        return 0.0
    return abs(one - other) / max(abs(one), abs(other), abs(one - other))


def _net(values: Floats, inside: NDArray[np.bool_]) -> tuple[float, float]:
    """The sum of some scans above the median of all, and its standard uncertainty."""
    count, noise = int(inside.sum()), estimate_noise(values)
    net = float((values[inside] - np.median(values)).sum())
    return net, noise.of_mean(count) * count
