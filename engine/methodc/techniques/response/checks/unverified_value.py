"""A model that uses a number which nobody has checked against its source."""

from collections.abc import Iterator

from methodc.checks.check import Check, Objection, Subject
from methodc.techniques.response.checks.response_model import paths_of, problems
from methodc.techniques.response.models import needs_of, unverified_for


def _run(subject: Subject) -> Iterator[Objection]:
    """Objects to the unverified cross-section coefficients and properties that models read."""
    method = subject.method
    targets = [t for t in method.targets if t.estimate and not problems(method, t)]
    if users := [target for target in targets if unverified_for(method, target)]:
        names = sorted({name for target in users for name in unverified_for(method, target)})
        yield Objection(
            paths_of(users[0]),
            f"the cross-section coefficients ({', '.join(names)}) are unverified",
            "check them against their source (for the bundled ones, Fitch and Sauter, Anal. Chem."
            " 1983, 55, 832), and state them in amend cross_sections { ... }",
        )
    properties = {
        (owner.name, name): target
        for target in reversed(targets)
        for _, owner, name in needs_of(method, target)
        if name in owner.identity.unverified
    }
    for (owner_name, name), target in properties.items():
        yield Objection(
            paths_of(target),
            f"the `{name}` of `{owner_name}` is unverified",
            "check it against its source, and amend it with the plain value",
        )


CHECK = Check("unverified-value", "warning", _run, needs_whole=True)
