"""Every peak in many spans at once: smooth, find the tops, follow the flanks, lay baselines."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from methodc.readers.run import Floats
from methodc.signal.flanks import follow_flanks
from methodc.signal.ground import SHARED, GroundRule, lay_baselines
from methodc.signal.outlines import Outlines
from methodc.signal.peak import Peak
from methodc.signal.profile import Smoothing, make_profile
from methodc.signal.sheet import Ints, Sheet
from methodc.signal.stretch import CONTEXT_SCANS, Stretch, stretches
from methodc.signal.tops import find_tops
from methodc.signal.trace import Trace
from methodc.signal.tuning import TUNING, Tuning
from methodc.signal.widths import CLEAN, nearest_median, sharpest_peaks

WIDTH_PER_SIGMA = math.sqrt(8 * math.log(2))
_CONTEXT_WIDTHS = 12  # on each side of a span: room for a heavy tail, and the trace beyond it
_ONE_OF_TWO = 0.6  # of the gap between two targets: tops so far apart are not one ragged peak


@dataclass(frozen=True, slots=True)
class Expected:
    """A target in a span. The rest is from the standards, and NaN where there are none."""

    apex_s: float
    width_s: float = math.nan
    front_s: float = math.nan  # how far its flanks reach
    back_s: float = math.nan
    like_s: float = math.nan  # the width of its neighbours, if only they are in the standards


@dataclass(frozen=True, slots=True)
class SearchSpan:
    """The part of a trace in which to look for apexes.

    The trace's values may be negative, or NaN where not acquired.
    """

    trace: Trace
    start_s: float
    end_s: float
    smoothing: Smoothing = "auto"
    baseline: GroundRule = "sum"
    expected: tuple[Expected, ...] = ()  # in order of elution


@dataclass(frozen=True, slots=True)
class Survey:
    peaks: list[Peak]  # with their apex in the span, in order of elution
    stretches: list[Stretch]  # empty if nothing was acquired in the span
    sigma_s: float | None  # the usual peak's Gaussian sigma, or a guess from the scan rate
    outlines: Outlines | None = None
    rows: range = field(default=range(0))

    def covers(self, start_s: float, end_s: float) -> bool:
        return any(stretch.covers(start_s, end_s) for stretch in self.stretches)

    def between(self, start_s: float, end_s: float) -> list[Peak]:
        """The peaks with their apex between these times, which may lie around the span."""
        return self.outlines.peaks(self.rows, start_s, end_s) if self.outlines else []

    def tops_beside(self, peak: Peak, least: float) -> list[float]:
        """The times of the other peaks of its stretch that are at least this high."""
        row = self.rows[[stretch is peak.stretch for stretch in self.stretches].index(True)]
        tops_s = self.outlines.tops_s(row, least) if self.outlines else []
        return [top_s for top_s in tops_s if top_s != peak.top_s]

    def detectable_area(self, signal_to_noise: float, sigma_s: float | None = None) -> float | None:
        """The area of a Gaussian peak that stands so far above the noise, and would be found."""
        sigma_s = sigma_s or self.sigma_s
        if not self.stretches or sigma_s is None:
            return None
        noise = max((stretch.noise for stretch in self.stretches), key=lambda n: n.sigma)
        # Heavy smoothing averages 2.5 sigma of scans and leaves 0.82 of the height.
        found = TUNING.certainty * noise.of_mean(2.5 * sigma_s / self.stretches[0].step_s) / 0.82
        height = max(signal_to_noise * noise.sigma, found, 2 * noise.threshold)
        return height * sigma_s * math.sqrt(2 * math.pi)


def find_peaks(
    trace: Trace, start_s: float, end_s: float, min_signal_to_noise: float = 3
) -> Survey:
    """The peaks of one span, with fused ones on a shared baseline."""
    (survey,) = survey_spans([SearchSpan(trace, start_s, end_s)])
    strong = [p for p in survey.peaks if p.integral.signal_to_noise >= min_signal_to_noise]
    return replace(survey, peaks=strong)


def survey_spans(
    spans: Sequence[SearchSpan], clean: Sequence[tuple[float, float]] = (), tuning: Tuning = TUNING
) -> list[Survey]:
    """Finds and integrates the peaks of all the spans at once, and gives a survey for each.

    `clean` has the times and widths of the run's clean peaks that are known already.
    """
    pieces = [stretches(span.trace, span.start_s, span.end_s) for span in spans]
    if not any(pieces):
        return [Survey([], [], None) for _ in spans]
    owners = [span for span, own in zip(spans, pieces, strict=True) for _ in own]
    sheet = Sheet([stretch for own in pieces for stretch in own])
    widths = _usual_widths(sheet, owners, clean)
    ends = np.cumsum([0, *map(len, pieces)]).tolist()
    rows = [range(first, stop) for first, stop in pairwise(ends)]
    if widths.max() * _CONTEXT_WIDTHS > CONTEXT_SCANS:
        wider = zip(sheet.stretches, owners, (widths * _CONTEXT_WIDTHS).tolist(), strict=True)
        sheet = Sheet([_with_context(*each) for each in wider])
    outlines = _outline(sheet, owners, widths, tuning)
    steps = [stretch.step_s for stretch in sheet.stretches]
    return [
        Survey(
            outlines.peaks(own, span.start_s, span.end_s),
            [sheet.stretches[row] for row in own],
            max((widths.item(row) * steps[row] / WIDTH_PER_SIGMA for row in own), default=None),
            outlines,
            own,
        )
        for span, own in zip(spans, rows, strict=True)
    ]


def _with_context(stretch: Stretch, span: SearchSpan, scans: float) -> Stretch:
    if scans <= CONTEXT_SCANS or (stretch.starts_acquisition and stretch.ends_acquisition):
        return stretch
    wider = stretches(span.trace, span.start_s, span.end_s, math.ceil(scans))
    return next((s for s in wider if s.times[0] <= stretch.times[1] <= s.times[-1]), stretch)


def _places(sheet: Sheet, spans: Sequence[SearchSpan]) -> tuple[Ints, Ints]:
    pairs = zip(sheet.stretches, spans, strict=True)
    first, last = np.array([(s.index(p.start_s), s.index(p.end_s)) for s, p in pairs]).T
    return first + sheet.first, last + sheet.first


def _usual_widths(
    sheet: Sheet, spans: Sequence[SearchSpan], clean: Sequence[tuple[float, float]]
) -> Floats:
    """Gives the usual peak width of each stretch, in scans.

    It is the standards', or else the span's own, or if that is weak its neighbours'.
    """
    widths, strengths = sharpest_peaks(sheet, *_places(sheet, spans))
    steps = np.array([stretch.step_s for stretch in sheet.stretches])
    middles = [(span.start_s + span.end_s) / 2 for span in spans]
    own = zip(middles, (widths * steps).tolist(), strengths >= CLEAN, strict=True)
    known = [*clean, *((at_s, width_s) for at_s, width_s, is_clean in own if is_clean)]
    for row, span in enumerate(spans):
        if learned := [each.width_s for each in span.expected if each.width_s > 0]:
            widths[row] = min(learned) / steps[row]
            continue
        like = [(each.apex_s, each.like_s) for each in span.expected if each.like_s > 0]
        if strengths[row] < CLEAN and (like or known):
            usual = nearest_median(middles[row], like or known) / steps[row]
            widths[row] *= (usual / widths[row]) ** (1 - strengths[row] / CLEAN)
    return np.clip(widths, 1.2, np.maximum((sheet.last - sheet.first) / 2, 1.2))


def _outline(sheet: Sheet, spans: Sequence[SearchSpan], widths: Floats, tuning: Tuning) -> Outlines:
    is_mrm = np.array([span.trace.source == "mrm" for span in spans])
    smoothings = [span.smoothing for span in spans]
    profile = make_profile(sheet, _places(sheet, spans), widths, smoothings, is_mrm, tuning)
    usual = np.concatenate(list(map(_along, sheet.stretches, spans)), axis=1)
    tops = find_tops(profile, usual[2], tuning)
    rule = np.array([span.baseline for span in spans])[sheet.row[tops]]
    flanks = follow_flanks(profile, tops, usual[:2, tops], np.isin(rule, SHARED), tuning)
    return Outlines(profile, flanks, lay_baselines(profile, flanks, rule, tuning), tuning)


def _along(stretch: Stretch, span: SearchSpan) -> Floats:
    """Gives each scan the nearest target's usual reach, and the gap at which two tops are two."""
    expected = span.expected or (Expected(0.0),)
    times = [each.apex_s for each in expected]
    gaps = [math.inf, *(b - a for a, b in pairwise(times)), math.inf]
    table = [
        (e.front_s, e.back_s, min(_ONE_OF_TWO * min(near), e.width_s) * (span.baseline != "sum"))
        for e, near in zip(expected, pairwise(gaps), strict=True)
    ]
    nearest = np.searchsorted([(a + b) / 2 for a, b in pairwise(times)], stretch.times)
    return np.asarray((np.array(table).T / stretch.step_s)[:, nearest])
