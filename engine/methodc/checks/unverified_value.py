"""A total or rule that uses a number which nobody has checked against its source."""

from collections.abc import Iterator

from methodc.checks.check import Check, Objection, Subject
from methodc.wording import listing


def _run(subject: Subject) -> Iterator[Objection]:
    method = subject.method
    everyone = [target.name for target in method.targets]
    users = [(f"{total.name}.value", total.value.walk(), total.over) for total in method.totals]
    users += [(rule.name, rule.nodes(), rule.over or tuple(everyone)) for rule in method.rules]
    for path, nodes, members in users:
        for name in sorted({node.name for node in nodes if node.op == "property"}):
            doubtful = [m for m in members if name in method.target[m].identity.unverified]
            if doubtful:
                owners = listing((f"`{name}`" for name in doubtful), most=5)
                yield Objection(
                    (path,),
                    f"the `{name}` of {owners} is unverified",
                    "check it against its source, and amend it with the plain value",
                )


CHECK = Check("unverified-value", "warning", _run, needs_whole=True)
