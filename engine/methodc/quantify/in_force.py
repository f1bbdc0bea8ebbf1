"""The curves and references that are in force at one moment of a batch."""

from dataclasses import dataclass, field

from methodc.results.curves import Curve, Reference
from methodc.results.matrices import ResponseMatrix


@dataclass(frozen=True)
class Calibration:
    """What is in force at one moment, by target."""

    curves: dict[str, Curve] = field(default_factory=dict)
    references: dict[str, Reference] = field(default_factory=dict)
    matrices: dict[str, ResponseMatrix] = field(default_factory=dict)  # by group

    def __or__(self, later: "Calibration") -> "Calibration":
        # A group's new matrix may not part its members, and their old curves must not outlive it.
        replaced = {member for matrix in later.matrices.values() for member in matrix.members}
        return Calibration(
            {n: curve for n, curve in self.curves.items() if n not in replaced} | later.curves,
            self.references | later.references,
            self.matrices | later.matrices,
        )
