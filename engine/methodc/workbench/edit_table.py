"""The edits table that the workbench adds its lines to. It never changes a line that is there."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from methodc import units
from methodc.batch.edit_files import EDITS_IN_OUTPUT, WORKBOOK_ENDINGS, edits_beside
from methodc.batch.inputs import Inputs
from methodc.errors import InputError
from methodc.plan.method import Method
from methodc.results.edits import Edit, SetBounds
from methodc.tables.edits import LIKE_A_FORMULA, edits_table, numbers_of, read_edits
from methodc.tables.grid import text_grid
from methodc.tables.headers import Table
from methodc.textfiles import decode, name_key
from methodc.workbench.folders import ChosenFolders
from methodc.workbench.saving import TextFile
from methodc.workbench.table_text import table_line, with_titles

_HEADER = "sample,analyte,action,start (min),end (min),who,why,when\n"
_DECIMALS = 5  # of a minute. Three could be taken for thousands


def edits_home(inputs: Inputs, output: Path, folders: ChosenFolders) -> Path:
    """Chooses the table for new edits: one that is read already, or one that `run` would find."""
    read, sequences, tables = (
        [path for path, file in inputs.files.items() if file.role == role]
        for role in ("edits", "sequence", "peak table")
    )
    choices = [path for path in read if path.suffix.lower() not in WORKBOOK_ENDINGS]
    for table in (sequences or tables)[:1]:
        # A table of another name would hide the one that is read today.
        beside = edits_beside([table], [])
        choices.append(beside[0].with_suffix(".csv") if beside else table.with_suffix(".edits.csv"))
    return next(filter(folders.may_write, choices), output / EDITS_IN_OUTPUT)


def as_written(bounds: SetBounds) -> SetBounds:
    """Rounds new bounds as the table will have them, so that a preview is exact."""
    start_s, end_s = (_seconds(round(at / 60, _DECIMALS)) for at in (bounds.start_s, bounds.end_s))
    first, last = (float(f"{height:.6g}") for height in bounds.heights or (0, 0))
    return replace(bounds, start_s=start_s, end_s=end_s, heights=bounds.heights and (first, last))


def appended(file: TextFile, lines: Sequence[Edit], method: Method) -> tuple[bytes, list[Edit]]:
    """Gives the table with these lines at its end, and the lines as they are read back from it."""
    text = file.text if file.data else _HEADER
    table = _table(file.path, text)
    delimiter, mark = table.grid.delimiter, numbers_of(table).mark
    rows = [_cells(line, table, mark) for line in lines]
    used = dict.fromkeys(name for row in rows for name, cell in row.items() if cell)
    if lacking := [name for name in used if name not in table.columns]:
        text = with_titles(text, table.header, lacking, delimiter)
        table = _table(file.path, text)
    names = {column: name for name, column in table.columns.items()}
    width = range(len(table.header.cells))
    added = ([row.get(names.get(column, ""), "") for column in width] for row in rows)
    text = "\n".join([text.rstrip("\n"), *(table_line(cells, delimiter) for cells in added), ""])
    content = file.encoded(text)
    read = read_edits(text_grid(file.path, decode(content, file.path)), method) or []
    if len(read) != len(table.rows) + len(lines) or not all(map(_agree, lines[::-1], read[::-1])):
        raise InputError(file.path, "this edit would not be read back as it is meant")
    return content, read[-len(lines) :]


def _table(path: Path, text: str) -> Table:
    if table := edits_table(text_grid(path, text)):
        return table
    raise InputError(path, "an edits table has the columns sample, analyte, action, who and why")


def _cells(line: Edit, table: Table, mark: str) -> dict[str, str]:
    words = ("sample", "analyte", "who", "why", "when", "code", "rule", "stamp", "change")
    texts = {name: getattr(line, name) for name in words}
    cells = {name: f"'{t}" if LIKE_A_FORMULA.match(t) else t for name, t in texts.items()}
    is_ruled = line.action == "bounds" and not line.heights
    cells["action"] = f"{line.verb} {line.baseline if is_ruled else line.qualifier}".strip()
    for name, at_s in (("start", line.start_s), ("end", line.end_s)):
        if at_s is not None:
            cells[name] = _time(at_s, table.units.get(name, "")).replace(".", mark)
    for name, height in zip(("start height", "end height"), line.heights or (), strict=False):
        cells[name] = _unambiguous(height).replace(".", mark)
    return cells


def _time(at_s: float, header_unit: str) -> str:
    """Writes a time in minutes, unless only seconds give it exactly, as an `undo` must."""
    minutes = round(at_s / 60, _DECIMALS)
    if _seconds(minutes) != at_s:
        return f"{_unambiguous(at_s)} s"
    return f"{minutes:.{_DECIMALS}f}" + " min" * (header_unit != "min")


def _unambiguous(value: float) -> str:
    digits = f"{value:.15g}"
    return digits + "0" * (len(digits.partition(".")[2]) == 3 and "e" not in digits)


def _seconds(minutes: float) -> float:
    return units.tidy(minutes * 60)


def _agree(meant: Edit, read: Edit) -> bool:
    names = ("analyte", "verb", "start_s", "end_s", "heights", "stamp", "qualifier")
    is_of_sample = name_key(meant.sample) == name_key(read.sample)  # `NA` would stand for all
    return is_of_sample and all(getattr(meant, name) == getattr(read, name) for name in names)
