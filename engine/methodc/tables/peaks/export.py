"""What a peak table says, in its own words, whatever its format."""

from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath
from typing import Literal

from methodc.doubts.record import Doubt
from methodc.results.measurement import Status
from methodc.tables.headers import Table


@dataclass(frozen=True, slots=True)
class Area:
    status: Status
    value: float | None = None
    doubt: Doubt | None = None
    word: str | None = None  # what stands in place of a number; "" for an empty cell


@dataclass(frozen=True, slots=True)
class ExportedPeak:
    """One compound's area on one ion."""

    compound: str
    place: str
    area: Area
    ion: str = ""  # as written; empty if the table does not say
    # What the vendor's software used it for. A list of equal ions has "any".
    role: Literal["quantifier", "qualifier", "any"] = "quantifier"
    rt_s: float | None = None
    signal_to_noise: float | None = None
    cas: str = ""
    stated: float | None = None  # the concentration that a standard is said to have
    excluded: bool = False  # from the vendor's calibration


@dataclass
class ExportedInjection:
    name: str
    place: str
    type: str = ""
    level: str = ""
    file: str = ""
    acquired: str = ""
    dilutions: tuple[float, ...] = ()
    other_names: tuple[str, ...] = ()
    peaks: list[ExportedPeak] = field(default_factory=list)


@dataclass
class Export:
    path: Path
    format: str
    injections: list[ExportedInjection]
    doubts: list[Doubt] = field(default_factory=list)
    # A plain table is written for the method, so its types, levels and ions are held to it.
    is_vendors: bool = True
    area_unit: str = ""  # as its heading states it
    sheet: str = ""
    table: Table | None = None  # of a plain one, which may have the columns of a sequence too


def file_stem(file: str) -> str:
    """Gives the file name, without its extension, of a path from any system.

    A point inside a name, as in `std 0.5`, starts no extension.
    """
    path = PureWindowsPath(file)
    return path.stem if path.suffix[1:2].isalpha() and len(path.suffix) <= 6 else path.name
