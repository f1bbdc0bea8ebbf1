"""Where a batch's method and inputs are, kept in its output folder so that it can be reopened.

Results name no folder of this computer, so the record lies with the cache, and may be lost.
"""

import json
import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from methodc.errors import InputError
from methodc.language.named_files import is_remote
from methodc.plan.file import digest
from methodc.report.replacing import CACHE
from methodc.resources import bundled_methods
from methodc.results.batch import BatchResult
from methodc.textfiles import read_text

_RECORD, _LARGEST = "batch.json", 2**24
_UNREADABLE = InputError, ValueError, TypeError, LookupError, OSError


@dataclass(frozen=True)
class Invocation:
    """The files and options that `methodc run` was given."""

    method: Path
    inputs: Sequence[Path]
    sheet: str | None = None
    calibration: Path | None = None
    template: Path | None = None

    @property
    def bundled_name(self) -> str | None:
        own = self.method.resolve()
        return next((name for name, path in bundled_methods().items() if path == own), None)

    def command(self, output: Path) -> str:
        """The command that gives the same results."""
        words = ["methodc", "run", self.bundled_name or self.method, *self.inputs, "-o", output]
        options = {"sheet": self.sheet, "calibration": self.calibration, "template": self.template}
        words += [word for name, value in options.items() if value for word in (f"--{name}", value)]
        return " ".join(f'"{word}"' if " " in str(word) else str(word) for word in words)


def sources_of(batch: BatchResult | None) -> str:
    """A digest of the program, the method and the inputs that results came from, less the edits."""
    if batch is None:
        return ""
    files = sorted((file.role, file.sha256) for file in batch.inputs if file.role != "edits")
    return digest([batch.program_version, batch.plan_hash, files])


def record_invocation(output: Path, invocation: Invocation, sources: str) -> None:
    """Notes the batch of the results with these `sources`. A fault only keeps it from reopening."""

    def written(path: Path) -> str:
        """Gives a path from the folder, which still holds if both are moved."""
        with suppress(ValueError):  # it is on another drive
            return Path(os.path.relpath(path.resolve(), output.resolve())).as_posix()
        return str(path.resolve())

    record = {
        "sources": sources,
        "bundled": invocation.bundled_name,
        "method": None if invocation.bundled_name else written(invocation.method),
        "inputs": [written(path) for path in invocation.inputs],
        "sheet": invocation.sheet,
        "calibration": invocation.calibration and written(invocation.calibration),
        "template": invocation.template and written(invocation.template),
    }
    folder = output / CACHE
    with suppress(OSError):
        if not folder.is_symlink():
            folder.mkdir(parents=True, exist_ok=True)
            (folder / _RECORD).unlink(missing_ok=True)
            (folder / _RECORD).write_text(json.dumps(record, indent=1), encoding="ascii")


def redirect_invocation(output: Path, invocation: Invocation) -> None:
    """Notes other files for the folder's batch, before any results have been made from them."""
    if not (output / "results.json").exists():
        record_invocation(output, invocation, sources_of(None))
    with suppress(*_UNREADABLE):
        record_invocation(output, invocation, str(_record(output)["sources"]))


def _record(output: Path) -> Any:
    return json.loads(read_text(output / CACHE / _RECORD, _LARGEST))


def recall_invocation(output: Path, batch: BatchResult | None) -> Invocation | None:
    """Gives what gave these results of the folder, or None if that is not known."""

    def found(written: str) -> Path:
        if is_remote(written):  # a folder from another lab must not make Windows call a server
            raise ValueError(written)
        return Path(os.path.normpath(output.resolve() / written))

    with suppress(*_UNREADABLE):
        record = _record(output)
        if record["sources"] == sources_of(batch):
            return Invocation(
                bundled_methods().get(record["bundled"]) or found(record["method"]),
                list(map(found, record["inputs"])),
                record["sheet"] and str(record["sheet"]),
                record["calibration"] and found(record["calibration"]),
                record["template"] and found(record["template"]),
            )
    return None
