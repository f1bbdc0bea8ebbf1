"""The sequence table: what each injection is."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from methodc import units
from methodc.doubts.catalogue import inputs as of_inputs
from methodc.doubts.record import Doubt
from methodc.errors import InputError, raise_all
from methodc.plan.base import Amount
from methodc.plan.method import Method
from methodc.results.samples import SAMPLE_TYPES, Role, Sample, SampleType
from methodc.tables.dates import DateError, read_dates
from methodc.tables.grid import Grid, Row
from methodc.tables.headers import Table, find_table, squeezed, unheaded
from methodc.tables.numbers import NO_VALUE, Numbers
from methodc.tables.rows import formula_fault
from methodc.tables.spiked_columns import SPIKED, spiked_columns
from methodc.textfiles import Spellings, plain_name
from methodc.wording import closest, listing, suggest

MOST_SAMPLES = 10_000
MOST_ERRORS = 100  # reading stops here
COLUMNS = {
    "sample": ("sample name", "name", "sample id", "id"),
    "file": ("file name", "data file", "path", "file path", "raw file", "data file name"),
    "type": ("sample type", "kind"),
    "level": ("cal level", "calibration level", "level name"),
    "dilution": ("dilution factor", "dil", "df", "dil factor"),
    "extract_volume": ("final volume", "extract vol", "final extract volume", "final vol"),
    "sample_amount": (
        "weight",
        "sample weight",
        "sample mass",
        "sample volume",
        "sample size",
        "sample wt",
        "sample vol",
    ),
    "moisture": ("moisture content", "water content", "percent moisture"),
    "parent": ("parent sample",),
    "prep_batch": ("extraction batch", "preparation batch"),
    "acquired": (
        "acquired at",
        "acq date time",
        "injected",
        "injection time",
        "date time",
        "acquisition time",
        "acquisition date",
        "date acquired",
        "injection date",
    ),
}
_NUMERIC = ("dilution", "extract_volume", "sample_amount", "moisture")
REMARKS = ("comment", "comments", "note", "notes", "remarks", "vial", "position", "description")
_TYPE_WORDS: dict[str, SampleType] = {
    **{word: word for word in SAMPLE_TYPES},
    **dict.fromkeys(("cal", "calib", "calibrator", "standard", "std", "ical"), "calibration"),
    **dict.fromkeys(("qc", "cc", "ccv", "checkstandard", "ver"), "check"),
    **dict.fromkeys(("blk", "matrixblank"), "blank"),
    **dict.fromkeys(("unknown", "unk", "analyte"), "sample"),
    **dict.fromkeys(("dup", "msd", "lcsd"), "duplicate"),
    **dict.fromkeys(("rep",), "replicate"),
    **dict.fromkeys(("tunecheck",), "tune"),
}
# The words that say more than the type.
_ROLE_WORDS: dict[str, tuple[SampleType, Role]] = {
    **dict.fromkeys(("icv", "secondsource"), ("check", "second_source")),
    **dict.fromkeys(("methodblank", "mb"), ("blank", "method_blank")),
    **dict.fromkeys(("solventblank", "instrumentblank", "doubleblank"), ("blank", "solvent_blank")),
    **dict.fromkeys(("lcs", "opr", "controlspike"), ("spike", "control_spike")),
    **dict.fromkeys(("matrixspike", "ms"), ("spike", "matrix_spike")),
}


@dataclass(frozen=True)
class SequenceRow:
    sample: Sample
    place: str


@dataclass(frozen=True)
class Sequence:
    path: Path
    rows: list[SequenceRow]
    doubts: list[Doubt]  # but for those about one row
    titles: list[str]
    has_files: bool


def sample_type(word: str) -> SampleType | None:
    key = squeezed(word)
    return _ROLE_WORDS[key][0] if key in _ROLE_WORDS else _TYPE_WORDS.get(key)


def stated_role(word: str) -> Role | None:
    key = squeezed(word)
    return _ROLE_WORDS[key][1] if key in _ROLE_WORDS else None


def columns_for(method: Method) -> dict[str, tuple[str, ...]]:
    """Each column that a sequence may have with this method, with its other headings."""
    spiked = {name: (" ".join(name.split()[::-1]),) for name in spiked_columns(method)}
    return spiked | {declared.name: (declared.label,) for declared in method.inputs} | COLUMNS


def default_inputs(method: Method) -> dict[str, Amount | str]:
    return {own.name: own.default for own in method.inputs if own.default is not None}


def _is_header(columns: Collection[str]) -> bool:
    return "sample" in columns or "file" in columns


def read_sequence(grid: Grid, method: Method) -> Sequence | None:
    """Reads a grid as a sequence, or gives None if it is not one.

    Every faulty row is reported at once.
    """
    columns = columns_for(method)
    table = find_table(grid, columns, _is_header)
    if table is None or _is_row_of_data(table):
        return None
    if not table.rows:
        raise grid.error(table.header, "", "there are no samples under this header")
    if len(table.rows) > MOST_SAMPLES:
        raise InputError(grid.path, f"this is past a sequence's limit of {MOST_SAMPLES:,} samples")
    reader = RowReader(table, method)
    rows, errors = [], []
    for row in table.rows:
        try:
            rows.append(reader.read(row))
        except InputError as error:
            errors.append(error)
        if len(errors) == MOST_ERRORS:
            break
    raise_all(errors or _clashes(grid.path, rows))
    unknown = [title for title in table.unknown if squeezed(title) not in REMARKS]
    _refuse_misspelt(table, unknown, columns)
    doubts = [*unused_columns(table, unknown, [row.sample.name for row in rows]), *grid.doubts()]
    titles = [title for i in range(len(table.header.cells)) if (title := table.header.text(i))]
    return Sequence(grid.path, _with_dates(table, rows), doubts, titles, "file" in table.columns)


def _is_row_of_data(table: Table) -> bool:
    """Says whether the row that was taken for the header is really a row of data.

    Under headings in another language, a row whose type is `sample` passes for the header.
    """
    above = [row for row in table.grid.rows if row.number < table.header.number]
    is_lone = list(table.columns) == ["sample"] and table.columns["sample"] > 0
    return is_lone and bool(above) and len(above[-1].cells) >= len(table.header.cells)


def _refuse_misspelt(table: Table, titles: list[str], columns: Collection[str]) -> None:
    """Refuses an unknown heading that is nearly the name of a column that the table lacks.

    A misspelt `dilution` would change every result.
    """
    for title in titles:
        near = closest(title.split("(")[0].strip(), columns, cutoff=0.8)
        if near and near not in table.columns and not near.startswith(SPIKED):
            cause = f"unknown column `{title}`; did you mean `{near}`? If not, rename it"
            raise table.grid.error(table.header, "", cause)


def unused_columns(table: Table, titles: list[str], names: list[str] | None = None) -> list[Doubt]:
    """A doubt on the samples that have something in these columns. `names` are the rows'."""
    header = table.header
    places = [i for i in range(len(header.cells)) if header.text(i) in titles]
    places = [i for i in places if i not in table.columns.values()]
    filled = [i for i in places if any(row.text(i) for row in table.rows)] + unheaded(table)
    if not filled:
        return [of_inputs.LEFT_ASIDE(case="columns", columns=titles)] * bool(titles)
    names = names or [table.text(row, "sample") for row in table.rows]
    rows = zip(names, table.rows, strict=True)
    samples = list(dict.fromkeys(n for n, row in rows if any(row.text(i) for i in filled)))
    columns = [header.text(i) or f"number {i + 1} (no heading)" for i in filled]
    file = table.grid.path.name
    return [of_inputs.COLUMN_NOT_USED(case="unknown", file=file, columns=columns, samples=samples)]


def _with_dates(table: Table, rows: list[SequenceRow]) -> list[SequenceRow]:
    texts = [table.text(row, "acquired") for row in table.rows]
    try:
        dates = read_dates(["" if text.casefold() in NO_VALUE else text for text in texts])
    except DateError as error:
        raise table.grid.error(table.rows[error.index], "acquired", str(error)) from None
    pairs = zip(rows, dates, strict=True)
    return [replace(row, sample=replace(row.sample, acquired_at=at)) for row, at in pairs]


def _clashes(path: Path, rows: list[SequenceRow]) -> list[InputError]:
    first: dict[str, SequenceRow] = {}
    errors = []
    for row in rows:
        earlier = first.setdefault(plain_name(row.sample.name), row)
        if earlier is not row:
            cause = f"the sample `{row.sample.name}` is also on {earlier.place}; names must differ"
            errors.append(InputError(path, cause, row.place))
    return errors


class RowReader:
    def __init__(self, table: Table, method: Method) -> None:
        self._table, self._method = table, method
        self._spiked = {n: t for n, t in spiked_columns(method).items() if n in table.columns}
        self._declared = {own.name: own.unit for own in method.inputs}
        self._traced = columns_for(method).keys() - {"sample", "file"}
        self._levels = Spellings(level.label for level in method.levels)
        names = (
            *_NUMERIC,
            *self._spiked,
            *(own.name for own in method.inputs if own.type == "number"),
        )
        numeric = [table.columns[name] for name in names if name in table.columns]
        self._numbers = Numbers(table.grid, (r.cell(i) for r in table.rows for i in numeric))

    def read(self, row: Row) -> SequenceRow:
        table = self._table
        file = self._name(row, "file").strip('"“”')
        name = table.name(row, "sample")
        if not name and "sample" not in table.columns:
            name = Path(file.replace("\\", "/")).stem
        if not name:
            raise table.grid.error(row, "sample", "this row has no sample name")
        word = self._name(row, "type")
        type = sample_type(word or "sample")
        if type is None:
            help = suggest(word, (*SAMPLE_TYPES, "ICV", "LCS", "MS", "MSD"))
            raise table.grid.error(row, "type", f"`{word}` is not a sample type; {help}")
        sample = Sample(
            name,
            type,
            level=self._level(row),
            file=file or None,
            role=stated_role(word),
            inputs=default_inputs(self._method),
        )
        return SequenceRow(self.prepared(row, sample), table.grid.place(row))

    def prepared(self, row: Row, sample: Sample) -> Sample:
        """The sample with this row's preparation and inputs, and where each of them is from."""
        table = self._table
        gaps = list(self._gaps(row, sample.type))
        source = f"{table.grid.path.name}, {table.grid.place(row)}"
        given = [name for name in table.columns if name in self._traced and self._text(row, name)]
        return replace(
            sample,
            dilution=self._dilution(row),
            extract_volume=self._amount(row, "extract_volume", "mL", units.VOLUME),
            sample_amount=self._amount(row, "sample_amount", "g", units.MASS, units.VOLUME),
            moisture=self._moisture(row),
            parent=self._name(row, "parent") or None,
            prep_batch=self._text(row, "prep_batch") or None,
            inputs=sample.inputs | self._inputs(row),
            spiked=self._masses(row),
            sources=sample.sources | dict.fromkeys(given, source),
        ).doubted(*gaps)

    def _masses(self, row: Row) -> dict[str, Amount]:
        masses = {}
        for column, targets in self._spiked.items():
            if not self._text(row, column):
                continue
            if not targets:
                cause = (
                    "the method has no one spiked mass for this to replace; head it `spiked NAME`"
                )
                raise self._table.grid.error(
                    row, column, f"{cause}, with a target's or group's name"
                )
            mass = self._amount(row, column, "ng", units.MASS, units.MOLES)
            for target in (self._method.target[name] for name in targets):
                assert mass and target.amount
                if mass.dimension.times(units.VOLUME, -1) != target.amount.dimension:
                    cause = f"{mass} in a volume of extract does not give {target.amount.unit}"
                    raise self._table.grid.error(row, column, cause)
                masses[target.name] = mass
            if len({self._method.target[name].spiked for name in targets}) > 1:
                cause = "the method spikes these with different masses; give each a column"
                raise self._table.grid.error(row, column, cause)
        return masses

    def _gaps(self, row: Row, type: SampleType) -> Iterator[Doubt]:
        """Doubts or refuses the row's cells that say "no value" for a factor or an input.

        An empty cell leaves a step out. `n/a` may mean that too, or that nobody knows.
        """
        inputs = (i.name for i in self._method.inputs if i.default is not None)
        for name in (*_NUMERIC, *inputs):
            text = self._table.text(row, name)
            if cause := formula_fault(text):
                raise self._table.grid.error(row, name, cause)
            if not text or text.casefold() not in NO_VALUE:
                continue
            if name not in _NUMERIC or type == "blank":
                yield of_inputs.NO_VALUE(file=self._table.grid.path.name, column=name, text=text)
            elif type not in ("calibration", "check", "tune"):
                cause = f"`{text}` is not a number; give one, or empty the cell if none applies"
                raise self._table.grid.error(row, name, cause)

    def _name(self, row: Row, column: str) -> str:
        return self._table.name(row, column) if self._text(row, column) else ""

    def _inputs(self, row: Row) -> dict[str, Amount | str]:
        inputs: dict[str, Amount | str] = {}
        for declared in self._method.inputs:
            name, grid = declared.name, self._table.grid
            if declared.type == "text":
                inputs |= {name: text} if (text := self._text(row, name)) else {}
            elif amount := self._measured(row, name, ""):
                amount = amount if amount.unit else Amount(value=amount.value, unit=declared.unit)
                if not units.are_alike(amount.unit, declared.unit):
                    wanted = declared.unit or "a plain number"
                    raise grid.error(row, name, f"{amount} cannot be converted to {wanted}")
                if declared.allowed and not declared.allowed.holds(amount):
                    raise grid.error(row, name, f"{amount} is outside {declared.allowed}")
                inputs[name] = Amount(value=amount.to(declared.unit), unit=declared.unit)
        return inputs

    def _text(self, row: Row, name: str) -> str:
        text = self._table.text(row, name)
        return "" if text.casefold() in NO_VALUE else text

    def _level(self, row: Row) -> str | None:
        word = self._name(row, "level")
        if not word:
            return None
        if level := self._method.find_level(self._levels.find(word) or word):
            return level.name
        help = suggest(word, self._method.level, "the method declares none")
        raise self._table.grid.error(row, "level", f"there is no level called `{word}`; {help}")

    def _dilution(self, row: Row) -> float | None:
        found = self._numbers.with_unit(row, self._table.columns.get("dilution"), "dilution")
        if found and (unit := self._table.units["dilution"]) and units.find_unit(unit):
            cause = f"a dilution is a factor, and is not in {unit}; write 10 for tenfold"
            raise self._table.grid.error(row, "dilution", cause)
        if found and (found[0] <= 0 or found[1].lower() not in ("", "x", "×")):
            cause = f"`{self._table.text(row, 'dilution')}` is not a dilution; write 10 for tenfold"
            raise self._table.grid.error(row, "dilution", cause)
        return found[0] if found else None

    def _measured(self, row: Row, name: str, usual: str) -> Amount | None:
        """Reads a cell as an amount. A unit in the cell wins over one in the header."""
        found = self._numbers.with_unit(row, self._table.columns.get(name), name)
        if found is None:
            return None
        written = found[1] or self._table.units[name]
        unit = units.find_unit(written)
        if unit is None:
            raise self._table.grid.error(row, name, f"unknown unit `{written}`")
        if usual and not unit.symbol:
            cause = f"{found[0]:g} has no unit; head the column `{name} ({usual})`"
            raise self._table.grid.error(row, name, cause)
        is_number = not isinstance(row.cell(self._table.columns[name]), str)
        could_be_percent = "%" in (unit.symbol, self._declared.get(name)) and 0 < found[0] <= 1
        if self._table.grid.hides_percent and is_number and could_be_percent:
            cause = f"this could be {found[0]:g} % or {100 * found[0]:g} %; save it as XLSX"
            raise self._table.grid.error(row, name, cause)
        return Amount(value=found[0], unit=unit.symbol)

    def _amount(self, row: Row, name: str, usual: str, *allowed: units.Dimension) -> Amount | None:
        amount = self._measured(row, name, usual)
        if amount and (amount.dimension not in allowed or "/" in amount.unit or "M" in amount.unit):
            wanted = listing((dimension.describe() for dimension in allowed), "or")
            raise self._table.grid.error(row, name, f"{amount} is not {wanted}")
        if amount and amount.value <= 0:
            raise self._table.grid.error(row, name, f"it cannot be {amount}; leave it empty")
        return amount

    def _moisture(self, row: Row) -> float | None:
        amount = self._measured(row, "moisture", "%")
        if amount and (amount.unit != "%" or not 0 <= amount.value < 100):
            cause = f"{amount} is not a share of the wet weight, from 0 to under 100 %"
            raise self._table.grid.error(row, "moisture", cause)
        return amount.value / 100 if amount else None
