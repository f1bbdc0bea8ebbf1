"""A method tried on one run, with the engine's own traces, windows and peaks."""

import math
from collections.abc import Iterable

import numpy as np

from methodc.checks.check import Objection
from methodc.measure.targets import measure_run
from methodc.plan.method import AnyTarget, Method
from methodc.readers.run import Run
from methodc.signal.extract import extract
from methodc.signal.trace import Trace
from methodc.wording import listing

Coded = tuple[str, Objection]
Times = tuple[float, float]


class Trial:
    def __init__(self, method: Method, run: Run, name: str) -> None:
        self.method, self.run, self.name = method, run, name
        ions = [ion for target in method.targets for ion in target.extracted_ions]
        ions += [ion for segment in method.acquisition.segments for ion in segment.ions]
        self.traces = extract(run, ions, method.acquisition)
        measured = measure_run(method, run)
        self.measurements = measured.measurements
        self.indices = dict(zip(method.index, measured.indices, strict=True))
        self.streams = [s for s in run.spectra if s.times.size]
        self.stored = [c for c in run.chromatograms if c.times.size]
        clocks = [*(s.times for s in self.streams), *(c.times for c in self.stored)]
        self.extent: Times = (
            min((float(times[0]) for times in clocks), default=0),
            max((float(times[-1]) for times in clocks), default=0),
        )
        self.kinds: set[str] = {s.kind if s.precursor is None else "mrm" for s in self.streams}
        self.kinds |= {c.kind for c in self.stored}

    def window(self, target: AnyTarget) -> Times:
        """Gives a target's window in s. One in index units is placed by this run's anchors."""
        at = target.at
        if at.index and not (found := self.indices[at.index.name]).refusal:
            at = self.method.index[at.index.name].in_time(at.index, found.times_s)
        return at.start_s, at.end_s

    def within_run(self, times: Times) -> Times | None:
        start, end = max(times[0], self.extent[0]), min(times[1], self.extent[1])
        return (start, end) if start < end else None


def interval(trace: Trace, near_s: float) -> float:
    """The time from one scan to the next."""
    middle = int(np.searchsorted(trace.times, near_s))
    steps = np.diff(trace.times[max(middle - 6, 0) : middle + 6])
    return float(np.median(steps)) if steps.size else 0.0


def stretches(trace: Trace) -> list[Times]:
    """Lists the stretches of time in which the ion was acquired."""
    edges = np.flatnonzero(np.diff(np.r_[False, ~np.isnan(trace.values), False]))
    return [(float(trace.times[a]), float(trace.times[b - 1])) for a, b in edges.reshape(-1, 2)]


def share_acquired(trace: Trace, times: Times, slack_s: float = 0) -> float:
    """Gives the share of these times in which the ion was acquired.

    It is exactly 1 if it lacks no more than a scan and `slack_s` at either end.
    """
    start, end = times
    share = 0.0
    for first, last in stretches(trace):
        if first <= end and last >= start:
            slack = slack_s + 1.5 * interval(trace, max(first, start))
            if first - slack <= start and end <= last + slack:
                return 1.0
            share += (min(last, end) - max(first, start)) / max(end - start, math.ulp(end))
    return share


def minutes(times: Times) -> str:
    return f"{times[0] / 60:.2f} .. {times[1] / 60:.2f} min"


def names(targets: Iterable[AnyTarget]) -> str:
    return listing((f"`{target.name}`" for target in targets), most=5)
