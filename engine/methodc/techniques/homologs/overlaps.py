"""Settles peaks that two homologs can claim, so that no signal is counted twice."""

from dataclasses import dataclass, replace
from itertools import combinations

from methodc.techniques.homologs.claims import Claim
from methodc.techniques.homologs.coelution import explain_together
from methodc.techniques.homologs.patterns import Library
from methodc.techniques.homologs.plan import Homolog

_CLEAR = 30  # a signal to noise at which only the other homolog can make a peak too weak to judge
_SAME_APEX = 1.0  # sigmas. Compounds further apart have been parted by their profiles


@dataclass(frozen=True, slots=True)
class HomologClaims:
    homolog: Homolog
    library: Library
    claims: list[Claim]

    @property
    def mass(self) -> float:
        mz = self.homolog.ions[0].mz
        return mz.value if mz else 0.0


def settle(own: list[HomologClaims]) -> None:
    """Settles each peak that two homologs claim, by changing the claims in place.

    Heavier homologs come first, since fragments are lighter.
    """
    own = [each for each in own if each.claims]
    for heavy, light in combinations(sorted(own, key=lambda each: -each.mass), 2):
        a, b = heavy.homolog.at, light.homolog.at
        is_near = a.start_s - 10 < b.end_s and b.start_s - 10 < a.end_s
        if not is_near or set(heavy.library.ions).isdisjoint(light.library.ions):
            continue
        for i, first in enumerate(heavy.claims):
            apart = [abs(first.peak.rt_s - each.peak.rt_s) for each in light.claims]
            for j, second in enumerate(light.claims):
                if apart[j] > _SAME_APEX * min(first.sigma_s, second.sigma_s):
                    continue
                if heavy.mass == light.mass:
                    pair = _same_ion(heavy, heavy.claims[i], light, second)
                elif apart[j] == min(apart):  # a fragment is in one peak, and comes off once
                    pair = _coeluting(heavy, heavy.claims[i], light, second)
                else:
                    continue
                heavy.claims[i], light.claims[j] = pair


def _rejected(claim: Claim, reason: str) -> Claim:
    peak = replace(
        claim.peak, verdict="rejected", counted_area=0.0, possible_area=0.0, reason=reason
    )
    return replace(claim, peak=peak)


def _same_ion(one: HomologClaims, a: Claim, other: HomologClaims, b: Claim) -> tuple[Claim, Claim]:
    if not a.peak.verdict == b.peak.verdict == "confirmed":
        return a, b
    reason = "It is counted in {}, whose pattern it matches at least as well."
    if _distance(one, a) <= _distance(other, b):
        return a, _rejected(b, reason.format(one.homolog.label))
    return _rejected(a, reason.format(other.homolog.label)), b


def _expected(own: HomologClaims, claim: Claim, ion: str) -> float:
    """Gives the ion's ratio in the patterns that the peak matched; 0 if they do not list it."""
    library = own.library
    if ion not in library.ions:
        return 0.0
    ratios = dict(zip(library.names, library.patterns[:, library.ions.index(ion)], strict=True))
    shares = claim.peak.patterns.items()
    return float(sum(share * ratios[name] for name, share in shares if ratios[name] > 0))


def _distance(own: HomologClaims, claim: Claim) -> float:
    """Gives how far a peak's ratios are from those of the patterns that it matched.

    It is as 1 − Q, but with no allowance for noise, which would make many peaks tie.
    """
    pairs = [(_expected(own, claim, i), r) for i, r in claim.peak.q_ratios.items()]
    listed = [(expected, ratio) for expected, ratio in pairs if expected]
    return sum(abs(e - r) for e, r in listed) / (sum(e for e, _ in listed) or 1)


def _coeluting(
    heavy: HomologClaims, a: Claim, light: HomologClaims, b: Claim
) -> tuple[Claim, Claim]:
    """Settles coeluting peaks: confirms both, or takes the heavier's fragment off the lighter."""
    verdicts = {a.peak.verdict, b.peak.verdict}
    modes = {heavy.homolog.matching.mode, light.homolog.matching.mode}
    is_clear = min(a.signal_to_noise, b.signal_to_noise) >= _CLEAR or "too_weak" not in verdicts
    may_mix = verdicts != {"confirmed"} and is_clear and modes == {"adaptive"}
    if may_mix and (both := _together(heavy, a, light, b)):
        return both
    ion, was = light.library.ions[0], b.peak
    fragment = _expected(heavy, a, ion) * a.peak.counted_area
    if not fragment:
        return a, b
    rest = (was.counted_area or was.area) - fragment
    if rest <= heavy.homolog.matching.ratio_tolerance * fragment + 2 * (was.area_uncertainty or 0):
        return a, _rejected(b, f"Its m/z {ion} is a fragment of a peak of {heavy.homolog.label}.")
    if was.verdict != "confirmed":
        return a, b
    reason = f"{was.reason} A fragment of {heavy.homolog.label} was subtracted."
    return a, replace(b, peak=replace(was, counted_area=rest, reason=reason))


def _together(
    heavy: HomologClaims, a: Claim, light: HomologClaims, b: Claim
) -> tuple[Claim, Claim] | None:
    """Confirms two coeluting peaks if a pattern of each explains their sum, or else gives None.

    Each spoils the other's ratios, so they are judged as a sum.
    """
    sides = (heavy, a), (light, b)
    if any(f.peak.verdict != f.judgement.verdict == "confirmed" for _, f in sides):
        return None  # already given to a third homolog
    if any(f.judgement.misfit <= 1 and f.judgement.verdict == "rejected" for _, f in sides):
        return None  # its ratios were not the trouble
    areas = {
        ion: (ratio * f.peak.area, error * f.peak.area)
        for _, f in sides
        for ion, (ratio, error) in f.judgement.gross.items()
    }
    for own, f in sides:
        areas[own.library.ions[0]] = f.peak.area, f.peak.area_uncertainty or 0
    tolerance = min(own.homolog.matching.ratio_tolerance for own, _ in sides)
    pair = explain_together(areas, heavy.library, light.library, tolerance)
    if not pair or any(pair.q_value < c.homolog.matching.min_q_value for c, _ in sides):
        return None

    def confirmed(claim: Claim, pattern: str, area: float, other: HomologClaims) -> Claim:
        peak = replace(
            claim.peak,
            verdict="confirmed",
            counted_area=area,
            possible_area=0.0,
            reason=f"Matches pattern {pattern}, together with an isomer of {other.homolog.label}.",
            patterns={pattern: 1.0},
            q_value=pair.q_value,
        )
        return replace(claim, peak=peak)

    return (
        confirmed(a, pair.heavy_pattern, a.peak.area, light),
        confirmed(b, pair.light_pattern, pair.light_area, heavy),
    )
