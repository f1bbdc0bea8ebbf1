"""How much of a known amount was found."""

from methodc import units
from methodc.plan.targets import Target
from methodc.results.batch import Result
from methodc.results.samples import Sample


def recovery_of(
    target: Target, sample: Sample, result: Result, parent: Result | None
) -> float | None:
    """In %. A spike is credited only with what its parent sample does not account for."""
    if not result.expected or result.concentration is None:
        return None
    native: float | None = 0.0
    if sample.parent and target.amount is None and sample.type in ("spike", "duplicate"):
        native = _carried_over(result, parent)
    return None if native is None else 100 * (result.concentration - native) / result.expected


def _carried_over(spiked: Result, parent: Result | None) -> float | None:
    """What the parent's own content gives in the spiked sample's injected solution."""
    if parent and parent.status == "not_detected":
        return 0.0
    if parent and parent.result is not None and spiked.factor:
        try:
            return (
                units.convert(parent.result, parent.result_unit, spiked.result_unit) / spiked.factor
            )
        except ValueError:
            pass
    spiked.notes.append("There is no recovery, since its parent has no result in a like unit.")
    return None
