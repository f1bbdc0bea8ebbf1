"""Sorts out the inputs of a batch, by content."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from methodc.batch.edits import check_edits
from methodc.batch.injections import Injection, join_injections, moved_runs
from methodc.batch.saved_calibration import load_calibration
from methodc.errors import InputError
from methodc.plan.file import Plan
from methodc.plan.method import Method
from methodc.quantify.batch import Calibration
from methodc.readers.registry import find_runs, fingerprint, is_run
from methodc.results.batch import InputFile
from methodc.results.edits import Edit
from methodc.results.file import is_results
from methodc.tables import sequence
from methodc.tables.edits import read_edits
from methodc.tables.grid import read_grids
from methodc.tables.peaks import PeakTable, read_peak_table
from methodc.tables.peaks.samples import UNAPPLIED_DILUTIONS
from methodc.textfiles import Names, name_key

_WORKBOOK_ENDINGS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
TABLE_ENDINGS = (".csv", ".tsv", ".txt", *_WORKBOOK_ENDINGS)


@dataclass
class Inputs:
    injections: list[Injection] = field(default_factory=list)
    edits: list[Edit] = field(default_factory=list)
    calibration: Calibration = field(default_factory=Calibration)
    files: dict[Path, InputFile] = field(default_factory=dict)  # all but the runs
    notes: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    @property
    def paths(self) -> list[Path]:
        return [*self.files, *(injection.path for injection in self.injections if injection.path)]

    def record(self, path: Path, role: str) -> None:
        self.files[path.resolve()] = InputFile(path.name, role, fingerprint(path))


def gather_inputs(
    plan: Plan, paths: Sequence[Path], sheet: str | None = None, calibration: Path | None = None
) -> Inputs:
    inputs, method = Inputs(), plan.method
    runs: list[Path] = []
    sequences: list[sequence.Sequence] = []
    tables: list[tuple[Path, PeakTable]] = []
    saved = [calibration] if calibration else []
    for path in dict.fromkeys(paths):
        if not path.exists():
            raise InputError(path, "there is no such file or folder")
        if is_run(path):
            runs.append(path)
        elif path.is_dir():
            runs += _runs_in(path)
        elif is_results(path):
            saved.append(path)
        elif table := read_peak_table(path, method, sheet):
            tables.append((path, table))
            inputs.record(path, "peak table")
        else:
            sequences += _read_own_tables(method, path, sheet, inputs)
    if sheet and not any(path.suffix.lower() in _WORKBOOK_ENDINGS for path in paths):
        raise InputError(paths[0], "--sheet is for a workbook, and no input is one")
    for path in [found.path for found in sequences] or [path for path, _ in tables]:
        _read_edits_beside(method, path, inputs)
    if len(saved) > 1:
        raise InputError(saved[1], "only one saved calibration can be used")
    if saved:
        _use_calibration(plan, saved[0], inputs)
    inputs.notes += [note for found in sequences for note in found.notes]
    has_dilutions = any(row.sample.dilution for found in sequences for row in found.rows)
    for _, table in tables:
        inputs.notes += [
            n for n in table.notes if not (has_dilutions and n.startswith(UNAPPLIED_DILUTIONS))
        ]
    inputs.remarks += [remark for _, table in tables for remark in table.remarks]
    inputs.injections = join_injections(method, sequences, tables, runs, inputs.notes)
    if not inputs.injections:
        raise InputError(paths[0], "the inputs hold no sequence, run or peak table")
    samples = {injection.sample.name: injection.sample for injection in inputs.injections}
    inputs.remarks += moved_runs(inputs.injections)
    names = Names(samples)
    inputs.edits = [replace(e, sample=names.find(e.sample) or e.sample) for e in inputs.edits]
    homologs = {target.name for target in method.targets if target.kind == "homolog"}
    raw = {injection.sample.name for injection in inputs.injections if injection.path}
    check_edits(inputs.edits, samples, raw, homologs)
    return inputs


def _runs_in(folder: Path) -> list[Path]:
    if runs := find_runs(folder):
        return runs
    raise InputError(folder, "this folder holds no instrument runs")


def _read_own_tables(
    method: Method, path: Path, sheet: str | None, inputs: Inputs
) -> list[sequence.Sequence]:
    """A sequence, edits, or a workbook with a sheet of each."""
    grids = read_grids(path)
    sequences, has_edits = [], False
    for grid in grids:
        edits = read_edits(grid, method)
        if edits is not None:
            inputs.edits += edits
            has_edits = True
        elif found := sequence.read_sequence(grid, method):
            sequences.append((name_key(grid.sheet), found))
    chosen = [found for name, found in sequences if name == name_key(sheet or "")]
    chosen = chosen or [found for _, found in sequences]
    if len(chosen) > 1:
        raise InputError(path, "more than one sheet is a sequence; choose one with --sheet")
    if not chosen and not has_edits:
        cause = "this is not a run or a table that methodc reads"
        raise InputError(path, f"{cause}; a sequence has the columns `sample` and `file`")
    inputs.record(path, "sequence" if chosen else "edits")
    return chosen


def _read_edits_beside(method: Method, table: Path, inputs: Inputs) -> None:
    """NAME.edits.csv, or else edits.csv. Left unread, the edits would be lost without a word."""
    beside = {name_key(path.name): path for path in sorted(table.parent.iterdir())}
    for stem in (name_key(f"{table.stem}.edits"), "edits"):
        found = [beside[stem + ending] for ending in TABLE_ENDINGS if stem + ending in beside]
        for path in (path for path in found if path.resolve() not in inputs.files):
            edits = [read_edits(grid, method) for grid in read_grids(path)]
            if all(sheet is None for sheet in edits):
                cause = "an edits table has the columns sample, analyte, action, who and why"
                raise InputError(path, cause)
            inputs.edits += [edit for sheet in edits for edit in sheet or ()]
            inputs.record(path, "edits")
        if found:
            return
    near = (path for key, path in beside.items() if re.match(r"edits?(?![a-z.])|edit\.", key))
    for path in near:
        if path.suffix.lower() in TABLE_ENDINGS and path.resolve() not in inputs.files:
            inputs.notes.append(f"{path.name} is not applied. An edits table is called edits.csv.")


def _use_calibration(plan: Plan, path: Path, inputs: Inputs) -> None:
    inputs.calibration, source, doubts = load_calibration(path, plan)
    inputs.notes += doubts
    inputs.record(path / "results.json" if path.is_dir() else path, "calibration")
    changed = " The method has changed since, in nothing that the curves depend on."
    inputs.remarks.append(
        f"The calibration is taken from {source.file}." + changed * (source.plan_hash != plan.hash)
    )
