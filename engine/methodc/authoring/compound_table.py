"""Reads a lab's table of compounds."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from methodc import units
from methodc.authoring.starters import decimal
from methodc.errors import InputError
from methodc.tables.grid import Row, read_grids
from methodc.tables.headers import Table, find_table, squeezed
from methodc.tables.numbers import NO_VALUE, Numbers
from methodc.tables.peaks import read_export
from methodc.wording import listing

_QUALIFIERS = range(1, 7)
_QUALIFIER = (
    *("qualifier {}", "qualifier ion {}", "qual {}", "qual ion {}", "qualifier {} mz"),
    *("q{}", "confirming ion {}", "ref ion {}", "qualifier transition {}", "qual {} mz"),
)
_RATIO = (
    *("ratio {}", "ion ratio {}", "qualifier {} ratio", "qual {} ratio", "q{} ratio"),
    *("qualifier ratio {}", "rel resp {}", "abundance {}"),
)
_COLUMNS = {
    "name": ("compound", "compound name", "analyte", "analyte name", "component", "target name"),
    "retention time": ("rt", "ret time", "expected rt", "retention", "tr"),
    "window": ("rt window", "rt tolerance"),
    "quantitation ion": (
        *("quant ion", "quant", "quantifier", "quantifier ion", "quantification ion", "mz", "ion"),
        *("target ion", "primary ion", "quant mass", "quan mass", "quant mz", "mass", "ions"),
        *("transition", "transitions", "quantifier transition", "quant transition", "mrm"),
    ),
    "precursor": ("precursor ion", "precursor mz", "parent ion", "q1 mass"),
    "product": ("product ion", "product mz", "daughter ion", "q3 mass"),
    "qualifiers": (
        *("qualifier", "qualifier ion", "qualifier ions", "qual ion", "qual ions", "ref ions"),
        *("confirming ions", "confirmation ions", "secondary ions", "qualifier transition"),
    ),
    "ratios": ("ratio", "ion ratio", "ion ratios", "qualifier ratio", "qualifier ratios"),
    **{f"qualifier {n}": tuple(word.format(n) for word in _QUALIFIER) for n in _QUALIFIERS},
    **{f"ratio {n}": tuple(word.format(n) for word in _RATIO) for n in _QUALIFIERS},
    "internal standard": ("istd", "is", "istd name", "is name", "istd compound name", "against"),
    "type": ("compound type", "role", "kind", "istd flag"),
    "amount": ("istd conc", "istd amount", "is conc", "istd concentration", "spike amount"),
    "unit": ("units", "conc unit", "conc units"),
    "cas": ("cas no", "cas number", "cas rn", "casrn"),
    "formula": ("molecular formula", "chemical formula"),
}
_LEVEL = re.compile(r"((?:level|lvl|l|cal|cs|std)[\s_-]*\d+)\s*[(\[]?([^()\[\]]*)[)\]]?", re.I)
_YES, _NO = ("yes", "y", "x", "true", "1"), ("no", "n", "false", "0")
_KINDS = {
    **dict.fromkeys(("istd", "is", "internalstandard", "internal", "standard", *_YES), "standard"),
    **dict.fromkeys(("surrogate", "surr", "ss"), "surrogate"),
    **dict.fromkeys(("", "target", "analyte", "native", "compound", *_NO), "analyte"),
}
_ARROW = re.compile(r"\s*(?:-*>|→)\s*")
_ION = re.compile(r"(\d+(?:\.\d+)?)(?:>(\d+(?:\.\d+)?))?(?:\((\d+(?:\.\d+)?)%?\))?")


@dataclass
class Compound:
    """Quantities are text with their unit, if the table gives one. Empty means not given."""

    label: str
    kind: str = "analyte"
    at: str = ""
    window: str = ""
    ions: list[tuple[str, float | None]] = field(default_factory=list)  # with the ratio in %
    lacks_first_ion: bool = False
    against: str = ""
    amount: str = ""
    cas: str = ""
    formula: str = ""
    levels: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class CompoundTable:
    compounds: list[Compound]
    unused: list[str]  # headers
    has_time_unit: bool
    ratios_are_percent: bool


def read_compounds(path: Path, sheet: str | None = None) -> CompoundTable:
    if export := read_export(path, sheet):
        cause = f"this is a peak table ({export.format}); `methodc inspect` lists its compounds"
        raise InputError(path, cause)
    wanted = {"retention time", "quantitation ion", "product"}
    found = (
        find_table(grid, _COLUMNS, lambda names: "name" in names and bool(wanted & set(names)))
        for grid in read_grids(path, sheet)
    )
    tables = [table for table in found if table]
    if not tables:
        cause = "a compound table has a column `name`, and `retention time` or `quantitation ion`"
        raise InputError(path, f"this is not a method, a run or a compound table; {cause}")
    if len(tables) > 1:
        sheets = listing(table.grid.sheet for table in tables)
        raise InputError(path, f"the sheets {sheets} list compounds; choose one with --sheet")
    return _Reader(tables[0]).read()


class _Reader:
    def __init__(self, table: Table) -> None:
        self.table = table
        titles = {i: table.header.text(i) for i in range(len(table.header.cells))}
        self.levels = {i: m for i, title in titles.items() if (m := _LEVEL.fullmatch(title))}
        self.levels = {i: m for i, m in self.levels.items() if not m[2] or units.find_unit(m[2])}
        numeric = [table.columns.get(name) for name in ("retention time", "window", "amount")]
        cells = [row.cell(i) for row in table.rows for i in (*numeric, *self.levels)]
        self.numbers = Numbers(table.grid, cells)
        self.has_commas = any(re.search(r"\d,\d", str(cell)) for cell in cells)

    def read(self) -> CompoundTable:
        table, compounds = self.table, dict[str, Compound]()
        for row in table.rows:
            compound = self._compound(row)
            if not compound.label:
                raise table.grid.error(row, "name", "this row has no name")
            if squeezed(compound.label) in ("total", "totals", "sum", "mean", "average"):
                cause = f"`{compound.label}` is not a compound; remove this row"
                raise table.grid.error(row, "name", cause)
            earlier = compounds.setdefault(compound.label, compound)
            if earlier is not compound:  # a row for each transition
                if compound.at not in ("", earlier.at) or compound.ions[:1] == earlier.ions[:1]:
                    raise table.grid.error(row, "name", f"`{compound.label}` is listed twice")
                earlier.ions += compound.ions
        if not compounds:
            raise InputError(table.grid.path, "the table has a header, but no compounds")
        used = {match[0] for match in self.levels.values()}
        ratios = [ratio for c in compounds.values() for _, ratio in c.ions if ratio]
        marked = any(unit == "%" for name, unit in table.units.items() if name.startswith("ratio"))
        return CompoundTable(
            list(compounds.values()),
            [title for title in table.unknown if title not in used],
            bool(table.units.get("retention time")),
            marked or max(ratios, default=100) > 5,
        )

    def _text(self, row: Row, name: str) -> str:
        text = self.table.text(row, name)
        return "" if text.casefold() in NO_VALUE else text

    def _compound(self, row: Row) -> Compound:
        word, against = self._text(row, "type"), self._text(row, "internal standard")
        if (kind := _KINDS.get(squeezed(word))) is None:
            cause = f"`{word}` is not a type; use `target`, `ISTD` or `surrogate`"
            raise self.table.grid.error(row, "type", cause)
        if against.casefold() in (*_YES[:-1], *_NO):
            kind, against = "standard" if against.casefold() in _YES else kind, ""
        columns, unit = self.table.columns, self._text(row, "unit")

        def quantity(name: str, default: str) -> str:
            given = self.table.units.get(name) or default
            return self._quantity(row, columns.get(name), name, given)

        first = self._first_ions(row)
        levels = {m[1]: self._quantity(row, i, m[1], m[2] or unit) for i, m in self.levels.items()}
        return Compound(
            self.table.name(row, "name"),
            kind,
            quantity("retention time", "min"),
            quantity("window", self.table.units.get("retention time") or "min"),
            first + self._qualifiers(row),
            not first,
            against,
            quantity("amount", unit),
            self._text(row, "cas"),
            self._text(row, "formula").replace(" ", ""),
            levels,
        )

    def _quantity(self, row: Row, column: int | None, name: str, unit: str) -> str:
        if not (found := self.numbers.with_unit(row, column, name)):
            return ""
        written = found[1] or unit
        known = units.find_unit(written)
        if written and not known:
            raise self.table.grid.error(row, name, f"`{written}` is not a unit that methodc knows")
        return f"{decimal(found[0])} {known.symbol if known else ''}".strip()

    def _first_ions(self, row: Row) -> list[tuple[str, float | None]]:
        if products := self._ions(row, "product"):
            precursors = self._ions(row, "precursor")
            if len(precursors) != 1:
                raise self.table.grid.error(row, "precursor", "a product needs one precursor")
            return [(f"{precursors[0][0]} -> {mz}", ratio) for mz, ratio in products]
        return self._ions(row, "quantitation ion")

    def _qualifiers(self, row: Row) -> list[tuple[str, float | None]]:
        found: list[tuple[str, float | None]] = []
        numbered = ((f"qualifier {n}", f"ratio {n}") for n in _QUALIFIERS)
        for ion_column, ratio_column in (("qualifiers", "ratios"), *numbered):
            ions, ratios = self._ions(row, ion_column), self._ions(row, ratio_column)
            if ratios and (len(ratios) != len(ions) or any(">" in r for r, _ in ratios)):
                cause = f"give one ratio for each ion of the column `{ion_column}`"
                raise self.table.grid.error(row, ratio_column, cause)
            if ratios:
                ions = [(mz, float(r)) for (mz, _), (r, _) in zip(ions, ratios, strict=True)]
            found += ions
        if self._text(row, "product"):
            precursor = self._ions(row, "precursor")[0][0]
            return [(mz if ">" in mz else f"{precursor} -> {mz}", ratio) for mz, ratio in found]
        return found

    def _ions(self, row: Row, column: str) -> list[tuple[str, float | None]]:
        """Reads `129, 127`, `129 (11); 127 (13)` and `362 > 327`, and lists of ratios too."""
        cell = self._text(row, column)
        text = re.sub(r"\s+(?=\()|\s*%|m/z", "", _ARROW.sub(">", cell))
        if re.search(r"\d,\d", text):
            is_list = column in ("qualifiers", "ratios") and not re.search(r"\d,\d\b", text)
            if self.has_commas and (not is_list or ";" in text or ", " in text):
                text = re.sub(r"(?<=\d),(?=\d)", ".", text)
            elif self.has_commas or not (is_list or "." in text):
                cause = f"`{cell}` could be one number or two; use a decimal point, or a space"
                raise self.table.grid.error(row, column, f"{cause} after the comma")
        ions = []
        for part in filter(None, re.split(r"[\s,;/|]+", text)):
            if not (match := _ION.fullmatch(part)):
                raise self.table.grid.error(row, column, f"`{cell}` is not a list of numbers")
            masses = " -> ".join(decimal(float(mz)) for mz in match.group(1, 2) if mz)
            ions.append((masses, float(match[3]) if match[3] else None))
        return ions
