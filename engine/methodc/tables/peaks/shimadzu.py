"""The ASCII export of Shimadzu GCMSsolution: [sections], from a [Header] for each data file."""

import re
from dataclasses import replace

from methodc.errors import InputError
from methodc.tables.grid import Grid, Row
from methodc.tables.peaks.cells import Cells, cells_in, column_of
from methodc.tables.peaks.export import Export, ExportedInjection, ExportedPeak, file_stem

_RESULTS = "[MS Quantitative Results]"
_REFERENCE_IONS = 5

Sections = dict[str, list[Row]]


def read(grid: Grid) -> Export | None:
    """Reads a Shimadzu ASCII export. None if the grid is not one."""
    if not any(_key(row) == "[header]" for row in grid.rows[:30]):
        return None
    files: list[Sections] = []
    rows: list[Row] = []
    for row in grid.rows:
        if _key(row) == "[header]":
            files.append({})
        if files and re.fullmatch(r"\[.*\]", row.text(0)):
            rows = files[-1].setdefault(_key(row), [])
        rows.append(row)
    if not any(_RESULTS.lower() in sections for sections in files):
        cause = f"this Shimadzu export has no {_RESULTS}; export the compound results too"
        raise InputError(grid.path, cause)
    injections = [_injection(grid, sections) for sections in files]
    return Export(grid.path, "Shimadzu GCMSsolution export", injections)


def _key(row: Row) -> str:
    return row.text(0).lower()


def _injection(grid: Grid, sections: Sections) -> ExportedInjection:
    start = sections["[header]"][0]
    about = [*sections["[header]"], *sections.get("[sample information]", [])]
    entries = {_key(row): row for row in about}

    def entry(*keys: str) -> str:
        return next((entries[key].text(1) for key in map(str.lower, keys) if key in entries), "")

    file = entry("Data File Name")
    if not file:
        raise grid.error(start, "", "this [Header] has no Data File Name")
    dilution = entries.get("dilution factor")
    return ExportedInjection(
        file_stem(file),
        grid.place(start),
        type=re.sub(r"^\d+:|:?\(.*\)$", "", entry("Sample Type", "Type")),  # as in 1:Standard:(I)
        level=entry("Level", "Level#"),
        file=file,
        acquired=entry("Acquired", "Analyzed"),
        dilutions=Cells(grid, [], [dilution.cell(1)]).dilutions(dilution, 1) if dilution else (),
        other_names=(entry("Sample Name"), entry("Sample ID")),
        peaks=_peaks(grid, sections.get(_RESULTS.lower(), [])),
    )


def _peaks(grid: Grid, section: list[Row]) -> list[ExportedPeak]:
    header = next((row for row in section if _key(row) == "id#"), None)
    rows = [row for row in section if header and row.number > header.number]
    for row in section:
        if _key(row) == "# of ids" and row.text(1) != str(len(rows)):
            cause = f"{row.text(1)} compounds should follow, and {len(rows)} do; is it cut short?"
            raise grid.error(row, "", cause)
    if header is None:
        return []
    name, area, rt, mass, sn = (
        column_of(header, title) for title in ("Name", "Area", "Ret.Time", "Mass", "S/N")
    )
    if name is None or area is None:
        raise grid.error(header, "", "the column Name or Area is missing")
    references = [
        [column_of(header, f"Ref.Ion{n} {title}") for title in ("m/z", "Area", "Ratio")]
        for n in range(1, _REFERENCE_IONS + 1)
    ]
    cells = Cells(grid, cells_in(rows, [area, sn]), cells_in(rows, [rt]))
    peaks = []
    for row in rows:
        main = ExportedPeak(row.text(name), grid.place(row), cells.area(row, area), row.text(mass))
        if not main.area.value:  # the time's cell may then hold a sentence
            peaks.append(main)
            continue
        peaks.append(
            replace(main, rt_s=cells.time_s(row, rt), signal_to_noise=cells.number(row, sn))
        )
        for mz, other, ratio in references:
            if other is None or not cells.number(row, mz):
                continue
            found = cells.area(row, other)
            # With a ratio from the spectrum, the ion was seen but never integrated.
            if found.value or not cells.number(row, ratio):
                peaks.append(replace(main, area=found, ion=row.text(mz), role="qualifier"))
    return peaks
