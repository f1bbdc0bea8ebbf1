"""Peak areas that other software integrated, as measurements of a method's targets.

Each format's module gives an `Export`, which knows nothing of the method; `matching` does the rest.
"""

from pathlib import Path

from methodc.errors import InputError
from methodc.plan.method import Method
from methodc.readers.xml_formats.document import root_name
from methodc.tables.grid import Grid, read_grids
from methodc.tables.peaks import (
    masshunter,
    plain,
    shimadzu,
    skyline,
    targetlynx_text,
    targetlynx_xml,
)
from methodc.tables.peaks.export import Export
from methodc.tables.peaks.matching import PeakTable, match_export
from methodc.tables.sequence import MOST_SAMPLES
from methodc.wording import listing

__all__ = ["PeakTable", "may_be_table", "read_export", "read_peak_table"]

MOST_COMPOUNDS = 10_000
# The plain table comes last, since its headers are the least particular.
_GRID_FORMATS = (targetlynx_text.read, shimadzu.read, masshunter.read, skyline.read, plain.read)


def read_peak_table(path: Path, method: Method, sheet: str | None = None) -> PeakTable | None:
    """Reads a peak table and matches it to the method. None if the file is not a peak table."""
    export = read_export(path, sheet)
    return match_export(export, method) if export else None


def read_export(path: Path, sheet: str | None = None) -> Export | None:
    """The table as it stands, with no method. None if it is not a peak table."""
    export = targetlynx_xml.read(path) or _only_sheet(path, read_grids(path, sheet))
    if export and not any(injection.peaks for injection in export.injections):
        raise InputError(path, f"this {export.format} has no peak areas in it")
    if export and len(export.injections) > MOST_SAMPLES:
        raise InputError(path, f"this is past a peak table's limit of {MOST_SAMPLES:,} samples")
    if export and len({p.compound for i in export.injections for p in i.peaks}) > MOST_COMPOUNDS:
        raise InputError(path, f"this is past a peak table's limit of {MOST_COMPOUNDS:,} compounds")
    return export


def may_be_table(path: Path) -> bool:
    """Says whether a file could be a table: TargetLynx XML, or anything that reads as a grid.

    It is false for a damaged run or other file, whose own reader explains it better.
    """
    if root := root_name(path):
        return root == targetlynx_xml.ROOT
    try:
        return bool(read_grids(path))
    except InputError:
        return False


def _only_sheet(path: Path, grids: list[Grid]) -> Export | None:
    found: dict[str, Export | InputError] = {}
    for grid in grids:
        try:
            if export := next(filter(None, (read(grid) for read in _GRID_FORMATS)), None):
                export.doubts += grid.doubts()
                export.sheet = grid.sheet
                found[grid.sheet] = export
        except InputError as error:  # a faulty peak table is still one to choose from
            found[grid.sheet] = error
    if len(found) > 1:
        cause = f"the sheets {listing(found, most=40)} are peak tables; choose one with --sheet"
        raise InputError(path, cause)
    only = next(iter(found.values()), None)
    if isinstance(only, InputError):
        raise only
    return only
