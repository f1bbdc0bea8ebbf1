"""What a technique can add to the report, the tables and the procedure, in its module `view`.

Its templates are in its folder `templates`: `section.html`, and the macros of `panel.html`.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, ClassVar, Literal, NamedTuple

from methodc import registry
from methodc.plan.file import Origin
from methodc.plan.method import Method
from methodc.plan.targets import Target
from methodc.report.anchors import Anchors
from methodc.report.procedure_tables import ProcedureTable
from methodc.results.batch import BatchResult, Result
from methodc.results.measurement import Measure

ProcedurePart = Literal["identification", "corrections", "response"]


class DerivationStep(NamedTuple):
    """One step in the derivation of a result."""

    step: str
    text: str
    origin: Origin | None = None  # None for a default, and for what the sequence says

    @property
    def source(self) -> str:
        """The line of the method behind this step, such as "pah.meth:12: 202, 101"."""
        origin = self.origin
        return f"{origin.file}:{origin.line}: {origin.text}" if origin else ""


class ReportHooks:
    """Made once for each output. Each hook adds nothing until a technique overrides it."""

    section: ClassVar[tuple[str, str] | None] = None  # its anchor and its title
    words: ClassVar[Mapping[str, object]] = {}  # the names that its templates can read

    def __init__(self, batch: BatchResult) -> None:
        self.batch, self.method, self.origins = batch, batch.plan.method, batch.plan.origins

    def view(self, anchors: Anchors) -> object:
        """Gives what `section.html` shows. With nothing, the section is left out."""
        return None

    def plot(self, result: Result, macros: Any) -> str:
        """Draws a result in its panel, in place of the chromatogram. It is called after `view`."""
        return ""

    def plotted_measures(self) -> Iterable[str]:
        """Names the measures that `plot` shows, which the panel then leaves out."""
        return ()

    def beside_plot(self, result: Result, macros: Any) -> str:
        """Draws what else a result's panel shows. It is called after `view`."""
        return ""

    def area_words(self, target: Target, result: Result) -> str:
        """Says what an area is of, after its number in the derivation."""
        return ""

    def after_area(self, target: Target, result: Result) -> Iterator[DerivationStep]:
        """Adds steps to a derivation, after the area."""
        return iter(())

    def after_response(self, target: Target, result: Result) -> Iterator[DerivationStep]:
        """Adds steps to a derivation, before the concentration."""
        return iter(())

    def batch_measures(self) -> Iterator[tuple[str, Measure]]:
        """Lists the rows of measures.csv that are about no one sample, each with its target."""
        return iter(())

    @staticmethod
    def procedure(method: Method, part: ProcedurePart) -> Iterator[ProcedureTable]:
        """Adds tables to a part of the method's procedure document."""
        return iter(())

    @staticmethod
    def calibration_words(method: Method, target: Target) -> str:
        """Adds a clause to the procedure's account of how a target is calibrated."""
        return ""


def report_hooks() -> tuple[type[ReportHooks], ...]:
    return registry.subclasses("view", ReportHooks)


def folder_of(hooks: type[ReportHooks]) -> str:
    """Names the package of a technique, which is also the prefix of its templates."""
    return hooks.__module__.rpartition(".")[0]
