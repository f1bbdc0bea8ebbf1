from methodc.report.anchors import Anchors
from methodc.results.batch import BatchResult


def view(batch: BatchResult, anchors: Anchors) -> object:
    return None
