"""Spectral libraries in MSP text, as NIST, MoNA, MassBank and MS-DIAL write them.

matchms reads these too, but brings numba and RDKit with it for fifty lines of parsing.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from methodc.errors import InputError
from methodc.language.named_files import read_named
from methodc.plan.acquisition import NOMINAL_BELOW

LARGEST_LIBRARY = 2**28
MOST_LIBRARIES = 20  # of one method
MOST_LINES = 10_000_000
MOST_ENTRIES = 500_000
LONGEST_LINE = 100_000
_SMALLER = "export only the compounds that the method needs"
_FIELD = re.compile(r"([A-Za-z][\w #/.-]{0,80}?)\s*:(.*)")
_NUMBER = re.compile(r"(\d{1,12}(\.\d*)?|\.\d+)([eE][+-]?\d{1,2})?")
_CAS = re.compile(r"\d{2,7}-\d\d-\d|\d{5,10}")


@dataclass
class LibraryEntry:
    path: Path
    line: int
    names: list[str] = field(default_factory=list)
    fields: dict[str, str] = field(default_factory=dict)
    peak_lines: list[tuple[int, str]] = field(default_factory=list)

    @property
    def cas(self) -> str:
        written = (self.fields.get(key, "") for key in ("cas", "casno", "casnumber", "casrn"))
        quoted = re.findall(r'"cas(?: number)?=([\d-]+)"', self.fields.get("comments", ""), re.I)
        return cas_digits(next(filter(None, (*written, *quoted)), ""))

    def spectrum(self) -> dict[int, float]:
        """Reads the entry's peaks as intensities by nominal mass.

        They are read only when wanted, so that a flaw in another entry costs nothing.
        """
        level = self.fields.get("spectrumtype", "") + self.fields.get("mslevel", "")
        if re.search("[2-9]", level):
            raise self._flaw("is a product-ion spectrum, and an EI spectrum is needed")
        numbers: list[float] = []
        for line, text in self.peak_lines:
            bare = re.sub(r'"[^"]*"', " ", text)
            words = re.findall(r"[^\s,;:()\[\]{}]+", bare)
            if len(words) % 2 or not all(map(_NUMBER.fullmatch, words)):
                raise self._flaw("has a line that is not pairs of m/z and intensity", line)
            numbers += map(float, words)
        stated = self.fields.get("numpeaks", "")
        if not stated.isdecimal() or len(stated) > 12 or int(stated) != len(numbers) // 2:
            raise self._flaw(
                f"has {len(numbers) // 2} peaks, but `Num Peaks` is {stated or 'missing'};"
                " it may be cut short, or have decimal commas"
            )
        spectrum: dict[int, float] = {}
        for mz, intensity in zip(numbers[::2], numbers[1::2], strict=True):
            mass = int(mz + NOMINAL_BELOW)
            spectrum[mass] = spectrum.get(mass, 0) + intensity
        if not any(spectrum.values()):
            raise self._flaw("has no signal")
        return spectrum

    def _flaw(self, cause: str, line: int | None = None) -> InputError:
        return InputError(self.path, f"`{self.names[0]}` {cause}", f"line {line or self.line}")


def cas_digits(text: str) -> str:
    found = _CAS.search(text)
    return found.group().replace("-", "").lstrip("0") if found else ""


def read_library(path: Path) -> list[LibraryEntry]:
    """Reads the named entries of an MSP file, and leaves their peaks unparsed."""
    return parse_library(read_named(path, LARGEST_LIBRARY), path)


def parse_library(text: str, path: Path) -> list[LibraryEntry]:
    entries: list[LibraryEntry] = []
    if text.count("\n") > MOST_LINES:
        raise InputError(path, f"it has more than {MOST_LINES:,} lines; {_SMALLER}")
    for number, written in enumerate(text.split("\n"), 1):
        if len(written) > LONGEST_LINE:
            cause = f"this line is longer than {LONGEST_LINE:,} characters"
            raise InputError(path, cause, f"line {number}")
        line = written.strip()
        if not line or line.startswith(("#", "//")):
            continue
        found = _FIELD.fullmatch(line)
        if not found:
            if entries and "numpeaks" in entries[-1].fields:
                entries[-1].peak_lines.append((number, line))
            continue
        key, value = re.sub(r"[^a-z]", "", found[1].lower()), found[2].strip()
        if not entries or entries[-1].peak_lines or (key == "name" and key in entries[-1].fields):
            if len(entries) == MOST_ENTRIES:
                raise InputError(path, f"it has more than {MOST_ENTRIES:,} spectra; {_SMALLER}")
            entries.append(LibraryEntry(path, number))
        entries[-1].fields[key] = value
        if key in ("name", "compoundname"):
            entries[-1].names.insert(0, value)
        elif key in ("synon", "synonym"):
            entries[-1].names.append(value)
    if not (named := [entry for entry in entries if entry.names]):
        raise InputError(path, "this is not an MSP library: it has no `Name:` line")
    return named


def _plain(name: str) -> str:
    # Commas stay, since 1,12- and 11,2- are other compounds.
    return re.sub(
        r"[\s_()\[\]-]", "", name.casefold().replace("\u2032", "'").replace("\u2019", "'")
    )


def matching(entries: list[LibraryEntry], names: Iterable[str], cas: str) -> list[LibraryEntry]:
    """Finds a compound's entries by CAS number where both have one, and otherwise by name.

    A namesake with another CAS number is another compound.
    """
    wanted, digits = set(map(_plain, names)), cas_digits(cas)
    return [
        entry
        for entry in entries
        if (entry.cas == digits if digits and entry.cas else wanted & {*map(_plain, entry.names)})
    ]
