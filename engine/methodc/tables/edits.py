"""The edits table: where an analyst overrules the software, and says why."""

import re
from collections.abc import Collection, Mapping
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
_PLACE, _OF_A_REVIEW = ("sample", "analyte"), ("code", "stamp")


def _is_header(columns: Collection[str]) -> bool:
    return {"sample", "analyte", "action"} <= set(columns)


def read_edits(grid: Grid, method: Method) -> list[Edit] | None:
    """Reads an analyst's edits from a grid. None if the grid is not an edits table."""
    table = find_table(grid, COLUMNS, _is_header)
    if table is None:
        return None
    if len(table.rows) > MOST_EDITS:
        raise InputError(grid.path, f"this is past the limit of {MOST_EDITS:,} edits")
    columns = [table.columns.get(name) for name in ("start", "end", *_HEIGHTS)]
    numbers = Numbers(grid, (row.cell(column) for row in table.rows for column in columns))
    edits, errors = [], []
    for row in table.rows:
        try:
            edits.append(_edit(table, row, numbers, method))
        except InputError as error:
            errors.append(error)
        if len(errors) == MOST_ERRORS:
            break
    raise_all(errors)
    return edits


def _edit(table: Table, row: Row, numbers: Numbers, method: Method) -> Edit:
    grid = table.grid
    text = {name: table.text(row, name) for name in COLUMNS}
    if row.hidden:
        raise grid.error(row, "", "this edit is hidden or filtered out; show it, or delete it")
    if stamped := _STAMPED.fullmatch(text["action"]):  # so that it fits under any headings
        text |= {"action": "reviewed", "stamp": stamped[1]}
    if (both := _WITH_BASELINE.fullmatch(text["action"])) and not text["baseline"]:
        text |= {"action": "bounds", "baseline": both[1]}
    action = _ACTIONS.get(squeezed(text["action"]))
    text |= {n: "" for n in (*_PLACE, *_OF_A_REVIEW) if text[n].casefold() in NO_VALUE}
    for name in (*_PLACE * (action != "reviewed"), "action", "who", "why"):
        if table.name(row, name).casefold() in NO_VALUE:
            raise grid.error(row, name, f"every edit needs its `{name}`")
    if action is None:
        help = suggest(text["action"], get_args(Action))
        raise grid.error(row, "action", f"`{text['action']}` is not an action; {help}")
    start, end = (_seconds(table, row, numbers, name) for name in ("start", "end"))
    if action == "bounds" and (start is None or end is None or end <= start):
        raise grid.error(row, "", "bounds need a start, and an end after it")
    analyte = _target(table, row, method, action) if text["analyte"] else ""
    code, stamp = _reviewed(table, row, text) if action == "reviewed" else ("", "")
    place = grid.place(row)
    return Edit(
        text["sample"],
        analyte,
        action,
        text["who"],
        text["why"],
        grid.path.name,
        place,
        start,
        end,
        text["when"],
        code,
        stamp,
        *_baseline(table, row, numbers, action, text["baseline"]),
    )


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


def _reviewed(table: Table, row: Row, text: Mapping[str, str]) -> tuple[str, str]:
    """The code and the stamp of the doubt that a `reviewed` line is for."""
    code = text["code"].lower().replace("_", "-")
    if code and code not in kinds():
        near = closest(code, kinds())
        help = f"did you mean `{near}`?" if near else "copy it from doubts.csv"
        raise table.grid.error(row, "code", f"there is no doubt with the code `{code}`; {help}")
    if not any(text[name] for name in (*_PLACE, *_OF_A_REVIEW)):
        cause = "say what is reviewed: copy the doubt's sample, analyte and stamp from doubts.csv"
        raise table.grid.error(row, "", cause)
    return code, text["stamp"].upper()


def _target(table: Table, row: Row, method: Method, action: Action) -> str:
    word = table.text(row, "analyte")
    # An isomer or a total has no peak to edit, but it can be doubted.
    targets = list(method.target.values() if action == "reviewed" else method.targets)
    names = [target.name for target in targets]
    near = [
        t.name
        for t in targets
        if name_key(word) in map(name_key, (t.name, t.label, *t.identity.aliases))
    ]
    near = [name for name in names if name_key(name) == name_key(word)] or near
    if word in names or len(near) == 1:
        return word if word in names else near[0]
    raise table.grid.error(
        row, "analyte", f"there is no target called `{word}`; {suggest(word, names)}"
    )


def _seconds(table: Table, row: Row, numbers: Numbers, name: str) -> float | None:
    found = numbers.with_unit(row, table.columns.get(name), name)
    if found is None:
        return None
    unit = units.find_unit(found[1] or table.units[name])
    if unit is None or unit.dimension != units.TIME:
        cause = f"this needs a unit of time: write {found[0]:g} min, or head it `{name} (min)`"
        raise table.grid.error(row, name, cause)
    return units.tidy(found[0] * unit.scale)
