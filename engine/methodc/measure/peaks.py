"""Measure every single-peak target of one run."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from types import MappingProxyType

from methodc.doubts.catalogue.peaks import (
    BOUNDS_REVERSED,
    NO_PEAK,
    NOT_ACQUIRED,
    SET_BOUNDS,
    SPIKE,
    UNDER_SETTING,
)
from methodc.doubts.record import Doubt, Fact
from methodc.measure.choose import Candidate, Window, assign, doubt_hump, rank
from methodc.measure.confirm import Evidence, weigh_ions
from methodc.measure.describe import with_peak, without_peak
from methodc.measure.flanks import review_flank, summed_over_first
from methodc.measure.neighbours import with_neighbours
from methodc.measure.rivals import Search, rivalry_doubts
from methodc.measure.shared import Finding, review_shared
from methodc.measure.surveys import Surveyor
from methodc.measure.together import gather
from methodc.plan.integration import Integration
from methodc.plan.targets import PeakTarget
from methodc.results.measurement import Measurement
from methodc.signal.baseline import Bounds
from methodc.signal.detect import Peak, peak_between
from methodc.signal.overlap import WIDTH_PER_SIGMA
from methodc.signal.stretch import stretch_at
from methodc.signal.trace import Trace

_VISIBLE = Integration().min_signal_to_noise  # a weaker peak is none under any setting
_SETTLED = 1e6  # a score that no rival can outbid


@dataclass(frozen=True)
class PeakOverride:
    """An analyst's bounds. The baseline joins the trace at one to the trace at the other."""

    bounds_s: tuple[float, float]


def measure_peaks(
    targets: Sequence[PeakTarget],
    traces: Mapping[str, Trace],
    overrides: Mapping[str, PeakOverride] = MappingProxyType({}),
    *,
    join_fused: bool = False,
    surveyor: Surveyor | None = None,
) -> dict[str, Measurement]:
    """Measurements by target name, in the targets' order. `traces` is keyed by `str(ion)`.

    With `join_fused`, each target also takes the unclaimed peaks in its window that touch its own.
    Passes over one run that share a `surveyor` search no span twice.
    """
    surveyor = surveyor or Surveyor()
    measured: dict[str, Measurement] = {}
    settled: dict[str, Search] = {}
    found: dict[str, Finding] = {}
    by_name = {target.name: target for target in targets}
    for ready in _standards_first(targets):
        names = {target.name for target in ready}
        windows = [
            settled[t.name].window if t.name in settled else _window(t, by_name, measured)
            for t in targets
        ]
        for rivals in _rival_groups(windows):
            if names.isdisjoint(window.target.name for window in rivals):
                continue
            searches = _search(rivals, traces, settled, surveyor)
            options = [search.candidates for search in searches]
            chosen = gather(rivals, options, assign(options), traces, join_fused)
            outcomes = list(zip(searches, chosen, strict=True))
            for number, (search, choice) in enumerate(outcomes):
                target = search.window.target
                if target.name in names:
                    others = outcomes[:number] + outcomes[number + 1 :]
                    standard = measured.get(target.against or "")
                    doubts = rivalry_doubts(search, choice, others)
                    measured[target.name] = _measurement(search, choice, doubts, traces, standard)
                    if choice and measured[target.name].area is not None:
                        found[target.name] = Finding(
                            search.window, choice.peak, choice.evidence, tuple(doubts)
                        )
                    kept = [replace(choice, score=_SETTLED)] if choice else []
                    settled[target.name] = replace(search, candidates=kept)
    missing = [settled[name].window for name, m in measured.items() if m.status == "not_detected"]
    changed = review_shared(found, missing, traces)
    findings = list((found | changed).values())
    for window in missing:
        if (name := window.target.name) not in changed:
            survey = settled[name].survey
            measured[name] = review_flank(window, survey, measured[name], findings, traces)
    for name, new in changed.items():
        limit = measured[name].detectable_area
        measured[name] = with_peak(new.window, traces, new.peak, new.evidence, new.doubts, limit)
    for finding in findings:
        if measured[name := finding.name].area is not None:
            measured[name] = with_neighbours(measured[name], finding, findings, traces)
    # Last, so that an edit moves no window and frees no peak for another target.
    for name, override in overrides.items():
        if name in measured and measured[name].status != "error":
            measured[name] = _forced(settled[name].window, override, traces, measured[name])
    return {target.name: measured[target.name] for target in targets}


def _standards_first(targets: Sequence[PeakTarget]) -> Iterator[list[PeakTarget]]:
    waiting = list(targets)
    while waiting:
        names = {target.name for target in waiting}
        ready = [target for target in waiting if target.against not in names] or waiting
        yield ready
        done = {target.name for target in ready}
        waiting = [target for target in waiting if target.name not in done]


def _window(
    target: PeakTarget, by_name: Mapping[str, PeakTarget], measured: Mapping[str, Measurement]
) -> Window:
    name = target.against or ""
    standard = measured.get(name)
    if standard and standard.status == "detected" and target.integration.follow_drift:
        assert standard.rt_s is not None
        return Window(target, standard.rt_s - by_name[name].at.expected_s)
    return Window(target)


def _rival_groups(windows: Sequence[Window]) -> Iterator[list[Window]]:
    """Targets with one quantitation ion and overlapping windows, in order of elution."""
    by_ion: dict[str, list[Window]] = {}
    for window in windows:
        by_ion.setdefault(str(window.target.ions[0]), []).append(window)
    for same_ion in by_ion.values():
        groups: list[list[Window]] = []
        reached = -math.inf
        for window in sorted(same_ion, key=lambda window: window.span):
            start_s, end_s = window.span
            # Two searches can put one apex a little apart, so near misses count as overlaps.
            if start_s > reached + 0.1 * (end_s - start_s):
                groups.append([])
            groups[-1].append(window)
            reached = max(reached, end_s)
        for group in groups:
            yield sorted(group, key=lambda w: (w.target.at.expected_s, w.target.name))


def _search(
    rivals: Sequence[Window],
    traces: Mapping[str, Trace],
    settled: Mapping[str, Search],
    surveyor: Surveyor,
) -> list[Search]:
    """One survey serves all rivals with the same settings, so that their bounds meet."""
    span = min(window.span[0] for window in rivals), max(window.span[1] for window in rivals)
    searches = []
    for window in rivals:
        target, settings = window.target, window.target.integration
        if target.name in settled:
            searches.append(settled[target.name])
            continue
        survey = surveyor.survey(traces.get(str(target.ions[0])), span, settings)
        least = min(settings.min_signal_to_noise, _VISIBLE)
        large, small = [], []
        for peak in survey.peaks:
            if window.holds(peak.apex_s) and peak.integral.signal_to_noise >= least:
                evidence = doubt_hump(window, peak, weigh_ions(target, peak, traces))
                if why := _under_setting(target, peak, evidence):
                    small.append(((not evidence.confirmed, -peak.integral.area), peak, why))
                else:
                    large.append((peak, evidence))
        too_small = [(peak, why) for _, peak, why in sorted(small, key=lambda each: each[0])]
        searches.append(Search(window, survey, rank(window, large), too_small))
    return searches


def _under_setting(target: PeakTarget, peak: Peak, evidence: Evidence) -> Doubt | None:
    settings = target.integration
    area = sum(ion.area or 0.0 for ion in evidence.ions[: len(target.summed_ions)])
    for name, value, least in (
        ("min_signal_to_noise", peak.integral.signal_to_noise, settings.min_signal_to_noise),
        ("min_area", area, settings.min_area),
    ):
        if value < least:
            return UNDER_SETTING(case=name, rt_s=peak.apex_s, value=value, setting=least)
    return None


def _measurement(
    search: Search,
    choice: Candidate | None,
    doubts: list[Doubt],
    traces: Mapping[str, Trace],
    standard: Measurement | None,
) -> Measurement:
    window, target = search.window, search.window.target
    for ion in target.ions:
        if (trace := traces.get(str(ion))) and trace.refusal:
            return without_peak(window, traces, "error", [trace.refusal])
    limit = _detectable_area(search, choice, standard)
    if choice:
        return with_peak(window, traces, choice.peak, choice.evidence, doubts, limit)
    ion, (start_s, end_s) = target.ions[0], window.span
    place: dict[str, Fact] = {"ion": str(ion), "start_min": start_s / 60, "end_min": end_s / 60}
    if not any(s.times[0] <= end_s and s.times[-1] >= start_s for s in search.survey.stretches):
        case = "span"
    elif not search.survey.covers(target.at.start_s, target.at.end_s):
        case = "part"
    else:
        doubts = doubts or [NO_PEAK(case="window", **place)]
        for stretch in search.survey.stretches:
            for time_s in stretch.spikes_s.tolist():
                if start_s <= time_s <= end_s:
                    doubts.append(SPIKE(case="window", rt_s=time_s))
        return without_peak(window, traces, "not_detected", doubts, limit)
    return without_peak(window, traces, "not_acquired", [NOT_ACQUIRED(case=case, **place), *doubts])


def _detectable_area(
    search: Search, choice: Candidate | None, standard: Measurement | None
) -> float | None:
    target = search.window.target
    width_s = standard.shape.width_s if standard and standard.shape and not choice else None
    area = search.survey.detectable_area(
        target.integration.min_signal_to_noise, width_s / WIDTH_PER_SIGMA if width_s else None
    )
    if area is None:
        return None
    return float(max(area * summed_over_first(search.window), target.integration.min_area))


def _forced(
    window: Window, override: PeakOverride, traces: Mapping[str, Trace], automatic: Measurement
) -> Measurement:
    start_s, end_s = map(float, override.bounds_s)
    target, where = window.target, {"start_s": start_s, "end_s": end_s}
    if not (math.isfinite(end_s - start_s) and start_s < end_s):
        return without_peak(window, traces, "error", [BOUNDS_REVERSED(**where)])
    trace = traces.get(str(target.ions[0]))
    stretch = stretch_at(trace, start_s, end_s) if trace else None
    if stretch is None:
        doubt = NOT_ACQUIRED(case="bounds", ion=str(target.ions[0]), **where)
        return without_peak(window, traces, "not_acquired", [doubt])
    peak = peak_between(stretch, Bounds.between(start_s, end_s))
    if peak.integral.area <= 0:
        doubt = NO_PEAK(case="bounds", **where)
        return without_peak(window, traces, "not_detected", [doubt], automatic.detectable_area)
    doubts = [SET_BOUNDS(**where)]
    evidence = weigh_ions(target, peak, traces)
    return with_peak(window, traces, peak, evidence, doubts, automatic.detectable_area)
