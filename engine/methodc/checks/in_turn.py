"""One slip breaks many expectations, so these checks keep quiet about what is already blamed."""

from collections.abc import Callable, Iterable, Sequence

from methodc.checks.check import Check, Objection, Subject

CheckSearch = Callable[[Subject, frozenset[str]], Iterable[Objection]]


class _InTurn:
    def __init__(self, search: CheckSearch, after: Sequence[Check]) -> None:
        self.search, self.after = search, list(after)
        # Later checks ask again about the same method.
        self._last: tuple[Subject, list[Objection], frozenset[str]] | None = None

    def __call__(self, subject: Subject) -> list[Objection]:
        return self.outcome(subject)[0]

    def outcome(self, subject: Subject) -> tuple[list[Objection], frozenset[str]]:
        """Gives the check's objections, and the blocks that it or an earlier check blames."""
        last = self._last
        if last is None or last[0] is not subject:
            earlier = (c.run for c in self.after if isinstance(c.run, _InTurn))
            blamed = frozenset(name for run in earlier for name in run.outcome(subject)[1])
            found = [f for f in self.search(subject, blamed) if _block(f.paths[0]) not in blamed]
            blamed |= {_block(path) for finding in found for path in finding.paths}
            last = self._last = subject, found, blamed
        return last[1], last[2]


def _block(path: str) -> str:
    return path.partition(".")[0]


def in_turn(search: CheckSearch, *after: Check) -> Callable[[Subject], list[Objection]]:
    """Makes a check's `run`. `search` is given the names that the checks in `after` blame."""
    return _InTurn(search, after)


def put_before(check: Check, later: Check) -> None:
    """Has a check of the core keep quiet about what a technique's check blames."""
    assert isinstance(later.run, _InTurn)
    later.run.after.append(check)
