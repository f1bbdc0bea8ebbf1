"""Facts of a response model's estimate."""

from methodc.results.estimates import Estimate
from methodc.rules import types
from methodc.rules.facts.base import fact
from methodc.rules.facts.calibration import CalibrationFacts
from methodc.rules.facts.result import ResultFacts
from methodc.techniques.response.models import CompoundFacts, TermFacts


@fact(types.NUMBER, missing="its model gives no estimate")
def rf_estimated(result: ResultFacts) -> float | None:
    """The response factor that its model gives in this run."""
    return result.record.estimate.rf if result.record.estimate else None


@fact(types.NUMBER, missing="it lacks an estimate or a measured response")
def estimated_over_observed(result: ResultFacts) -> float | None:
    """With `estimate`: over this run's response factor in a calibration run or a check, and
    elsewhere over its calibration's."""
    return result.record.estimate.over_observed if result.record.estimate else None


def _of_curve(curve: CalibrationFacts) -> Estimate | None:
    return next((e for e in curve.index.batch.estimates if e.analyte == curve.target_name), None)


@fact(types.NUMBER, missing="its model gives no estimate", scope="calibration", name="rf_estimated")
def curve_rf_estimated(curve: CalibrationFacts) -> float | None:
    """The response factor that the model in its `estimate` gives."""
    return estimate.rf if (estimate := _of_curve(curve)) else None


@fact(
    types.NUMBER,
    "it lacks an estimate or a curve",
    scope="calibration",
    name="estimated_over_observed",
)
def curve_estimated_over_observed(curve: CalibrationFacts) -> float | None:
    """`rf_estimated` over `rf`."""
    return estimate.over_observed if (estimate := _of_curve(curve)) else None


SCOPES = {"term": TermFacts, "compound": CompoundFacts}
