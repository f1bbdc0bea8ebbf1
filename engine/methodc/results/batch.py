"""The outcome of a batch: what results.json holds."""

from dataclasses import dataclass, field
from typing import Literal

from methodc.doubts.record import Doubt
from methodc.plan.file import Plan
from methodc.results.curves import Curve, Reference
from methodc.results.doubts import ListedDoubt, Review, stamp_of
from methodc.results.edits import AppliedEdit, Edit, Withdrawal
from methodc.results.estimates import Estimate
from methodc.results.matrices import ResponseMatrix
from methodc.results.measurement import Measure, Measurement, Status
from methodc.results.samples import Sample
from methodc.results.usual import UsualPeak
from methodc.version import __version__

Outcome = Literal["pass", "warn", "fail", "not_evaluated"]
UNCORRECTED = "uncorrected"  # the one qualifier that no rule sets: a correction was not made
Verdict = Literal["passed", "review", "failed"]


@dataclass(frozen=True, slots=True)
class Step:
    """One factor between the injected solution and the original sample."""

    name: str
    factor: float
    text: str  # such as "÷ 10.2 g"


@dataclass(frozen=True, slots=True)
class Term:
    """What one member adds to a total, in the total's unit."""

    analyte: str
    value: float
    basis: Literal["result", "zero", "detection_limit", "reporting_limit"]


@dataclass(slots=True)
class Result:
    """One target in one sample. A number that is None was not, or could not be, worked out."""

    sample: str
    analyte: str
    kind: str
    status: Status
    measurement: Measurement | None = None
    doubts: list[Doubt] = field(default_factory=list)  # its own, and those that reach it
    standard_area: float | None = None
    standard_uncertainty: float | None = None  # of that area
    standard_amount: float | None = None  # in the injected solution
    response: float | None = None  # the y of its curve
    basis: Literal["calibrated", "borrowed", "estimated"] | None = None
    concentration: float | None = None
    unit: str = ""
    preparation: list[Step] = field(default_factory=list)
    factor: float | None = None  # result / concentration
    result: float | None = None
    result_unit: str = ""
    uncertainty: float | None = None  # standard, in result_unit
    budget: dict[str, float] = field(default_factory=dict)  # its parts, which add in quadrature
    detection_limit: float | None = None  # in result_unit
    detection_limit_basis: Literal["declared", "noise", "partners"] | None = None
    reporting_limit: float | None = None  # in result_unit
    expected: float | None = None  # what the injected solution was given, in unit
    recovery: float | None = None  # in %
    rpd: float | None = None  # relative difference from its parent, in %
    terms: list[Term] = field(default_factory=list)  # of a total
    qualifiers: list[str] = field(default_factory=list)
    measures: list[Measure] = field(default_factory=list)  # besides the measurement's
    estimate: Estimate | None = None
    calibration_set: str = ""  # of the curve that it is read from

    def add(self, *doubts: Doubt) -> None:
        """Adds doubts that arise here, with this result as their place."""
        for doubt in doubts:
            self.receive(doubt.at(self.sample, self.analyte))

    def receive(self, doubt: Doubt) -> None:
        """Adds a doubt that has its place already, unless the result holds it."""
        if doubt not in self.doubts:
            self.doubts.append(doubt)

    def figure(self, name: str) -> float | None:
        """Gives the value of the measure of this name, its own or else its measurement's."""
        own = next((measure.value for measure in self.measures if measure.name == name), None)
        return self.measurement.figure(name) if own is None and self.measurement else own

    @property
    def review(self) -> list[str]:
        """The codes of the open doubts that reach it. With none, the engine vouches for it."""
        return sorted({doubt.code for doubt in self.doubts if doubt.is_open})

    @property
    def maximum_result(self) -> float | None:
        """Its result, or what an unconfirmed peak would be if all of it were the target."""
        withheld = (m.value for m in self.measures if m.name == "maximum_concentration")
        concentration = next(withheld, self.concentration)
        return None if concentration is None or self.factor is None else concentration * self.factor

    def note_on(self, doubt: Doubt) -> str:
        """A doubt's sentence, with where its cause is if that is elsewhere."""
        place = [doubt.sample] * (doubt.sample not in ("", self.sample))
        place += [doubt.analyte] * (doubt.analyte not in ("", self.analyte))
        closed = f" Reviewed by {doubt.closed_by}." if doubt.closed_by else ""
        return f"{', '.join(place)}: " * bool(place) + doubt.message + closed

    @property
    def notes(self) -> list[str]:
        return list(dict.fromkeys(map(self.note_on, self.doubts)))

    @property
    def note(self) -> str:
        return " ".join(self.notes) if self.doubts else ""


@dataclass(frozen=True, slots=True)
class Replicates:
    """One target in replicates of one level or one parent sample. Numbers are in `unit`."""

    analyte: str
    name: str  # the parent sample, or else the first replicate
    samples: list[str]
    level: str | None = None
    unit: str = ""
    mean: float | None = None
    sd: float | None = None
    recovery: float | None = None  # the mean, in %
    limits: list[Measure] = field(default_factory=list)  # idl, mdl and their parts
    doubt: Doubt | None = None

    @property
    def note(self) -> str:
        return self.doubt.message if self.doubt else ""

    @property
    def rsd(self) -> float | None:
        return 100 * self.sd / self.mean if self.sd is not None and self.mean else None


@dataclass(slots=True)  # not frozen, which would make them four times slower to build
class RuleOutcome:
    """One rule's outcome for one thing that it applies to."""

    rule: str
    sample: str  # empty where the rule is not about one
    analyte: str
    outcome: Outcome
    message: str
    calibration_set: str = ""  # of the curve that it is about
    closed_by: str = ""  # who reviewed it, and why it may stand

    @property
    def stamp(self) -> str:
        """A digest of its outcome and figures, for a review to name."""
        return stamp_of((self.rule, self.sample, self.analyte, self.outcome, self.message))


@dataclass(frozen=True, slots=True)
class InputFile:
    name: str
    role: str
    sha256: str


@dataclass(slots=True, kw_only=True)
class BatchResult:
    format: Literal["methodc-results"] = "methodc-results"
    format_version: Literal[2] = 2
    program_version: str = __version__
    plan_hash: str
    inputs: list[InputFile] = field(default_factory=list)
    doubts: list[ListedDoubt] = field(default_factory=list)  # each cause once, the worst first
    samples: list[Sample]  # in the order of injection
    curves: list[Curve]
    references: dict[str, Reference] = field(default_factory=dict)  # by target, at the end
    # Those before each later round of calibration runs, by the samples' `calibration_set`.
    earlier_references: dict[str, dict[str, Reference]] = field(default_factory=dict)
    usual_peaks: dict[str, UsualPeak] = field(default_factory=dict)  # in the standards, by target
    matrices: list[ResponseMatrix] = field(default_factory=list)  # of isomer groups
    estimates: list[Estimate] = field(default_factory=list)  # with the batch's usual fractions
    results: list[Result]
    replicates: list[Replicates] = field(default_factory=list)
    edits: list[AppliedEdit] = field(default_factory=list)
    reviews: list[Review] = field(default_factory=list)
    qualifications: list[Edit] = field(default_factory=list)
    changes: list[Edit] = field(default_factory=list)  # to the method or the sequence
    withdrawals: list[Withdrawal] = field(default_factory=list)
    signatures: list[Edit] = field(default_factory=list)  # `signing` says which of them hold
    qc: list[RuleOutcome] = field(default_factory=list)
    plan: Plan

    @property
    def has_failed(self) -> bool:
        """Whether a `fail` rule was broken, or a run could not be read."""
        return any(f.outcome == "fail" for f in self.qc) or any(s.error for s in self.samples)

    @property
    def binding_rules(self) -> set[str]:
        """The names of the rules that warn or fail, and do not only qualify results."""
        return {rule.name for rule in self.plan.method.rules if rule.otherwise}

    @property
    def lost_results(self) -> list[Result]:
        """The results that should have a number or a non-detect, and have neither."""
        types = {sample.name: sample.type for sample in self.samples}
        members = {member.name for member in self.plan.method.members}
        return [
            result
            for result in self.results
            if result.status in ("error", "not_acquired")
            and types[result.sample] != "tune"
            and result.analyte not in members  # its group's row has the sum, or the same fault
            # A standard solution has no weight or carbon content for a total to be based on.
            and (result.kind != "total" or types[result.sample] in ("sample", "duplicate"))
        ]

    @property
    def open_doubts(self) -> list[ListedDoubt]:
        return [listed for listed in self.doubts if listed.doubt.is_open]

    @property
    def findings_to_show(self) -> list[RuleOutcome]:
        """The rule outcomes that did not pass, and are worth showing.

        Warnings on a peak that is in open doubt for that cause are left out.
        """
        rules = self.plan.method.rules
        of_peaks = {rule.name for rule in rules if rule.identifies or rule.each == "standard"}
        doubted = {(each.doubt.sample, each.doubt.analyte) for each in self.open_doubts}
        return [
            f
            for f in self.qc
            if f.outcome != "pass"
            and not (
                f.outcome != "fail" and f.rule in of_peaks and (f.sample, f.analyte) in doubted
            )
        ]

    @property
    def notes(self) -> list[str]:
        """The open doubts about the batch, and about whole injections that could be read."""
        unreadable = {sample.name for sample in self.samples if sample.error}
        return [
            f"{listed.place}: {listed.message}" if listed.place else listed.message
            for listed in self.open_doubts
            if not listed.doubt.analyte and listed.doubt.sample not in unreadable
        ]

    @property
    def remarks(self) -> list[str]:
        """What is worth knowing of the batch as a whole, and asks for nothing."""
        return [d.message for d in self.doubts if d.doubt.level == "info" and not d.place]

    @property
    def remarking_lines(self) -> list[Edit]:
        """The lines in force that change no number."""
        reviews = (review.edit for review in self.reviews)
        return [*reviews, *self.qualifications, *self.changes, *self.signatures]

    def references_for(self, sample: Sample) -> dict[str, Reference]:
        return self.earlier_references.get(sample.calibration_set, self.references)

    def curve_key(self, result: Result) -> tuple[str, str]:
        """The `key` of the curve that a result is read from."""
        lender = self.plan.method.target[result.analyte].response
        return lender or result.analyte, result.calibration_set

    @property
    def verdict(self) -> Verdict:
        """The batch's verdict: failed, review or passed.

        A broken rule that only qualifies results is routine, and asks for no review. A review
        settles a warning, and never a failure.
        """
        if self.has_failed:
            return "failed"
        binding = self.binding_rules
        is_unmet = any(
            f.outcome != "pass" and f.rule in binding and not f.closed_by for f in self.qc
        )
        return "review" if is_unmet or self.open_doubts else "passed"
