"""Works out a response model's terms, with the evaluator that rules use."""

import math
from collections.abc import Mapping
from types import SimpleNamespace
from typing import TYPE_CHECKING, cast

from methodc.chemistry import molar_mass
from methodc.doubts.record import Doubt
from methodc.plan.method import Method
from methodc.plan.targets import SignalTarget, Target
from methodc.results.estimates import Estimate
from methodc.results.measurement import Measure
from methodc.rules import types
from methodc.rules.evaluate import Missing, evaluate
from methodc.rules.facts.base import Scope, fact, percent
from methodc.techniques.response.doubts import FAR_FROM_STANDARD, NO_ESTIMATE

if TYPE_CHECKING:
    from methodc.rules.facts.records import BatchRecords


class CompoundFacts(Scope):
    """What a term reads as `analyte.FACT` and `standard.FACT`, besides `property` values."""

    has_properties = True

    def __init__(self, method: Method, name: str, measured: Mapping[str, float]) -> None:
        self.method, self.target_name, self.measured = method, name, measured
        self.formula = self.target.identity.formula

    @property
    def target(self) -> SignalTarget:
        return cast(SignalTarget, self.method.target[self.target_name])

    @fact(types.NUMBER)
    def mz(self) -> float | None:
        """The m/z of its first ion."""
        mass = self.target.ions[0].mz
        return mass.value if mass else None

    @fact(types.measured_in("V"))
    def voltage(self) -> float | None:
        """Its own `voltage`, or else that of the acquisition's ramp at its m/z."""
        from methodc.techniques.response import (
            equations as response,
        )  # late, so that `check` needs no numpy

        return self.target.voltage or response.voltage_at(
            self.method.acquisition.voltage, self.mz() or 0
        )

    @fact(types.PERCENT)
    def fraction(self) -> float | None:
        """The share of its total ion current that is in its area."""
        declared = self.target.fraction
        return percent(declared.value or self.measured.get(self.target_name)) if declared else None

    @fact(types.NUMBER)
    def cross_section(self) -> float | None:
        """Its relative ionisation cross section, from its formula."""
        from methodc.techniques.response import equations as response

        table = self.method.cross_sections
        if not (table and self.formula) or response.elements_of(self.formula).keys() - table.atoms:
            return None
        return response.cross_section(self.formula, table.constant, table.atoms)

    @fact(types.measured_in("g/mol"))
    def molar_mass(self) -> float | None:
        """From its formula, with natural isotopes but for labels."""
        return molar_mass(self.formula) if self.formula else None

    @fact(types.MINUTES)
    def rt(self) -> float:
        """Its declared retention time, or the middle of its window."""
        return self.target.at.expected_s / 60


class TermFacts(Scope):
    def __init__(self, analyte: CompoundFacts, standard: CompoundFacts) -> None:
        self.compounds = analyte, standard
        # A term has no limits or rules, so all that it needs of an index is the closures' cache.
        self.index = cast("BatchRecords[Scope]", SimpleNamespace(compiled={}))

    @fact(types.thing("compound"))
    def analyte(self) -> Scope:
        return self.compounds[0]

    @fact(types.thing("compound"))
    def standard(self) -> Scope:
        return self.compounds[1]


def roles_of(method: Method, target: Target) -> dict[str, Target]:
    """The targets that its estimate reads. A lender with no standard stands in for one."""
    roles = {"analyte": target}
    if target.response:
        roles["lender"] = method.target[target.response]
    has_one = len(target.standards) == 1 or not target.response
    return roles | {"standard": method.target[target.standards[0]] if has_one else roles["lender"]}


def needs_of(method: Method, target: Target) -> list[tuple[str, Target, str]]:
    """Each role, its target and a fact or property that the model reads of it."""
    assert target.estimate
    model = method.response_model[target.estimate.model]
    return [
        (role, owner, name)
        for role, owner in roles_of(method, target).items()
        for name in model.needs("standard" if role == "standard" else "analyte")
    ]


def measured_for(method: Method, target: Target) -> list[str]:
    """The targets whose fractions its estimate takes from the runs."""
    owners = (owner for _, owner, name in needs_of(method, target) if name == "fraction")
    return list(dict.fromkeys(o.name for o in owners if o.fraction and o.fraction.value is None))


def unverified_for(method: Method, target: Target) -> list[str]:
    """The cross-section coefficients behind its estimate that nobody has checked."""
    used = set()
    for _, owner, name in needs_of(method, target):
        if name == "cross_section" and owner.identity.formula:
            from methodc.techniques.response import equations as response

            used |= {"constant", *response.elements_of(owner.identity.formula)}
    return sorted(used & set(method.cross_sections.unverified)) if method.cross_sections else []


def evaluate_model(method: Method, target: Target, fractions: Mapping[str, float]) -> Estimate:
    """`fractions` are the measured ones, by target."""
    assert target.estimate
    model = method.response_model[target.estimate.model]
    facts = {
        role: CompoundFacts(method, owner.name, fractions)
        for role, owner in roles_of(method, target).items()
    }
    terms = dict.fromkeys(model.terms, 1.0)
    for role in (role for role in facts if role != "standard"):
        pair = TermFacts(facts[role], facts["standard"])
        for name, expression in model.terms.items():
            found = evaluate(expression, pair)
            term = {"term": name, "model": model.name}
            if isinstance(found, Missing):
                refusal = NO_ESTIMATE(case="term_missing", missing=str(found), **term)
                return Estimate(target.name, model.name, refusal=refusal)
            if found.base <= 0:
                refusal = NO_ESTIMATE(case="term", value=found.shown(), **term)
                return Estimate(target.name, model.name, refusal=refusal)
            terms[name] *= found.base if role == "analyte" else 1 / found.base
    product = math.prod(terms.values())
    if not 1e-30 < product < 1e30:
        refusal = NO_ESTIMATE(case="product", model=model.name, product=product)
        return Estimate(target.name, model.name, refusal=refusal)
    inputs = [
        Measure(f"{role}.{name}", value, read.type.unit)
        for role, _, name in needs_of(method, target)
        if (read := CompoundFacts.catalogue.get(name)) and (value := read.get(facts[role]))
    ]
    return Estimate(target.name, model.name, product, terms, inputs)


def distance_from_standard(method: Method, target: Target) -> Doubt | None:
    """A doubt, if it is too far from what its estimate is relative to."""
    assert target.estimate
    model = method.response_model[target.estimate.model]
    own = CompoundFacts(method, target.name, {})

    def gaps(name: str) -> tuple[float, float]:
        other = CompoundFacts(method, name, {})
        ratio = (own.mz() or 1) / (other.mz() or 1) if own.mz() and other.mz() else 1
        return max(ratio, 1 / ratio), abs(own.rt() - other.rt())

    def distance(name: str) -> float:
        ratio, minutes = gaps(name)
        in_mass = math.log(ratio) / max(math.log(model.max_mass_ratio), 1e-9)
        return math.hypot(in_mass, 60 * minutes / max(model.max_rt_gap_s, 1e-9))

    reference = target.response or target.standards[0]
    ratio, minutes = gaps(reference)
    in_mass, in_time = ratio > model.max_mass_ratio, 60 * minutes > model.max_rt_gap_s + 1e-6
    if not (in_mass or in_time):
        return None
    if target.response:
        kind = "calibrated analyte"
        choices = [t.name for t in method.targets if t.kind == "analyte" and t.calibration]
    else:
        kind, choices = "standard", [t.name for t in method.targets if t.kind == "standard"]
    return FAR_FROM_STANDARD(
        case="both" if in_mass and in_time else "mass" if in_mass else "time",
        name=target.name,
        reference=reference,
        mass_ratio=ratio,
        gap_min=minutes,
        kind=kind,
        nearest=min([reference, *choices], key=distance),
    )
