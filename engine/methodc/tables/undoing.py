"""`undo` lines, each of which withdraws one other line of an edits table."""

from collections import defaultdict
from collections.abc import Sequence

from methodc.errors import InputError
from methodc.results.edits import Edit, Withdrawal

_DETAILS = ("start_s", "end_s", "heights", "code", "rule", "stamp", "qualifier", "change")


def pair_undos(lines: Sequence[Edit]) -> tuple[list[Withdrawal], list[Edit]]:
    """Pairs each `undo` with the line that it withdraws. It also gives those that fit none.

    That is the nearest line above it with its sample, analyte, action and any details that it
    gives. So that a table can be sorted, a line elsewhere will do if there is no other.
    """
    standing: dict[tuple[str, str, str], list[Edit]] = defaultdict(list)
    waiting, withdrawals = [], []

    def withdraw(undo: Edit, is_sure_only: bool) -> bool:
        others = standing[undo.sample, undo.analyte, undo.action]
        fitting = [line for line in others if _fits(undo, line)]
        if not fitting or (is_sure_only and not all(_fits(fitting[0], e) for e in fitting)):
            return False
        others.remove(fitting[-1])
        withdrawals.append(Withdrawal(fitting[-1], undo))
        return True

    for line in lines:
        if not line.is_undo:
            standing[line.sample, line.analyte, line.action].append(line)
        elif not withdraw(line, is_sure_only=False):
            waiting.append(line)
    idle = [undo for undo in waiting if not withdraw(undo, is_sure_only=True)]
    return withdrawals, idle


def in_force(lines: Sequence[Edit]) -> tuple[list[Edit], list[Withdrawal]]:
    """Gives the lines that stand, and those that were withdrawn. Refuses an idle `undo`."""
    withdrawals, idle = pair_undos(lines)
    for undo in idle:
        cause = f"there is no one `{undo.action}` line to undo; copy its sample, analyte and times"
        raise InputError(undo.file, cause, undo.place)
    gone = {id(each.edit) for each in withdrawals}
    return [line for line in lines if not line.is_undo and id(line) not in gone], withdrawals


def _fits(undo: Edit, line: Edit) -> bool:
    given = (name for name in _DETAILS if getattr(undo, name) not in (None, ""))
    is_same_baseline = undo.baseline == line.baseline or undo.baseline == "valley"  # or none given
    return is_same_baseline and all(getattr(undo, name) == getattr(line, name) for name in given)
