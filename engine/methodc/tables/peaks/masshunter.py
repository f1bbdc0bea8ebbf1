"""The batch table of Agilent MassHunter Quantitative Analysis, as CSV or XLSX.

It has two header rows. The upper names groups of columns, such as `Sample` or `Pyrene Results`.
"""

import re
from dataclasses import dataclass, field, replace
from typing import Literal

from methodc.doubts.catalogue.inputs import LEFT_ASIDE
from methodc.tables.grid import Grid, Row
from methodc.tables.peaks.cells import Cells, cells_in, column_of
from methodc.tables.peaks.export import Export, ExportedInjection, ExportedPeak, file_stem
from methodc.tables.rows import check_size

_FORMAT = "MassHunter table"
_GROUP = re.compile(r"(.+) (?:Method|Results)")
_QUALIFIER = re.compile(r"(?:ISTD )?Qualifier ?(?:\((.*)\)|\d*)")
_OWN_WORD = re.compile(
    r"\b(istd)\b|^sample$|^compound(?= method$| results$)|\bqualifier|(?<= )(?:method|results)$",
    re.IGNORECASE,
)
_TITLES = {
    "name": ("Name",),
    "area": ("Area", "Resp.", "Response"),
    "rt": ("RT",),
    "sn": ("S/N",),
    "ratio": ("Ratio",),
    "stated": ("Exp. Conc.",),
    "cas": ("CAS#",),
    "transition": ("Transition",),
    "precursor": ("Precursor Ion",),
    "product": ("Product Ion", "MZ"),
    "width": ("FWHM", "Width"),
    "found": ("Final Conc.", "Calc. Conc."),
}


@dataclass
class _Group:
    """The columns of one compound, qualifier or sample."""

    title: str
    method: list[int] = field(default_factory=list)
    results: list[int] = field(default_factory=list)
    column: dict[str, int | None] = field(default_factory=dict)


def read(grid: Grid) -> Export | None:
    for index, upper in enumerate(grid.rows[:-1][:30]):
        titles = [_title(upper, i) for i in range(len(upper.cells))]
        by_sample = "Sample" in titles and any(title.endswith(" Results") for title in titles)
        if by_sample or "Compound Method" in titles:
            sheet = _Sheet(grid, index)
            return sheet.by_sample() if by_sample else sheet.by_compound()
    return None


def _title(upper: Row, column: int) -> str:
    """Gives a group's title, with MassHunter's own words and brackets as it spells them."""
    title = upper.text(column).replace("（", "(").replace("）", ")")
    return _OWN_WORD.sub(lambda word: word[0].upper() if word[1] else word[0].title(), title)


def _groups(upper: Row, lower: Row) -> list[_Group]:
    groups: list[_Group] = []
    columns: list[int] = []
    for i in range(len(lower.cells)):
        if title := _title(upper, i):
            name = match[1] if (match := _GROUP.fullmatch(title)) else title
            is_method = title.endswith(" Method")
            if not groups or groups[-1].title != name or groups[-1].results or is_method:
                groups.append(_Group(name))
            columns = groups[-1].method if is_method else groups[-1].results
        columns.append(i)
    for group in groups:
        for name, titles in _TITLES.items():
            # The method's RT and Ratio are those expected, not those found.
            measured = name in ("area", "rt", "sn", "ratio")
            among = group.results if measured else group.method + group.results
            group.column[name] = column_of(lower, *titles, among=among)
    return groups


class _Sheet:
    def __init__(self, grid: Grid, index: int) -> None:
        upper, self._header, *rows = grid.rows[index:]
        check_size(grid.path, cells=len(rows) * len(self._header.cells))
        self._grid = grid
        self._rows = [row for row in rows if row.cells not in (upper.cells, self._header.cells)]
        self._groups = _groups(upper, self._header)
        if all(group.column["area"] is None for group in self._groups):
            cause = "this MassHunter table has no Area or Resp. column; add one and export again"
            raise grid.error(self._header, "", cause)
        for row in self._rows:
            if any(row.cells[len(self._header.cells) :]):
                cause = "this row has more cells than the header; is there a stray comma?"
                raise grid.error(row, "", cause)
        numeric = ("area", "sn", "stated", "width", "found")
        numbers = cells_in(self._rows, (g.column[n] for g in self._groups for n in numeric))
        times = cells_in(self._rows, (group.column["rt"] for group in self._groups))
        self._cells = Cells(grid, numbers, times)

    def by_sample(self) -> Export:
        sample = next(group for group in self._groups if group.title == "Sample")
        others = [group for group in self._groups if group is not sample]
        is_long = any(group.title == "Compound" for group in others)
        injections: dict[object, ExportedInjection] = {}
        for row in self._rows:
            injection = self._injection(row, sample.results)
            key = (injection.name, injection.file, injection.acquired) if is_long else row.number
            injections.setdefault(key, injection).peaks += self._peaks(row, others)
        for injection in injections.values():
            injection.peaks = _without_repeats(injection.peaks)
        return Export(self._grid.path, _FORMAT, list(injections.values()))

    def by_compound(self) -> Export:
        method = next(group for group in self._groups if group.title == "Compound")
        injections, unread = [], []
        for group in self._groups:
            if group is method:
                continue
            if group.column["area"] is None or re.match(r"(Qualifier|ISTD)\b", group.title):
                unread.append(group.title)
                continue
            known = {name: i for name, i in method.column.items() if i is not None}
            joined = replace(method, column=group.column | known)
            peaks = [peak for row in self._rows for peak in self._peaks(row, [joined])]
            place = self._grid.place(self._header, group.title)
            injections.append(ExportedInjection(group.title, place, file=group.title, peaks=peaks))
        doubts = [LEFT_ASIDE(case="columns", columns=list(dict.fromkeys(unread)))] * bool(unread)
        return Export(self._grid.path, _FORMAT, injections, doubts)

    def _injection(self, row: Row, columns: list[int]) -> ExportedInjection:
        def at(*titles: str) -> int | None:
            return column_of(self._header, *titles, among=columns)

        file = row.text(at("Data File"))
        name = self._grid.name(row, at("Name"), "Name") or file_stem(file)
        if not name:
            raise self._grid.error(row, "Name", "this row has no sample name or data file")
        return ExportedInjection(
            name,
            self._grid.place(row),
            type=row.text(at("Type")),
            level=row.text(at("Level")),
            file=file,
            acquired=row.text(at("Acq. Date-Time")),
            dilutions=self._cells.dilutions(row, at("Dil.", "Dilution")),
        )

    def _peaks(self, row: Row, groups: list[_Group]) -> list[ExportedPeak]:
        peaks: list[ExportedPeak] = []
        parent = None
        for group in groups:
            if qualifier := _QUALIFIER.fullmatch(group.title):
                if parent and (peak := self._qualifier(row, group, parent, qualifier[1] or "")):
                    peaks.append(peak)
                continue
            is_general = group.title in ("Compound", "ISTD")
            name = row.text(group.column["name"]) if is_general else group.title
            parent = self._peak(row, group, name, "quantifier") if name else None
            peaks += [parent] if parent else []
        return peaks

    def _qualifier(
        self, row: Row, group: _Group, parent: ExportedPeak, ion: str
    ) -> ExportedPeak | None:
        peak = self._peak(row, group, parent.compound, "qualifier")
        percent = self._cells.number(row, group.column["ratio"])
        if peak is None and percent is not None and parent.area.value:
            area = replace(parent.area, value=parent.area.value * percent / 100)
            peak = ExportedPeak(parent.compound, parent.place, area, role="qualifier")
        ion = ion or self._ion(row, group)
        return replace(peak, ion=ion) if peak and ion else None

    def _peak(
        self, row: Row, group: _Group, compound: str, role: Literal["quantifier", "qualifier"]
    ) -> ExportedPeak | None:
        column = group.column
        if column["area"] is None:
            return None
        return ExportedPeak(
            compound,
            self._grid.place(row),
            self._cells.area(row, column["area"]),
            self._ion(row, group),
            role,
            rt_s=self._cells.time_s(row, column["rt"]),
            signal_to_noise=self._cells.number(row, column["sn"]),
            cas=row.text(column["cas"]),
            stated=self._cells.number(row, column["stated"]),
        )

    def _ion(self, row: Row, group: _Group) -> str:
        masses = (row.text(group.column[name]) for name in ("precursor", "product"))
        written = " -> ".join(mass for mass in masses if mass.strip("0.,"))
        return row.text(group.column["transition"]) or written


def _without_repeats(peaks: list[ExportedPeak]) -> list[ExportedPeak]:
    """Drops the peaks that repeat an earlier one.

    An internal standard's columns stand again after each compound that uses it.
    """
    first: dict[object, ExportedPeak] = {}
    for peak in peaks:
        first.setdefault((peak.compound, peak.ion, peak.role, peak.area, peak.rt_s), peak)
    return list(first.values())
