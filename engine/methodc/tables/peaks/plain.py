"""The plain peak table: sample, analyte, ion, area."""

from methodc.tables.grid import Grid, Row
from methodc.tables.headers import find_table
from methodc.tables.peaks.export import Export
from methodc.tables.peaks.ions import parse_ion
from methodc.tables.peaks.long_rows import given, injections_of
from methodc.wording import closest

COLUMNS = {
    "sample": ("sample name", "sample id"),
    "analyte": ("analyte name", "compound", "compound name", "component", "component name"),
    "ion": ("m/z", "mass", "transition", "trace", "quant ion"),
    "area": ("peak area", "area counts"),
    "rt": ("retention time", "ret time", "retention"),
    "sn": ("signal to noise", "snr"),
    "cas": ("cas number", "cas no"),
    "type": ("sample type",),
    "level": ("cal level", "calibration level", "level name"),
    "file": ("file name", "data file"),
    "acquired": ("acquired at", "acq date time", "injection time"),
    "dilution": ("dilution factor", "dil", "df"),
}
_NEEDED = {"sample", "analyte", "area"}


def read(grid: Grid) -> Export | None:
    """Reads a plain peak table. None if the grid is not one."""
    table = find_table(grid, COLUMNS, lambda columns: len(_NEEDED.intersection(columns)) >= 2)
    if table is None:
        return None
    if missing := _NEEDED.difference(table.columns):
        name = missing.pop()
        if name != "sample" and not closest(name, table.unknown, cutoff=0.75):
            return None  # a sequence may have a column `analyte` or `area` of its own
        cause = f"a peak table needs the columns sample, analyte and area; `{name}` is missing"
        raise grid.error(table.header, "", cause)

    def identify(row: Row) -> tuple[str, str]:
        ion = given(table, row, "ion")
        if ion and parse_ion(ion) is None:
            raise grid.error(row, "ion", f"`{ion}` is not an ion; write 178, 362 -> 327 or tic")
        return table.text(row, "analyte"), ion

    injections = injections_of(table, identify)
    return Export(
        grid.path,
        "plain peak table",
        injections,
        is_vendors=False,
        area_unit=table.units["area"],
        table=table,
    )
