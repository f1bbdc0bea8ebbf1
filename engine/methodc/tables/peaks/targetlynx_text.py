"""The Compound Summary Report of Waters TargetLynx and QuanLynx: a block for each compound."""

import re
from collections import Counter
from dataclasses import dataclass, field
from itertools import takewhile

from methodc.tables.grid import Grid, Row
from methodc.tables.peaks.cells import Cells, cells_in, column_of
from methodc.tables.peaks.export import Export, ExportedInjection, ExportedPeak
from methodc.tables.peaks.targetlynx_flags import flagged

_COMPOUND = re.compile(r"Compound \d+: ?(.*)", re.IGNORECASE)
_TITLE = re.compile(r"Quantify (Compound|Sample) Summary Report")
_TITLES = {
    "name": ("Name", "File Name"),
    "area": ("Area",),
    "rt": ("RT",),
    "sn": ("S/N",),
    "ion": ("Trace", "Quan Trace"),
    "flags": ("Primary Flags", "Detection Flags", "Flags"),
    "stated": ("Std. Conc",),
    "type": ("Type",),
    "id": ("ID",),
    "text": ("Sample Text",),
    "date": ("Acq.Date",),
    "time": ("Acq.Time",),
}


@dataclass
class _Block:
    compound: str
    start: Row
    column: dict[str, int | None] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)


def read(grid: Grid) -> Export | None:
    for row in grid.rows[:30]:
        if (title := _TITLE.match(row.text(0))) and title[1] == "Sample":
            cause = "this is TargetLynx's summary by sample; export it by compound, or as XML"
            raise grid.error(row, "", cause)
        if _COMPOUND.match(row.text(0)):
            return Export(grid.path, "TargetLynx summary", _injections(grid, _blocks(grid)))
    return None


def _blocks(grid: Grid) -> list[_Block]:
    blocks: list[_Block] = []
    for row in grid.rows:
        if _COMPOUND.match(row.text(0)):
            # Saved as CSV, a name with commas in it may have been split.
            line = ",".join(takewhile(bool, map(row.text, range(len(row.cells)))))
            blocks.append(_Block(line.partition(":")[2].strip(), row))
        elif not blocks or sum(cell != "" for cell in row.cells) < 2:
            continue  # a title, a date of printing or a curve's equation
        elif blocks[-1].column:
            blocks[-1].rows.append(row)
        elif column_of(row, *_TITLES["name"]) is not None:
            blocks[-1].column = {name: column_of(row, *titles) for name, titles in _TITLES.items()}
    for block in blocks:
        if block.column.get("area") is None:
            cause = f"`{block.compound}` lacks the column Name or Area; add it and export again"
            raise grid.error(block.start, "", cause)
    return blocks


def _injections(grid: Grid, blocks: list[_Block]) -> list[ExportedInjection]:
    numbers = [c for b in blocks for c in cells_in(b.rows, map(b.column.get, ("area", "stated")))]
    cells = Cells(grid, numbers, [c for b in blocks for c in cells_in(b.rows, [b.column["rt"]])])
    injections: dict[tuple[str, int], ExportedInjection] = {}
    for block in blocks:
        column, seen = block.column, Counter[str]()
        assert column["area"] is not None
        for row in block.rows:
            name = row.text(column["name"])
            if not name:
                raise grid.error(row, "Name", "this row has no sample name")
            seen[name] += 1
            if (name, seen[name]) not in injections:
                injections[name, seen[name]] = _injection(grid, row, column)
            peak = ExportedPeak(
                block.compound,
                grid.place(row),
                cells.area(row, column["area"]),
                row.text(column["ion"]),
                rt_s=cells.time_s(row, column["rt"]),
                signal_to_noise=cells.number(row, column["sn"]),
                stated=cells.number(row, column["stated"]),
            )
            injections[name, seen[name]].peaks.append(flagged(peak, row.text(column["flags"])))
    return list(injections.values())


def _injection(grid: Grid, row: Row, column: dict[str, int | None]) -> ExportedInjection:
    name, date, time = (row.text(column[key]) for key in ("name", "date", "time"))
    return ExportedInjection(
        name,
        grid.place(row),
        type=row.text(column["type"]),
        file=name,
        acquired=f"{date} {time}" if date and time else "",
        other_names=(row.text(column["id"]), row.text(column["text"])),
    )
