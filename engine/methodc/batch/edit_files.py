"""Finds the edits tables that lie beside a batch, so that none is lost without a word."""

import re
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from methodc.doubts.catalogue.inputs import EDITS_NOT_APPLIED
from methodc.doubts.record import Doubt
from methodc.textfiles import name_key

WORKBOOK_ENDINGS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
TABLE_ENDINGS = (".csv", ".tsv", ".txt", *WORKBOOK_ENDINGS)
EDITS_IN_OUTPUT = "review.edits.csv"  # for a batch whose own folder cannot be written
_SAYS_EDITS = re.compile(r"(?<![a-z])edits?(?![a-z])")


def _tables_in(folder: Path) -> dict[str, Path]:
    entries = sorted(folder.iterdir()) if folder.is_dir() else []
    paths = (path for path in entries if not path.name.startswith(("~$", ".")))
    return {name_key(path.name): path for path in paths if path.suffix.lower() in TABLE_ENDINGS}


def edits_beside(sequences: Sequence[Path], peak_tables: Sequence[Path]) -> list[Path]:
    """Each table's NAME.edits.csv, and edits.csv beside a leading table that has none."""
    found = []
    for table in (*sequences, *peak_tables):
        beside = _tables_in(table.parent)
        # A folder of exports may serve many sequences, so its edits.csv is not this one's.
        stems = [
            name_key(f"{table.stem}.edits"),
            *["edits"] * (table in (sequences or peak_tables)),
        ]
        named = ([beside[s + e] for e in TABLE_ENDINGS if s + e in beside] for s in stems)
        found += next(filter(None, named), [])
    return found


def doubt_edits_in_output(output: Path, read: Collection[Path]) -> list[Doubt]:
    """Doubts the edits that a review kept in the output folder, unless they are an input."""
    path = output / EDITS_IN_OUTPUT
    is_unread = path.is_file() and path.resolve() not in read
    return [EDITS_NOT_APPLIED(file=path.name)] * is_unread


def doubt_stray_edits(folders: Collection[Path], read: Collection[Path]) -> Iterator[Doubt]:
    """Doubts unread tables that are named like edits and belong to no other table there."""
    for folder in folders:
        beside = _tables_in(folder)
        stems = {name_key(path.stem) for path in beside.values() if path.resolve() not in read}
        for path in beside.values():
            stem = name_key(path.stem)
            is_anothers = stem.endswith(".edits") and stem.removesuffix(".edits") in stems
            is_unread = stem != "edits_applied" and path.resolve() not in read  # that is an output
            if _SAYS_EDITS.search(stem) and is_unread and not is_anothers:
                yield EDITS_NOT_APPLIED(file=path.name)
