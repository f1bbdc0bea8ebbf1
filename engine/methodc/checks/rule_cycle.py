"""Rules that wait for each other's outcome."""

from collections.abc import Iterator

from methodc.checks.check import Check, Objection, Subject
from methodc.checks.graphs import cycles


def _run(subject: Subject) -> Iterator[Objection]:
    for cycle in cycles({rule.name: rule.rules_used() for rule in subject.method.rules}):
        yield Objection(
            (cycle[0],),
            f"rule `{cycle[0]}` depends on its own outcome: {' → '.join(cycle)}",
            "write the condition out in one of them",
        )


CHECK = Check("rule-cycle", "error", _run)
