"""An open batch: its files as they were last read, and the results that follow from them."""

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from methodc.batch.archives import find_batches
from methodc.batch.earlier_reviews import remembered_in
from methodc.batch.edit_files import EDITS_IN_OUTPUT, TABLE_ENDINGS
from methodc.batch.inputs import Inputs, gather_inputs, with_lines
from methodc.batch.invocation import Invocation
from methodc.batch.methods import load_method
from methodc.batch.pipeline import MeasuredBatch
from methodc.errors import MethodcError
from methodc.language.compiler import Compilation
from methodc.plan.file import Plan
from methodc.report.lab_template import check_template
from methodc.results.batch import BatchResult, InputFile
from methodc.results.edits import Edit
from methodc.tables.grid import Grid
from methodc.workbench.edit_table import appended
from methodc.workbench.measuring import KeptMeasurements
from methodc.workbench.open_runs import FileState, state_of
from methodc.workbench.saving import TextFile, save


def with_kept_edits(invocation: Invocation, output: Path) -> Invocation:
    """Adds to the inputs the edits that are kept in the output folder, if there are any."""
    kept = output / EDITS_IN_OUTPUT
    is_new = kept.is_file() and kept.resolve() not in map(Path.resolve, invocation.inputs)
    return replace(invocation, inputs=[*invocation.inputs, kept]) if is_new else invocation


def inputs_of(plan: Plan, given: Invocation, unsaved: dict[Path, Grid] | None = None) -> Inputs:
    """Gathers one batch's inputs as `methodc run` does."""
    paths = list(given.inputs)
    if not unsaved:
        found = find_batches(plan.method, paths, given.sheet)
        if len(found.batches) > 1:
            raise MethodcError(f"these inputs are {len(found.batches)} batches; review each alone")
        paths = [*found.paths, *found.batches.values()]
    return gather_inputs(plan, paths, given.sheet, given.calibration, unsaved)


@dataclass(frozen=True)
class BatchFiles:
    """A batch's method and inputs, read and checked."""

    invocation: Invocation
    compilation: Compilation
    plan: Plan
    inputs: Inputs

    @classmethod
    def read(cls, invocation: Invocation, output: Path) -> "BatchFiles":
        compilation = load_method(invocation.method)
        plan = compilation.plan_or_raise()
        inputs = inputs_of(plan, with_kept_edits(invocation, output))
        if invocation.template:
            check_template(invocation.template)
        return cls(invocation, compilation, plan, inputs)

    @property
    def paths(self) -> list[Path]:
        """The files that a person may change while the batch is open."""
        return [
            *self.compilation.files,
            *self.inputs.files,
            *filter(None, [self.invocation.template]),
        ]


def watch(paths: Sequence[Path]) -> dict[Path, FileState]:
    """Notes the state of these files, and of any table of edits that is beside them."""
    watched = {path.resolve() for path in paths if not path.is_dir()}
    for folder in {path.parent for path in watched}:
        with suppress(OSError):
            tables = (p for p in folder.iterdir() if p.suffix.lower() in TABLE_ENDINGS)
            named = (p for p in tables if "edit" in p.name.lower() and p.name[0] not in ".~")
            watched.update(p for p in named if p.name != "edits_applied.csv")
    return {path: state_of(path) for path in watched}


class LiveBatch:
    def __init__(self, files: BatchFiles, kept: KeptMeasurements, output: Path) -> None:
        self.files, self.kept, self.output = files, kept, output
        self._remembered = remembered_in(output, files.inputs)
        self.measured = MeasuredBatch(files.plan, files.inputs, kept.runs, kept.usual)

    def evaluated(self, inputs: Inputs) -> BatchResult:
        """Evaluates it quickly, without listing the checks that passed."""
        runs = self.kept.with_bounds(inputs)
        return self.measured.evaluated(inputs, runs, self._remembered, lists_passes=False)

    def has_read(self, file: TextFile) -> bool:
        """Whether an edits table is just as it was when its lines were read."""
        known = self.files.inputs.files.get(file.path.resolve())
        return (known and known.sha256) == (None if file.data is None else _sha256(file.data))

    def add(self, lines: Sequence[Edit], file: TextFile) -> BatchResult:
        """Adds lines to an edits table, once the batch is known to take them, and evaluates it."""
        inputs, method, path = self.files.inputs, self.files.plan.method, file.path
        content, read = appended(file, lines, method)
        inputs = with_lines(inputs, [*inputs.lines, *read], method)
        inputs.files = inputs.files | {
            path.resolve(): InputFile(path.name, "edits", _sha256(content))
        }
        batch = self.evaluated(inputs)
        save([(file, content)])
        self.files = replace(self.files, inputs=inputs)
        return batch

    def as_run_would(self) -> BatchResult | None:
        """Evaluates it in full from its files. None if they are no longer what is shown."""
        files = self.files
        inputs = inputs_of(files.plan, with_kept_edits(files.invocation, self.output))
        if inputs.files != files.inputs.files:
            return None
        measured = MeasuredBatch(files.plan, inputs, self.kept.runs, self.kept.usual)
        return measured.evaluated(inputs, self.kept.with_bounds(inputs), self._remembered)


def _sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
