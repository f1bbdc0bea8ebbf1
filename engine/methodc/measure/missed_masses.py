"""Doubts on a target whose peak is in the run, at a mass just outside the window of its ion."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from methodc.doubts.catalogue.peaks import NEAR_MISS
from methodc.doubts.record import Doubt
from methodc.measure.near_misses import PLAIN
from methodc.measure.peaks import measure_peaks
from methodc.plan.acquisition import Acquisition, Mass, MassTolerance
from methodc.plan.method import AnyTarget
from methodc.plan.targets import PeakTarget
from methodc.readers.run import Floats, Run, Spectra
from methodc.results.measurement import Measurement
from methodc.signal.channels import window
from methodc.signal.spectra import window_sums
from methodc.signal.trace import Trace

_NOMINAL_MARGIN = 0.1  # Da: any further, and the half masses of doubly charged ions would count
_EXACT_MARGIN = 1.0  # of the window's own width, on each side


def with_masses_missed(
    targets: Sequence[AnyTarget],
    measured: Mapping[str, Measurement],
    run: Run,
    acquisition: Acquisition,
    traces: Mapping[str, Trace],
) -> dict[str, Measurement]:
    """Doubts the targets whose peak is at a mass just outside their ion's, and gives only those.

    Only scans can miss a mass: SIM is set to it.
    """
    scans = next((s for s in run.spectra if s.kind == "scan" and s.precursor is None), None)
    changed = {}
    for target in targets:
        if not scans or not isinstance(target, PeakTarget):
            continue
        found, mass = measured[target.name], target.ions[0].mz
        if not mass or traces[str(target.ions[0])].source != "scan":
            continue
        if found.status in ("error", "not_acquired") or (found.area and not mass.nominal):
            continue
        if doubt := _missed(target, mass, found, scans, acquisition.tolerance):
            changed[target.name] = replace(found, doubts=[*found.doubts, doubt])
    return changed


def _missed(
    target: PeakTarget, mass: Mass, found: Measurement, scans: Spectra, tolerance: MassTolerance
) -> Doubt | None:
    start_s, end_s = found.window_s or (target.at.start_s, target.at.end_s)
    first, stop = scans.times.searchsorted((start_s, end_s)).tolist()
    points = slice(scans.offsets[first], scans.offsets[stop])
    (low, high), (wide_low, wide_high) = window(mass, tolerance), _wider(mass, tolerance)
    near = ((scans.mz[points] >= wide_low) & (scans.mz[points] < wide_high)).nonzero()[0]
    mz, counts = scans.mz[points][near], scans.intensity[points][near].astype(float)
    counts *= (mz < low) | (mz >= high)
    step_s = (end_s - start_s) / max(stop - first, 1)
    least = max(found.area or 0.0, 2 * (found.detectable_area or 0.0))
    if counts.sum() * step_s <= least:
        return None
    ions = [ion for ion in target.ions if ion.mz]
    table: Floats = window_sums(scans, np.array([_wider(i.mz, tolerance) for i in ions if i.mz]))
    wider = {str(ion): Trace(scans.times, row) for ion, row in zip(ions, table, strict=True)}
    at = target.at.model_copy(update={"start_s": start_s, "end_s": end_s})
    again = measure_peaks([target.model_copy(update={"at": at})], wider)[target.name]
    if again.status != "detected" or (again.signal_to_noise or 0) < PLAIN:
        return None
    if (again.area or 0) < least + (found.area or 0):
        return None
    stored = round(float(mz[counts.argmax()]), 4)
    return NEAR_MISS(case="mass", rt_s=again.rt_s or 0.0, ion=str(target.ions[0]), mz=str(stored))


def _wider(mass: Mass, tolerance: MassTolerance) -> tuple[float, float]:
    low, high = window(mass, tolerance)
    margin = _NOMINAL_MARGIN if mass.nominal else min(_EXACT_MARGIN * (high - low), _NOMINAL_MARGIN)
    return low - margin, high + margin
