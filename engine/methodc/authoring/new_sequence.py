"""A starter sequence from a folder of runs."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from methodc import units
from methodc.authoring.starters import relative_path
from methodc.errors import InputError
from methodc.plan.base import Amount
from methodc.plan.method import Method
from methodc.readers.registry import find_runs, read_run, run_name
from methodc.report.tables import as_csv

# Fewer words than a sequence's `type` column takes: `MS` or `rep` in a name is not plain.
_TYPE_WORDS = {
    "blank": "blank|blk",
    "calibration": "calibration|calibrator|calib|ical|cal|standard|std",
    "check": "check|qc|ccv|icv",
    "tune": "tune",
}
_LEVEL = re.compile(r"[\s_-]*([A-Za-z]{0,5}\d+(?:[._]\d+)?)")


@dataclass(frozen=True)
class _Entry:
    path: Path
    recorded_name: str = ""
    acquired_at: datetime | None = None
    problem: str = ""


def starter_sequence(folder: Path, method: Method | None, output: Path | None) -> str:
    """Writes the CSV text of a sequence for a folder's runs, guessing types and levels by name."""
    if not (runs := find_runs(folder)):
        raise InputError(folder, "this folder holds no instrument runs")
    rows = [row for _, row in guessed_rows(runs, method, output)]
    table = as_csv(("sample", "file", "type", "level", "comment"), rows)
    return table.decode().replace("\r\n", "\n")


def guessed_rows(
    runs: Sequence[Path], method: Method | None, output: Path | None
) -> list[tuple[Path, tuple[str, str, str, str, str]]]:
    """Gives each run, in order, with its sample, file, type, level and a comment."""
    entries = [_entry(path) for path in runs]
    is_dated = all(entry.acquired_at for entry in entries if not entry.problem)
    if is_dated:
        entries.sort(key=lambda entry: entry.acquired_at or datetime.max)
    rows, taken = [], set[str]()
    for entry in entries:
        stem = run_name(entry.path)
        name = entry.recorded_name or stem
        type, level = _guess(stem, method)
        if not type:
            type, level = _guess(name, method)
        remarks = [entry.problem] if entry.problem else []
        if type in ("calibration", "check") and not level and method:
            level = level_holding(amount_in(name), method)
        if not type and amount_in(name):
            remarks.append("TODO its name holds an amount: if a standard, give its type and level")
        if type:
            remarks.append(f"type {'and level ' * bool(level)}guessed from the name")
        if type in ("calibration", "check") and not level:
            remarks.append("TODO give its level")
        if not is_dated:
            remarks.append("in order of name, since not every run holds its time")
        name = next(
            option
            for option in (name, f"{name} ({stem})", f"{name} ({entry.path.name})")
            if option.casefold() not in taken
        )
        taken.add(name.casefold())
        row = name, file_cell(entry.path, output), type, level, "; ".join(remarks)
        rows.append((entry.path, row))
    return rows


def file_cell(run: Path, output: Path | None) -> str:
    file = relative_path(run, output)
    return file if file[0].isalnum() or file[0] in "./" else f"./{file}"  # or Excel runs it


def _entry(path: Path) -> _Entry:
    try:
        run = read_run(path)
    except InputError as error:
        return _Entry(path, problem=f"TODO unreadable, so its place is unknown: {error.cause}")
    name = "" if run.simulated else " ".join(run.sample_name.split())
    return _Entry(path, name, run.acquired_at)


def _guess(name: str, method: Method | None) -> tuple[str, str]:
    """Guesses a run's type and level from its name, if that has the word of just one type."""
    matches = [
        (type, match)
        for type, words in _TYPE_WORDS.items()
        if (match := re.search(rf"(?<![a-z])(?:{words})(?![a-z])", name, re.IGNORECASE))
    ]
    if re.search(r"(check|qc)[\s_-]*(standard|std)", name, re.IGNORECASE):
        matches = [(type, match) for type, match in matches if type != "calibration"]
    if len(matches) != 1:
        return "", ""
    type, match = matches[0]
    level = _LEVEL.fullmatch(name[match.end() :])
    if not level or type not in ("calibration", "check"):
        return type, ""
    word = level[1]
    if method and (known := method.find_level(word)):
        return type, known.name
    # A bare number may only count the injections, as in `QC 2`.
    return type, word if not method and word[0].isalpha() else ""


def amount_in(name: str) -> Amount | None:
    match = re.search(r"(?<![\d.,])(\d+(?:\.\d+)?) ?([^\W\d_]+/[^\W\d_]+)", name)
    unit = units.find_unit(match[2]) if match else None
    return Amount(value=float(match[1]), unit=unit.symbol) if match and unit else None


def level_holding(amount: Amount | None, method: Method) -> str:
    """The one level that holds everything at this amount."""
    fitting = [level.name for level in method.levels if set(level.amounts.values()) == {amount}]
    return fitting[0] if len(fitting) == 1 else ""
