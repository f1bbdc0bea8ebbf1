"""Calibrates a retention index in one run, and places windows by it."""

from collections.abc import Iterable, Mapping
from itertools import pairwise
from statistics import median

from methodc.doubts.catalogue.indices import (
    ANCHOR_ELSEWHERE,
    INDEX_ABSURD,
    INDEX_EXTRAPOLATED,
    INDEX_UNANCHORED,
)
from methodc.doubts.record import Doubt
from methodc.plan.index import Anchor, Index
from methodc.plan.method import Method
from methodc.plan.targets import IndexWindow
from methodc.results.index import AnchorTime, IndexCalibration
from methodc.results.measurement import Measurement

# Trimming a column or changing its flow moves an interval by a few percent. Beyond this, an
# anchor is the wrong peak.
_MOST_STRETCH = 1.25

# By anchor: its time in the batch's standards, and that of its internal standard there.
Fallbacks = Mapping[str, tuple[float, float | None]]


def _time_of(measured: Mapping[str, Measurement], name: str | None) -> float | None:
    peak = measured.get(name or "")
    return peak.rt_s if peak and peak.status == "detected" else None


def fallbacks_from(method: Method, standards: Iterable[Mapping[str, Measurement]]) -> Fallbacks:
    runs, fallbacks = list(standards), {}
    for name in dict.fromkeys(a.target for index in method.indices for a in index.anchors):
        if found := [run for run in runs if _time_of(run, name)]:
            beside = [time for run in found if (time := _time_of(run, method.target[name].against))]
            own = median(_time_of(run, name) or 0 for run in found)
            fallbacks[name] = own, median(beside) if beside else None
    return fallbacks


def calibrate_index(
    method: Method, index: Index, measured: Mapping[str, Measurement], fallbacks: Fallbacks
) -> IndexCalibration:
    """Finds the time of each anchor in one run, and refuses the index if the times are absurd."""
    anchors = [_locate(method, anchor, measured, fallbacks) for anchor in index.anchors]
    for (a, declared_a), (b, declared_b) in pairwise(
        zip(anchors, index.declared_times, strict=True)
    ):
        stretch = (b.rt_s - a.rt_s) / (declared_b - declared_a)
        if not 1 / _MOST_STRETCH <= stretch <= _MOST_STRETCH or a.rt_s <= index.dead_time_s:
            refusal = INDEX_ABSURD(
                index=index.name,
                first=a.target,
                first_s=a.rt_s,
                second=b.target,
                second_s=b.rt_s,
                stretch=stretch,
            )
            return IndexCalibration(index.name, anchors, refusal)
    return IndexCalibration(index.name, anchors)


def _locate(
    method: Method, anchor: Anchor, measured: Mapping[str, Measurement], fallbacks: Fallbacks
) -> AnchorTime:
    name = anchor.target
    if (found := _time_of(measured, name)) is not None:
        return AnchorTime(name, anchor.value, found, "run")
    # A blank has no anchors, but its internal standards still show how far it has drifted.
    standard = next((t for t in method.targets if t.name == method.target[name].against), None)
    usual, usual_standard = fallbacks.get(name) or (
        anchor.declared_s,
        standard.at.expected_s if standard and not standard.at.index else None,
    )
    here = _time_of(measured, standard.name) if standard else None
    drift = here - usual_standard if here and usual_standard else 0
    return AnchorTime(
        name, anchor.value, usual + drift, "standards" if name in fallbacks else "declared"
    )


def doubts_about(window: IndexWindow, calibration: IndexCalibration) -> list[Doubt]:
    """What a reader should know of the anchors that this window rests on."""
    anchors = calibration.anchors
    inside = [i for i, anchor in enumerate(anchors) if window.start < anchor.value < window.end]
    below = max((i for i, a in enumerate(anchors[:-1]) if a.value <= window.start), default=0)
    above = min(
        (i for i, a in enumerate(anchors) if i and a.value >= window.end), default=len(anchors) - 1
    )
    used = [anchors[i] for i in sorted({below, *inside, above})]
    doubts = [
        ANCHOR_ELSEWHERE(case=source, anchors=names)
        for source in ("standards", "declared")
        if (names := [anchor.target for anchor in used if anchor.source == source])
    ]
    if all(anchor.source == "declared" for anchor in anchors):
        doubts.append(INDEX_UNANCHORED())
    # A window around an end anchor, as its deuterated standard's is, is no cause for doubt.
    if window.end < anchors[0].value or window.start > anchors[-1].value:
        end = anchors[0] if window.end < anchors[0].value else anchors[-1]
        doubts.append(INDEX_EXTRAPOLATED(anchor=end.target))
    return doubts
