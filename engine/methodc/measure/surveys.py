"""The searches for peaks in one run, each made once."""

from methodc.plan.integration import Integration
from methodc.signal.detect import Survey, find_peaks
from methodc.signal.trace import Trace


class Surveyor:
    """An index or a correction for fragments measures a run again, partly on the same spans."""

    def __init__(self) -> None:
        # Each trace is kept with its survey, so that no other trace can take its id.
        self._made: dict[object, tuple[Trace, Survey]] = {}

    def survey(
        self, trace: Trace | None, span: tuple[float, float], settings: Integration
    ) -> Survey:
        if trace is None:
            return Survey([], [], None)
        smoothing, baseline = settings.smoothing, settings.baseline
        key = id(trace), span, smoothing, baseline
        if key not in self._made:
            found = find_peaks(
                trace, *span, min_signal_to_noise=0, smoothing=smoothing, baseline=baseline
            )
            self._made[key] = trace, found
        return self._made[key][1]
