"""A total whose value needs a property that some of its members lack."""

from collections.abc import Iterator

from methodc.checks.check import Check, Objection, Subject
from methodc.wording import listing


def _run(subject: Subject) -> Iterator[Objection]:
    method = subject.method
    for total in method.totals:
        nodes = list(total.value.walk())
        if any(node.op == "call" and node.name == "if" for node in nodes):
            continue  # it may provide for them
        for name in sorted({node.name for node in nodes if node.op == "property"}):
            lacking = [m for m in total.over if name not in method.target[m].identity.properties]
            if lacking:
                yield Objection(
                    (f"{total.name}.value",),
                    f"`{name}` is not declared for {listing((f'`{m}`' for m in lacking), most=5)}",
                    f"add property {name} = ... to each, or take them out of `over`",
                )


CHECK = Check("missing-property", "error", _run, needs_whole=True)
