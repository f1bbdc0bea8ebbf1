"""Settles peaks that two homologs can claim, so that no signal is counted twice."""

from dataclasses import dataclass, replace
from itertools import combinations

from methodc.techniques.homologs.candidates import Claim
from methodc.techniques.homologs.coelution import explain_together
from methodc.techniques.homologs.patterns import Library
from methodc.techniques.homologs.plan import Homolog

_SAME_APEX = 1.0  # sigmas. Compounds further apart have been parted by their profiles


@dataclass(frozen=True, slots=True)
class Claims:
    homolog: Homolog
    library: Library
    findings: list[Claim]

    @property
    def mass(self) -> float:
        mz = self.homolog.ions[0].mz
        return mz.value if mz else 0.0


def settle(claims: list[Claims]) -> None:
    """Changes the findings in place. Heavier homologs come first: fragments are lighter."""
    claims = [each for each in claims if each.findings]
    for heavy, light in combinations(sorted(claims, key=lambda each: -each.mass), 2):
        a, b = heavy.homolog.at, light.homolog.at
        is_near = a.start_s - 10 < b.end_s and b.start_s - 10 < a.end_s
        if not is_near or set(heavy.library.ions).isdisjoint(light.library.ions):
            continue
        for i, first in enumerate(heavy.findings):
            apart = [abs(first.candidate.rt_s - each.candidate.rt_s) for each in light.findings]
            for j, second in enumerate(light.findings):
                if apart[j] > _SAME_APEX * min(first.sigma_s, second.sigma_s):
                    continue
                if heavy.mass == light.mass:
                    pair = _same_ion(heavy, heavy.findings[i], light, second)
                elif apart[j] == min(apart):  # a fragment is in one peak, and comes off once
                    pair = _coeluting(heavy, heavy.findings[i], light, second)
                else:
                    continue
                heavy.findings[i], light.findings[j] = pair


def _rejected(finding: Claim, reason: str) -> Claim:
    candidate = replace(finding.candidate, verdict="rejected", counted_area=0.0, reason=reason)
    return replace(finding, candidate=candidate)


def _same_ion(one: Claims, a: Claim, other: Claims, b: Claim) -> tuple[Claim, Claim]:
    if not a.candidate.verdict == b.candidate.verdict == "confirmed":
        return a, b
    reason = "It is counted in {}, whose pattern it matches at least as well."
    if _distance(one, a) <= _distance(other, b):
        return a, _rejected(b, reason.format(one.homolog.label))
    return _rejected(a, reason.format(other.homolog.label)), b


def _expected(claims: Claims, finding: Claim, ion: str) -> float:
    """The ion's ratio in the patterns that the peak matched; 0 if they do not list it."""
    library = claims.library
    if ion not in library.ions:
        return 0.0
    ratios = dict(zip(library.names, library.patterns[:, library.ions.index(ion)], strict=True))
    shares = finding.candidate.patterns.items()
    return float(sum(share * ratios[name] for name, share in shares if ratios[name] > 0))


def _distance(claims: Claims, finding: Claim) -> float:
    """As 1 − Q, but with no allowance for noise, which would make many peaks tie."""
    pairs = [(_expected(claims, finding, i), r) for i, r in finding.candidate.q_ratios.items()]
    listed = [(expected, ratio) for expected, ratio in pairs if expected]
    return sum(abs(e - r) for e, r in listed) / (sum(e for e, _ in listed) or 1)


def _coeluting(heavy: Claims, a: Claim, light: Claims, b: Claim) -> tuple[Claim, Claim]:
    verdicts = {a.candidate.verdict, b.candidate.verdict}
    modes = {heavy.homolog.matching.mode, light.homolog.matching.mode}
    may_mix = "rejected" in verdicts and "too_weak" not in verdicts and modes == {"adaptive"}
    if may_mix and (both := _together(heavy, a, light, b)):
        return both
    ion, was = light.library.ions[0], b.candidate
    fragment = _expected(heavy, a, ion) * a.candidate.counted_area
    if not fragment:
        return a, b
    rest = (was.counted_area or was.area) - fragment
    if rest <= heavy.homolog.matching.ratio_tolerance * fragment + 2 * (was.area_uncertainty or 0):
        return a, _rejected(b, f"Its m/z {ion} is a fragment of a peak of {heavy.homolog.label}.")
    if was.verdict != "confirmed":
        return a, b
    reason = f"{was.reason} A fragment of {heavy.homolog.label} was subtracted."
    return a, replace(b, candidate=replace(was, counted_area=rest, reason=reason))


def _together(heavy: Claims, a: Claim, light: Claims, b: Claim) -> tuple[Claim, Claim] | None:
    """Each spoils the other's ratios, so they are judged as a sum."""
    sides = (heavy, a), (light, b)
    if any(f.candidate.verdict != f.judgement.verdict == "confirmed" for _, f in sides):
        return None  # already given to a third homolog
    if any(f.judgement.misfit <= 1 and f.judgement.verdict == "rejected" for _, f in sides):
        return None  # its ratios were not the trouble
    areas = {
        ion: (ratio * f.candidate.area, f.judgement.doubts.get(ion, 0) * f.candidate.area)
        for _, f in sides
        for ion, ratio in f.judgement.ratios.items()
    }
    for claims, f in sides:
        areas[claims.library.ions[0]] = f.candidate.area, f.candidate.area_uncertainty or 0
    tolerance = min(claims.homolog.matching.ratio_tolerance for claims, _ in sides)
    pair = explain_together(areas, heavy.library, light.library, tolerance)
    if not pair or any(pair.q_value < c.homolog.matching.min_q_value for c, _ in sides):
        return None

    def confirmed(finding: Claim, pattern: str, area: float, other: Claims) -> Claim:
        candidate = replace(
            finding.candidate,
            verdict="confirmed",
            counted_area=area,
            reason=f"Matches pattern {pattern}, together with an isomer of {other.homolog.label}.",
            patterns={pattern: 1.0},
            q_value=pair.q_value,
        )
        return replace(finding, candidate=candidate)

    return (
        confirmed(a, pair.heavy_pattern, a.candidate.area, light),
        confirmed(b, pair.light_pattern, pair.light_area, heavy),
    )
