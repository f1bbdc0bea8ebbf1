"""Notes on a homolog whose area may be too high or too low."""

from collections.abc import Iterator, Sequence

from methodc.measure.homolog_peaks import Finding
from methodc.techniques.homologs.patterns import Library

_NOTABLE = 10  # percent of the confirmed area
_SUSPECT = 30  # percent of the signal in a window where nothing is confirmed


def cautions(findings: Sequence[Finding], library: Library) -> Iterator[str]:
    confirmed = sum(finding.candidate.counted_area for finding in findings)
    area = confirmed or sum(finding.candidate.area for finding in findings)
    if area <= 0:
        return
    thin = mixed = hidden = 0.0
    for finding in findings:
        candidate, judgement = finding.candidate, finding.judgement
        share = 100 * candidate.counted_area / area
        thin += share * judgement.on_one_ion
        mixed += share * (len(candidate.patterns) > 1)
        # A peak that fits but went to another homolog hides nothing.
        if candidate.verdict == judgement.verdict == "rejected":
            room = library.room_for_isomer(judgement.ratios, judgement.doubts)
            hidden += 100 * room * candidate.area / area
    if thin > _NOTABLE:
        yield f"{thin:.0f} % of the area rests on one confirming ion, the others being weak."
    if mixed > _NOTABLE:
        yield (
            f"{mixed:.0f} % of the area fits only a mixture of patterns, which an isomer with"
            " a look-alike can imitate."
        )
    hides = "Rejected peaks have all of a pattern's ions, and could hide isomers"
    if confirmed and hidden > _NOTABLE:
        yield f"{hides} that would add up to {hidden:.0f} %."
    elif not confirmed and hidden > _SUSPECT:
        yield f"{hides}, as up to {hidden:.0f} % of the signal."
