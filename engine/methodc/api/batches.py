"""`run` and `read_results`."""

import warnings
from collections.abc import Iterable, Sequence
from functools import cached_property
from importlib import import_module
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from methodc.api.errors import ArgumentError
from methodc.api.methods import Method, compile
from methodc.api.paths import PathName, as_path
from methodc.batch.archives import find_batches
from methodc.batch.earlier_reviews import remembered_in
from methodc.batch.inputs import gather_inputs
from methodc.batch.pipeline import run_batch
from methodc.errors import MethodcError
from methodc.report import tables
from methodc.report.folder import check_destination, write_folder
from methodc.report.lab_template import check_template
from methodc.results import file
from methodc.results.batch import BatchResult

Record = dict[str, Any]

_TABLES = {
    "results": (tables.RESULT_COLUMNS, tables.result_rows),
    "measures": (tables.MEASURE_COLUMNS, tables.measure_rows),
    "qc": (tables.QC_COLUMNS, tables.qc_rows),
    "doubts": (tables.DOUBT_COLUMNS, tables.doubt_rows),
}
_NUMBERS = {"rt_min", "area", "concentration", "result", "uncertainty", "value"}
_NUMBERS |= {"detection_limit", "reporting_limit"}


class Results:
    """The outcome of a batch. Get one from `run` or `read_results`."""

    def __init__(self, batch: BatchResult, inputs: Sequence[Path] = ()) -> None:
        self._batch, self._inputs = batch, inputs

    @property
    def verdict(self) -> Literal["passed", "review", "failed"]:
        return self._batch.verdict

    @property
    def method_hash(self) -> str:
        return self._batch.plan_hash

    @property
    def notes(self) -> list[str]:
        """Runs that could not be read, and doubts about the batch as a whole."""
        unread = [f"{s.name}: {s.error}" for s in self._batch.samples if s.error]
        return [*unread, *self._batch.notes]

    @cached_property
    def results(self) -> list[Record]:
        """The rows of results.csv. None means that there is no such number; it is never zero."""
        return self._records("results")

    @cached_property
    def measures(self) -> list[Record]:
        """The rows of measures.csv."""
        return self._records("measures")

    @cached_property
    def qc(self) -> list[Record]:
        """The rows of qc.csv."""
        return self._records("qc")

    @cached_property
    def doubts(self) -> list[Record]:
        """The rows of doubts.csv."""
        return self._records("doubts")

    def to_frame(self, table: Literal["results", "measures", "qc", "doubts"] = "results") -> Any:
        """One table as a pandas DataFrame, with NaN for no number."""
        if table not in _TABLES:
            raise ArgumentError(
                f"table must be 'results', 'measures', 'qc' or 'doubts', not {table!r}"
            )
        try:
            pandas = import_module("pandas")
        except ImportError:
            raise MethodcError("to_frame needs pandas; install it: pip install pandas") from None
        columns = list(_TABLES[table][0])
        frame = pandas.DataFrame(self._records(table), columns=columns)
        return frame.astype(dict.fromkeys(_NUMBERS.intersection(columns), float))

    def write(self, folder: PathName, *, template: PathName | None = None) -> None:
        """Write the output folder, as `methodc run` does."""
        destination, page = _checked_output(folder, template, self._inputs)
        write_folder(self._batch, destination, page)

    def _records(self, table: str) -> list[Record]:
        columns, rows = _TABLES[table]
        return [
            {column: _plain(column, value) for column, value in zip(columns, row, strict=True)}
            for row in rows(self._batch)
        ]

    def __repr__(self) -> str:
        return f"<Results of {self._batch.plan.method.name}: {self.verdict}>"


def run(
    method: Method | PathName,
    inputs: PathName | Iterable[PathName],
    output: PathName | None = None,
    *,
    calibration: PathName | None = None,
    sheet: str | None = None,
    template: PathName | None = None,
    one_batch: bool = False,
    jobs: int = 1,
) -> Results:
    """Run a method on one batch. Failed QC is not an exception: read the verdict.

    Nothing is written without `output`. With `jobs` above 1, a script needs the guard
    `if __name__ == "__main__":`.
    """
    if not isinstance(jobs, int) or jobs < 1:
        raise ArgumentError(f"jobs must be a whole number from 1, not {jobs!r}")
    if not isinstance(sheet, str | None):
        raise ArgumentError(f"sheet must be a sheet's name, not {sheet!r}")
    if template is not None and output is None:
        raise ArgumentError("a template needs an output folder")
    is_one = isinstance(inputs, str | bytes | PathLike) or not isinstance(inputs, Iterable)
    named: Any = [inputs] if is_one else inputs
    if not (paths := [as_path("inputs", each) for each in named]):
        raise ArgumentError("inputs is empty; name a sequence, runs or a peak table")
    if not isinstance(method, Method):
        method = compile(method)
        for warning in method.warnings:
            warnings.warn(str(warning), stacklevel=2)
    saved = None if calibration is None else as_path("calibration", calibration)
    found = find_batches(method._plan.method, paths, sheet, one_batch)
    if len(found.batches) > 1:  # joining them unasked would pool their calibrations
        raise ArgumentError(
            f"these inputs are {len(found.batches)} batches; call run for each sequence,"
            " or join them with one_batch=True"
        )
    gathered = gather_inputs(method._plan, [*found.paths, *found.batches.values()], sheet, saved)
    sources = [*method._files, *(path.resolve() for path in gathered.paths)]
    remembered = None
    if output is not None:  # before the work, so that a refusal is quick
        folder, _ = _checked_output(output, template, sources)
        remembered = remembered_in(folder, gathered)
    results = Results(run_batch(method._plan, gathered, jobs, remembered=remembered), sources)
    if output is not None:
        results.write(output, template=template)
    return results


def read_results(path: PathName) -> Results:
    """From an output folder, or its results.json."""
    return Results(file.read_results(as_path("path", path)))


def _checked_output(
    folder: PathName, template: PathName | None, inputs: Sequence[Path]
) -> tuple[Path, Path | None]:
    destination = as_path("the output folder", folder)
    page = None if template is None else as_path("template", template)
    check_destination(destination, [*inputs, *filter(None, [page])])
    if page:
        check_template(page)
    return destination, page


def _plain(column: str, value: tables.Value) -> tables.Value:
    if column in _NUMBERS:
        return None if value is None else float(value)
    return "" if value is None else value
