"""An analyst's actions. Each is on the disk, as lines of the edits table, before it is answered."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Annotated, Literal

from pydantic import Field

from methodc.errors import MethodcError
from methodc.results.batch import BatchResult
from methodc.results.edits import Edit, SetBounds
from methodc.tables.edits import MOST_EDITS
from methodc.workbench.bench import Workbench
from methodc.workbench.calls import Answer, Asked, call
from methodc.workbench.decisions import Author, in_place_of_earlier
from methodc.workbench.edit_table import as_written
from methodc.workbench.table_text import one_line
from methodc.workbench.views.peaks import DrawnPeak, PeakPlace


class BoundsStep(DrawnPeak):
    action: Literal["bounds"]


class PeakStep(PeakPlace):
    action: Literal["accept", "reject", "exclude"]
    span_s: tuple[float, float] | None = None  # around some of a target's judged peaks


class ReviewStep(PeakPlace):
    action: Literal["reviewed"]
    stamp: str
    code: str = ""
    rule: str = ""


class QualifyStep(PeakPlace):
    action: Literal["qualify"]
    qualifier: str
    reached_by: str = ""  # a doubt's stamp, for all the results that it reaches


class UndoStep(PeakPlace):
    action: Literal["undo"]
    actions: list[str] = []  # all such lines of this peak
    line: int | None = None  # or this one, among the lines of every edits table


AnyStep = BoundsStep | PeakStep | ReviewStep | QualifyStep | UndoStep


class Signed(Asked):
    version: int
    who: str
    why: str


class Decision(Signed):
    steps: list[Annotated[AnyStep, Field(discriminator="action")]] = Field(max_length=MOST_EDITS)


@call
def decide(bench: Workbench, asked: Decision) -> Answer:
    with bench.changing(asked.version):
        live, author = bench.batch_in_hand, Author.now(asked.who, asked.why)
        lines = list(dict.fromkeys(line for s in asked.steps for line in _lines(bench, s, author)))
        if not lines:
            raise MethodcError("this would change nothing")
        bench.record(lines)
        inputs = live.files.inputs
        added = inputs.lines[-len(lines) :]
        bench.undoable.append((added, [e.edit for e in inputs.withdrawals if e.by in added]))
    return {"lines": len(lines)}


@call
def take_back(bench: Workbench, asked: Signed) -> Answer:
    """Undoes the last action, by adding lines."""
    with bench.changing(asked.version):
        if not bench.undoable:
            raise MethodcError("there is nothing to take back; History can undo any line")
        author = Author.now(asked.who, asked.why)
        bench.record(list(author.reversing(*bench.undoable[-1])))
        bench.undoable.pop()
    return {}


def _lines(bench: Workbench, step: AnyStep, author: Author) -> list[Edit]:
    live = bench.batch_in_hand
    inputs, place = live.files.inputs, (one_line(step.sample), one_line(step.analyte))
    if isinstance(step, UndoStep):
        own = [e for e in inputs.edits if (e.sample, e.analyte) == place]
        chosen = inputs.lines[step.line : step.line + 1] if step.line is not None else []
        return [author.undoing(e) for e in own if e.action in step.actions or e in chosen]
    line = author.line(*place, step.action)
    if isinstance(step, ReviewStep):
        return [replace(line, code=one_line(step.code), rule=one_line(step.rule), stamp=step.stamp)]
    if isinstance(step, QualifyStep):
        places = _reached(bench.parts.batch, step.reached_by) if step.reached_by else [place]
        word = one_line(step.qualifier)
        return [replace(line, sample=s, analyte=a, qualifier=word) for s, a in places]
    if isinstance(step, BoundsStep):
        line = replace(line, **asdict(step.bounds))
    elif step.span_s:
        span = as_written(SetBounds(*step.span_s))
        line = replace(line, start_s=span.start_s, end_s=span.end_s)
    return in_place_of_earlier(line, inputs.edits, author, live.measured.unedited)


def _reached(batch: BatchResult, stamp: str) -> Iterator[tuple[str, str]]:
    """Lists the results that a doubt reaches. A total takes its members' qualifiers by itself."""
    for result in batch.results:
        if not result.terms and any(doubt.stamp == stamp for doubt in result.doubts):
            yield result.sample, result.analyte
