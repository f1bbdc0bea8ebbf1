"""What the verdict lists: a heading, and the places that it is about."""

from dataclasses import dataclass

from methodc.results.batch import BatchResult


@dataclass(frozen=True, slots=True)
class ConcernLine:
    subject: str
    text: str
    anchor: str | None
    aside: str = ""


@dataclass(frozen=True, slots=True)
class Concern:
    tone: str
    tag: str
    title: str
    items: list[ConcernLine]
    more: str = "results"  # where the items that are too many to list can be found
    code: str = ""  # of a doubt
    advice: str = ""


def subject_of(batch: BatchResult, sample: str, analyte: str) -> str:
    target = batch.plan.method.target.get(analyte)
    return " · ".join(filter(None, (sample, target.label if target else analyte))) or "Batch"
