"""What each injected solution is known to hold."""

from methodc import units
from methodc.plan.base import Amount
from methodc.plan.method import Method
from methodc.plan.targets import Target
from methodc.results.samples import Sample

_MADE_FROM_A_LEVEL = ("calibration", "check")


def known_amount(method: Method, target: Target, sample: Sample) -> Amount | None:
    """The concentration that was put in, after dilution. None if none was."""
    if (mass := sample.spiked.get(target.name)) and sample.extract_volume and target.amount:
        per_volume = mass.in_base_units / sample.extract_volume.in_base_units
        value = units.tidy(per_volume / units.unit(target.amount.unit).scale)
        return Amount(value=value / (sample.dilution or 1), unit=target.amount.unit)
    level = method.level.get(sample.level or "")
    listed = level.amounts.get(target.name) if level else None
    if target.kind == "standard":
        amount, is_diluted = listed or target.amount, target.added == "before_dilution"
    elif target.amount and sample.type not in _MADE_FROM_A_LEVEL:
        amount, is_diluted = target.amount, target.added == "before_dilution"
    elif listed or not target.amount or any(target.name in v.amounts for v in method.levels):
        amount, is_diluted = listed, True
    else:  # a surrogate that no level names is in the standards too, at its amount
        amount, is_diluted = target.amount, target.added == "before_dilution"
    if amount is None or sample.type == "tune":
        return None
    dilution = (sample.dilution or 1) if is_diluted else 1
    return Amount(value=amount.value / dilution, unit=amount.unit)


def area_for_its_amount(method: Method, standard: Target, sample: Sample, area: float) -> float:
    """The area that a standard would have here if the vial held just its `amount`."""
    known = known_amount(method, standard, sample)
    if not (known and known.value and standard.amount):
        return area
    return area * standard.amount.value / known.to(standard.amount.unit)


def standard_amount(method: Method, standard: Target, sample: Sample, unit: str | None) -> float:
    """Gives a standard's amount in this injection.

    It is in the analyte's `unit` if it converts, so that a response factor is a plain number.
    """
    amount = known_amount(method, standard, sample) or standard.amount
    assert amount and standard.unit, "a standard has an amount"
    converts = unit and units.unit(unit).dimension == amount.dimension
    return amount.to(unit if unit and converts else standard.unit)
