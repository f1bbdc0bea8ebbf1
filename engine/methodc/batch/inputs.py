"""Sorts out the inputs of a batch, by content, into a list of injections."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from methodc.batch.paths import find_beside
from methodc.errors import InputError, MethodcError
from methodc.plan.method import Method
from methodc.readers.registry import find_runs, fingerprint, is_run, run_name
from methodc.results.batch import InputFile
from methodc.results.samples import Sample
from methodc.tables.grid import read_grids
from methodc.tables.sequence import read_sequence
from methodc.wording import listing, suggest


@dataclass(frozen=True)
class Injection:
    sample: Sample
    origin: tuple[Path, str]  # the file and place that declare it
    path: Path | None = None

    def error(self, cause: str) -> InputError:
        return InputError(self.origin[0], cause, self.origin[1])


@dataclass
class Inputs:
    injections: list[Injection] = field(default_factory=list)
    tables: list[InputFile] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def gather_inputs(method: Method, paths: Sequence[Path]) -> Inputs:
    inputs, runs = Inputs(), []
    for path in paths:
        if not path.exists():
            raise InputError(path, "there is no such file or folder")
        if is_run(path):
            runs.append(path)
        elif path.is_dir():
            runs += _runs_in(path)
        else:
            _add_table(method, path, inputs)
    _add_runs(runs, inputs)
    _check(inputs.injections)
    return inputs


def _runs_in(folder: Path) -> list[Path]:
    if runs := find_runs(folder):
        return runs
    raise InputError(folder, "this folder holds no instrument runs")


def _add_table(method: Method, path: Path, inputs: Inputs) -> None:
    sequences = [found for grid in read_grids(path) if (found := read_sequence(grid, method))]
    if len(sequences) != 1:
        cause = (
            "more than one sheet of this workbook is a sequence"
            if sequences
            else "this is not a run or a table that methodc reads; a sequence has the columns"
            " `sample` and `file`"
        )
        raise InputError(path, cause)
    inputs.tables.append(InputFile(path.name, "sequence", fingerprint(path)))
    inputs.notes += sequences[0].notes
    for row in sequences[0].rows:
        run = find_beside(path.parent, row.sample.file) if row.sample.file else None
        inputs.injections.append(Injection(row.sample, (path, row.place), run))


def _add_runs(runs: list[Path], inputs: Inputs) -> None:
    """A run that a sequence already covers, by file or by name, is not a second sample."""
    listed = {i.path.resolve() for i in inputs.injections if i.path and i.path.exists()}
    waiting = {i.sample.name: n for n, i in enumerate(inputs.injections) if i.path is None}
    for path in runs:
        if path.resolve() in listed:
            continue
        listed.add(path.resolve())
        name = run_name(path)
        if name in waiting:
            row = inputs.injections[index := waiting.pop(name)]
            inputs.injections[index] = Injection(
                replace(row.sample, file=path.name), row.origin, path
            )
        else:
            inputs.injections.append(Injection(Sample(name, file=path.name), (path, ""), path))


def _check(injections: list[Injection]) -> None:
    first: dict[str, Injection] = {}
    names = [injection.sample.name for injection in injections]
    errors = []
    for injection in injections:
        sample = injection.sample
        earlier = first.setdefault(sample.name, injection)
        if earlier is not injection:
            cause = f"{earlier.origin[0]} has a sample called `{sample.name}` too; rename one"
        elif injection.path is None:
            cause = f"the sample `{sample.name}` has no file"
        elif sample.type in ("calibration", "check") and sample.level is None:
            cause = f"a {sample.type} needs a level, and `{sample.name}` has none"
        elif sample.type in ("sample", "blank", "tune") and sample.level:
            types = listing(("calibration", "check", "spike"), "or")
            cause = f"a {sample.type} has no level; remove `{sample.level}`, or make it a {types}"
        elif sample.parent and (sample.parent not in names or sample.parent == sample.name):
            help = suggest(sample.parent, [name for name in names if name != sample.name])
            cause = f"its parent `{sample.parent}` is not another sample; {help}"
        else:
            continue
        errors.append(injection.error(cause))
    if errors:
        raise errors[0] if len(errors) == 1 else MethodcError("\n".join(map(str, errors[:20])))
