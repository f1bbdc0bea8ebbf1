"""Doubts about a homolog whose area may be too high or too low."""

from collections.abc import Iterator, Sequence

from methodc.doubts.record import Doubt
from methodc.techniques.homologs.candidates import Claim
from methodc.techniques.homologs.doubts import ISOMERS_HIDDEN, THIN_MATCH
from methodc.techniques.homologs.patterns import Library

_NOTABLE = 0.1  # of the confirmed area
_SUSPECT = 0.3  # of the signal in a window where nothing is confirmed


def cautions(
    findings: Sequence[Claim], library: Library, detectable_area: float | None
) -> Iterator[Doubt]:
    confirmed = sum(finding.candidate.counted_area for finding in findings)
    area = confirmed or sum(finding.candidate.area for finding in findings)
    if area <= 0:
        return
    thin = mixed = hidden = 0.0
    for finding in findings:
        candidate, judgement = finding.candidate, finding.judgement
        share = candidate.counted_area / area
        thin += share * judgement.on_one_ion
        mixed += share * (len(candidate.patterns) > 1)
        # A peak that fits but went to another homolog hides nothing.
        if candidate.verdict == judgement.verdict == "rejected":
            room = library.room_for_isomer(judgement.ratios, judgement.doubts)
            hidden += room * candidate.area / area
    if thin > _NOTABLE:
        yield THIN_MATCH(case="one_ion", share=thin)
    if mixed > _NOTABLE:
        yield THIN_MATCH(case="mixture", share=mixed)
    # A non-detect makes no claim about what is under its detection limit.
    is_suspect = hidden > _SUSPECT and hidden * area > (detectable_area or 0)
    if hidden > _NOTABLE if confirmed else is_suspect:
        yield ISOMERS_HIDDEN(case="detected" if confirmed else "absent", share=hidden)
