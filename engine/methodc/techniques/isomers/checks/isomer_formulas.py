"""Members of `isomers` that are not isomers."""

from collections.abc import Iterator

from methodc.checks.check import Check, Objection, Subject
from methodc.chemistry import composition
from methodc.techniques.isomers.plan import IsomerGroup


def mixed_formulas(subject: Subject) -> Iterator[Objection]:
    """Objects to each group whose members have different formulas."""
    method = subject.method
    for group in (t for t in method.targets if isinstance(t, IsomerGroup)):
        members = (method.target[name] for name in group.members)
        known = [(m.name, m.identity.formula) for m in members if m.identity.formula]
        for name, formula in known[1:]:
            if composition(formula) != composition(known[0][1]):
                yield Objection(
                    (f"{group.name}.members",),
                    f"`{known[0][0]}` is {known[0][1]}, but `{name}` is {formula}",
                    "isomers share a formula: correct the member's name or its formula",
                )
                break


CHECK = Check("isomer-formulas", "warning", mixed_formulas, needs_whole=True)
