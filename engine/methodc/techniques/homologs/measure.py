"""Measures the homologs of one run."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from methodc.doubts.catalogue.peaks import NOT_ACQUIRED, UNDER_SETTING
from methodc.doubts.record import Doubt
from methodc.measure.hooks import MeasureHooks
from methodc.measure.series import thinned
from methodc.plan.method import AnyTarget
from methodc.plan.targets import Target
from methodc.results.judged_peaks import JudgedPeak
from methodc.results.measurement import IonSignal, Measure, Measurement, Series, Status
from methodc.signal.detect import Survey
from methodc.signal.trace import Trace
from methodc.techniques.homologs.candidates import find_claims
from methodc.techniques.homologs.cautions import left_out, thin_matches
from methodc.techniques.homologs.doubts import (
    ISOMERS_HIDDEN,
    ISOMERS_UNJUDGED,
    NO_ISOMER,
    WINDOW_GAP,
)
from methodc.techniques.homologs.ion_table import survey_window
from methodc.techniques.homologs.overlaps import HomologClaims, settle
from methodc.techniques.homologs.patterns import Library, make_library
from methodc.techniques.homologs.plan import Homolog, Matching

_MAX_POINTS = 500
_MARGIN_S = 8  # a peak just outside the window can be fused with one inside
_VERDICTS = (NO_ISOMER.code, ISOMERS_UNJUDGED.code, ISOMERS_HIDDEN.code)
_VISIBLE = Matching().min_signal_to_noise  # a weaker peak is none under any setting
_SUMS = ("single_ion_area", "misestimation", "rejected_area", "too_weak_area")


class HomologMeasuring(MeasureHooks):
    def measure(
        self, targets: Sequence[AnyTarget], measured: Mapping[str, Measurement]
    ) -> dict[str, Measurement]:
        return measure_homologs([t for t in targets if isinstance(t, Homolog)], self.given.traces)

    @staticmethod
    def summed_again(
        target: Target, measured: Measurement, peaks: list[JudgedPeak]
    ) -> Measurement | None:
        return with_candidates(measured, peaks) if isinstance(target, Homolog) else None


def measure_homologs(
    homologs: Sequence[Homolog], traces: Mapping[str, Trace]
) -> dict[str, Measurement]:
    """Measures each homolog: judges the peaks in its window, settles shared ones and sums them.

    The windows are in seconds, and `traces` is keyed by `str(ion)`.
    """
    measured: dict[str, Measurement] = {}
    surveyed: list[tuple[HomologClaims, Survey]] = []
    for homolog in homologs:
        library, at = _library(homolog), homolog.at
        molecular, *confirming = ions = [traces.get(ion) for ion in library.ions]
        if refusals := [trace.refusal for trace in ions if trace and trace.refusal]:
            measured[homolog.name] = Measurement("error", refusals[:1])
            continue
        survey = Survey([], [], None)
        if molecular:
            span = at.start_s - _MARGIN_S, at.end_s + _MARGIN_S
            survey = survey_window(molecular, span, homolog.matching.min_signal_to_noise)
        claims = find_claims(survey, confirming, library, homolog.matching)
        inside = [f for f in claims if at.start_s <= f.peak.rt_s <= at.end_s]
        surveyed.append((HomologClaims(homolog, library, inside), survey))
    settle([own for own, _ in surveyed])
    for own, survey in surveyed:
        measured[own.homolog.name] = _measurement(own, survey, traces)
    return {homolog.name: measured[homolog.name] for homolog in homologs}


def _library(homolog: Homolog) -> Library:
    return _cached_library(
        tuple(
            (name, tuple((str(ion), ion.abundance or math.nan) for ion in ions))
            for name, ions in homolog.patterns.items()
        )
    )


@lru_cache(maxsize=256)
def _cached_library(patterns: tuple[tuple[str, tuple[tuple[str, float], ...]], ...]) -> Library:
    return make_library({name: dict(ions) for name, ions in patterns})


def _measurement(own: HomologClaims, survey: Survey, traces: Mapping[str, Trace]) -> Measurement:
    """Makes a homolog's measurement from its settled claims, with the doubts on its window."""
    homolog, claims, ion = own.homolog, own.claims, own.library.ions[0]
    window = start_s, end_s = homolog.at.start_s, homolog.at.end_s
    if not any(s.times[0] < end_s and s.times[-1] > start_s for s in survey.stretches):
        doubts = [NOT_ACQUIRED(case="homolog", ion=ion)]
        return Measurement("not_acquired", doubts, window_s=window)
    confirmed = [f for f in claims if f.peak.verdict == "confirmed"]
    # To be confirmed, a peak must show the ions that tell it from a look-alike too.
    needed = homolog.matching.min_signal_to_noise / min(own.library.deciding_ratio, 1)
    found = with_candidates(
        Measurement(
            "not_detected",
            detectable_area=survey.detectable_area(needed),
            signal_to_noise=max((f.signal_to_noise for f in confirmed), default=None),
            window_s=window,
            ions=[IonSignal(ion, None)],
            traces=_excerpts(own, traces),
        ),
        [claim.peak for claim in claims],
    )
    gaps = _gaps(own, survey, traces)
    unjudged = [f for f in claims if not f.judgement.acquired]
    if not confirmed and (unjudged or not survey.covers(*window) or _is_blind(own, traces)):
        measures = [measure for measure in found.measures if measure.name == "single_ion_area"]
        if gaps:
            why = NOT_ACQUIRED(case="patterns").because(replace(gap, level="info") for gap in gaps)
        else:
            why = NOT_ACQUIRED(case="candidate", rt_s=unjudged[0].peak.rt_s)
        return replace(found, status="not_acquired", doubts=[why], area=None, measures=measures)
    # A cut or clipped peak matters if it counts, or may have been rejected for that alone.
    flaws = [f.flaw for f in claims if f.flaw and f.judgement.misfit < 3]
    doubts = [*found.doubts, *gaps, *flaws]
    doubts += thin_matches(claims)
    if not confirmed:
        doubts += _under_setting(homolog, traces[ion])
    return replace(found, doubts=doubts)


def _under_setting(homolog: Homolog, molecular: Trace) -> list[Doubt]:
    """Reports the strongest peak that a raised `min_signal_to_noise` keeps from being judged."""
    at, least = homolog.at, homolog.matching.min_signal_to_noise
    if least <= _VISIBLE:
        return []
    peaks = survey_window(molecular, (at.start_s, at.end_s), _VISIBLE).peaks
    weak = [(p.integral.signal_to_noise, p.apex_s) for p in peaks]
    return [
        UNDER_SETTING(case="min_signal_to_noise", rt_s=rt_s, value=value, setting=least)
        for value, rt_s in sorted(each for each in weak if each[0] < least)[-1:]
    ]


def with_candidates(measurement: Measurement, candidates: list[JudgedPeak]) -> Measurement:
    """Gives a measurement the status, area, measures and doubts that follow from these verdicts.

    Its other doubts stay.
    """
    confirmed = [each for each in candidates if each.verdict == "confirmed"]
    weak = [each for each in candidates if each.verdict == "too_weak"]
    single, area = sum(c.area for c in candidates), sum(c.counted_area for c in confirmed)
    weak_area = sum(each.area for each in weak)
    rejected = sum(c.area - c.counted_area for c in candidates if c.verdict != "too_weak")
    measures = [measure for measure in measurement.measures if measure.name not in _SUMS]
    measures.append(Measure("single_ion_area", float(single), "counts*s"))
    if area:
        measures.append(Measure("misestimation", 100 * abs(single - area) / area, "%"))
    measures.append(Measure("rejected_area", float(rejected), "counts*s"))
    measures.append(Measure("too_weak_area", float(weak_area), "counts*s"))

    status: Status
    counts = {"rejected": len(candidates) - len(weak), "weak": len(weak)}
    if confirmed:
        status, doubts = "detected", []
    elif weak_area > rejected:
        status, area = "not_confirmed", weak_area
        doubts = [NO_ISOMER(case="mostly_weak" if rejected else "weak", **counts)]
    else:
        case = "rejected_or_weak" if weak else "rejected" if candidates else "empty"
        status, doubts = "not_detected", [NO_ISOMER(case=case, **counts)]
    doubts += left_out(candidates, measurement.detectable_area)
    summed = confirmed or (weak if area else [])
    errors = [c.area_uncertainty or 0 for c in summed]
    errors += [weak_area / 2] * bool(confirmed)  # any of the unjudged peaks may be isomers
    return replace(
        measurement,
        status=status,
        doubts=[*doubts, *(d for d in measurement.doubts if d.code not in _VERDICTS)],
        rt_s=max(summed, key=lambda c: c.counted_area or c.area).rt_s if summed else None,
        area=area or None,
        area_uncertainty=math.hypot(*errors) if area else None,
        signal_to_noise=measurement.signal_to_noise if confirmed else None,
        ions=[replace(ion, area=area or None) for ion in measurement.ions],
        measures=measures,
        candidates=candidates,
    )


def _acquired(own: HomologClaims, traces: Mapping[str, Trace]) -> dict[str, float]:
    """Gives by ion the share of the molecular ion's scans in the window that have it."""
    at, shares = own.homolog.at, {}
    for ion in own.library.ions:
        trace, shares[ion] = traces.get(ion), 0.0
        if trace:
            first, stop = trace.times.searchsorted((at.start_s, at.end_s)).tolist()
            shares[ion] = float(np.isfinite(trace.values[first:stop]).sum())
    scans = max(shares[own.library.ions[0]], 1)
    return {
        ion: 1.0 if count >= max(scans - 2, 1) else count / scans for ion, count in shares.items()
    }


def _is_blind(own: HomologClaims, traces: Mapping[str, Trace]) -> bool:
    """Says whether every pattern has an ion that is nowhere in the window."""
    absent = np.array(list(_acquired(own, traces).values())) == 0
    return bool((np.isfinite(own.library.patterns) & absent).any(axis=1).all())


def _gaps(own: HomologClaims, survey: Survey, traces: Mapping[str, Trace]) -> list[Doubt]:
    at, doubts = own.homolog.at, []
    if not survey.covers(at.start_s, at.end_s):
        spans = (min(s.times[-1], at.end_s) - max(s.times[0], at.start_s) for s in survey.stretches)
        share = sum(max(span, 0) for span in spans) / max(at.end_s - at.start_s, 1e-9)
        share = math.floor(100 * share) / 100  # never shown as 100 %
        doubts.append(WINDOW_GAP(case="molecular", ion=own.library.ions[0], share=share))
    if partial := [ion for ion, share in _acquired(own, traces).items() if share < 1]:
        doubts.append(WINDOW_GAP(case="confirming", ions=partial))
    return doubts


def _excerpts(own: HomologClaims, traces: Mapping[str, Trace]) -> list[Series]:
    at, candidates = own.homolog.at, [claim.peak for claim in own.claims]
    margin = 0.04 * (at.end_s - at.start_s)
    start_s = min([at.start_s, *(each.start_s for each in candidates)]) - margin
    end_s = max([at.end_s, *(each.end_s for each in candidates)]) + margin
    series = []
    for ion in own.library.ions if candidates else own.library.ions[:1]:
        if trace := traces.get(ion):
            part = slice(*trace.times.searchsorted((start_s, end_s)).tolist())
            if np.isfinite(trace.values[part]).any():
                series.append(thinned(ion, trace.times[part], trace.values[part], _MAX_POINTS))
    return series
