"""Levels from which the response of each isomer cannot be worked out."""

from collections.abc import Iterator

from methodc.checks.check import Check, Objection, Subject
from methodc.checks.ladders import named, size_of
from methodc.techniques.isomers.plan import IsomerGroup


def _rank(rows: list[list[float]]) -> int:
    """Gives the rank of a matrix.

    It works by elimination, since numpy is too slow to import for so small a matrix.
    """
    rank = 0
    while rows and max(abs(x) for row in rows for x in row) > 1e-9:
        pivot = max(rows, key=lambda row: max(map(abs, row)))
        at = max(range(len(pivot)), key=lambda i: abs(pivot[i]))
        rows = [[x - r[at] / pivot[at] * p for x, p in zip(r, pivot, strict=True)] for r in rows]
        rank += 1
    return rank


def _run(subject: Subject) -> Iterator[Objection]:
    """Objects once, for all the groups whose levels do not fix each member's response."""
    method = subject.method
    lacking: dict[str, list[str]] = {}
    for group in (t for t in method.targets if isinstance(t, IsomerGroup) and not t.rf):
        rows = [
            [size_of(level.amounts[m]) if m in level.amounts else 0.0 for m in group.members]
            for level in method.levels
            if any(m in level.amounts for m in group.members)
        ]
        if top := max((x for row in rows for x in row), default=0):
            intercept = [1.0] * bool(group.calibration and 0 in group.calibration.powers)
            scaled = [[x / top for x in row] + intercept for row in rows]
            if _rank(scaled) < len(scaled[0]):
                columns = zip(group.members, zip(*rows, strict=True), strict=True)
                lacking[group.name] = [member for member, column in columns if not any(column)]
    if lacking:
        absent = [member for members in lacking.values() for member in members]
        help = "add levels of single members, or of mixtures in other proportions"
        yield Objection(
            (next(iter(lacking)),),
            f"the levels do not fix the response of each member of {named(lacking)}",
            f"add levels that hold {named(absent)}" if absent else help,
        )


CHECK = Check("undetermined-isomers", "warning", _run, needs_whole=True)
