"""The peaks that each target could take: where it is looked for, and what stands there."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from methodc.doubts.catalogue.peaks import UNDER_SETTING
from methodc.doubts.record import Doubt
from methodc.measure.choose import Candidate, Window, doubt_hump, rank
from methodc.measure.confirm import Evidence, weigh_ions
from methodc.plan.integration import Integration
from methodc.plan.targets import PeakTarget
from methodc.signal.detect import Expected, SearchSpan, Survey, survey_spans
from methodc.signal.peak import Peak
from methodc.signal.trace import Trace
from methodc.signal.tuning import Tuning

_VISIBLE = Integration().min_signal_to_noise  # a weaker peak is none under any setting
_NO_TRACE = Trace(np.empty(0), np.empty(0))


@dataclass(frozen=True)
class Search:
    window: Window
    survey: Survey
    candidates: list[Candidate]
    too_small: list[tuple[Peak, Doubt]]  # for the method's settings, the likeliest first

    @property
    def is_covered(self) -> bool:
        """Whether all of the declared window was acquired."""
        return self.survey.covers(self.window.target.at.start_s, self.window.target.at.end_s)

    def refusals(self, traces: Mapping[str, Trace]) -> list[Doubt]:
        """Why any of the target's ions cannot be read from this run."""
        own = (traces.get(str(ion)) for ion in self.window.target.ions)
        return [trace.refusal for trace in own if trace and trace.refusal]

    def shifted(self, shift_s: float) -> "Search":
        """Ranks the candidates again, with the target expected so much later."""
        window = replace(self.window, shift_s=shift_s)
        ranked = rank(window, [(each.peak, each.evidence) for each in self.candidates])
        return replace(self, window=window, candidates=ranked)


def rival_groups(windows: Sequence[Window]) -> Iterator[list[Window]]:
    """Groups the targets with one quantitation ion and windows that meet, in order of elution."""
    by_ion: dict[str, list[Window]] = {}
    for window in windows:
        by_ion.setdefault(window.ion, []).append(window)
    for same_ion in by_ion.values():
        groups: list[list[Window]] = []
        reached = -math.inf
        for window in sorted(same_ion, key=lambda window: window.span):
            start_s, end_s = window.span
            # A peak just outside one window may be the next target's, so near misses count.
            if start_s > reached + window.half_s:
                groups.append([])
            groups[-1].append(window)
            reached = max(reached, end_s)
        for group in groups:
            yield sorted(group, key=lambda w: (w.target.at.expected_s, w.target.name))


def search_all(
    groups: Sequence[Sequence[Window]],
    names: set[str],
    traces: Mapping[str, Trace],
    clean: Sequence[tuple[float, float]],
    is_summed: bool,
    tuning: Tuning,
) -> dict[str, Search]:
    """Finds and ranks the candidate peaks of the named targets.

    Rivals with the same settings share a survey, so their bounds meet.
    """
    spans: dict[tuple[int, int | str, str], SearchSpan] = {}
    keys = {}
    for number, rivals in enumerate(groups):
        for window in (window for window in rivals if window.name in names):
            settings = window.target.integration
            adds = is_summed or settings.choose == "all"
            baseline = (
                "sum" if adds and settings.baseline in ("auto", "drop") else settings.baseline
            )
            keys[window.name] = key = number, settings.smoothing, baseline
            if key not in spans:
                spans[key] = SearchSpan(
                    traces.get(window.ion, _NO_TRACE),
                    min(rival.span[0] for rival in rivals),
                    max(rival.span[1] for rival in rivals),
                    settings.smoothing,
                    baseline,
                    tuple(sorted(map(_expected, rivals), key=lambda each: each.apex_s)),
                )
    surveys = dict(zip(spans, survey_spans(list(spans.values()), clean, tuning), strict=True))
    windows = (window for rivals in groups for window in rivals if window.name in names)
    return {w.name: _search(w, surveys[keys[w.name]], traces) for w in windows}


def _expected(window: Window) -> Expected:
    usual = window.usual
    if usual is None:
        return Expected(window.expected_s)
    if not usual.runs:
        return Expected(window.expected_s, like_s=usual.width_s.usual)
    return Expected(window.expected_s, usual.width_s.usual, *usual.reach_s)


def _search(window: Window, survey: Survey, traces: Mapping[str, Trace]) -> Search:
    target, large, small = window.target, [], []
    least = min(target.integration.min_signal_to_noise, _VISIBLE)
    for peak in survey.between(*window.span):
        if peak.integral.signal_to_noise >= least:
            evidence = doubt_hump(window, peak, weigh_ions(target, peak, traces))
            if why := under_setting(target, peak, evidence):
                small.append(((not evidence.confirmed, -peak.integral.area), peak, why))
            else:
                large.append((peak, evidence))
    too_small = [(peak, why) for _, peak, why in sorted(small, key=lambda each: each[0])]
    return Search(window, survey, rank(window, large), too_small)


def under_setting(target: PeakTarget, peak: Peak, evidence: Evidence) -> Doubt | None:
    """Why the method does not count so small a peak, if it does not."""
    settings = target.integration
    area = sum(ion.area or 0.0 for ion in evidence.ions[: len(target.summed_ions)])
    for name, value, least in (
        ("min_signal_to_noise", peak.integral.signal_to_noise, settings.min_signal_to_noise),
        ("min_area", area, settings.min_area),
    ):
        if value < least:
            return UNDER_SETTING(case=name, rt_s=peak.apex_s, value=value, setting=least)
    return None
