"""Works out a response model's terms, with the evaluator that rules use."""

import math
from collections.abc import Mapping
from types import SimpleNamespace
from typing import TYPE_CHECKING, cast

from methodc.chemistry import molar_mass
from methodc.plan.method import Method
from methodc.plan.targets import SignalTarget, Target
from methodc.results.estimates import Estimate
from methodc.results.measurement import Measure
from methodc.rules import types
from methodc.rules.evaluate import Missing, evaluate
from methodc.rules.facts.base import Scope, fact, percent
from methodc.techniques.response import equations
from methodc.techniques.response.doubts import NO_ESTIMATE
from methodc.techniques.response.equations import FromSpectrum

if TYPE_CHECKING:
    from methodc.rules.facts.records import BatchRecords


Spectral = Mapping[str, FromSpectrum]  # by target
ANY_SPECTRUM = FromSpectrum(0.5, 100)  # will do to see whether the terms can be worked out


class CompoundFacts(Scope):
    """What a term reads as `analyte.FACT` and `standard.FACT`, besides `property` values."""

    has_properties = True

    def __init__(self, method: Method, name: str, measured: Spectral) -> None:
        self.method, self.target_name = method, name
        self.measured = measured.get(name, FromSpectrum())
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

        return self.target.voltage or equations.voltage_at(
            self.method.acquisition.voltage, self.mz() or 0
        )

    @fact(types.PERCENT)
    def fraction(self) -> float | None:
        """The share of its total ion current that is in its area."""
        declared = self.target.fraction
        return percent(declared.value or self.measured.fraction) if declared else None

    @fact(types.NUMBER)
    def mean_mz(self) -> float | None:
        """The mean m/z of its ion current: from its library's spectrum, or else from the runs."""
        return (self.target.fraction and self.target.fraction.mean_mz) or self.measured.mean_mz

    @fact(types.measured_in("V"))
    def mean_voltage(self) -> float | None:
        """The acquisition's ramp at `mean_mz` or at its nearest end, or else its own `voltage`."""
        if not (ramp := self.method.acquisition.voltage):
            return self.target.voltage
        return equations.voltage_at(ramp, min(max(self.mean_mz() or 0, ramp[0][0]), ramp[-1][0]))

    @fact(types.NUMBER)
    def cross_section(self) -> float | None:
        """Its relative ionisation cross section, from its formula."""
        table = self.method.cross_sections
        if not (table and self.formula) or equations.elements_of(self.formula).keys() - table.atoms:
            return None
        return equations.cross_section(self.formula, table.constant, table.atoms)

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
    """Gives the targets that its estimate reads, by role.

    A lender with no single standard stands in for one.
    """
    roles = {"analyte": target}
    if target.response:
        roles["lender"] = method.target[target.response]
    has_one = len(target.standards) == 1 or not target.response
    return roles | {"standard": method.target[target.standards[0]] if has_one else roles["lender"]}


def needs_of(method: Method, target: Target) -> list[tuple[str, Target, str]]:
    """Lists each role, its target and a fact or property that the model reads of it."""
    assert target.estimate
    model = method.response_model[target.estimate.model]
    return [
        (role, owner, name)
        for role, owner in roles_of(method, target).items()
        for name in model.needs("standard" if role == "standard" else "analyte")
    ]


def measured_needs(method: Method, target: Target) -> list[tuple[str, str]]:
    """Lists each target and fact that its estimate takes from the runs' spectra."""
    needs = []
    for _, owner, name in needs_of(method, target):
        known = owner.fraction
        if (name == "fraction" and known and not known.value) or (
            name == "mean_mz" and not (known and known.mean_mz)
        ):
            needs.append((owner.name, name))
    return needs


def measured_for(method: Method, target: Target) -> list[str]:
    """Names the targets whose spectra its estimate takes from the runs."""
    return list(dict.fromkeys(name for name, _ in measured_needs(method, target)))


def unverified_for(method: Method, target: Target) -> list[str]:
    """Lists the cross-section coefficients behind its estimate that nobody has checked."""
    used = set()
    for _, owner, name in needs_of(method, target):
        if name == "cross_section" and owner.identity.formula:
            used |= {"constant", *equations.elements_of(owner.identity.formula)}
    return sorted(used & set(method.cross_sections.unverified)) if method.cross_sections else []


def evaluate_model(method: Method, target: Target, measured: Spectral) -> Estimate:
    """Works out a target's estimate, with each of its terms and what they read."""
    assert target.estimate
    model = method.response_model[target.estimate.model]
    facts = {
        role: CompoundFacts(method, owner.name, measured)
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
