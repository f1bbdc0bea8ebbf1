"""Rules that wait for each other's outcome."""

from collections.abc import Iterator

from methodc.checks.finding import Check, Finding, Subject
from methodc.checks.graphs import cycles


def _run(subject: Subject) -> Iterator[Finding]:
    for cycle in cycles({rule.name: rule.rules_used() for rule in subject.method.rules}):
        yield Finding(
            (cycle[0],),
            f"rule `{cycle[0]}` depends on its own outcome: {' → '.join(cycle)}",
            "write the condition out in one of them",
        )


CHECK = Check("rule-cycle", "error", _run)
