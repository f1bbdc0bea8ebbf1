"""The edits table: where an analyst overrules the software, and says why."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import get_args

from methodc import units
from methodc.doubts.record import kinds
from methodc.errors import InputError, raise_all
from methodc.plan.method import Method
from methodc.results.edits import Action, BaselineRule, Edit
from methodc.tables.grid import Grid, Row
from methodc.tables.headers import Table, find_table, squeezed
from methodc.tables.numbers import NO_VALUE, Numbers
from methodc.tables.sequence import MOST_ERRORS
from methodc.tables.undoing import pair_undos
from methodc.textfiles import name_key
from methodc.wording import closest, suggest

MOST_EDITS = 10_000
COLUMNS = {
    "sample": ("sample name", "name", "sample id"),
    "analyte": ("compound", "target", "compound name"),
    "action": ("edit",),
    "start": ("from", "peak start", "start time"),
    "end": ("to", "peak end", "end time"),
    "who": ("analyst", "by", "user", "initials"),
    "why": ("reason", "comment", "justification"),
    "when": ("date",),
    "code": ("doubt", "doubt code"),
    "stamp": (),
    "rule": (),
    "qualifier": (),
    "change": (),
    "baseline": ("baseline type",),
    "start height": ("baseline start", "start baseline"),
    "end height": ("baseline end", "end baseline"),
}
_ACTIONS: dict[str, Action] = {action: action for action in get_args(Action)} | {
    "setbounds": "bounds",
    "integrate": "bounds",
    "leaveout": "exclude",
    "omit": "exclude",
    "review": "reviewed",
    "sign": "signed",
}
_BASELINES: dict[str, BaselineRule] = {rule: rule for rule in get_args(BaselineRule)} | {
    "valleytovalley": "valley",
    "horizontal": "level",
    "dropped": "drop",
    "perpendicular": "drop",
}
_HEIGHTS = ("start height", "end height")
_WITH_BASELINE = re.compile(r"bounds +([a-z ]+)", re.IGNORECASE)
_STAMPED = re.compile(r"reviewed +([a-z]+)", re.IGNORECASE)
_QUALIFIED = re.compile(r"qualify +(.+)", re.IGNORECASE)
_UNDO = re.compile(r"undo +(.+)", re.IGNORECASE)
_QUALIFIER = re.compile(r"[^\W\d_][\w*+-]{0,15}")
_HASH = re.compile(r"[0-9a-f]{64}")
# An apostrophe keeps a spreadsheet from running such a text, and is no part of it.
LIKE_A_FORMULA = re.compile(r"'*[=@+-]")
_PLACE, _OF_A_REVIEW = ("sample", "analyte"), ("code", "rule", "stamp")
_NEEDS: dict[Action | None, tuple[str, ...]] = {
    "reviewed": (),
    "qualify": (),
    "changed": ("change",),
    "signed": ("when", "stamp"),
}


def _is_header(columns: Collection[str]) -> bool:
    return {"sample", "analyte", "action"} <= set(columns)


def edits_table(grid: Grid) -> Table | None:
    return find_table(grid, COLUMNS, _is_header)


def numbers_of(table: Table) -> Numbers:
    columns = [table.columns.get(name) for name in ("start", "end", *_HEIGHTS)]
    return Numbers(table.grid, (row.cell(column) for row in table.rows for column in columns))


def read_edits(grid: Grid, method: Method) -> list[Edit] | None:
    """Reads every line of an analyst's edits from a grid. None if it is not an edits table."""
    table = edits_table(grid)
    if table is None:
        return None
    if len(table.rows) > MOST_EDITS:
        raise InputError(grid.path, f"this is past the limit of {MOST_EDITS:,} edits")
    edits, errors, numbers, names = [], [], numbers_of(table), _TargetNames(method)
    for row in table.rows:
        try:
            edits.append(_edit(table, row, numbers, names))
        except InputError as error:
            errors.append(error)
        if len(errors) == MOST_ERRORS:
            break
    # A line that was undone may name a target that the method has since lost.
    undone = {line.place for each in pair_undos(edits)[0] for line in (each.edit, each.by)}
    raise_all([*errors, *(error for at, error in names.unknown.items() if at not in undone)])
    return edits


class _TargetNames:
    """Finds the target that a line names, and keeps an error for each line that names none."""

    def __init__(self, method: Method) -> None:
        self._method = method
        self.unknown: dict[str, InputError] = {}  # by place

    def find(self, grid: Grid, row: Row, word: str, action: Action) -> str:
        # An isomer or a total has no peak to edit, but it can be doubted and qualified.
        method, is_of_result = self._method, action in ("reviewed", "qualify")
        targets = list(method.target.values() if is_of_result else method.targets)
        names = [target.name for target in targets]
        if word in names:
            return word
        near = [
            t.name
            for t in targets
            if name_key(word) in map(name_key, (t.name, t.label, *t.identity.aliases))
        ]
        near = [name for name in names if name_key(name) == name_key(word)] or near
        if len(near) == 1:
            return near[0]
        cause = f"there is no target called `{word}`; {suggest(word, names)}"
        self.unknown[grid.place(row)] = grid.error(row, "analyte", cause)
        return word


def _edit(table: Table, row: Row, numbers: Numbers, names: _TargetNames) -> Edit:
    grid = table.grid
    if row.hidden:
        raise grid.error(row, "", "this edit is hidden or filtered out; show it, or delete it")
    text, is_undo = _texts(table, row)
    action = _ACTIONS.get(squeezed(text["action"]))
    needed = () if is_undo and action == "signed" else _NEEDS.get(action, _PLACE)
    for name in (*needed, "action", "who", "why"):
        if name != "when":  # which Excel makes a date of
            table.name(row, name)
        if text[name].casefold() in NO_VALUE:
            every = f"`{action}`" if name in ("when", "stamp", "change") else "every edit"
            raise grid.error(row, name, f"{every} needs its `{name}`")
    if action is None:
        help = suggest(text["action"], get_args(Action))
        if squeezed(text["action"]) == "undo":
            help = "say which action is undone, as in `undo bounds`"
        raise grid.error(row, "action", f"`{text['action']}` is not an action; {help}")
    start, end = (_seconds(table, row, numbers, name) for name in ("start", "end"))
    if action == "bounds" and not is_undo and (start is None or end is None or end <= start):
        raise grid.error(row, "", "bounds need a start, and an end after it")
    baseline, heights = _baseline(table, row, numbers, action, text["baseline"])
    # A rule can be about what is no target, such as a tune.
    is_of_target = text["analyte"] and not (action == "reviewed" and text["rule"])
    edit = Edit(
        text["sample"],
        names.find(grid, row, text["analyte"], action) if is_of_target else text["analyte"],
        action,
        text["who"],
        text["why"],
        grid.path.name,
        grid.place(row),
        start,
        end,
        text["when"],
        baseline=baseline,
        heights=heights,
        change=text["change"] * (action == "changed"),
        is_undo=is_undo,
    )
    complete = {"reviewed": _reviewed, "qualify": _qualified, "signed": _signed}.get(action)
    return complete(grid, row, text, edit) if complete else edit


def _texts(table: Table, row: Row) -> tuple[dict[str, str], bool]:
    """Gives a line's cells by column, and whether it is an `undo`.

    An action's detail may stand in its own cell, so that a line fits under any headings.
    """
    cells = ((name, table.text(row, name)) for name in COLUMNS)
    text = {n: t[1:] if t[:1] == "'" and LIKE_A_FORMULA.match(t) else t for n, t in cells}
    if undo := _UNDO.fullmatch(text["action"]):
        text["action"] = undo[1]
    if stamped := _STAMPED.fullmatch(text["action"]):
        text |= {"action": "reviewed", "stamp": stamped[1]}
    if qualified := _QUALIFIED.fullmatch(text["action"]):
        text |= {"action": "qualify", "qualifier": qualified[1]}
    if (both := _WITH_BASELINE.fullmatch(text["action"])) and not text["baseline"]:
        text |= {"action": "bounds", "baseline": both[1]}
    text |= {n: "" for n in (*_PLACE, *_OF_A_REVIEW) if text[n].casefold() in NO_VALUE}
    return text, bool(undo)


def _baseline(
    table: Table, row: Row, numbers: Numbers, action: Action, word: str
) -> tuple[BaselineRule, tuple[float, float] | None]:
    """The rule for the baseline, and its two heights if the analyst gives them."""
    grid, word = table.grid, "" if word.casefold() in NO_VALUE else word
    start, end = (_height(table, row, numbers, name) for name in _HEIGHTS)
    if not word and start is None and end is None:
        return "valley", None
    if action != "bounds":
        raise grid.error(row, "", f"`{action}` takes no baseline; only `bounds` does")
    rule = _BASELINES.get(squeezed(word)) if word else "heights"
    if rule is None:
        help = suggest(word, get_args(BaselineRule))
        raise grid.error(row, "baseline", f"`{word}` is not a kind of baseline; {help}")
    if rule != "heights":
        if (start, end) != (None, None):
            raise grid.error(row, "", f"give either the baseline `{word}` or two heights, not both")
        return rule, None
    if start is None or end is None:
        raise grid.error(row, "", "a baseline of your own needs `start height` and `end height`")
    return rule, (start, end)


def _height(table: Table, row: Row, numbers: Numbers, name: str) -> float | None:
    found = numbers.with_unit(row, table.columns.get(name), name)
    if found and (unit := found[1] or table.units[name]) and unit.lower() not in ("counts", "cps"):
        raise table.grid.error(row, name, f"a height is in the run's own counts, not in `{unit}`")
    return found[0] if found else None


def _reviewed(grid: Grid, row: Row, text: Mapping[str, str], edit: Edit) -> Edit:
    """Adds the doubt or the broken rule that a `reviewed` line is for, and its stamp."""
    code = text["code"].lower().replace("_", "-")
    if code and code not in kinds():
        near = closest(code, kinds())
        help = f"did you mean `{near}`?" if near else "copy it from doubts.csv"
        raise grid.error(row, "code", f"there is no doubt with the code `{code}`; {help}")
    if not any(text[name] for name in (*_PLACE, *_OF_A_REVIEW)):
        cause = "say what is reviewed: copy the doubt's sample, analyte and stamp from doubts.csv"
        raise grid.error(row, "", cause)
    if text["rule"] and code:
        raise grid.error(row, "", "give either a doubt's `code` or a `rule`, not both")
    if text["rule"] and not (text["stamp"] or edit.is_undo):
        raise grid.error(row, "stamp", "the review of a rule needs its stamp; copy it from qc.csv")
    return replace(edit, code=code, rule=text["rule"], stamp=text["stamp"].upper())


def _qualified(grid: Grid, row: Row, text: Mapping[str, str], edit: Edit) -> Edit:
    qualifier = text["qualifier"].replace("−", "-").replace("–", "-")
    if not (edit.sample or edit.analyte):
        raise grid.error(row, "", "say what is qualified: a sample, an analyte or both")
    if not _QUALIFIER.fullmatch(qualifier) and (qualifier or not edit.is_undo):
        cause = "a qualifier is one short word that starts with a letter, as in `qualify J+`"
        raise grid.error(row, "", cause)
    return replace(edit, qualifier=qualifier)


def _signed(grid: Grid, row: Row, text: Mapping[str, str], edit: Edit) -> Edit:
    if edit.sample or edit.analyte:
        raise grid.error(row, "", "a sign-off is for the whole batch; name no sample or analyte")
    if text["stamp"] and not _HASH.fullmatch(text["stamp"].lower()):
        raise grid.error(row, "stamp", "this is not a hash of results; sign in `methodc review`")
    return replace(edit, stamp=text["stamp"].lower())


def _seconds(table: Table, row: Row, numbers: Numbers, name: str) -> float | None:
    found = numbers.with_unit(row, table.columns.get(name), name)
    if found is None:
        return None
    unit = units.find_unit(found[1] or table.units[name])
    if unit is None or unit.dimension != units.TIME:
        cause = f"this needs a unit of time: write {found[0]:g} min, or head it `{name} (min)`"
        raise table.grid.error(row, name, cause)
    return units.tidy(found[0] * unit.scale)
