"""What the workbench starts on: a batch, an output folder, runs, or nothing."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

from methodc.batch.archives import expand_wildcards
from methodc.batch.edit_files import EDITS_IN_OUTPUT
from methodc.batch.invocation import Invocation, recall_invocation
from methodc.batch.methods import locate_method
from methodc.errors import InputError, MethodcError
from methodc.readers.registry import find_runs, fingerprint, is_run, run_name
from methodc.report.folder import FILES, check_writable, restore_folder
from methodc.report.replacing import is_interrupted
from methodc.results.batch import BatchResult
from methodc.results.file import is_results, read_results
from methodc.workbench.bench import Workbench

_NOT_KNOWN = (
    "This folder does not say where its method and runs are. To edit the batch, name them:"
    " `methodc review METHOD SEQUENCE -o FOLDER`."
)


@dataclass(frozen=True)
class RunOptions:
    sheet: str | None = None
    calibration: Path | None = None
    template: Path | None = None


def open_sources(
    bench: Workbench, sources: Sequence[str], output: Path | None, options: RunOptions
) -> None:
    """Opens what the command names. Only a call that cannot be understood is refused here."""
    first = Path(sources[0]) if sources else output
    if first and len(sources) < 2 and is_output(first):
        folder = first if first.is_dir() else first.parent
        if output and output.resolve() != folder.resolve():
            raise InputError(first, "this batch is reopened in its own folder; leave out -o")
        reopen(bench, folder)
        return
    is_method = bool(sources) and not _is_data(sources[0])
    method = locate_method(sources[0]) if is_method else None
    paths = list(expand_wildcards(list(map(Path, sources[is_method:]))))
    for path in filter(None, (method, *paths, options.calibration, options.template)):
        if not path.exists():
            raise InputError(path, "there is no such file or folder")
    if output:
        check_writable(output, FILES, [])
    bench.output = output
    bench.folders.choose(*paths, output, method)
    settings = options.sheet, options.calibration, options.template
    bench.given = Invocation(method or Path(), (), *settings)
    if all(is_run(path) or (path.is_dir() and find_runs(path)) for path in paths):
        look_at(bench, paths)
        if output and bench.runs and is_output(output):
            reopen_if_of_these_runs(bench, output)
    elif method is None:
        raise MethodcError("name a method first: methodc review METHOD INPUT... -o DIR")
    elif output is None:
        raise MethodcError("say where the results go, with -o DIR")
    else:
        _check_kept_edits(output, paths)
        bench.given = Invocation(method, paths, *settings)
        bench.load()


def is_output(path: Path) -> bool:
    if not path.is_dir():
        return is_results(path)
    is_set_up = recall_invocation(path, None) is not None
    return is_results(path / "results.json") or is_interrupted(path) or is_set_up


def reopen(bench: Workbench, folder: Path) -> None:
    """Shows a folder's results at once, and opens them for editing if their files are found."""
    stored = _stored(folder)
    given = recall_invocation(folder, stored)
    bench.output = folder
    bench.folders.choose(folder)
    bench.show(stored)
    if given is None:
        bench.problem = _NOT_KNOWN
        return
    bench.given = given
    bench.folders.choose(*(path for path in (given.method, *given.inputs) if path.exists()))
    bench.load(keeps_stored=True)


def reopen_if_of_these_runs(bench: Workbench, folder: Path) -> None:
    """Goes on with a batch that was set up before. A new set-up must not replace any results."""
    if stored := _stored(folder):
        runs = {path.name: path for path in bench.runs.values()}
        files = ((PureWindowsPath(file.name).name, file.sha256) for file in stored.inputs)
        name, sha256 = next((each for each in files if each[0] in runs), ("", ""))
        if not name or fingerprint(runs[name]) != sha256:
            raise InputError(folder, "it holds another batch's results; choose a new folder")
    reopen(bench, folder)


def look_at(bench: Workbench, paths: Sequence[Path]) -> None:
    runs = [run for path in paths for run in ([path] if is_run(path) else find_runs(path))]
    names = [run_name(run) for run in runs]
    bench.runs = {
        name if names.count(name) == 1 else f"{run.parent.name}/{run.name}": run
        for name, run in zip(names, runs, strict=True)
    }


def _check_kept_edits(output: Path, paths: Sequence[Path]) -> None:
    """Refuses edits in the output folder that may be for another batch with the same names."""
    kept, inputs = output / EDITS_IN_OUTPUT, {path.resolve() for path in paths}
    if kept.is_file() and kept.resolve() not in inputs:
        earlier = recall_invocation(output, _stored(output))
        if not earlier or {path.resolve() for path in earlier.inputs} - {kept.resolve()} != inputs:
            cause = (
                "these edits may be another batch's; choose a new folder, or name them as an input"
            )
            raise InputError(kept, cause)


def _stored(folder: Path) -> BatchResult | None:
    restore_folder(folder)
    return read_results(folder) if (folder / "results.json").exists() else None


def _is_data(word: str) -> bool:
    """Whether the first argument is runs or a table, and so no method."""
    path = Path(word)
    if path.suffix.lower() in (".meth", ".json"):
        return False
    is_bundled = not path.suffix and path.is_dir() and locate_method(word) != path
    return (path.exists() and not (is_bundled and not find_runs(path))) or "*" in word
