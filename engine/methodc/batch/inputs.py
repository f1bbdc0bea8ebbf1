"""Sorts out the inputs of a batch, by content."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from methodc.batch.edit_files import WORKBOOK_ENDINGS, doubt_stray_edits, edits_beside
from methodc.batch.edits import check_edits
from methodc.batch.injections import Injection, join_injections, moved_runs
from methodc.batch.saved_calibration import Saved, load_calibration
from methodc.doubts.catalogue.inputs import COLUMN_NOT_USED
from methodc.doubts.record import Doubt
from methodc.errors import InputError
from methodc.plan.file import Plan
from methodc.plan.method import Method
from methodc.readers.registry import find_runs, fingerprint, is_run
from methodc.results.batch import InputFile
from methodc.results.edits import Edit, Withdrawal
from methodc.results.file import is_results
from methodc.tables import sequence
from methodc.tables.edits import read_edits
from methodc.tables.grid import Grid, read_grids
from methodc.tables.headers import find_table, likely_titles
from methodc.tables.peaks import PeakTable, read_peak_table
from methodc.tables.undoing import in_force
from methodc.textfiles import Spellings, name_key
from methodc.wording import listing


@dataclass
class Inputs:
    given: Sequence[Path] = field(default=(), kw_only=True)  # as named, and the next two with them
    sheet: str | None = field(default=None, kw_only=True)
    calibration: Path | None = field(default=None, kw_only=True)
    injections: list[Injection] = field(default_factory=list)
    lines: list[Edit] = field(default_factory=list)  # of every edits table
    edits: list[Edit] = field(default_factory=list)  # those in force
    withdrawals: list[Withdrawal] = field(default_factory=list)
    saved: Saved = field(default_factory=Saved)
    files: dict[Path, InputFile] = field(default_factory=dict)  # all but the runs
    doubts: list[Doubt] = field(default_factory=list)  # but for those about one injection

    @property
    def paths(self) -> list[Path]:
        return [*self.files, *(injection.path for injection in self.injections if injection.path)]

    def record(self, path: Path, role: str) -> None:
        self.files[path.resolve()] = InputFile(path.name, role, fingerprint(path))


def gather_inputs(
    plan: Plan,
    paths: Sequence[Path],
    sheet: str | None = None,
    calibration: Path | None = None,
    unsaved: Mapping[Path, Grid] | None = None,
) -> Inputs:
    """Reads a batch's inputs, by content, into injections, edits and a saved calibration.

    `unsaved` has sequences to be tried in place of their files.
    """
    inputs, method = Inputs(given=paths, sheet=sheet, calibration=calibration), plan.method
    runs: list[Path] = []
    sequences: list[sequence.Sequence] = []
    tables: list[tuple[Path, PeakTable]] = []
    saved = [calibration] if calibration else []
    for path in dict.fromkeys(paths):
        if unsaved and path in unsaved:
            sequences += _read_own_tables(method, path, [unsaved[path]], inputs)
        elif not path.exists():
            raise InputError(path, "there is no such file or folder")
        elif is_run(path):
            runs.append(path)
        elif path.is_dir():
            runs += _runs_in(path)
        elif is_results(path):
            saved.append(path)
        elif table := read_peak_table(path, method, sheet):
            tables.append((path, table))
            inputs.record(path, "peak table")
            if table.sheet and not sheet:
                inputs.doubts += _read_other_sheets(method, path, table.sheet, inputs)
        else:
            found = _read_own_tables(method, path, read_grids(path), inputs)
            inputs.record(path, "sequence" if found else "edits")
            sequences += found
    if sheet and not any(path.suffix.lower() in WORKBOOK_ENDINGS for path in paths):
        raise InputError(paths[0], "--sheet is for a workbook, and no input is one")
    _read_edits_beside(method, [s.path for s in sequences], [p for p, _ in tables], runs, inputs)
    if len(saved) > 1:
        raise InputError(saved[1], "only one saved calibration can be used")
    for path in saved:
        inputs.saved = load_calibration(path, plan)
        inputs.doubts += inputs.saved.remarks
        inputs.record(path / "results.json" if path.is_dir() else path, "calibration")
    inputs.injections, of_tables = join_injections(method, sequences, tables, runs)
    if not inputs.injections:
        raise InputError(paths[0], "the inputs hold no sequence, run or peak table")
    inputs.doubts += [doubt for each in sequences for doubt in each.doubts]
    inputs.doubts += [*of_tables, *moved_runs(inputs.injections)]
    return with_lines(inputs, inputs.lines, method)


def with_lines(inputs: Inputs, lines: Sequence[Edit], method: Method) -> Inputs:
    """Gives the inputs with these lines of edits, or refuses those that do not fit the batch."""
    samples = {injection.sample.name: injection.sample for injection in inputs.injections}
    names = Spellings(samples)
    lines = [replace(line, sample=names.find(line.sample) or line.sample) for line in lines]
    edits, withdrawals = in_force(lines)
    raw = {injection.sample.name for injection in inputs.injections if injection.path}
    check_edits(edits, samples, raw, method)
    return replace(inputs, lines=lines, edits=edits, withdrawals=withdrawals)


def _runs_in(folder: Path) -> list[Path]:
    if runs := find_runs(folder):
        return runs
    raise InputError(folder, "this folder holds no instrument runs")


def _read_own_tables(
    method: Method, path: Path, grids: Sequence[Grid], inputs: Inputs
) -> list[sequence.Sequence]:
    """Reads a sequence, edits, or a workbook with a sheet of each, and gives the sequence.

    The edits go into `inputs`.
    """
    sequences, has_edits = [], False
    for grid in grids:
        edits = read_edits(grid, method)
        if edits is not None:
            inputs.lines += edits
            has_edits = True
        elif found := sequence.read_sequence(grid, method):
            sequences.append((name_key(grid.sheet), found))
    chosen = [found for name, found in sequences if name == name_key(inputs.sheet or "")]
    chosen = chosen or [found for _, found in sequences]
    if len(chosen) > 1:
        raise InputError(path, "more than one sheet is a sequence; choose one with --sheet")
    if not chosen and not has_edits:
        titles = [f"`{title}`" for title in likely_titles(grids[0])] if grids else []
        cause = "this is not a run or a table that methodc reads"
        cause += f". Its headings are {listing(titles)}, and none is `sample` or `file`" * bool(
            titles
        )
        raise InputError(path, f"{cause}; a sequence has the columns `sample` and `file`")
    return chosen


def _read_other_sheets(method: Method, path: Path, areas: str, inputs: Inputs) -> Iterator[Doubt]:
    """Reads the edits beside a sheet of areas, and doubts any sheet that is like a sequence."""
    for grid in (grid for grid in read_grids(path) if grid.sheet != areas):
        if (edits := read_edits(grid, method)) is not None:
            inputs.lines += edits
            continue
        try:
            table = find_table(grid, sequence.COLUMNS, lambda c: "sample" in c and len(c) > 1)
        except InputError:
            continue
        if table and (
            columns := [name for name in table.columns if name not in ("sample", "file")]
        ):
            yield COLUMN_NOT_USED(case="sheet", file=path.name, sheet=grid.sheet, columns=columns)


def _read_edits_beside(
    method: Method, sequences: list[Path], tables: list[Path], runs: list[Path], inputs: Inputs
) -> None:
    for path in edits_beside(sequences, tables):
        if path.resolve() in inputs.files:
            continue
        edits = [read_edits(grid, method) for grid in read_grids(path)]
        if all(sheet is None for sheet in edits):
            cause = "an edits table has the columns sample, analyte, action, who and why"
            raise InputError(path, cause)
        inputs.lines += [edit for sheet in edits for edit in sheet or ()]
        inputs.record(path, "edits")
    folders = dict.fromkeys(path.resolve().parent for path in (*sequences, *tables, *runs))
    inputs.doubts += doubt_stray_edits(folders, inputs.files)
