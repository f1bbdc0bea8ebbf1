"""Each retention index as it was calibrated in each run."""

from dataclasses import dataclass

from methodc.plan.index import Index
from methodc.report.anchors import Anchors
from methodc.results.batch import BatchResult
from methodc.results.index import IndexCalibration
from methodc.results.samples import Sample


@dataclass(frozen=True, slots=True)
class IndexShown:
    index: Index
    runs: list[tuple[Sample, IndexCalibration]]


def view(batch: BatchResult, anchors: Anchors) -> list[IndexShown]:
    scales = (
        IndexShown(
            index, [(s, c) for s in batch.samples for c in s.indices if c.index == index.name]
        )
        for index in batch.plan.method.indices
    )
    return [scale for scale in scales if scale.runs]
