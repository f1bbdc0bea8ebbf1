"""When the simulated instrument scans, and which masses it looks at."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from methodc.plan.acquisition import Mass, MassTolerance
from methodc.plan.method import Method
from methodc.readers.run import Floats, Segment
from methodc.simulate.recipe import Instrument, RecipeError

_MARGIN_S = 60
_MARGIN_MZ = 15
_MOST_READINGS = 50_000_000


@dataclass(frozen=True)
class Program:
    kind: Literal["scan", "sim"]
    times: Floats
    segments: tuple[tuple[Segment, tuple[Mass, ...]], ...]  # each with its masses, ascending
    tolerance: MassTolerance

    @property
    def run_s(self) -> tuple[float, float]:
        return float(self.times[0]), float(self.times[-1])


def program_for(method: Method, instrument: Instrument) -> Program:
    acquisition = method.acquisition
    masses = {ion.mz for target in method.targets for ion in target.extracted_ions if ion.mz}
    if acquisition.mode == "mrm" or not masses:
        raise RecipeError("only scan and SIM methods with at least one m/z can be simulated")
    start, end = _run_s(method, instrument)
    if acquisition.mode == "scan":
        values = [mass.value for mass in masses]
        low, high = instrument.mass_range or (min(values) - _MARGIN_MZ, max(values) + _MARGIN_MZ)
        low = max(low, 1)
        masses = _scanned(low, high, masses)
    if (end - start) / instrument.scan_interval_s * len(masses) > _MOST_READINGS:
        raise RecipeError("the runs would be too large; scan less often", "instrument")
    times = np.arange(start, end, instrument.scan_interval_s, dtype=np.float64)
    if acquisition.mode == "scan":
        whole = Segment(0, times.size, (low, high)), _ascending(masses)
        return Program("scan", times, (whole,), acquisition.tolerance)
    declared = [
        (part.start_s, part.end_s, {ion.mz for ion in part.ions if ion.mz})
        for part in acquisition.segments
    ]
    return _sim_program(times, declared or [(start, end, masses)], acquisition.tolerance)


def _run_s(method: Method, instrument: Instrument) -> tuple[float, float]:
    if instrument.run_min:
        return 60 * instrument.run_min[0], 60 * instrument.run_min[1]
    if method.acquisition.mode == "sim" and (parts := method.acquisition.segments):
        return min(part.start_s for part in parts), max(part.end_s for part in parts)
    start = min(target.at.start_s for target in method.targets) - _MARGIN_S
    return max(start, 0), max(target.at.end_s for target in method.targets) + _MARGIN_S


def _scanned(low: float, high: float, wanted: set[Mass]) -> set[Mass]:
    """Every whole mass, but that the method's exact masses take the place of theirs."""
    exact = {mass for mass in wanted if not mass.nominal and low <= mass.value <= high}
    whole = set(range(math.ceil(low), math.floor(high) + 1)) - {round(m.value) for m in exact}
    return exact | {Mass(value=value, nominal=True) for value in whole}


def _ascending(masses: set[Mass]) -> tuple[Mass, ...]:
    return tuple(sorted(masses, key=lambda mass: mass.value))


def _sim_program(
    times: Floats, declared: list[tuple[float, float, set[Mass]]], tolerance: MassTolerance
) -> Program:
    """Overlapping segments monitor the ions of both; between segments there are no scans."""
    edges = sorted({edge for start, end, _ in declared for edge in (start, end)})
    kept, segments, first = [], [], 0
    for edge, part in zip(edges, np.split(times, np.searchsorted(times, edges))[1:], strict=True):
        masses = _ascending(
            {m for start, end, ions in declared if start <= edge < end for m in ions}
        )
        if masses and part.size:
            ions = tuple(mass.value for mass in masses)
            segments.append((Segment(first, first + part.size, ions=ions), masses))
            kept.append(part)
            first += part.size
    if not kept:
        raise RecipeError("no SIM segment lies within the run", "instrument.run_min")
    return Program("sim", np.concatenate(kept), tuple(segments), tolerance)
