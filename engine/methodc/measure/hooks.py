"""What a technique can add to the measurement of a run, in its module `measure`."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from methodc import registry
from methodc.measure.usual import Usual
from methodc.plan.method import AnyTarget, Method
from methodc.plan.targets import PeakTarget, Target
from methodc.readers.run import Run
from methodc.results.edits import SetBounds
from methodc.results.judged_peaks import JudgedPeak
from methodc.results.measurement import Measurement
from methodc.signal.trace import Trace

Traces = Mapping[str, Trace]  # by `str(ion)`
PeakMeasurer = Callable[[Sequence[PeakTarget], Traces], dict[str, Measurement]]


@dataclass(frozen=True)
class RunToMeasure:
    method: Method
    run: Run
    traces: Traces  # of every target's `extracted_ions`
    set_bounds: Mapping[str, SetBounds]  # an analyst's, by target
    usual: Usual  # what the standards have shown


class MeasureHooks:
    """The steps that a technique can add to the measurement of a run.

    Made once for each run. Each hook does nothing until a technique overrides it.
    """

    def __init__(self, given: RunToMeasure) -> None:
        self.given = given

    def monitors(self) -> Mapping[str, Trace]:
        """Gives the traces of the method's `monitors`, by their names."""
        return {}

    def around_peaks(self, measure: PeakMeasurer) -> PeakMeasurer:
        """Wraps the measurement of single peaks, so as to correct their traces."""
        return measure

    def measure(
        self, targets: Sequence[AnyTarget], measured: Mapping[str, Measurement]
    ) -> dict[str, Measurement]:
        """Measures its own kinds of target, or adds to what is `measured` already."""
        return {}

    @staticmethod
    def summed_again(
        target: Target, measured: Measurement, peaks: list[JudgedPeak]
    ) -> Measurement | None:
        """Adds up the judged peaks of its own kind of target, with an analyst's verdicts."""
        return None


def measure_hooks() -> tuple[type[MeasureHooks], ...]:
    return registry.subclasses("measure", MeasureHooks)
