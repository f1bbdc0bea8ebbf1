"""results.json."""

import json
from functools import cache
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from methodc.errors import InputError
from methodc.results import format_1
from methodc.results.batch import BatchResult
from methodc.textfiles import read_text

FORMAT_VERSION = 2
LARGEST_RESULTS = 2**31
PREVIOUS = ".methodc-previous"  # holds an output folder's old files while they are replaced


@cache
def _adapter() -> TypeAdapter[BatchResult]:
    return TypeAdapter(BatchResult)


def prepare_json() -> None:
    _adapter()


def results_to_json(batch: BatchResult) -> bytes:
    return _adapter().dump_json(batch)


def is_results(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return b'"methodc-results"' in file.read(200)
    except OSError:
        return False


def read_results(path: Path) -> BatchResult:
    """Reads a batch from results.json, or from the output folder that holds it."""
    path = path / "results.json" if path.is_dir() else path
    if not path.exists() and (path.parent / PREVIOUS).is_dir():
        cause = "a run was stopped while it wrote here; `methodc report` on this folder restores it"
        raise InputError(path.parent, cause)
    try:
        document = json.loads(read_text(path, LARGEST_RESULTS))
    except (ValueError, RecursionError):
        raise InputError(path, "this is not a whole results.json") from None
    if not isinstance(document, dict) or document.get("format") != "methodc-results":
        raise InputError(path, "this is not a results.json that methodc wrote")
    version = document.get("format_version")
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(path, f"these results have format {version}; they need a newer methodc")
    try:
        if version == 1:
            format_1.migrate(document)
    except (LookupError, TypeError, AttributeError):
        raise InputError(path, "these results are damaged") from None
    try:
        batch = _adapter().validate_python(document)
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"]))
        raise InputError(path, f"these results are damaged ({first['msg']})", place) from None
    if version == 1:
        format_1.list_losses(batch)
    return batch
