"""Measures the isomer groups of one run: one peak on the summed ions, one pair of bounds."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from methodc.doubts.catalogue.peaks import NOT_ACQUIRED, SATURATED
from methodc.doubts.record import Doubt
from methodc.measure.hooks import MeasureHooks
from methodc.measure.peaks import measure_peaks
from methodc.plan.acquisition import Ion
from methodc.plan.method import AnyTarget, Method
from methodc.plan.targets import PeakTarget, Retention
from methodc.results.edits import SetBounds
from methodc.results.measurement import Measure, Measurement
from methodc.signal.baseline import Bounds
from methodc.signal.integrate import Integral, integrate_trace
from methodc.signal.shape import is_level, is_saturated
from methodc.signal.trace import Trace
from methodc.techniques.isomers.equations import ratios_over_scans
from methodc.techniques.isomers.plan import IsomerGroup

_SUM = Ion(mz=None)  # stands for the summed product ions while the peak is found


class IsomerMeasuring(MeasureHooks):
    def measure(
        self, targets: Sequence[AnyTarget], measured: Mapping[str, Measurement]
    ) -> dict[str, Measurement]:
        groups, given = [t for t in targets if isinstance(t, IsomerGroup)], self.given
        drifts_s = _drifts(given.method, measured)
        return measure_isomers(groups, given.traces, drifts_s, given.set_bounds)


def _drifts(method: Method, measured: Mapping[str, Measurement]) -> dict[str, float]:
    standards = ((t, measured[t.name]) for t in method.targets if t.kind == "standard")
    return {
        t.name: m.rt_s - t.at.expected_s for t, m in standards if m.status == "detected" and m.rt_s
    }


def measure_isomers(
    groups: Sequence[IsomerGroup],
    traces: Mapping[str, Trace],
    drifts_s: Mapping[str, float],
    set_bounds: Mapping[str, SetBounds],
) -> dict[str, Measurement]:
    """Measures each group as one peak on the sum of its product ions.

    `drifts_s` has how far each detected standard is from its declared time.
    """
    by_ions = defaultdict(list)  # groups with the same ions compete for the same peaks
    for group in groups:
        by_ions[tuple(sorted(map(str, group.ions)))].append(group)
    measured: dict[str, Measurement] = {}
    for ions, rivals in by_ions.items():
        if refusal := _refusal(ions, traces):
            measured |= {group.name: refusal for group in rivals}
            continue
        own = {ion: traces[ion] for ion in ions}
        targets = [_as_peak(group, drifts_s.get(group.against or "", 0.0)) for group in rivals]
        with_sum = own | {str(_SUM): _summed(list(own.values()))}
        found = measure_peaks(targets, with_sum, set_bounds, join_fused=True)
        measured |= {group.name: _by_product(found[group.name], own) for group in rivals}
    return measured


def _refusal(ions: Sequence[str], traces: Mapping[str, Trace]) -> Measurement | None:
    if refusals := [r for ion in ions if ion in traces and (r := traces[ion].refusal)]:
        return Measurement("error", refusals[:1])
    if missing := [ion for ion in ions if ion not in traces or not len(traces[ion].times)]:
        return Measurement("not_acquired", [NOT_ACQUIRED(case="run", ions=missing)])
    return None


def _summed(traces: Sequence[Trace]) -> Trace:
    """Adds traces at the first ion's times, since transitions are read one after another."""
    times = traces[0].times
    values = [
        trace.values
        if np.array_equal(trace.times, times)
        else np.interp(times, trace.times, trace.values, left=np.nan, right=np.nan)
        for trace in traces
    ]
    return Trace(times, np.sum(values, axis=0), source=traces[0].source)


def _as_peak(group: IsomerGroup, drift_s: float) -> PeakTarget:
    """Makes the peak target that stands for a group: the summed ions first, then each product."""
    at = group.at
    if group.integration.follow_drift and at.index is None:
        at = Retention(
            expected_s=at.expected_s + drift_s,
            start_s=at.start_s + min(drift_s, 0.0),
            end_s=at.end_s + max(drift_s, 0.0),
        )
    products = (ion.model_copy(update={"abundance": None}) for ion in group.ions)
    return PeakTarget(
        kind="analyte",
        name=group.name,
        label=group.label,
        ions=(_SUM, *products),
        at=at,
        integration=group.integration,
    )


def _by_product(found: Measurement, traces: Mapping[str, Trace]) -> Measurement:
    """Restates a measurement of the summed trace in terms of the product ions.

    The summed trace has done its work once the peak is found, so they take its place.
    """
    doubts = [_about_products(doubt, list(traces)) for doubt in found.doubts]
    found = replace(found, doubts=doubts, traces=[s for s in found.traces if s.name != str(_SUM)])
    if found.shape is None:
        return found
    bounds, ions = Bounds.between(found.shape.start_s, found.shape.end_s), found.ions[1:]
    integrals = [each for ion in ions if (each := integrate_trace(traces[ion.ion], bounds))]
    if len(integrals) < len(ions) or any(ion.area is None for ion in ions):
        doubts = [NOT_ACQUIRED(case="products")]
        return Measurement("not_acquired", doubts, window_s=found.window_s, traces=found.traces)
    first, pairs = ions[0].area or 0.0, list(zip(ions, integrals, strict=True))
    flat = _clipped({ion.ion: each for ion, each in pairs}, traces)
    if flat:
        doubts = [*doubts, SATURATED(case="products", ions=flat)]
    signals = [
        replace(
            ion,
            ratio=(ion.area or 0.0) / first if first > 0 and ion is not ions[0] else None,
            area_uncertainty=each.uncertainty,
        )
        for ion, each in pairs
    ]
    return replace(
        found,
        doubts=doubts,
        area=sum(ion.area or 0.0 for ion in ions),
        area_uncertainty=math.hypot(*(each.uncertainty for each in integrals)),
        shape=replace(  # the first ion is the one that is drawn on its baseline
            found.shape,
            baseline_start=float(integrals[0].baseline[0]),
            baseline_end=float(integrals[0].baseline[-1]),
            saturated=found.shape.saturated or bool(flat),
            skim=None,
        ),
        ions=signals,
        measures=[*found.measures, *_stability([ion.ion for ion in ions], integrals)],
    )


def _clipped(integrals: Mapping[str, Integral], traces: Mapping[str, Trace]) -> list[str]:
    """Lists the flat-topped ions.

    It leaves out one that noise has blunted far under a sound ion's height.
    """
    flat = {ion: i for ion, i in integrals.items() if is_saturated(i, traces[ion].ceiling)}
    sound = max((each.height for ion, each in integrals.items() if ion not in flat), default=0.0)
    return [ion for ion, each in flat.items() if 2 * each.height > sound or is_level(each)]


def _about_products(doubt: Doubt, ions: Sequence[str]) -> Doubt:
    if doubt.facts.get("ion") != str(_SUM):
        return doubt
    return replace(doubt, facts=doubt.facts | {"ion": " + ".join(ions)})


def _stability(ions: Sequence[str], integrals: Sequence[Integral]) -> list[Measure]:
    """Measures how steady each ion ratio is over the scans, as in Table 2 of Zeng, Chou and Yu."""
    # Midway between the ions' own times, so that interpolation flattens them all alike.
    count = min(len(each.times) for each in integrals)
    times = np.mean([each.times[:count] for each in integrals], axis=0)
    ratios = ratios_over_scans(np.array([np.interp(times, i.times, i.net) for i in integrals]))
    if ratios.shape[1] < 3:
        return []
    measures, spreads = [Measure("ratio_scans", ratios.shape[1])], []
    for ion, row in zip(ions[1:], ratios, strict=True):
        mean, sd = float(row.mean()), float(row.std(ddof=1))
        measures += [Measure(f"scan_ratio {ion}", mean), Measure(f"scan_ratio_sd {ion}", sd)]
        spreads += [100 * sd / mean] if mean > 0 else []
    return measures + ([Measure("scan_ratio_rsd", max(spreads), "%")] if spreads else [])
