"""The grid of small chromatograms, which the page's scripts draw."""

from dataclasses import dataclass

from methodc.report.anchors import Anchors
from methodc.results.batch import BatchResult, Result


@dataclass(frozen=True, slots=True)
class GridChoices:
    targets: list[tuple[int, str]]  # number and label, the analytes first


def view(batch: BatchResult, anchors: Anchors) -> GridChoices | None:
    """Lists the targets that have a chromatogram. A batch from a peak table has none."""
    drawn = {r.analyte for r in batch.results if r.measurement and r.measurement.traces}
    numbered = [
        pair for pair in enumerate(batch.plan.method.target.values()) if pair[1].name in drawn
    ]
    numbered.sort(key=lambda pair: pair[1].kind == "standard")
    return GridChoices([(n, target.label) for n, target in numbered]) if drawn else None


def standards_to_compare(batch: BatchResult) -> dict[str, int]:
    """Numbers, by target, the run to compare its peaks with: its middle calibrator, or a check."""
    numbers = {sample.name: n for n, sample in enumerate(batch.samples)}
    chosen = {}
    for wanted in ("check", "calibration"):
        names = {sample.name for sample in batch.samples if sample.type == wanted}
        found: dict[str, list[Result]] = {}
        for result in batch.results:
            if result.sample in names and result.status == "detected":
                found.setdefault(result.analyte, []).append(result)
        for name, results in found.items():
            results.sort(key=lambda result: result.expected or 0)
            chosen[name] = numbers[results[len(results) // 2].sample]
    return chosen
