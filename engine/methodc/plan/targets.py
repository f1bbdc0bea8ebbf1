"""The things that get a row in the results."""

from typing import Literal

from pydantic import Field

from methodc.plan.acquisition import Ion
from methodc.plan.base import Amount, Frozen, Span
from methodc.plan.integration import Confirmation, Integration


class Identity(Frozen):
    formula: str | None = None
    cas: str | None = None
    aliases: tuple[str, ...] = ()
    properties: dict[str, Amount | str] = {}


class CalibrationSettings(Frozen):
    model: Literal["average_rf", "linear", "quadratic"]
    weight: Literal["none", "1/x", "1/x^2"] = "none"
    origin: Literal["free", "forced"] = "free"


class Retention(Frozen):
    """Where a peak's apex is expected, and the window that it must lie in."""

    expected_s: float
    start_s: float
    end_s: float


class Target(Frozen):
    """What quantitation needs of any kind of target, however its area is measured."""

    kind: str
    name: str
    label: str
    identity: Identity = Identity()
    against: str | None = None  # its internal standard
    amount: Amount | None = None  # known, for a standard or a surrogate
    calibration: CalibrationSettings | None = None
    limits: dict[str, Amount | Span] = {}  # those that differ from the method's


class PeakTarget(Target):
    """One chromatographic peak. The first ion quantifies, and the others confirm."""

    kind: Literal["analyte", "standard"]
    ions: tuple[Ion, ...] = Field(min_length=1)
    quantify: Literal["first", "sum"] = "first"
    at: Retention
    integration: Integration = Integration()
    confirmation: Confirmation = Confirmation()
