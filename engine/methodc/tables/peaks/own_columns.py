"""The sequence's columns in a plain peak table: dilution, preparation, parent and inputs."""

from dataclasses import replace

from methodc.doubts.catalogue.inputs import COLUMN_NOT_USED, LEFT_ASIDE
from methodc.doubts.record import Doubt
from methodc.errors import InputError
from methodc.plan.method import Method
from methodc.results.samples import Sample
from methodc.tables.grid import Row
from methodc.tables.headers import Table, find_table, squeezed
from methodc.tables.peaks.plain import COLUMNS
from methodc.tables.sequence import REMARKS, RowReader, columns_for, unused_columns
from methodc.textfiles import plain_name

# What other programs list beside an area, and no result could depend on.
_HARMLESS = (
    *REMARKS,
    *("height", "peakheight", "width", "peakwidth", "fwhm", "start", "end", "symmetry", "tailing"),
    *(
        "noise",
        "ratio",
        "ionratio",
        "q",
        "qvalue",
        "flag",
        "flags",
        "no",
        "number",
        "peak",
        "index",
    ),
    *("conc", "concentration", "result", "calcconc", "finalconc", "unit", "units", "accuracy"),
    *("area", "operator", "analyst", "method", "instrument", "formula", "istd", "date", "time"),
)


def with_own_columns(
    areas: Table, samples: list[Sample], method: Method
) -> tuple[list[Sample], list[Doubt]]:
    """The samples with what those columns say of them, and doubts on the columns that are left."""
    known = {name: others for name, others in columns_for(method).items() if name not in COLUMNS}
    grid = areas.grid
    try:
        table = find_table(
            grid, known | COLUMNS, lambda columns: set(areas.columns) <= set(columns)
        )
        own = [n for n in table.columns if n in known or n == "dilution"] if table else []
        if table and own:
            samples = _described(table, own, samples, method)
    except InputError as error:  # the areas can still be used, and a sequence may have the rest
        titles = [*areas.unknown, *["dilution"] * ("dilution" in areas.columns)]
        doubt = COLUMN_NOT_USED(
            case="unreadable",
            file=grid.path.name,
            columns=titles,
            place=error.place,
            cause=error.cause,
        )
        return samples, [doubt]
    table = table or areas
    harmless = [t for t in table.unknown if squeezed(t.partition("(")[0]) in _HARMLESS]
    doubts = unused_columns(table, [title for title in table.unknown if title not in harmless])
    return samples, doubts + [LEFT_ASIDE(case="columns", columns=harmless)] * bool(harmless)


def _described(table: Table, own: list[str], samples: list[Sample], method: Method) -> list[Sample]:
    """Gives the samples with the preparation and inputs that their rows state.

    What is said of a sample may stand on any of its rows, but they must agree.
    """
    rows: dict[str, Row] = {}
    for row in table.rows:
        first = rows.setdefault(plain_name(table.text(row, "sample")), row)
        cells = [*first.cells, *[""] * (len(table.header.cells) - len(first.cells))]
        for name in own:
            column = table.columns[name]
            if row.text(column) and first.text(column) not in ("", row.text(column)):
                cause = f"this is `{row.text(column)}`, and `{first.text(column)}` above"
                raise table.grid.error(row, name, cause)
            cells[column] = first.cell(column) if first.text(column) else row.cell(column)
        rows[plain_name(table.text(row, "sample"))] = replace(first, cells=tuple(cells))
    reader = RowReader(replace(table, rows=list(rows.values())), method)
    return [reader.prepared(rows[plain_name(sample.name)], sample) for sample in samples]
