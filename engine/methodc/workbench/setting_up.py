"""The method and the sequence that follow from what was filled in and clicked in the set-up."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from pydantic import Field

from methodc.authoring import starters
from methodc.authoring.locating import Location
from methodc.authoring.new_sequence import amount_in, file_cell, level_holding
from methodc.authoring.own_times import amendments
from methodc.authoring.rewriting import with_lines, with_settings
from methodc.batch.methods import load_method
from methodc.errors import MethodcError
from methodc.plan.file import Plan
from methodc.plan.method import Method
from methodc.plan.targets import SignalTarget
from methodc.report.tables import inert
from methodc.resources import bundled_methods
from methodc.wording import listing
from methodc.workbench.bench import Workbench
from methodc.workbench.calls import Asked
from methodc.workbench.drafts import MethodHome, free_path
from methodc.workbench.folders import is_bundled
from methodc.workbench.open_runs import OpenRun
from methodc.workbench.proposals import locations_in, sightings_of
from methodc.workbench.saving import TextFile
from methodc.workbench.sheets import SequenceSheet, check_new_titles, column_of
from methodc.workbench.spectra import acquisition_of
from methodc.workbench.table_text import one_line, table_line

FIRST_TITLES = ("sample", "file", "type", "level", "dilution")


class AddedTarget(Asked):
    label: str
    kind: Literal["analyte", "standard"]
    at: str
    ions: str
    amount: str = ""  # of a standard
    against: str = ""  # the label of an analyte's standard


class SetUpChoices(Asked):
    method: str = ""  # one of `offered_methods`, or else a new one
    title: str = ""  # of a new one
    standard: str = ""  # the run in which the peaks are chosen
    peaks: dict[str, float | Literal["keep", "drop"]] = {}  # an apex in s, by target
    added: list[AddedTarget] = Field(default=[], max_length=1000)


@dataclass(frozen=True)
class BaseMethod:
    path: Path
    plan: Plan

    @classmethod
    def named(cls, bench: Workbench, key: str) -> "BaseMethod | None":
        if not key:
            return None
        if not (path := offered_methods(bench).get(key)):
            raise MethodcError(f"there is no method called `{key}` here")
        compilation = load_method(path)
        bench.folders.allow(compilation.files)
        return cls(path, compilation.plan_or_raise())


def offered_methods(bench: Workbench) -> dict[str, Path]:
    """The method that the command named, those in the chosen folders, and the bundled ones."""
    named = [bench.given.method] if bench.given.method.is_file() else []
    own = [path.resolve() for path in (*named, *bench.folders.files_ending(".meth"))]
    return {str(path): path for path in own if not is_bundled(path)} | bundled_methods()


def drafted_method(
    bench: Workbench, base: BaseMethod | None, opened: OpenRun, choices: SetUpChoices
) -> tuple[MethodHome, str]:
    """Gives the method's file and its text, all but the levels that the sequence adds."""
    if base is None:
        title = one_line(choices.title) or "New method"
        home = MethodHome(TextFile(free_path(bench, title, ".meth"), None), "")
        text = (
            f"{starters.heading(home.file.path.stem, title)}\n\n"
            f"acquisition {{ mode = {acquisition_of(opened.run).mode} }}\n\n"
            f"{starters.CURVE_AND_CHECK}"
        )
        if not any(target.kind == "analyte" for target in choices.added):
            raise MethodcError("the method has no analyte yet; click a peak of the standard")
    else:
        home = MethodHome.of(bench, base.path)
        text = _with_own_times(home, base, opened, choices)
    return home, with_lines(text, *_declarations(choices, base.plan.method if base else None))


def _with_own_times(
    home: MethodHome, base: BaseMethod, opened: OpenRun, choices: SetUpChoices
) -> str:
    method, is_own = base.plan.method, not is_bundled(base.path)
    locations, targets = (
        locations_in(opened, base.plan, is_own),
        {t.name: t for t in method.targets},
    )
    for name, choice in ((n, c) for n, c in choices.peaks.items() if n in locations):
        if isinstance(choice, str):
            locations[name] = Location(doubt="not seen in this standard")
        elif peaks := sightings_of(opened.run, base.plan, targets[name]):
            locations[name] = Location(min(peaks, key=lambda peak: abs(peak.apex_s - choice)))
    unsure = [
        targets[n].label for n, place in locations.items() if not (place.peak or n in choices.peaks)
    ]
    if unsure:
        raise MethodcError(f"say which peak is {listing(unsure, most=5)}, or that there is none")
    dropped = [targets[name] for name in locations if choices.peaks.get(name) == "drop"]
    text = with_lines(home.text, *(f"drop {target.kind} {target.name}" for target in dropped))
    text = _with_other_standards(text, method, dropped)
    if not is_own:
        kept = method.model_copy(
            update={"targets": [t for t in method.targets if t not in dropped]}
        )
        places = {t.name: locations[t.name] for t in kept.targets if t.name in locations}
        # One that does not compile must be an error here: as a comment, a click would be lost.
        remark, lines = amendments(kept, opened.run, choices.standard, places)
        return "\n".join([text + remark, *lines, ""])
    for name, peak in ((name, place.peak) for name, place in locations.items() if place.peak):
        at = targets[name].at
        if not at.index and (name in choices.peaks or not at.start_s <= peak.apex_s <= at.end_s):
            time = {"at": starters.window_at(at, peak.apex_s)}
            text = with_settings(text, targets[name].kind, name, time)
    return text


def _with_other_standards(text: str, method: Method, dropped: Sequence[SignalTarget]) -> str:
    """Gives each target whose internal standard was left out the nearest that stays, or none."""
    gone = {target.name for target in dropped}
    kept = [target for target in method.targets if target.name not in gone]
    for target in (target for target in kept if gone.intersection(target.standards)):
        depth = {bool(method.target[name].standards) for name in target.standards}
        others = (t for t in kept if t.kind == "standard" and bool(t.standards) in depth)
        nearest = min(
            others, key=lambda t: abs(t.at.expected_s - target.at.expected_s), default=None
        )
        text = with_settings(
            text, target.kind, target.name, {"against": nearest.name if nearest else "none"}
        )
    return text


def _declarations(choices: SetUpChoices, method: Method | None) -> Iterator[str]:
    names = {target.label: target.name for target in method.target.values()} if method else {}
    for target in choices.added:
        if not one_line(target.label) or target.label in names:
            raise MethodcError(f"give the compound at {target.at} a name of its own")
        if target.kind == "standard" and not target.amount.strip():
            raise MethodcError(f"say how much of {target.label} is in each vial, such as 1 ug/mL")
        names[target.label] = starters.identifier(target.label, names.values())
    for target in choices.added:
        is_standard = target.kind == "standard"
        settings = {"ions": target.ions, "at": target.at}
        settings |= (
            {"amount": target.amount} if is_standard else {"against": names.get(target.against, "")}
        )
        written = {key: one_line(value) for key, value in settings.items() if value}
        width = max(map(len, written), default=0)
        body = "".join(f"  {key:{width}} = {value}\n" for key, value in written.items())
        yield f"{target.kind} {names[target.label]} {starters.quoted(target.label)} {{\n{body}}}"


def drafted_sequence(
    bench: Workbench, sheet: SequenceSheet, method: Method | None
) -> tuple[TextFile, str, list[str]]:
    """Gives the sequence's file and text, and a level for each amount that was typed as one."""
    file = TextFile(free_path(bench, "sequence", ".csv"), None)
    check_new_titles([title for title in sheet.titles if title != "file"], method)
    of_run, of_level = column_of(sheet.titles, "file"), column_of(sheet.titles, "level")
    rows, levels = sheet.cleaned(), dict[str, str]()
    runs = {one_line(name): path for name, path in bench.runs.items()}
    for row in rows:
        if row[of_run] not in runs:
            raise MethodcError(f"there is no run called `{row[of_run]}` here")
        row[of_run] = file_cell(runs[row[of_run]].resolve(), file.path)
        amount = amount_in(row[of_level])
        if amount and not (method and method.find_level(row[of_level])):
            written = f"{starters.decimal(amount.value)} {amount.unit}"
            if known := method and level_holding(amount, method):
                row[of_level] = known
                continue
            taken = [*levels.values(), *([*method.level, *method.target] if method else ())]
            # Beside a method's own levels, a bare number would suggest their unit.
            named = written if method and method.levels else starters.decimal(amount.value)
            stem = "L" + re.sub(r"\W", "_", named)
            names = (stem + f"_{n}" * (n > 1) for n in range(1, len(taken) + 2))
            row[of_level] = levels.setdefault(written, next(n for n in names if n not in taken))
    lines = (table_line([inert(cell) for cell in row], ",") for row in (sheet.titles, *rows))
    declared = [f"level {name} {{ all = {written} }}" for written, name in levels.items()]
    return file, "\n".join([*lines, ""]), declared
