"""A change to the sequence of the batch that is open."""

from contextlib import suppress
from pathlib import Path

from methodc.batch.edit_files import WORKBOOK_ENDINGS
from methodc.batch.methods import load_method
from methodc.errors import InputError, MethodcError
from methodc.plan.file import Plan
from methodc.readers.registry import is_run
from methodc.tables.edits import edits_table
from methodc.tables.grid import text_grid
from methodc.tables.headers import Table, find_table
from methodc.tables.peaks import read_peak_table
from methodc.tables.sequence import columns_for
from methodc.workbench.bench import Workbench
from methodc.workbench.calls import Answer, Asked, call
from methodc.workbench.decisions import Author
from methodc.workbench.drafts import check_unchanged, described, fingerprint_of
from methodc.workbench.live import inputs_of, with_kept_edits
from methodc.workbench.saving import TextFile
from methodc.workbench.sheets import (
    SequenceSheet,
    cells_of,
    changed_cells,
    rewritten,
    sheet_choices,
)


class SequenceDraft(Asked):
    sheet: SequenceSheet
    seen: str
    who: str | None = None  # given, with the reason, to save it
    why: str = ""


@call
def sequence(bench: Workbench, asked: Asked) -> Answer:
    plan, file, table = _opened(bench)
    titles, rows = cells_of(table)
    return {
        "path": str(file.path.resolve()),
        "seen": fingerprint_of(file),
        "mayWrite": bench.folders.may_write(file.path),
        "titles": titles,
        "rows": rows,
        "columns": table.columns,
        **sheet_choices(plan.method),
    }


@call
def sequence_draft(bench: Workbench, asked: SequenceDraft) -> Answer:
    """Checks the changed sequence with the rest of the batch, and saves it if that is asked for."""
    with bench.changing():
        plan, file, table = _opened(bench)
        check_unchanged(file, asked.seen)
        text, errors = rewritten(file.text, table, asked.sheet, plan.method), []
        try:
            given = with_kept_edits(bench.given, bench.output or Path())
            inputs_of(plan, given, {file.path: text_grid(file.path, text)})
        except MethodcError as error:
            errors.append(str(error))
        if asked.who is not None and not errors:
            if not bench.folders.may_write(file.path):
                raise InputError(file.path, "it cannot be written; review a copy of it instead")
            changes = list(changed_cells(table, asked.sheet))
            line = Author.now(asked.who, asked.why).changing(file.path.name, changes)
            bench.rewrite(file, text, line, bench.given)
    bench.wait()
    return described(file, text, errors)


def _opened(bench: Workbench) -> tuple[Plan, TextFile, Table]:
    """Finds the sequence among the inputs, even if the batch cannot be run with it."""
    if not bench.given.inputs:
        raise MethodcError(bench.problem or "no batch is open")
    live = bench.live
    plan = live.files.plan if live else load_method(bench.given.method).plan_or_raise()
    for path in bench.given.inputs:
        if path.is_file() and path.suffix.lower() not in WORKBOOK_ENDINGS and not is_run(path):
            with suppress(InputError):
                file = TextFile.read(path)
                grid = text_grid(path, file.text)
                if not (edits_table(grid) or read_peak_table(path, plan.method, None)):
                    columns = columns_for(plan.method)
                    if table := find_table(grid, columns, lambda c: "sample" in c or "file" in c):
                        return plan, file, table
    raise MethodcError(
        "Only a sequence in CSV or TSV can be changed here. Change any other in its own program:"
        " the workbench reads it again when you save it."
    )
