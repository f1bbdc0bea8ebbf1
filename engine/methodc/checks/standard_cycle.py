"""Standards that are measured against each other, or targets that borrow each other's response."""

from collections.abc import Iterator

from methodc.checks.check import Check, Objection, Subject
from methodc.checks.graphs import cycles


def _run(subject: Subject) -> Iterator[Objection]:
    for cycle in cycles({target.name: target.depends_on for target in subject.method.targets}):
        key = "response" if subject.method.target[cycle[0]].response == cycle[1] else "against"
        yield Objection(
            (f"{cycle[0]}.{key}",),
            f"`{cycle[0]}` is quantified by way of itself: {' → '.join(cycle)}",
            f"one of them must stand on its own, with no `{key}`",
        )


CHECK = Check("standard-cycle", "error", _run)
