"""Doubts about a homolog whose area may be too high or too low."""

from collections.abc import Iterator, Sequence

from methodc.doubts.record import Doubt
from methodc.results.judged_peaks import JudgedPeak
from methodc.techniques.homologs.claims import Claim
from methodc.techniques.homologs.doubts import ISOMERS_HIDDEN, ISOMERS_UNJUDGED, THIN_MATCH

_NOTABLE = 0.1  # of the confirmed area


def thin_matches(claims: Sequence[Claim]) -> Iterator[Doubt]:
    """Says how much of the confirmed area rests on little evidence."""
    area = sum(claim.peak.counted_area for claim in claims)
    parts = {
        "one_ion": (claim for claim in claims if claim.judgement.on_one_ion),
        "mixture": (claim for claim in claims if len(claim.peak.patterns) > 1),
    }
    for case, some in parts.items():
        if (part := sum(claim.peak.counted_area for claim in some)) > _NOTABLE * area:
            yield THIN_MATCH(case=case, share=part / area)


def left_out(peaks: Sequence[JudgedPeak], detectable_area: float | None) -> Iterator[Doubt]:
    """Says how much the signal that is not counted could add, unless it is plainly no isomer."""
    area = sum(peak.counted_area for peak in peaks)
    weak = sum(peak.area for peak in peaks if peak.verdict == "too_weak")
    hidden = sum(peak.possible_area for peak in peaks if peak.verdict == "rejected")
    for kind, part in ((ISOMERS_UNJUDGED, weak), (ISOMERS_HIDDEN, hidden)):
        if area and part > _NOTABLE * area:
            yield kind(case="detected", share=part / area, together=(weak + hidden) / area)
        # With nothing confirmed, the claim is only that there is less than the detection limit.
        elif not area and 2 * part >= weak + hidden > (detectable_area or 0):
            signal = sum(peak.area for peak in peaks)
            together = 1.0 if kind is ISOMERS_UNJUDGED else (weak + hidden) / signal
            yield kind(case="absent", share=part / signal, together=together)
