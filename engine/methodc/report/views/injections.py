"""The sequence, with what was noted of each run."""

from dataclasses import dataclass

from methodc.report.anchors import Anchors
from methodc.report.views.qc import exceptions_by_subject
from methodc.results.batch import BatchResult, RuleOutcome


@dataclass(frozen=True, slots=True)
class Injections:
    shared_notes: list[str]  # true of every run that was read, and so said once
    exceptions: dict[tuple[str, str], list[RuleOutcome]]


def view(batch: BatchResult, anchors: Anchors) -> Injections:
    notes = [sample.notes for sample in batch.samples if not sample.error]
    shared = [n for n in notes[0] if all(n in other for other in notes)] if notes[1:] else []
    return Injections(shared, exceptions_by_subject(batch))
