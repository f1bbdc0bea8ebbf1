"""Models that estimate a response factor (Sauter and others 1986), and what they are given."""

from typing import Literal

from pydantic import Field

from methodc.plan.base import Amount, Frozen
from methodc.plan.expression import Expression

CompoundClass = Literal[
    "aromatics", "halocarbons", "aliphatics", "oxygen", "nitrogen", "sulfur", "others"
]


class ResponseModel(Frozen):
    """The response factor, by mass, is the product of the terms."""

    name: str
    label: str
    terms: dict[str, Expression] = Field(min_length=1)  # with the constants written in
    constants: dict[str, Amount] = {}
    uncertainty: float = Field(ge=0)  # relative
    max_mass_ratio: float = Field(default=2, ge=1)
    max_rt_gap_s: float = Field(default=300, ge=0)
    # What its uncertainty was measured on. With None, see `techniques.response.domain`.
    tested_classes: tuple[CompoundClass, ...] | None = None
    tested_ions: Literal["molecular", "any"] | None = None

    def needs(self, role: str) -> list[str]:
        """The facts and properties that it reads of the `analyte` or of the `standard`."""
        nodes = (node for term in self.terms.values() for node in term.walk())
        read = (node for node in nodes if node.op in ("fact", "property"))
        return sorted({n.name for n in read if (n.args[0].op, n.args[0].name) == ("fact", role)})


class CrossSections(Frozen):
    """A relative ionisation cross section is the constant, and a coefficient for each atom."""

    constant: float
    atoms: dict[str, float]
    unverified: tuple[str, ...] = ()  # elements, or "constant"


class ModelUse(Frozen):
    """`replace` a calibration, `compare` with the target's own, or `scale` a borrowed one."""

    model: str
    purpose: Literal["replace", "compare", "scale"]


class IonFraction(Frozen):
    """The share of the total ion current that is in a target's area."""

    value: float | None = Field(default=None, gt=0, le=1)  # None: measured in each run
    source: str = "declared"  # or "measured", or a library's name and its entry
    mean_mz: float | None = Field(default=None, gt=0)  # of a library's spectrum
