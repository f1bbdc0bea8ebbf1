"""Precision from replicates, and the detection limits that follow from it."""

from dataclasses import dataclass

from methodc.report import words
from methodc.report.anchors import Anchors
from methodc.report.figures import significant
from methodc.report.views.qc import exceptions_by_subject
from methodc.results.batch import BatchResult, Replicates, RuleOutcome


@dataclass(frozen=True, slots=True)
class ReplicatesShown:
    replicates: Replicates
    limits: dict[str, str]  # with their units, by name
    exceptions: list[RuleOutcome]


def view(batch: BatchResult, anchors: Anchors) -> list[ReplicatesShown]:
    """Gives each set of replicates with its limits and the outcomes that did not pass."""
    exceptions = exceptions_by_subject(batch, "replicates")
    return [
        ReplicatesShown(
            group,
            {m.name: f"{significant(m.value)} {words.unit(m.unit)}" for m in group.limits},
            exceptions.get((group.name, group.analyte), []),
        )
        for group in batch.replicates
    ]
