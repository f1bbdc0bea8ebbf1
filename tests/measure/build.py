"""Targets written briefly, and simulated traces whose areas are known in closed form."""

import math

import numpy as np
from scipy.special import log_ndtr

from methodc.doubts.record import kinds
from methodc.measure.peaks import measure_peaks
from methodc.plan.acquisition import Ion, Mass
from methodc.plan.targets import PeakTarget, Retention
from methodc.signal.trace import Trace

TIMES = np.arange(0, 300, 0.25)


def target(name, ions, at_s, within_s, **fields):
    """`ions` maps m/z to abundance. An m/z of None is the total ion current."""
    return PeakTarget(
        kind="analyte",
        name=name,
        label=name,
        ions=tuple(
            Ion(mz=mz and Mass(value=mz, nominal=isinstance(mz, int)), abundance=abundance)
            for mz, abundance in ions.items()
        ),
        at=Retention(expected_s=at_s, start_s=at_s - within_s, end_s=at_s + within_s),
        **fields,
    )


def gaussian(at_s, area, sigma_s=1.0, times=TIMES):
    return (
        area / (sigma_s * math.sqrt(2 * math.pi)) * np.exp(-0.5 * ((times - at_s) / sigma_s) ** 2)
    )


def emg(at_s, area, sigma_s=1.0, tau_s=2.0, times=TIMES):
    """An exponentially modified Gaussian. A negative `tau_s` makes it front."""
    z, k = np.sign(tau_s) * (times - at_s) / sigma_s, sigma_s / abs(tau_s)
    return area / abs(tau_s) * np.exp(k * k / 2 - k * z + log_ndtr(z - k))


def noisy(values, seed=0, sigma=1.0, offset=100.0, times=TIMES):
    return Trace(times, values + np.random.default_rng(seed).normal(offset, sigma, len(times)))


def measure_one(trace, at_s=150.0, within_s=6.0, **fields):
    return measure_peaks([target("a", {100: None}, at_s, within_s, **fields)], {"100": trace})["a"]


def codes(found):
    return [doubt.code for doubt in found.doubts]


def marks(found):
    """The codes that are still at `review` once their thresholds are applied."""

    def is_allowed(doubt):
        threshold = kinds()[doubt.code].threshold
        return threshold and threshold.allows(doubt.facts[threshold.fact])

    return [d.code for d in found.doubts if d.level == "review" and not is_allowed(d)]
