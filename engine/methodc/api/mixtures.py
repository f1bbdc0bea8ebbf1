"""`mixture_statistics`."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from methodc.api.arrays import as_array, as_series
from methodc.api.errors import ArgumentError
from methodc.api.snippets import method_of
from methodc.doubts.catalogue.peaks import NOT_ACQUIRED
from methodc.doubts.sentences import fill
from methodc.signal.trace import Trace
from methodc.techniques.mixtures.measure import measure_mixtures

_GAP = "The signal was not acquired from {start_min:.2f} to {end_min:.2f} min, within the window."


@dataclass(frozen=True, kw_only=True)
class MixtureStatistics:
    components: float  # estimated, with those that overlap hides
    peak_count: int  # the maxima that show
    peak_width_s: float  # at half height
    peak_capacity: float
    total_area: float
    mean_area: float  # of a component
    lags_s: tuple[float, ...]
    autocovariance: tuple[float, ...]  # at those lags, less the noise's
    note: str


def mixture_statistics(
    times_s: ArrayLike, signal: ArrayLike, *, window_s: tuple[float, float] | None = None
) -> MixtureStatistics | None:
    """A chromatogram's statistics, from its autocovariance (Pietrogrande and others 1998).

    The baseline is fitted here, so give the raw signal. None if no peak stands out from the noise.
    """
    times, values = as_series(("times_s", "signal"), times_s, signal)
    window = times[[0, -1]] if window_s is None else as_array("window_s", window_s, 1)
    if len(window) != 2 or not 0 <= window[0] < window[1]:
        raise ArgumentError("the window needs a start, from 0 s, and a later end")
    # Rounded outwards, so that the first and last scans are inside.
    span = f"{max(window[0] - 1e-6, 0):.7f} .. {window[1] + 1e-6:.7f} s"
    method = method_of(f"mixture signal {{ ions = tic; window = {span} }}")
    found = measure_mixtures(method.targets, {"tic": Trace(times, values)}, {})["signal"]
    if found.status == "not_detected":
        return None
    if found.mixture is None:
        cause = found.doubts[0]
        is_gap = cause.code == NOT_ACQUIRED.code and "start_min" in cause.facts
        raise ArgumentError(fill(_GAP, cause.facts) if is_gap else found.note)
    figures = {measure.name: float(measure.value) for measure in found.measures}
    return MixtureStatistics(
        components=figures["components"],
        peak_count=int(figures["peak_count"]),
        peak_width_s=figures["peak_width"],
        peak_capacity=figures["peak_capacity"],
        total_area=found.mixture.areas["total_area"],
        mean_area=found.mixture.areas["mean_area"],
        lags_s=tuple(found.mixture.lags_s),
        autocovariance=tuple(found.mixture.autocovariance),
        note=found.note,
    )
