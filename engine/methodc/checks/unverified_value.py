"""A total, rule or model that uses a number which nobody has checked against its source."""

from collections.abc import Iterator

from methodc.checks.finding import Check, Finding, Subject
from methodc.checks.response_model import paths_of, problems
from methodc.rules.models import needs_of, unverified_for
from methodc.wording import listing


def _run(subject: Subject) -> Iterator[Finding]:
    method = subject.method
    everyone = [target.name for target in method.targets]
    users = [(f"{total.name}.value", total.value.walk(), total.over) for total in method.totals]
    users += [(rule.name, rule.nodes(), rule.over or tuple(everyone)) for rule in method.rules]
    for path, nodes, members in users:
        for name in sorted({node.name for node in nodes if node.op == "property"}):
            doubtful = [m for m in members if name in method.target[m].identity.unverified]
            if doubtful:
                owners = listing((f"`{name}`" for name in doubtful), most=5)
                yield Finding(
                    (path,),
                    f"the `{name}` of {owners} is unverified",
                    "check it against its source, and amend it with the plain value",
                )
    yield from _of_models(subject)


def _of_models(subject: Subject) -> Iterator[Finding]:
    method = subject.method
    targets = [t for t in method.targets if t.estimate and not problems(method, t)]
    if users := [target for target in targets if unverified_for(method, target)]:
        names = sorted({name for target in users for name in unverified_for(method, target)})
        yield Finding(
            paths_of(users[0]),
            f"the cross-section coefficients ({', '.join(names)}) are unverified",
            "check them against their source, and state them in amend cross_sections { ... }",
        )
    properties = {
        (owner.name, name): target
        for target in reversed(targets)
        for _, owner, name in needs_of(method, target)
        if name in owner.identity.unverified
    }
    for (owner_name, name), target in properties.items():
        yield Finding(
            paths_of(target),
            f"the `{name}` of `{owner_name}` is unverified",
            "check it against its source, and amend it with the plain value",
        )


CHECK = Check("unverified-value", "warning", _run, needs_whole=True)
