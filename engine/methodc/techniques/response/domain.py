"""Whether a compound is of the kind that a model's uncertainty was measured on.

A model that does not say is held to the paper's: to its classes of compound if it reads cross
sections, and to the ions for which equation 13 holds if it reads both an m/z and a fraction.
"""

import math
from collections.abc import Iterator

from methodc.chemistry import cluster, nominal_mass, unsaturation
from methodc.doubts.record import Doubt
from methodc.plan.method import Method
from methodc.plan.response import CompoundClass, ResponseModel
from methodc.plan.targets import Target
from methodc.techniques.response.doubts import FAR_FROM_STANDARD, OUTSIDE_MODEL
from methodc.techniques.response.equations import elements_of
from methodc.techniques.response.models import CompoundFacts, Spectral
from methodc.wording import listing

PAPERS_CLASSES: tuple[CompoundClass, ...] = ("aromatics", "halocarbons")
_WORDS: dict[CompoundClass, tuple[str, str]] = {
    "aromatics": ("an aromatic hydrocarbon", "aromatic hydrocarbons"),
    "halocarbons": ("a halocarbon", "halocarbons"),
    "aliphatics": ("an aliphatic hydrocarbon", "aliphatic hydrocarbons"),
    "oxygen": ("an oxygen compound", "oxygen compounds"),
    "nitrogen": ("a nitrogen compound", "nitrogen compounds"),
    "sulfur": ("a sulfur compound", "sulfur compounds"),
    "others": ("a compound of other elements", "compounds of other elements"),
}
_OF_ELEMENT: dict[str, CompoundClass] = {"O": "oxygen", "N": "nitrogen", "S": "sulfur"}
_HALOGENS = {"F", "Cl", "Br", "I"}
_BENZENE_RING = 4  # rings and double bonds
_STRONG_CLUSTER = 0.1  # of the ion current. Those of the paper's Table I have 0.2 and more


def classes_of(formula: str) -> set[CompoundClass]:
    """Gives a class for each element besides C, H and the halogens, or else the hydrocarbon's."""
    elements = elements_of(formula).keys() - {"C", "H"}
    if others := elements - _HALOGENS:
        return {_OF_ELEMENT.get(element, "others") for element in others}
    if elements:
        return {"halocarbons"}
    return {"aromatics" if (unsaturation(formula) or 0) >= _BENZENE_RING else "aliphatics"}


def outside_domain(method: Method, target: Target, measured: Spectral) -> Iterator[Doubt]:
    """Says how a target, or the compound that its estimate is relative to, is outside the model."""
    assert target.estimate
    model = method.response_model[target.estimate.model]
    names = target.name, target.response or target.standards[0]
    own, other = (CompoundFacts(method, name, measured) for name in names)
    # Between isomers, or a compound and its label, the chemistry cancels.
    are_isomers = (
        own.formula and other.formula and elements_of(own.formula) == elements_of(other.formula)
    )
    if not are_isomers:
        yield from filter(None, (_untested_class(model, each) for each in (own, other)))
    reads_ion = {"mz", "fraction"} <= set(model.needs("analyte"))
    if (model.tested_ions or ("molecular" if reads_ion else "any")) == "molecular":
        yield from filter(None, [untested_ions(model, own, other)])


def _untested_class(model: ResponseModel, compound: CompoundFacts) -> Doubt | None:
    tested = model.tested_classes
    if tested is None and "cross_section" in model.needs("analyte"):
        tested = PAPERS_CLASSES
    if tested is None or not compound.formula:
        return None
    if not (untested := classes_of(compound.formula) - set(tested)):
        return None
    words = listing((_WORDS[name][1] for name in tested), most=len(_WORDS))
    kind = _WORDS[min(untested)][0]
    return OUTSIDE_MODEL(case="class", name=compound.target_name, kind=kind, tested=words)


def untested_ions(model: ResponseModel, own: CompoundFacts, other: CompoundFacts) -> Doubt | None:
    """Says why equation 13 does not hold for two compounds' ions, if it does not.

    It takes the detected fractions for those in the source. That is true of strong molecular
    clusters, and of ions that lie alike in their spectra.
    """
    weak = [each for each in (own, other) if not _is_on_strong_cluster(each)]
    if not weak:
        return None
    names = {"name": own.target_name, "other": other.target_name}
    own_mean, other_mean, own_mz, other_mz = own.mean_mz(), other.mean_mz(), own.mz(), other.mz()
    if own_mean and other_mean and own_mz and other_mz:
        factor = math.exp(abs(math.log(own_mz / own_mean * other_mean / other_mz)))
        is_alike = factor <= 1 + model.uncertainty
        return None if is_alike else OUTSIDE_MODEL(case="spectra", factor=factor, **names)
    if own.formula == other.formula and own_mz == other_mz:
        return None
    if weak[0] is other:
        names = {"name": other.target_name, "other": own.target_name}
    return OUTSIDE_MODEL(case="ion", ion=str(weak[0].target.ions[0]), **names)


def _is_on_strong_cluster(compound: CompoundFacts) -> bool:
    """Says whether its area is of a molecular ion that carries a good part of the ion current."""
    if not compound.formula:
        return True  # nothing speaks against it
    shares = {shift: share for shift, (_, share) in cluster(compound.formula).items()}
    lightest = nominal_mass(compound.formula)
    in_area = sum(shares.get(mass - lightest, 0) for mass in compound.target.nominal_masses)
    if not (fraction := compound.fraction()) or not in_area:
        return in_area > 0
    return fraction / 100 * sum(shares.values()) / in_area >= _STRONG_CLUSTER


def distance_from_standard(method: Method, target: Target, measured: Spectral) -> Doubt | None:
    """Says how a target is too far from what its estimate is relative to, if it is."""
    assert target.estimate
    model = method.response_model[target.estimate.model]
    own = CompoundFacts(method, target.name, measured)
    by_mean = "mean_mz" in model.needs("analyte")
    mass_of = CompoundFacts.mean_mz if by_mean else CompoundFacts.mz

    def gaps(name: str) -> tuple[float, float]:
        other = CompoundFacts(method, name, measured)
        ours, theirs = mass_of(own), mass_of(other)
        ratio = ours / theirs if ours and theirs else 1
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
        case="time" if not in_mass else "mean" if by_mean else "both" if in_time else "mass",
        name=target.name,
        reference=reference,
        mass_ratio=ratio,
        gap_min=minutes,
        kind=kind,
        nearest=min([reference, *choices], key=distance),
    )
