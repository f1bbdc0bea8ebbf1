"""Measures the mixtures of one run."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from methodc.doubts.catalogue.peaks import NO_PEAK, NOT_ACQUIRED, SATURATED
from methodc.doubts.record import Doubt
from methodc.measure.hooks import MeasureHooks
from methodc.measure.series import thinned
from methodc.plan.method import AnyTarget
from methodc.plan.targets import PeakTarget
from methodc.readers.run import Floats
from methodc.results.measurement import Measure, Measurement
from methodc.results.mixtures import MixtureEvidence
from methodc.signal.baseline import TimeSpan
from methodc.signal.trace import Trace
from methodc.techniques.mixtures.analysis import Analysis, analyse
from methodc.techniques.mixtures.doubts import (
    BASELINE_UNSEEN,
    MEAN_AREA_BIASED,
    MIXTURE_WINDOW,
    NO_STATISTICS,
    ROUGH_STATISTICS,
)
from methodc.techniques.mixtures.plan import Mixture
from methodc.techniques.mixtures.uncertainty import (
    area_in_baseline,
    area_uncertainty,
    count_uncertainty,
    share_missed,
    share_overshadowed,
)

_MARGIN = 0.1  # of the window, on each side, for the baseline
_LEAST_SCANS = 50
_LONGEST_STEP = 5  # scan intervals; a longer one is a gap
_LEAST_WIDTH = 1.5  # scans at half height
_FEW_PEAKS = 10
_CROWDED = 0.3  # components over peak capacity
_EVEN = 0.4  # relative scatter of the gaps between maxima; at random it is near 1
_ALIKE = 0.5  # relative scatter of the heights; at random it is near 1
_OVERLAPPING = 0.1  # crowding from which fused peaks spread alike heights out
_FAINT_SHARE = 0.25
_CERTAIN = 3  # standard uncertainties
_OVERSHADOWED = 0.25  # of the components
_UNSEEN = 0.1  # of the area
_CUT_HEIGHT = 0.25  # of the mean height, at an end of the window
_PLOTTED_WIDTHS = 10  # half widths: the paper's 16 sigma
_PLOTTED_SCANS = 1200


class MixtureMeasuring(MeasureHooks):
    def measure(
        self, targets: Sequence[AnyTarget], measured: Mapping[str, Measurement]
    ) -> dict[str, Measurement]:
        return measure_mixtures(targets, self.given.traces, measured)


def measure_mixtures(
    targets: Sequence[AnyTarget], traces: Mapping[str, Trace], peaks: Mapping[str, Measurement]
) -> dict[str, Measurement]:
    """Measures each mixture among the targets.

    `peaks` are the run's other measurements: a standard inside a window is no part of it.
    """
    added = [t for t in targets if isinstance(t, PeakTarget) and t.amount]
    return {t.name: _measure(t, traces, added, peaks) for t in targets if isinstance(t, Mixture)}


def _measure(
    mixture: Mixture,
    traces: Mapping[str, Trace],
    added: Sequence[PeakTarget],
    peaks: Mapping[str, Measurement],
) -> Measurement:
    """Measures one mixture on the sum of its ions, without the peaks of added standards."""
    ions = list(dict.fromkeys(map(str, mixture.ions)))
    if refusals := [r for ion in ions if ion in traces and (r := traces[ion].refusal)]:
        return Measurement("error", refusals[:1])
    if missing := [ion for ion in ions if ion not in traces or len(traces[ion].times) < 2]:
        return Measurement("not_acquired", [NOT_ACQUIRED(case="run", ions=missing)])
    window, own = (mixture.at.start_s, mixture.at.end_s), [traces[ion] for ion in ions]
    stretches = []
    for ion, trace in zip(ions, own, strict=True):
        stretch = _unbroken(ion, trace, window)
        if isinstance(stretch, Measurement):
            return stretch
        stretches.append(stretch)
    times = stretches[0][0]
    values = np.sum([np.interp(times, *stretch) for stretch in stretches], axis=0)

    left_out = {}
    for target in added:
        shows = own[0].source in ("tic", "detector") or set(ions) & set(map(str, target.ions))
        shape = peaks[target.name].shape
        if shows and shape and shape.start_s < window[1] and shape.end_s > window[0]:
            left_out[target.name] = (shape.start_s, shape.end_s)
    found = analyse(times, values, window, list(left_out.values()))
    doubts = [MIXTURE_WINDOW(case="standard", standard=name) for name in left_out]
    if any(_is_saturated(trace, window) for trace in own):
        doubts.append(SATURATED(case="mixture"))
    return _described(mixture, " + ".join(ions), found, list(left_out.values()), doubts)


def _unbroken(ion: str, trace: Trace, window: TimeSpan) -> tuple[Floats, Floats] | Measurement:
    """Gives the scans of the window and its margins, or a measurement that says why it cannot."""
    acquired = np.isfinite(trace.values)
    times, values = trace.times[acquired], trace.values[acquired]
    start, end = window
    inside = times[(times >= start) & (times <= end)]
    if len(inside) < 2:
        doubt = NOT_ACQUIRED(case="span", ion=ion, start_min=start / 60, end_min=end / 60)
        return Measurement("not_acquired", [doubt])
    longest = _LONGEST_STEP * float(np.median(np.diff(inside)))
    edges = np.concatenate(([start], inside, [end]))
    if (steps := np.diff(edges)).max() > longest:
        first, last = edges[steps.argmax() :][:2] / 60
        doubt = NOT_ACQUIRED(
            case="mixture",
            ion=ion,
            start_min=first,
            end_min=last,
            first_min=start / 60,
            last_min=end / 60,
        )
        return Measurement("not_acquired", [doubt])
    if len(inside) < _LEAST_SCANS:
        doubt = NO_STATISTICS(case="short", scans=len(inside), needed=_LEAST_SCANS)
        return Measurement("error", [doubt])
    pieces = np.concatenate(([0], np.cumsum(np.diff(times) > longest)))
    margin = _MARGIN * (end - start)
    kept = pieces == pieces[times.searchsorted(start)]
    kept &= (times >= start - margin) & (times <= end + margin)
    return times[kept], values[kept]


def _is_saturated(trace: Trace, window: TimeSpan) -> bool:
    inside = trace.values[(trace.times >= window[0]) & (trace.times <= window[1])]
    top = float(np.nanmax(inside))
    flat = (inside[2:] == top) & (inside[1:-1] == top) & (inside[:-2] == top)
    is_clipped = flat.any() and top > 2 * np.nanmedian(inside) and top > 0
    return bool(is_clipped or (trace.ceiling and top >= trace.ceiling))


def _described(
    mixture: Mixture, name: str, found: Analysis, left_out: list[TimeSpan], doubts: list[Doubt]
) -> Measurement:
    """Turns an analysis into a measurement, with its figures, doubts and curves to plot."""
    window = (mixture.at.start_s, mixture.at.end_s)
    traces = [thinned(name, found.times, found.values, _PLOTTED_SCANS)]
    if not found.has_peaks or _may_be_noise(found):
        doubts = [NO_PEAK(case="mixture"), *doubts]
        return Measurement("not_detected", doubts, window_s=window, traces=traces)
    if found.width_s < _LEAST_WIDTH * found.step_s:
        doubts = [NO_STATISTICS(case="narrow")]
        return Measurement("error", doubts, window_s=window, traces=traces)
    count, components = len(found.heights), found.components
    areas = {"total_area": found.total_area, "mean_area": found.total_area / components}
    last = min(math.ceil(_PLOTTED_WIDTHS * found.half_width_s / found.step_s), len(found.curve) - 1)
    lags = np.arange(0, last + 1, max(last // 100, 1))
    knots = np.unique(np.linspace(0, len(found.times) - 1, 200).astype(int))
    in_baseline = area_in_baseline(found)
    area_error = area_uncertainty(found, in_baseline)
    share = area_error / found.total_area
    if mixture.quantify == "mean_area":  # the count's other errors are the standards' too
        share = math.hypot(share, share_missed(found))
    return Measurement(
        "detected",
        [*doubts, *_cautions(mixture, found, in_baseline)],
        area=areas[mixture.quantify],
        area_uncertainty=share * areas[mixture.quantify],
        window_s=window,
        traces=traces,
        measures=[
            Measure("components", components),
            Measure("components_error", count_uncertainty(found, area_error)),
            Measure("peak_count", count),
            Measure("peak_width", found.width_s, "s"),
            Measure("peak_capacity", found.capacity),
            Measure("separation_extent", count / components),
            Measure("crowding", found.crowding),
        ],
        mixture=MixtureEvidence(
            lags_s=(lags * found.step_s).round(4).tolist(),
            autocovariance=found.curve[lags].tolist(),
            half_width_s=found.half_width_s,
            areas=areas,
            baseline_times_s=found.times[knots].round(3).tolist(),
            baseline=[float(f"{value:.6g}") for value in found.baseline[knots]],
            left_out_s=left_out,
        ),
    )


def _may_be_noise(found: Analysis) -> bool:
    """Says whether the maxima are few and faint, and their area within its uncertainty."""
    if len(found.heights) >= _FEW_PEAKS or found.faint_share < 1:
        return False
    return found.total_area < _CERTAIN * area_uncertainty(found, area_in_baseline(found))


def _cautions(mixture: Mixture, found: Analysis, in_baseline: float) -> Iterator[Doubt]:
    yield from _unmet_assumptions(found)
    if (share := in_baseline / found.total_area) > _UNSEEN:
        yield BASELINE_UNSEEN(share=share)
    # The other biases are the standards' too, but these two differ from sample to sample.
    biased = MEAN_AREA_BIASED if mixture.quantify == "mean_area" else ROUGH_STATISTICS
    if found.faint_share > _FAINT_SHARE:
        yield biased(case="faint")
    if found.components < len(found.heights) - math.sqrt(len(found.heights)):
        yield biased(case="unlike")
    least = max(_CUT_HEIGHT * found.heights.mean(), 2 * found.least_height)
    if max(found.net[0], found.net[-1]) > least:
        yield MIXTURE_WINDOW(case="cut")


def _unmet_assumptions(found: Analysis) -> Iterator[Doubt]:
    """Yields a doubt for each way in which the peaks are not as the statistics assume."""
    heights = found.heights
    if len(heights) < _FEW_PEAKS:
        yield ROUGH_STATISTICS(case="few", count=len(heights))
    is_alike = heights.std() < _ALIKE * heights.mean() and found.faint_share <= _FAINT_SHARE
    if is_alike and _OVERLAPPING < found.crowding <= _CROWDED:
        yield ROUGH_STATISTICS(case="alike")
    if found.crowding > _CROWDED:
        yield ROUGH_STATISTICS(case="crowded")
    elif share_overshadowed(found) > _OVERSHADOWED:
        yield ROUGH_STATISTICS(case="overshadowed")
    gaps = np.diff(found.apexes_s)
    if len(heights) >= _FEW_PEAKS and gaps.std() < _EVEN * gaps.mean():
        yield ROUGH_STATISTICS(case="even")
    if heights.max() ** 2 > 0.5 * float(heights @ heights) and len(heights) >= _FEW_PEAKS:
        yield ROUGH_STATISTICS(case="dominant", rt_s=found.apexes_s[heights.argmax()])
