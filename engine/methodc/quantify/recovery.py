"""How much of a known amount was found, and how well a duplicate agrees."""

from methodc import units
from methodc.doubts.catalogue.results import NO_RECOVERY
from methodc.plan.targets import Target
from methodc.results.batch import Result
from methodc.results.samples import Sample


def recovery_of(target: Target, result: Result, parent: Result | None) -> float | None:
    """Gives a result's recovery in %, or None if it cannot be worked out.

    A spike is credited only with what its parent sample does not account for.
    """
    if not result.expected or result.concentration is None:
        return None
    native: float | None = 0.0
    if parent and target.amount is None:
        native = _carried_over(result, parent)
    return None if native is None else 100 * (result.concentration - native) / result.expected


def _carried_over(spiked: Result, parent: Result) -> float | None:
    """What the parent's own content gives in the spiked sample's injected solution."""
    if parent.status == "not_detected":
        return 0.0
    if parent.result is not None and spiked.factor:
        try:
            return (
                units.convert(parent.result, parent.result_unit, spiked.result_unit) / spiked.factor
            )
        except ValueError:
            pass
    spiked.add(NO_RECOVERY(case="spike"))
    return None


def rpd_of(sample: Sample, result: Result, parent: Result | None) -> float | None:
    """The relative percent difference of a duplicate from its parent (EPA 8000D, 9.4.3.2)."""
    if sample.type != "duplicate" or parent is None or not (result.result and parent.result):
        return None
    if not units.are_alike(parent.result_unit, result.result_unit):
        result.add(NO_RECOVERY(case="duplicate"))
        return None
    other = units.convert(parent.result, parent.result_unit, result.result_unit)
    return 200 * abs(result.result - other) / (result.result + other)
