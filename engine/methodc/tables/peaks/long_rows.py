"""What the tables with one row for each sample, compound and ion share."""

from collections.abc import Callable

from methodc.tables.grid import Row
from methodc.tables.headers import Table
from methodc.tables.numbers import NO_VALUE
from methodc.tables.peaks.cells import Cells, cells_in
from methodc.tables.peaks.export import ExportedInjection, ExportedPeak
from methodc.textfiles import name_key, plain_name


def injections_of(
    table: Table, identify: Callable[[Row], tuple[str, str]]
) -> list[ExportedInjection]:
    """Groups a table's rows into injections. `identify` gives a row's compound and ion."""
    grid, column = table.grid, table.columns.get
    if "%" in table.units["area"]:
        raise grid.error(table.header, "area", "these are percentages; export the areas themselves")
    rt_unit = table.units.get("rt", "")
    times = cells_in(table.rows, [column("rt")])
    numbers = cells_in(table.rows, map(column, ("area", "sn", "stated", "dilution")))
    in_seconds = rt_unit.casefold().startswith("s")
    cells = Cells(grid, numbers + times) if in_seconds else Cells(grid, numbers, times)
    injections: dict[str, ExportedInjection] = {}
    for row in table.rows:
        for name in ("sample", "analyte"):
            if not table.name(row, name):
                raise grid.error(row, name, f"this row names no {name}")
        name, place = table.text(row, "sample"), grid.place(row)
        injection = injections.setdefault(plain_name(name), ExportedInjection(name, place))
        _describe(injection, table, row)
        injection.dilutions += cells.dilutions(row, column("dilution"))
        compound, ion = identify(row)
        peak = ExportedPeak(
            compound,
            place,
            cells.area(row, table.columns["area"]),
            ion,
            role="any",
            rt_s=cells.time_s(row, column("rt"), rt_unit),
            signal_to_noise=cells.number(row, column("sn")),
            cas=given(table, row, "cas"),
            stated=cells.number(row, column("stated")),
        )
        injection.peaks.append(peak)
    return list(injections.values())


def given(table: Table, row: Row, name: str) -> str:
    text = table.text(row, name)
    return "" if text.casefold() in NO_VALUE else text


def _describe(injection: ExportedInjection, table: Table, row: Row) -> None:
    """Copies a row's type, level, file and time of acquisition to its injection.

    What is said of a sample may stand on any of its rows, but they must agree.
    """
    for name in ("type", "level", "file", "acquired"):
        now, before = given(table, row, name), getattr(injection, name)
        if now and name == "level":
            table.name(row, name)
        if now and before and name_key(now) != name_key(before):
            cause = (
                f"the sample `{injection.name}` has `{now}` here and `{before}` above; "
                "if these are two injections, give each its own name"
            )
            raise table.grid.error(row, name, cause)
        setattr(injection, name, before or now)
