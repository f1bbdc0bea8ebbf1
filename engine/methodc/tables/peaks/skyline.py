"""Skyline's report with a row for each replicate and transition."""

from dataclasses import replace

from methodc.tables.grid import Grid, Row
from methodc.tables.headers import find_table
from methodc.tables.peaks.cells import column_of
from methodc.tables.peaks.export import Export
from methodc.tables.peaks.long_rows import given, injections_of

# Skyline's own titles only: its reports often hold several columns of like meaning.
_TITLES = {
    "sample": ("Replicate Name", "Replicate"),
    "analyte": ("Molecule Name", "Molecule"),
    "area": ("Area", "Total Area"),
    "precursor": ("Precursor Mz",),
    "product": ("Product Mz",),
    "fragment": ("Fragment Ion",),
    "label": ("Isotope Label Type",),
    "rt": ("Retention Time", "Best Retention Time"),
    "cas": ("CAS",),
    "type": ("Sample Type",),
    "stated": ("Analyte Concentration",),
    "file": ("File Name",),
    "acquired": ("Acquired Time",),
    "dilution": ("Sample Dilution Factor",),
}


def read(grid: Grid) -> Export | None:
    for header in grid.rows[:30]:
        if all(column_of(header, *_TITLES[name]) is not None for name in ("sample", "analyte")):
            return _read(grid, header)
    return None


def _read(grid: Grid, header: Row) -> Export:
    found = {name: column_of(header, *titles) for name, titles in _TITLES.items()}
    if found["area"] is None:
        raise grid.error(header, "", "this Skyline report has no column Area; add it and export")
    columns = {name: column for name, column in found.items() if column is not None}
    names = {column: name for name, column in columns.items()}
    renamed = Row(header.number, tuple(names.get(i, "other") for i in range(len(header.cells))))
    rows = [
        renamed,
        *(r for r in grid.rows if r.number > header.number and r.cells != header.cells),
    ]
    table = find_table(replace(grid, rows=rows), dict.fromkeys(columns, ()), bool)
    assert table is not None

    def identify(row: Row) -> tuple[str, str]:
        name, label, precursor, product, fragment = (
            given(table, row, column)
            for column in ("analyte", "label", "precursor", "product", "fragment")
        )
        if label.casefold() not in ("", "light"):
            name = f"{name} ({label})"
        is_transition = precursor and product and not fragment.startswith("precursor")
        return name, f"{precursor} -> {product}" if is_transition else product or precursor

    return Export(grid.path, "Skyline report", injections_of(table, identify))
