"""Isomers whose declared patterns or factors are too alike to be told apart."""

from collections.abc import Iterator

from methodc.checks.check import Check, Objection, Subject
from methodc.techniques.isomers.plan import IsomerGroup


def _run(subject: Subject) -> Iterator[Objection]:
    """Objects to each group whose declared ratios agree, or amplify an error beyond its limit."""
    for group in (t for t in subject.method.targets if isinstance(t, IsomerGroup)):
        rows = group.rf or group.patterns
        if len(rows) < 2:
            continue
        import numpy as np  # late, so that other methods compile without it

        from methodc.techniques.isomers.equations import amplification

        gain = amplification(np.array(list(rows.values()), dtype=float))
        if gain is None or gain > group.max_amplification:
            why = f"an error in an area grows {gain:.3g} times" if gain else "their ratios agree"
            yield Objection(
                (f"{group.name}.products", group.name),
                f"the members of `{group.name}` cannot be told apart: {why}",
                "only their sum will be reported; choose product ions whose ratios differ more",
            )


CHECK = Check("inseparable-isomers", "warning", _run)
