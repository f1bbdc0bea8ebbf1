"""Two simulated peaks of one shape on one ion, measured with and without a standard."""

from types import SimpleNamespace

from methodc.measure.peaks import measure_peaks
from methodc.measure.usual import learn
from tests.measure.build import emg, noisy, target

LARGE = 1e5


def learned(targets, *standards):
    """What these calibration runs, each given by its traces, teach about the targets."""
    runs = [measure_peaks(targets, traces) for traces in standards]
    return learn(SimpleNamespace(targets=targets), runs, [], {})


def pair(size, gap_s, tail_s, has_standard=False, **options):
    """`b` has `size` times the area of `a`, and elutes `gap_s` later."""
    late_s = 0.75 * min(tail_s, 1.6)  # about where the apex is
    targets = [
        target(name, {100: None}, 150 + at_s + late_s, 2) for name, at_s in (("a", 0), ("b", gap_s))
    ]

    def traces(share):
        values = emg(150, LARGE, 1, tail_s) + emg(150 + gap_s, share * LARGE, 1, tail_s)
        return {"100": noisy(values, sigma=5)}

    usual = learned(targets, traces(1)) if has_standard else {}
    return measure_peaks(targets, traces(size), usual=usual, **options)
