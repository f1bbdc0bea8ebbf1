"""What a measurement depends on, apart from its run.

The lists name what measuring does not read. A new field of the plan or file of code therefore
counts until it is added here: forgetting one costs time, and never serves a stale number.
"""

import hashlib
import platform
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from methodc.measure.run import RunTask
from methodc.plan.file import digest
from methodc.plan.method import TARGET_MODELS, AnyTarget, Method
from methodc.version import __version__

UNREAD_OF_METHOD = set(Method.unread_in_runs)
UNREAD_OF_TARGET = {
    *("added", "unit", "voltage", "calibration", "detection_limit", "reporting_limit"),
    *("uncertainty", "limits", "spiked"),
    *(name for model in TARGET_MODELS for name in model.unread_in_runs),
}
# The layers above `measure`, which it cannot import, and the files that are no code.
UNREAD_CODE = {
    *("api", "authoring", "checks", "cli", "data", "doubting", "language", "lsp", "quantify"),
    *("report", "resolve", "rules", "simulate", "workbench"),
}
_LIBRARIES = ("numpy", "scipy", "molmass")


def measuring_code() -> list[Path]:
    """Every source file that a measurement could depend on."""
    parts = [part for part in Path(__file__).parents[1].iterdir() if part.name not in UNREAD_CODE]
    files = (path for part in parts for path in (part.rglob("*.py") if part.is_dir() else [part]))
    return sorted((path for path in files if path.suffix == ".py"), key=Path.as_posix)


@cache
def program_stamp() -> str:
    """The version, with a hash of the measuring code: a checkout changes between versions."""
    code = hashlib.sha256()
    for path in measuring_code():
        code.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{__version__} ({code.hexdigest()[:16]})"


@cache
def _surroundings() -> list[str]:
    """Lists the versions and the machine type, which can change a number's last digit."""
    from importlib.metadata import version

    return [platform.python_version(), platform.machine(), *map(version, _LIBRARIES)]


def method_key(method: Method) -> str:
    read = method.model_dump(mode="json", exclude=UNREAD_OF_METHOD | {"targets"})
    targets = [_read_of(target) for target in method.targets]
    # `digest` sorts keys, and the order of a target's lists of ions can decide a tie.
    orders = [list(target.ion_lists) for target in method.targets]
    return digest([program_stamp(), _surroundings(), read, targets, orders])


def _read_of(target: AnyTarget) -> dict[str, Any]:
    return target.model_dump(mode="json", exclude=UNREAD_OF_TARGET) | {
        "label": target.label if target.form == "judged_peaks" else None,  # in others' reasons
        "identity": target.identity.formula,
        "amount": target.amount is not None,  # a window leaves out what was added
        "estimate": target.estimate is not None,
        "response": target.response if target.estimate else None,
    }


def task_key(method: str, task: RunTask) -> str:
    """Makes a task's cache key from the method's key and the task, less the file's folder.

    The file's name counts, since it chooses the reader and may stand in its notes.
    """
    return digest([method, repr(replace(task, path=Path(task.path.name)))])
