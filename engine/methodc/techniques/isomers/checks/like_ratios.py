"""Isomers that can be unmixed, but break the practical criterion of Zeng, Chou and Yu (eq 16)."""

from collections.abc import Iterator

from methodc.checks.check import Check, Objection, Subject
from methodc.techniques.isomers.plan import IsomerGroup


def _run(subject: Subject) -> Iterator[Objection]:
    """Objects to each separable group whose ion ratios do not lie on opposite sides of 1."""
    for group in (t for t in subject.method.targets if isinstance(t, IsomerGroup)):
        rows = group.rf or group.patterns
        if len(rows) < 2:
            continue
        import numpy as np  # late, so that other methods compile without it

        from methodc.techniques.isomers.equations import amplification, have_opposite_ratios

        factors = np.array(list(rows.values()), dtype=float)
        gain = amplification(factors)
        # Beyond `max_amplification`, inseparable-isomers says so.
        if gain and gain <= group.max_amplification and not have_opposite_ratios(factors):
            yield Objection(
                (f"{group.name}.products", group.name),
                f"the ion ratios in `{group.name}` do not lie on opposite sides of 1",
                f"an error in an area grows {gain:.2g} times: choose other product ions,"
                " or waive this once spiked mixtures read true",
            )


CHECK = Check("like-ratios", "warning", _run)
