"""A batch's results, in the report's own blocks and templates."""

from pydantic import Field

from methodc.errors import MethodcError
from methodc.report.views.panel.packing import DataBlock
from methodc.report.views.panel.whole_batch import batch_record
from methodc.report.views.verdict import headline_of
from methodc.results.signing import sign_offs
from methodc.workbench.bench import Workbench
from methodc.workbench.calls import Answer, Asked, call
from methodc.workbench.exceptions import open_exceptions


class ResultIds(Asked):
    ids: list[str] = Field(max_length=20_000)


@call
def overview(bench: Workbench, asked: Asked) -> Answer:
    """Gives the samples and targets, the verdict, and what is left to review."""
    version, parts = bench.version, bench.parts
    batch = parts.batch
    lines = bench.live.files.inputs.lines if bench.live else []
    return {
        "version": version,
        "batch": batch_record(batch, parts.anchors),
        "verdict": headline_of(batch),
        "queue": open_exceptions(batch),
        "signedBy": [each.who for each in sign_offs(batch) if each.holds],
        "edited": [(each.edit.sample, each.edit.analyte, each.edit.action) for each in batch.edits],
        "reasons": [(line.action, line.why) for line in lines[-200:] if not line.is_undo],
    }


@call
def table(bench: Workbench, asked: Asked) -> Answer:
    return {"html": bench.parts.rendered("sections/results.html", view=bench.parts.table)}


@call
def tiles(bench: Workbench, asked: ResultIds) -> Answer:
    parts, block = bench.parts, DataBlock()
    records = {cell.id: parts.details.brief(cell, block) for cell in parts.cells_with(asked.ids)}
    return {"block": block.packed(records)}


@call
def result(bench: Workbench, asked: ResultIds) -> Answer:
    """Gives all of the first result, and the peaks of the others: its group, and a standard."""
    parts, block = bench.parts, DataBlock()
    cells = parts.cells_with(asked.ids)
    if not cells or cells[0].id != asked.ids[0]:
        raise MethodcError("the batch has no such result")
    records = {cell.id: parts.details.brief(cell, block) for cell in cells[1:]}
    records[cells[0].id] = parts.details.of(cells[0], block)
    findings = (f for f in parts.batch.qc if f.sample in ("", cells[0].result.sample))
    findings = (f for f in findings if bench.lists_passes or f.outcome != "pass")
    return {"block": block.packed(records), "findings": parts.details.finding_rows(findings)}
