"""When the simulated instrument scans, and which masses it looks at."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from methodc.plan.acquisition import Ion, Mass
from methodc.plan.method import Method
from methodc.readers.run import Floats, Segment
from methodc.simulate.channels import Analyser, Channels
from methodc.simulate.recipe import Instrument, RecipeError

_MARGIN_S = 60
_MARGIN_MZ = 15
_WHOLE_SPECTRUM_FROM_MZ = 35
_MOST_READINGS = 50_000_000


@dataclass(frozen=True)
class Program:
    kind: Literal["scan", "sim", "chromatograms"]  # the last for transitions, or a total alone
    times: Floats
    segments: tuple[tuple[Segment, Channels], ...]  # each with its ions, ascending
    analyser: Analyser

    @property
    def run_s(self) -> tuple[float, float]:
        return float(self.times[0]), float(self.times[-1])

    def channels_at(self, time_s: float) -> Channels:
        started = [ions for segment, ions in self.segments if self.times[segment.first] <= time_s]
        return started[-1] if started else self.segments[0][1]


def program_for(method: Method, instrument: Instrument) -> Program:
    """Plans the scan times, segments and masses with which a method's runs are acquired."""
    acquisition = method.acquisition
    if not method.targets:
        raise RecipeError("the method has no target to simulate")
    resolution = instrument.resolution or acquisition.resolution
    analyser = Analyser(acquisition.tolerance, resolution, instrument.mass_peak_skew)
    wanted = [ion for target in method.targets for ion in target.extracted_ions]
    ions = _bare([*wanted, *(monitor.ion for monitor in method.monitors)])
    start, end = _run_s(method, instrument)
    as_traces = acquisition.mode == "mrm" or not ions or any(ion.precursor for ion in ions)
    scans = acquisition.mode == "scan" and not as_traces
    if scans:
        masses = {ion.mz for ion in ions if ion.mz}
        values = [mass.value for mass in masses]
        low, high = instrument.mass_range or (min(values) - _MARGIN_MZ, max(values) + _MARGIN_MZ)
        if not instrument.mass_range and any(target.fraction for target in method.targets):
            low = min(low, _WHOLE_SPECTRUM_FROM_MZ)
        low = max(low, 1)
        ions = {Ion(mz=mass) for mass in _scanned(low, high, masses)}
        if not ions:
            raise RecipeError("no whole mass lies within it", "instrument.mass_range")
    if (end - start) / instrument.scan_interval_s * max(len(ions), 1) > _MOST_READINGS:
        raise RecipeError("the runs would be too large; scan less often", "instrument")
    times = np.arange(start, end, instrument.scan_interval_s, dtype=np.float64)
    if scans:
        whole = Segment(0, times.size, (low, high)), Channels(_ascending(ions), analyser)
        return Program("scan", times, (whole,), analyser)
    declared = [(part.start_s, part.end_s, _bare(part.ions)) for part in acquisition.segments]
    segments = declared or [(start, end, ions or {Ion(mz=None)})]
    return Program(
        "chromatograms" if as_traces else "sim", *_segmented(times, segments, analyser), analyser
    )


def _bare(ions: Iterable[Ion]) -> set[Ion]:
    return {Ion(mz=ion.mz, precursor=ion.precursor) for ion in ions if ion.mz}


def _run_s(method: Method, instrument: Instrument) -> tuple[float, float]:
    if instrument.run_min:
        return 60 * instrument.run_min[0], 60 * instrument.run_min[1]
    if method.acquisition.mode != "scan" and (parts := method.acquisition.segments):
        return min(part.start_s for part in parts), max(part.end_s for part in parts)
    start = min(target.at.start_s for target in method.targets) - _MARGIN_S
    return max(start, 0), max(target.at.end_s for target in method.targets) + _MARGIN_S


def _scanned(low: float, high: float, wanted: set[Mass]) -> set[Mass]:
    """Lists the masses of a scan: every whole one, or in its place the method's exact mass."""
    exact = {mass for mass in wanted if not mass.nominal and low <= mass.value <= high}
    whole = set(range(math.ceil(low), math.floor(high) + 1)) - {round(m.value) for m in exact}
    return exact | {Mass(value=value, nominal=True) for value in whole}


def _ascending(ions: set[Ion]) -> list[Ion]:
    return sorted(ions, key=lambda i: [(m.value, m.nominal) for m in (i.precursor, i.mz) if m])


def _segmented(
    times: Floats, declared: list[tuple[float, float, set[Ion]]], analyser: Analyser
) -> tuple[Floats, tuple[tuple[Segment, Channels], ...]]:
    """Divides the scans into segments with their channels, and gives the times that are kept.

    Overlapping segments monitor the ions of both; between segments there are no scans.
    """
    edges = sorted({edge for start, end, _ in declared for edge in (start, end)})
    kept, segments, first = [], [], 0
    for edge, part in zip(edges, np.split(times, np.searchsorted(times, edges))[1:], strict=True):
        ions = {ion for start, end, own in declared if start <= edge < end for ion in own}
        if ions and part.size:
            channels = Channels(_ascending(ions), analyser)
            masses = tuple(channels.masses.tolist())
            segments.append((Segment(first, first + part.size, ions=masses), channels))
            kept.append(part)
            first += part.size
    if not kept:
        raise RecipeError("no SIM segment lies within the run", "instrument.run_min")
    return np.concatenate(kept), tuple(segments)
