"""A judged peak of one homolog, before other homologs have had their say."""

import math
from dataclasses import dataclass, replace

from methodc.doubts.catalogue.peaks import CUT_SHORT, SATURATED
from methodc.doubts.record import Doubt
from methodc.results.judged_peaks import JudgedPeak
from methodc.signal.peak import Peak
from methodc.signal.shape import is_saturated
from methodc.techniques.homologs.patterns import Judgement


@dataclass(frozen=True, slots=True, eq=False)
class Claim:
    """A peak, with what is needed to weigh it against those of other homologs."""

    peak: JudgedPeak
    judgement: Judgement
    sigma_s: float
    signal_to_noise: float
    flaw: Doubt | None = None  # it is cut short or saturated

    @property
    def is_confirmed(self) -> bool:
        return self.peak.verdict == "confirmed"

    def judged(self, judgement: Judgement) -> "Claim":
        """Gives the same peak this verdict, and the areas that follow from it."""
        area = self.peak.area
        peak = replace(
            self.peak,
            counted_area=area * judgement.share * (judgement.verdict == "confirmed"),
            possible_area=area * judgement.possible_share * (judgement.verdict == "rejected"),
            verdict=judgement.verdict,
            reason=judgement.reason,
            patterns=judgement.patterns,
            q_value=judgement.q_value,
            q_ratios=judgement.ratios,
            q_ratio_errors=judgement.errors,
            good_scans=judgement.good_scans,
        )
        return replace(self, peak=peak, judgement=judgement)


def claim_of(peak: Peak, judgement: Judgement) -> Claim:
    """Makes the claim on a whole peak, as the integrator found it."""
    integral, flaw = peak.integral, None
    if peak.truncated:
        flaw = CUT_SHORT(case="homolog", rt_s=peak.apex_s)
    elif is_saturated(integral, peak.stretch.ceiling):
        flaw = SATURATED(case="homolog", rt_s=peak.apex_s)
    unjudged = JudgedPeak(
        peak.apex_s,
        peak.bounds.start_s,
        peak.bounds.end_s,
        float(integral.baseline[0]),
        float(integral.baseline[-1]),
        integral.area,
        0.0,
        "rejected",
        "",
        area_uncertainty=integral.uncertainty,
    )
    sigma_s = integral.area / integral.height / math.sqrt(2 * math.pi)
    return Claim(unjudged, judgement, sigma_s, integral.signal_to_noise, flaw).judged(judgement)
