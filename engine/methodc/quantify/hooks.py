"""What a technique can add to calibration and quantitation, in its module `quantify`."""

from collections.abc import Iterator, Mapping, Sequence

from methodc import registry
from methodc.plan.method import AnyTarget, Method
from methodc.plan.targets import Target
from methodc.quantify.calibration import Exclusions
from methodc.quantify.in_force import Calibration
from methodc.results.batch import BatchResult, Result
from methodc.results.measurement import Measured
from methodc.results.samples import Sample

ResultRow = Mapping[str, Result]  # of one sample, by target
ResultTable = Mapping[str, ResultRow]  # by sample


class QuantifyHooks:
    """Made once for each batch. Each hook does nothing until a technique overrides it."""

    def __init__(self, method: Method, samples: Sequence[Sample], measured: Measured) -> None:
        self.method, self.samples, self.measured = method, samples, measured

    def member_rows(self, target: AnyTarget, sample: Sample, own: Result) -> dict[str, Result]:
        """Starts the results of the members that share a target's peak."""
        return {}

    def declared(self) -> Calibration:
        """Gives the responses that the method itself states."""
        return Calibration()

    def calibrate(
        self, target: AnyTarget, runs: Sequence[Sample], results: ResultTable, excluded: Exclusions
    ) -> Calibration | None:
        """Calibrates a target. None leaves it to the core, which fits one curve."""
        return None

    def quantify(
        self, target: AnyTarget, sample: Sample, row: ResultRow, calibration: Calibration
    ) -> bool:
        """Fills in a target's result. False leaves it to the core, which reads its curve."""
        return False

    def summarise(self, batch: BatchResult, last: Calibration) -> None:
        """Adds what needs the whole batch, before doubts spread and totals are added up."""

    @staticmethod
    def basis(method: Method, owners: Sequence[Target]) -> Iterator[tuple[str, object]]:
        """Lists what else a curve of these targets depends on, each as "owner: key" and value."""
        return iter(())


def quantify_hooks() -> tuple[type[QuantifyHooks], ...]:
    return registry.subclasses("quantify", QuantifyHooks)
