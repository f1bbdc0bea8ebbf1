"""From a folder of runs to a method, a sequence and an open batch."""

import re
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path

from methodc.authoring.new_sequence import amount_in, guessed_rows
from methodc.authoring.rewriting import with_lines
from methodc.authoring.starters import decimal, variant_heading
from methodc.batch.edit_files import TABLE_ENDINGS
from methodc.errors import MethodcError
from methodc.language.formatter.encoding import with_line_feeds
from methodc.language.loader import LARGEST_METHOD
from methodc.plan.targets import SignalTarget
from methodc.tables.grid import text_grid
from methodc.textfiles import read_text
from methodc.workbench.bench import Workbench
from methodc.workbench.calls import Answer, Asked, call
from methodc.workbench.drafts import check_unchanged, compiled_draft, described, method_described
from methodc.workbench.folders import is_bundled, is_writable
from methodc.workbench.live import inputs_of
from methodc.workbench.proposals import fits, locations_in, sightings_of, target_at
from methodc.workbench.saving import save
from methodc.workbench.setting_up import (
    FIRST_TITLES,
    BaseMethod,
    SetUpChoices,
    drafted_method,
    drafted_sequence,
    offered_methods,
)
from methodc.workbench.sheets import SequenceSheet, sheet_choices
from methodc.workbench.views.look import RunTime, opened_run, trace_of

_ANY_METHOD = 'method m { version = "1" }\nanalyte a { ions = tic; at = 1 min ± 1 s }'
_TITLE = re.compile(r'^method +\w+ +"([^"\n]*)"', re.MULTILINE)


class SetUpTarget(SetUpChoices):
    target: str


class SetUpDraft(SetUpChoices):
    sheet: SequenceSheet
    text: str | None = None  # the method as the user has retyped it
    seen: str | None = None  # given to save: the fingerprint of the draft that was shown


class ReadyFiles(Asked):
    method: str
    table: str


@call
def set_up(bench: Workbench, asked: Asked) -> Answer:
    """Lists the methods and the tables that are at hand, and proposes a place for the results."""
    _check_wanted(bench, needs_output=False)
    folder, named = next(iter(bench.runs.values())).resolve().parent, bench.given.method.resolve()
    methods = offered_methods(bench)
    home = folder if is_writable(folder) else Path.home()
    return {
        "methods": [
            (key, path.name, _title(path), is_bundled(path)) for key, path in methods.items()
        ],
        "named": next((key for key, path in methods.items() if path == named), None),
        "tables": [(key, path.name) for key, path in _tables(bench).items()],
        "folder": str(folder),
        "output": str(home / ("results" if home == folder else f"{folder.name} results")),
    }


@call
def set_up_ready(bench: Workbench, asked: ReadyFiles) -> Answer:
    """Opens the batch of a method and a sequence that are there already."""
    with bench.changing():
        _check_wanted(bench)
        base, table = BaseMethod.named(bench, asked.method), _tables(bench).get(asked.table)
        if base is None or table is None:
            raise MethodcError("choose a method and a table that are here")
        given = replace(bench.given, method=base.path, inputs=[table])
        inputs_of(base.plan, given)
        bench.switch_to(given)
    bench.wait()
    return {}


@call
def set_up_sequence(bench: Workbench, asked: SetUpChoices) -> Answer:
    """Guesses a row for each run. An amount in a run's name is offered as its level."""
    _check_wanted(bench)
    base = BaseMethod.named(bench, asked.method)
    method, names = (
        base.plan.method if base else None,
        {path: name for name, path in bench.runs.items()},
    )
    rows, hints, amounts = [], [], []
    for path, (sample, _, type, level, comment) in guessed_rows(list(names), method, None):
        amount = amount_in(sample)
        amounts.append(f"{decimal(amount.value)} {amount.unit}" if amount else "")
        level = level or (amounts[-1] if type in ("calibration", "check") else "")
        rows.append([sample, names[path], type, level, ""])
        hints.append("unreadable" if "unreadable" in comment else "guessed" if type else "")
    columns = {title: n for n, title in enumerate(FIRST_TITLES)}
    sheet = {"titles": FIRST_TITLES, "rows": rows, "columns": columns}
    return {**sheet, "hints": hints, "amounts": amounts, **sheet_choices(method)}


@call
def set_up_check_sequence(bench: Workbench, asked: SetUpDraft) -> Answer:
    """Refuses a faulty sequence before its method is made, and names its rows by their samples."""
    _check_wanted(bench)
    base = BaseMethod.named(bench, asked.method)
    table, rows, levels = drafted_sequence(bench, asked.sheet, base.plan.method if base else None)
    head = variant_heading(base.plan.method, base.path, table.path) if base else _ANY_METHOD
    plan = compiled_draft(bench, with_lines(head, *levels), table.path).plan_or_raise()
    given = replace(bench.given, inputs=[table.path], calibration=None)
    try:
        inputs_of(plan, given, {table.path: text_grid(table.path, rows)})
    except MethodcError as error:
        names = ["", "The heading", *(row[0] for row in asked.sheet.rows)]
        place = re.escape(str(table.path)) + r", line (\d+)"
        raise MethodcError(re.sub(place, lambda found: names[int(found[1])], str(error))) from None
    return {}


@call
def set_up_peaks(bench: Workbench, asked: SetUpChoices) -> Answer:
    """Says where each of the method's targets seems to be in the standard."""
    _check_wanted(bench)
    base, opened = BaseMethod.named(bench, asked.method), opened_run(bench, asked.standard)
    if base is None:
        return {"targets": []}
    locations = locations_in(opened, base.plan, not is_bundled(base.path))
    listed = [
        {
            "name": target.name,
            "label": target.label,
            "kind": target.kind,
            "ions": [(ion.mz and ion.mz.value, ion.abundance, str(ion)) for ion in target.ions],
            "times_s": (target.at.start_s, target.at.expected_s, target.at.end_s),
            "apex_s": place.peak and place.peak.apex_s,
            "doubt": place.doubt,
        }
        for target in base.plan.method.targets
        if (place := locations.get(target.name))
    ]
    return {"targets": listed}


@call
def set_up_candidates(bench: Workbench, asked: SetUpTarget) -> Answer:
    """Lists the peaks of a target's first ion in the standard, and whether its other ions fit."""
    base, run = BaseMethod.named(bench, asked.method), opened_run(bench, asked.standard).run
    target = base and base.plan.method.target.get(asked.target)
    if not base or not isinstance(target, SignalTarget):
        raise MethodcError(f"the method has no target called `{asked.target}`")
    peaks = sightings_of(run, base.plan, target)
    return {"peaks": [(each.apex_s, each.area, fits(each)) for each in peaks]}


@call
def set_up_target(bench: Workbench, asked: RunTime) -> Answer:
    run = opened_run(bench, asked.run).run
    return asdict(target_at(run, trace_of(bench, run, asked.ion), asked.time_s))


@call
def set_up_draft(bench: Workbench, asked: SetUpDraft) -> Answer:
    """Checks the method and the sequence together. Given `seen`, it saves and runs them."""
    with bench.changing():
        _check_wanted(bench)
        base, opened = BaseMethod.named(bench, asked.method), opened_run(bench, asked.standard)
        before = base.plan.method if base else None
        home, text = drafted_method(bench, base, opened, asked)
        table, rows, levels = drafted_sequence(bench, asked.sheet, before)
        text = with_lines(text, *levels) if asked.text is None else with_line_feeds(asked.text)
        # A lab's method that needs no change is used as it is, wherever it is.
        is_as_it_was = base is not None and text == home.text and not is_bundled(base.path)
        compilation, errors = compiled_draft(bench, text, home.file.path), []
        path = base.path if base and is_as_it_was else home.file.path
        given = replace(bench.given, method=path, inputs=[table.path])
        try:
            if compilation.plan:
                inputs_of(compilation.plan, given, {table.path: text_grid(table.path, rows)})
        except MethodcError as error:
            errors.append(str(error))
        if is_saved := bool(asked.seen is not None and compilation.plan and not errors):
            check_unchanged(home.file, asked.seen or "")
            files = [(table, rows)] + [(home.file, text)] * (not is_as_it_was)
            save([(file, file.encoded(content)) for file, content in files])
            bench.switch_to(given)
    bench.wait()
    method = method_described(home.file, text, compilation, before)
    return {
        "method": method
        | ({"path": str(path), "isNew": False, "diff": []} if is_as_it_was else {}),
        "sequence": described(table, rows, errors),
        "isSaved": is_saved,
    }


def _check_wanted(bench: Workbench, needs_output: bool = True) -> None:
    if bench.given.inputs or bench.shown or not bench.runs:
        raise MethodcError("there is no folder of runs to set up")
    if needs_output and bench.output is None:
        raise MethodcError("choose a folder for the results first")


def _title(method: Path) -> str:
    """Reads a method's label from its text, since compiling each would take seconds."""
    with suppress(MethodcError):
        if found := _TITLE.search(read_text(method, LARGEST_METHOD)):
            return found[1]
    return ""


def _tables(bench: Workbench) -> dict[str, Path]:
    paths = (path for ending in TABLE_ENDINGS for path in bench.folders.files_ending(ending))
    return {str(path): path for path in paths if "edits" not in path.name.lower()}
