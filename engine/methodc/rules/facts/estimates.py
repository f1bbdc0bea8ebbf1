"""Facts of a response model's estimate."""

from methodc.rules import types
from methodc.rules.facts.base import fact
from methodc.rules.facts.peak import PeakFacts


class EstimateFacts(PeakFacts):
    @fact(types.NUMBER, missing="its model gives no estimate")
    def rf_estimated(self) -> float | None:
        """The response factor that its model gives in this run."""
        return self.record.estimate.rf if self.record.estimate else None

    @fact(types.NUMBER, missing="it lacks an estimate or a measured response")
    def estimated_over_observed(self) -> float | None:
        """With `estimate`: over this run's response factor in a calibration run or a check, and
        elsewhere over its calibration's."""
        return self.record.estimate.over_observed if self.record.estimate else None
