"""A total that adds what the lab put in to what the sample held."""

from collections.abc import Iterator

from methodc.checks.check import Check, Objection, Subject
from methodc.checks.ladders import named


def _run(subject: Subject) -> Iterator[Objection]:
    method = subject.method
    said: set[str] = set()
    for total in method.totals:
        added = [name for name in total.over if method.target[name].amount]
        is_of_added = len(added) == len(total.over) and all(
            method.target[name].is_measured for name in added
        )
        if not is_of_added and not said.issuperset(added):
            said.update(added)
            yield Objection(
                (f"{total.name}.over",),
                f"`{total.name}` includes {named(added)}, which the lab adds to every sample",
                "take standards and surrogates out of `over`, or out of the group that it names",
            )


CHECK = Check("standard-in-total", "warning", _run, needs_whole=True)
