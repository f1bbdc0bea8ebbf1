"""A response model that lacks something, or cannot be used as written."""

from collections.abc import Iterator

from methodc import units
from methodc.checks.check import Check, Objection, Subject
from methodc.plan.method import Method
from methodc.plan.targets import SignalTarget, Target
from methodc.techniques.response import models
from methodc.techniques.response.doubts import why_no_estimate
from methodc.techniques.response.equations import elements_of
from methodc.wording import listing

_HELP = {
    "mz": "give it an m/z in `ions`",
    "voltage": "add voltage = 5 V to it, or a ramp that covers its m/z to `acquisition`",
    "mean_voltage": "add voltage = 5 V to `acquisition`",
    "fraction": 'add fraction = 25 %, fraction = measured or fraction = "library.msp" to it',
    "formula": 'add one such as formula = "C12H8Cl2" to it',
}
Complaint = tuple[str, str]


def paths_of(target: Target) -> tuple[str, ...]:
    is_response = target.estimate and target.estimate.purpose == "replace"
    return (f"{target.name}.{'response' if is_response else 'estimate'}", target.name)


def with_estimates(method: Method) -> list[SignalTarget]:
    """Lists the targets that have a model, and a standard or lender to work it out against."""
    return [t for t in method.targets if t.estimate and (len(t.standards) == 1 or t.response)]


def problems(method: Method, target: SignalTarget) -> list[Complaint]:
    found = list(_misuses(method, target)) or list(dict.fromkeys(_lacks(method, target)))
    if found:
        return found
    trial = dict.fromkeys(models.measured_for(method, target), models.ANY_SPECTRUM)
    refusal = models.evaluate_model(method, target, trial).refusal
    if trial or not refusal:
        return []
    help = "each term must be a number above zero"
    return [(f"for `{target.name}`, {why_no_estimate(refusal)}", help)]


def _misuses(method: Method, target: SignalTarget) -> Iterator[Complaint]:
    """Yields the ways in which a target's calibration, ions, standards or units bar its model."""
    assert target.estimate
    name, model = target.name, target.estimate.model
    if target.estimate.purpose == "compare" and not target.calibration:
        yield (
            f"`{name}` has no calibration to compare with `{model}`",
            f"add it to the levels, or write response = {model} to quantify with the model",
        )
    if method.acquisition.mode == "mrm" or target.ions[0].precursor:
        yield "a response model does not apply to transitions", f"calibrate `{name}`"
    if not target.response and len(target.standards) != 1:
        standards = [t for t in method.targets if t.kind == "standard"]
        gaps = {t.name: abs(t.at.expected_s - target.at.expected_s) for t in standards}
        help = "declare a `standard`"
        if gaps:
            help = f"write against = {min(gaps, key=gaps.__getitem__)}, the nearest in retention"
        yield f"`{model}` needs one internal standard for `{name}`", help
    elif target.unit and units.unit(target.unit).dimension.moles:
        yield (
            f"`{model}` gives a response factor by mass, and `{name}` is in {target.unit}",
            "give amounts and levels by mass, such as ng/uL",
        )
    elif not target.response:
        theirs = method.target[target.standards[0]].unit
        if target.unit and theirs and not units.are_alike(target.unit, theirs):
            yield (
                f"`{name}` is in {target.unit} and its standard in {theirs},"
                " so its response factor is not the plain number that a model gives",
                "give both like units",
            )


def _lacks(method: Method, target: Target) -> Iterator[Complaint]:
    """Yields each value that a target's model reads, and that the method cannot give it."""
    assert target.estimate
    for _, owner, name in models.needs_of(method, target):
        facts = models.CompoundFacts(method, owner.name, {owner.name: models.ANY_SPECTRUM})
        fact = facts.catalogue.get(name)
        if (fact.get(facts) if fact else owner.identity.properties.get(name)) is not None:
            continue
        if name == "cross_section" and facts.formula:
            known = method.cross_sections.atoms if method.cross_sections else {}
            elements = sorted(elements_of(facts.formula).keys() - known)
            yield (
                f"there is no cross-section coefficient for {listing(elements)}, in `{owner.name}`",
                f"add it: amend cross_sections {{ {elements[0]} = ... }}",
            )
            continue
        what = "formula" if name in ("cross_section", "molar_mass") else name
        yield (
            f"`{target.estimate.model}` needs the `{what}` of `{owner.name}`",
            _HELP.get(what, f"add property {name} = ... to it"),
        )
    if method.acquisition.mode == "sim":
        for name in models.measured_for(method, target):
            yield (
                f"the ion fraction of `{name}` cannot be measured in SIM data",
                "declare it, or read it from a library",
            )


def _run(subject: Subject) -> Iterator[Objection]:
    said: set[Complaint] = set()  # what a standard lacks, it lacks for all its analytes
    for target in (t for t in subject.method.targets if t.estimate):
        for problem in problems(subject.method, target):
            if problem not in said:
                said.add(problem)
                yield Objection(paths_of(target), *problem)


CHECK = Check("response-model", "error", _run, needs_whole=True)
