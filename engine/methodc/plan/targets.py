"""The things that get a row in the results."""

from typing import Any, ClassVar, Literal, get_args

from pydantic import Field

from methodc.plan.acquisition import NOMINAL_BELOW, Ion
from methodc.plan.base import Amount, Frozen, Span
from methodc.plan.integration import Confirmation, Integration
from methodc.plan.response import IonFraction, ModelUse

# What a target's area is of: one peak, the peaks in its window that pass a test, or all the signal
# there. A member of a group and a total have no area of their own.
AreaForm = Literal["peak", "judged_peaks", "window", "derived"]


class Identity(Frozen):
    formula: str | None = None
    cas: str | None = None
    aliases: tuple[str, ...] = ()
    properties: dict[str, Amount | str] = {}
    unverified: tuple[str, ...] = ()  # properties that nobody has checked against their source

    def is_same_compound(self, other: "Identity") -> bool:
        """Says whether two targets may be one compound, declared on two of its ions."""
        return bool(self.formula) and (self.formula, self.cas) == (other.formula, other.cas)


class CalibrationSettings(Frozen):
    model: Literal["average_rf", "linear", "quadratic"]
    weight: Literal["none", "1/x", "1/x^2"] = "none"
    origin: Literal["free", "forced"] = "free"
    sets: Literal["pooled", "latest"] = "pooled"
    response_from: Literal["calibration", "check"] = "calibration"

    @property
    def terms(self) -> int:
        """The p of EPA 8000D's relative standard error, which takes no account of the origin."""
        return {"average_rf": 1, "linear": 2, "quadratic": 3}[self.model]

    @property
    def powers(self) -> tuple[int, ...]:
        """The powers of the concentration that are fitted."""
        if self.model == "average_rf":
            return (1,)
        return tuple(range(self.origin == "forced", self.terms))


class IndexWindow(Frozen):
    name: str
    start: float
    expected: float
    end: float


class Retention(Frozen):
    """Where a peak's apex is expected, and the window that it must lie in."""

    expected_s: float
    start_s: float
    end_s: float
    index: IndexWindow | None = None  # if set, the times are those of the declared anchors


class Target(Frozen):
    """What quantitation needs of any kind of target, however its area is measured."""

    form: ClassVar[AreaForm] = "derived"
    follows_steps: ClassVar[bool] = False  # a sample's `parent` can be it before a clean-up step

    kind: str
    name: str
    label: str
    identity: Identity = Identity()
    standards: tuple[str, ...] = ()  # its internal standard, or several whose mean area is used
    amount: Amount | None = None  # known, for a standard or a surrogate
    spiked: Amount | None = None  # the mass that each sample is given before extraction
    added: Literal["before_dilution", "after_dilution"] = "after_dilution"
    unit: str | None = None  # of its concentration: that of its levels, or else of its amount
    response: str | None = None  # the target whose calibration it borrows
    estimate: ModelUse | None = None
    fraction: IonFraction | None = None
    voltage: float | None = Field(default=None, gt=0)  # in V
    calibration: CalibrationSettings | None = None
    detection_limit: Amount | None = None
    reporting_limit: Amount | None = None
    uncertainty: dict[str, float] = {}  # relative standard uncertainties, by name
    limits: dict[str, Amount | Span] = {}  # those that differ from the method's

    @property
    def against(self) -> str | None:
        """The standard whose drift it follows."""
        return self.standards[0] if self.standards else None

    @property
    def depends_on(self) -> tuple[str, ...]:
        return (*self.standards, *([self.response] if self.response else []))

    @property
    def is_measured(self) -> bool:
        """Whether it is measured in its own right.

        An internal standard with no standard of its own is only a reference.
        """
        return self.kind != "standard" or bool(self.standards)

    @property
    def reports_unconfirmed(self) -> bool:
        return False

    @property
    def noun(self) -> str:
        """Its kind, as a sentence names it."""
        return self.kind

    @property
    def member_names(self) -> tuple[str, ...]:
        """The compounds that share its peak, and get a row each."""
        return ()

    @property
    def is_estimated(self) -> bool:
        """Whether a model gives its response, in place of a calibration."""
        return self.estimate is not None and self.estimate.purpose == "replace"

    @property
    def needs_levels(self) -> bool:
        """Whether it needs levels, which it does not if the method itself gives its response."""
        return not self.is_estimated


class Member(Target):
    """One of the compounds that share the peak of a group."""

    group: str


class SignalTarget(Target):
    """A target that is measured in a run."""

    # Of the fields that a subclass adds: those that no measurement reads, those that no curve
    # reads, and the entries of `curve_basis` whose change makes a saved curve useless.
    unread_in_runs: ClassVar[tuple[str, ...]] = ()
    unread_by_curves: ClassVar[tuple[str, ...]] = ()
    defining: ClassVar[tuple[str, ...]] = ()

    ions: tuple[Ion, ...] = Field(min_length=1)  # what its area is of, then what confirms it
    at: Retention

    @classmethod
    def kind_names(cls) -> tuple[str, ...]:
        """Lists the kinds that this model stores, and then that of their members."""
        return get_args(cls.model_fields["kind"].annotation)

    @property
    def extracted_ions(self) -> tuple[Ion, ...]:
        return self.ions

    @property
    def summed_ions(self) -> tuple[Ion, ...]:
        """The ions whose areas add up to its area."""
        return self.ions[:1]

    @property
    def ion_lists(self) -> dict[str, tuple[Ion, ...]]:
        """Each list of ions that it declares, by the key that the method writes it under."""
        return {"ions": self.ions}

    @property
    def peak_settings(self) -> Integration | None:
        """How it is integrated, if its form is one peak."""
        return None

    def curve_basis(self, settings: dict[str, Any], window: str) -> dict[str, Any]:
        """Completes the settings that its curve depends on. `window` is its window as text."""
        is_range = self.peak_settings is None or self.peak_settings.choose == "all"
        return settings | {"window": window} if is_range else settings

    @property
    def nominal_masses(self) -> tuple[int, ...]:
        """The nominal masses of the summed ions, in rising order."""
        return tuple(sorted({int(i.mz.value + NOMINAL_BELOW) for i in self.summed_ions if i.mz}))


class PeakTarget(SignalTarget):
    """One chromatographic peak. The first ion quantifies, and the others confirm."""

    form: ClassVar[AreaForm] = "peak"

    kind: Literal["analyte", "standard"]
    quantify: Literal["first", "sum"] = "first"
    integration: Integration = Integration()
    confirmation: Confirmation = Confirmation()

    @property
    def reports_unconfirmed(self) -> bool:
        return self.confirmation.unconfirmed == "report"

    @property
    def peak_settings(self) -> Integration:
        return self.integration

    @property
    def summed_ions(self) -> tuple[Ion, ...]:
        return self.ions if self.quantify == "sum" else self.ions[:1]
