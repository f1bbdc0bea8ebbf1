"""The choice of a folder, for a workbench that was started without one."""

import os
import string
from pathlib import Path

from methodc.errors import InputError, MethodcError
from methodc.language.named_files import is_remote
from methodc.readers.extensions import FORMATS
from methodc.report.folder import FILES, check_writable, worded
from methodc.workbench.bench import Workbench
from methodc.workbench.calls import Answer, Asked, call
from methodc.workbench.opening import is_output, look_at, reopen, reopen_if_of_these_runs

_MOST_LISTED = 2000


class FolderPath(Asked):
    path: str = ""


@call
def browse(bench: Workbench, asked: FolderPath) -> Answer:
    """Lists the folders in a folder, and counts its runs by their names. It opens no file."""
    folder = _folder(bench, asked.path)
    try:
        entries = sorted(folder.iterdir(), key=lambda path: path.name.casefold())
    except OSError as error:
        raise InputError(folder, f"this folder cannot be opened ({error.strerror})") from None
    endings = set(FORMATS.values())
    runs = {p for p in entries if Path(p.name.lower().removesuffix(".gz")).suffix in endings}
    inner = [p.name for p in entries if p not in runs and p.name[0] != "." and os.path.isdir(p)]  # noqa: PTH112
    drives = [f"{letter}:\\" for letter in string.ascii_uppercase] if os.name == "nt" else []
    return {
        "path": str(folder),
        "above": [(str(each), each.name or str(each)) for each in (*folder.parents[::-1], folder)],
        "folders": [(str(folder / name), name) for name in inner[:_MOST_LISTED]],
        "places": [str(Path.home()), *filter(os.path.exists, drives)],
        "runs": len(runs),
        "hasResults": folder / "results.json" in entries,
    }


@call
def choose_folder(bench: Workbench, asked: FolderPath) -> Answer:
    """Opens a folder of results, or looks at a folder's runs."""
    with bench.changing():
        folder = _folder(bench, asked.path)
        if is_output(folder) and bench.output is None:
            reopen(bench, folder)
        else:
            look_at(bench, [folder])
            if not bench.runs:
                raise InputError(folder, "this folder holds no instrument runs")
            bench.folders.choose(folder)
            bench.version += 1
    bench.wait()
    return {}


@call
def choose_output(bench: Workbench, asked: FolderPath) -> Answer:
    """Takes the folder for the results, if the command named none."""
    with bench.changing():
        if bench.output is not None or not bench.runs:
            raise MethodcError("the folder for the results is chosen already")
        folder = _typed(asked.path)
        if not asked.path.strip() or not folder.is_absolute():
            raise MethodcError("give the whole path of a folder for the results")
        if is_output(folder):
            reopen_if_of_these_runs(bench, folder)
            return {}
        check_writable(folder, FILES, bench.runs.values())
        with worded(folder):
            folder.mkdir(parents=True, exist_ok=True)
        bench.output = folder
        bench.folders.choose(folder)
    return {}


def _folder(bench: Workbench, written: str) -> Path:
    if bench.runs or bench.shown or bench.given.inputs:
        raise MethodcError("a folder is chosen already; start methodc review again for another")
    folder = _typed(written).resolve()
    if not os.path.isdir(folder):  # noqa: PTH112  (which never raises)
        raise InputError(folder, "there is no such folder")
    return folder


def _typed(written: str) -> Path:
    """Reads a path as Windows's "Copy as path" gives it."""
    if "\0" in written or (is_remote(written) and os.name != "nt"):
        raise MethodcError("this is not the path of a folder")
    return Path(os.path.expanduser(written.strip().strip('"')))  # noqa: PTH111  (which never raises)
