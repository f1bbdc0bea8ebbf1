"""Tells one batch from many, finds their sequences, and names their output folders."""

import glob
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from pathlib import Path
from typing import Literal

from methodc.batch.edit_files import TABLE_ENDINGS
from methodc.batch.inputs import Inputs
from methodc.errors import InputError
from methodc.plan.method import Method
from methodc.readers.registry import find_runs, is_run
from methodc.results.file import is_results
from methodc.tables.edits import read_edits
from methodc.tables.grid import read_grids
from methodc.tables.headers import find_table
from methodc.tables.peaks import read_peak_table
from methodc.tables.sequence import COLUMNS
from methodc.textfiles import name_key

_Role = Literal["sequence", "edits", "data", "unknown"]
_LONGEST_NAME = 60
_DEVICE = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)  # no folder on Windows


@dataclass
class ArchiveContents:
    """What a command's inputs turned out to be: one batch, or many.

    Either `paths`, the inputs of a single batch, or `batches`, each one's sequence by name.
    """

    paths: list[Path] = field(default_factory=list)
    batches: dict[str, Path] = field(default_factory=dict)
    run_folders: set[Path] = field(default_factory=set)  # those seen in the search


def expand_wildcards(paths: Sequence[Path]) -> list[Path]:
    """Expands `*` and `?` in paths, since Windows shells leave that to the program."""
    found = []
    for path in paths:
        if os.path.lexists(path) or not re.search(r"[*?]", str(path)):
            found.append(path)
            continue
        pattern = str(path).replace("[", "[[]")  # brackets are common in names
        matches = map(Path, sorted(glob.glob(pattern, recursive=True)))  # noqa: PTH207
        if not (kept := [match for match in matches if not match.name.startswith("~$")]):
            raise InputError(path, "nothing matches this")
        found += kept
    return found


def find_batches(
    method: Method, paths: Sequence[Path], sheet: str | None = None, one_batch: bool = False
) -> ArchiveContents:
    """Sorts input paths into one batch or many, searching folders for their sequences."""
    paths, found = list(dict.fromkeys(expand_wildcards(paths))), ArchiveContents()
    for path in paths:
        if not path.exists():
            raise InputError(path, "there is no such file or folder")
    folders = [path for path in paths if path.is_dir() and not is_run(path)]
    files = [path for path in paths if path not in folders and not is_run(path)]
    inside = {}
    for folder in folders:
        has_runs = bool(find_runs(folder))
        if has_runs and files:  # they are the runs of a table that is named
            continue
        sequences = list(_search(method, folder, found.run_folders))
        # A folder of runs stays that, unless it is one of many batches or holds many.
        if not has_runs or len(folders) > 1 or len({path.parent for path in sequences}) > 1:
            inside[folder] = sequences
    found.paths = [each for path in paths for each in inside.get(path) or [path]]
    searched = {path: folder for folder, paths in inside.items() for path in paths}
    if one_batch or (len(files) < 2 and not searched):
        return found
    roles = {p: "sequence" if p in searched else _role(method, p, sheet) for p in found.paths}
    is_nested = any(path.parent != folder for path, folder in searched.items())
    if list(roles.values()).count("sequence") < 2 and not is_nested:
        return found
    # What is not recognised becomes a faulty batch, which stops no other.
    tables = {p.resolve(): p for p, role in roles.items() if role in ("sequence", "unknown")}
    for path, role in roles.items():
        is_beside = role == "edits" and any(_has_edits_in(table, path) for table in tables)
        if path.resolve() not in tables and not is_beside:
            raise InputError(
                path,
                "each sequence is a batch of its own, and it is not clear which this belongs to;"
                " leave it out, or join them all with --one-batch",
            )
    roots = [searched.get(path, path.parent) for path in tables.values()]
    names = _names(list(tables.values()), roots)
    return ArchiveContents([], dict(zip(names, tables.values(), strict=True)), found.run_folders)


def check_own_edits(sequence: Path, inputs: Inputs, batches: Sequence[Path]) -> None:
    """Refuses a plain edits.csv if several sequences are in the same folder.

    Two batches often have the same sample names, and one's edits must not reach the other.
    """
    others = [p for p in batches if p != sequence and p.parent == sequence.parent]
    for path, file in inputs.files.items():
        if others and file.role == "edits" and name_key(Path(file.name).stem) == "edits":
            cause = f"several sequences are beside it; name it as in {sequence.stem}.edits.csv"
            raise InputError(path, cause)


def _has_edits_in(sequence: Path, edits: Path) -> bool:
    stems = ("edits", name_key(f"{sequence.stem}.edits"))
    return edits.resolve().parent == sequence.parent and name_key(edits.stem) in stems


def _search(method: Method, folder: Path, run_folders: set[Path]) -> Iterator[Path]:
    try:
        entries = sorted(folder.iterdir(), key=lambda path: (name_key(path.name), path.name))
    except OSError:
        yield folder  # to be reported as a faulty batch
        return
    for path in entries:
        if path.name.startswith((".", "~$")):
            continue
        if is_run(path):
            run_folders.add(folder.resolve())
        elif path.is_dir() and not path.is_symlink():
            yield from _search(method, path, run_folders)
        elif path.is_file() and path.suffix.lower() in TABLE_ENDINGS:
            role = _role(method, path, None, needs_files=True)
            if role == "sequence" or (role == "unknown" and name_key(path.stem) == "sequence"):
                yield path


def _role(method: Method, path: Path, sheet: str | None, needs_files: bool = False) -> _Role:
    """Says by its content whether a path is a sequence, edits, data or unknown.

    In a search only a `file` column marks a sequence, since many tables have `sample`.
    """
    if path.is_dir() and not is_run(path) and not find_runs(path):
        return "unknown"
    if path.is_dir() or is_run(path) or is_results(path):
        return "data"
    marks, roles = {"file"} if needs_files else {"file", "sample"}, set[_Role]()
    try:
        if read_peak_table(path, method, sheet):
            return "data"
        grids = read_grids(path)
    except InputError:
        return "unknown"
    for grid in grids:
        fault: _Role = "edits"  # a faulty table is still what it is, and is refused later
        try:
            if read_edits(grid, method) is not None:
                roles.add("edits")
                continue
            fault = "sequence"
            if find_table(grid, COLUMNS, lambda columns: bool(marks.intersection(columns))):
                roles.add("sequence")
        except InputError:
            roles.add(fault)
    return "sequence" if "sequence" in roles else "edits" if roles else "unknown"


def _names(sequences: Sequence[Path], roots: Sequence[Path]) -> list[str]:
    """Names each sequence's output folder, from its path below what the inputs share.

    The names are unique in any letter case, and safe anywhere.
    """
    levels = zip(*map(_parts, roots), strict=False)
    shared = len(list(takewhile(lambda names: len(set(names)) == 1, levels)))
    names, taken = [], set()
    for path in sequences:
        folders = _parts(path.parent)[shared:]
        words = folders if folders and name_key(path.stem) == "sequence" else [*folders, path.stem]
        base = re.sub(r"[^\w-]+", "_", "-".join(words))[-_LONGEST_NAME:].strip("_-") or "batch"
        name = base = base + "_" * bool(_DEVICE.fullmatch(base))
        number = 1
        while name_key(name) in taken:
            number += 1
            name = f"{base}-{number}"
        taken.add(name_key(name))
        names.append(name)
    return names


def _parts(folder: Path) -> list[str]:
    return list(Path(os.path.normpath(folder.absolute())).parts)
