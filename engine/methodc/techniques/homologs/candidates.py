"""Judges the peaks in one homolog's window, and has them parted where they may be fused."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from methodc.signal.detect import Survey
from methodc.signal.peak import Peak
from methodc.signal.trace import Trace
from methodc.techniques.homologs.adaptive import counting_gain, is_pure, judge
from methodc.techniques.homologs.claims import Claim, claim_of
from methodc.techniques.homologs.ion_table import IonTable, tabulate
from methodc.techniques.homologs.literal import judge_literally
from methodc.techniques.homologs.parting import Parting, WholePeak
from methodc.techniques.homologs.patterns import Library
from methodc.techniques.homologs.plan import Matching

_MOST_FITTED = 6  # peaks at a time, besides a neighbour on each side
_FIT_SIGNAL_TO_NOISE = 10
_NEAR = 4  # tolerances by which a peak may miss a pattern, and still be tried as two
_LOW_VALLEY = 0.03  # of the height: a perpendicular here moves next to no area
_NEARBY = 10  # widths


def find_claims(
    survey: Survey, confirming: Sequence[Trace | None], library: Library, matching: Matching
) -> list[Claim]:
    """Judges each peak of the molecular ion, in order of elution."""
    claims: list[Claim] = []
    for stretch in survey.stretches:
        if not (peaks := [peak for peak in survey.peaks if peak.stretch is stretch]):
            continue
        table = tabulate(peaks, confirming, survey.sigma_s or 1.0)
        if matching.mode == "literal":
            verdicts = (judge_literally(table.scans_of(p), library, matching) for p in peaks)
            claims += map(claim_of, peaks, verdicts)
        else:
            claims += _adaptively(table, peaks, library, matching)
    return sorted(claims, key=lambda claim: claim.peak.rt_s)


def _adaptively(
    table: IonTable, peaks: list[Peak], library: Library, matching: Matching
) -> Iterator[Claim]:
    """Judges a stretch's peaks with allowance for noise, and parts those that may be several."""
    plain = [table.scans_of(peak) for peak in peaks]
    gain = counting_gain(plain)
    noisy = [replace(s, variance=s.variance + gain * np.maximum(s.net, 0)) for s in plain]
    wholes = [
        WholePeak(peak, scans, claim_of(peak, judge(scans, library, matching)))
        for peak, scans in zip(peaks, noisy, strict=True)
    ]
    parting = Parting(table, library, matching, gain)
    for group in _fused_groups(wholes):
        for first in range(0, len(group), _MOST_FITTED):
            own = group[first : first + _MOST_FITTED]
            around = group[max(first - 1, 0) : first + _MOST_FITTED + 1]
            is_needed, parted = _needs_parting(around), None
            if is_needed or any(_is_near_miss(whole.claim) for whole in own):
                parted = parting.compounds(own, _with_examples(around, wholes))
            # A near miss gets no second verdict unless it proves to be more than one compound.
            is_better = parted and (is_needed or len(parted) > len(own))
            yield from parted if parted and is_better else (whole.claim for whole in own)


def _fused_groups(wholes: list[WholePeak]) -> list[list[WholePeak]]:
    groups: list[list[WholePeak]] = []
    for whole in wholes:
        if not groups or whole.peak.bounds.start_s > groups[-1][-1].peak.bounds.end_s:
            groups.append([])
        groups[-1].append(whole)
    return groups


def _with_examples(group: list[WholePeak], wholes: list[WholePeak]) -> list[WholePeak]:
    """Adds the next peak on each side of a small group, which shows the shape of one compound.

    Alone, a close pair could pass for any wider shape.
    """
    if len(group) > 2:
        return group
    first, last = wholes.index(group[0]), wholes.index(group[-1])

    def beside(own: WholePeak, others: list[WholePeak]) -> list[WholePeak]:
        reach_s = _NEARBY * own.peak.width_s
        near = (other for other in others if abs(other.peak.apex_s - own.peak.apex_s) < reach_s)
        return [other for other in near if not other.claim.flaw]

    before, after = wholes[max(first - 1, 0) : first], wholes[last + 1 : last + 2]
    return [*beside(group[0], before), *group, *beside(group[-1], after)]


def _needs_parting(group: list[WholePeak]) -> bool:
    strong = [whole for whole in group if whole.claim.signal_to_noise >= _FIT_SIGNAL_TO_NOISE]
    if not strong or any(whole.peak.truncated for whole in group):
        return False
    is_fused = any(w.peak.skimmed or (w.peak.valley or 0) > _LOW_VALLEY for w in group)
    is_mixed = is_fused and any(whole.claim.peak.verdict == "rejected" for whole in group)
    return is_mixed or not all(is_pure(whole.scans) for whole in strong)


def _is_near_miss(claim: Claim) -> bool:
    """Says whether it may be an isomer and a look-alike, too close for their ions to show it."""
    is_near = claim.peak.verdict == "rejected" and claim.judgement.misfit < _NEAR
    return is_near and claim.signal_to_noise >= 3 * _FIT_SIGNAL_TO_NOISE and not claim.flaw
