"""Fits every target's peak among its neighbours, and parts those that overlap."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from methodc.doubts.catalogue.peaks import PEAK_PARTED
from methodc.measure.confirm import weigh_ions
from methodc.measure.found_peak import FoundPeak, by_ion
from methodc.signal.fit import PeakFit, Problem, fit_all
from methodc.signal.form import Form
from methodc.signal.parting import Neighbour, parted, problem_for
from methodc.signal.peak import Peak
from methodc.signal.shape import is_saturated
from methodc.signal.sheet import ramp
from methodc.signal.trace import Trace
from methodc.signal.tuning import Tuning

_BESIDE = 5  # widths
_NEGLIGIBLE = 0.01  # of the height: a neighbour so small is not fitted
# Standard errors by which a fit must differ from the split at the valley before it counts at all,
# and wholly. A neighbour that no target declares is of unknown shape, and needs more.
_BELIEVED = {True: (1.5, 3.0), False: (5.0, 10.0)}


def with_fits(
    found_peaks: Iterable[FoundPeak], everyone: Iterable[FoundPeak], tuning: Tuning
) -> dict[str, FoundPeak]:
    """Fits the single, whole and unsaturated `found_peaks`, and gives only those, by name."""
    same_ion = by_ion(everyone)
    wanted = [each for each in found_peaks if can_be_fitted(each)]
    fits = fit_all([problem_of(each, same_ion[each.window.ion]) for each in wanted], tuning)
    return {each.name: replace(each, fit=fit) for each, fit in zip(wanted, fits, strict=True)}


def can_be_fitted(found: FoundPeak) -> bool:
    peak = found.peak
    return not (peak.members or peak.truncated or is_saturated(peak.integral, peak.stretch.ceiling))


def problem_of(found: FoundPeak, same_ion: Sequence[FoundPeak]) -> Problem:
    """Sets up the fit of a found peak among the other targets' peaks and the undeclared ones."""
    peak, usual = found.peak, found.window.in_standards
    others = [f.peak for f in same_ion if f.name != found.name and f.peak.apex_s != peak.apex_s]
    others = [member for other in others for member in other.members or [other]]
    neighbours: list[Neighbour] = [(other.apex_s, True) for other in others]
    slack_s = peak.width_s / 2
    for top_s in found.survey.tops_beside(peak, _NEGLIGIBLE * peak.integral.height):
        if not any(o.top_s == top_s or abs(o.apex_s - top_s) < slack_s for o in others):
            neighbours.append((top_s, False))
    form = Form(*usual.form) if usual and usual.form else None
    return problem_for(_like_its_neighbour(peak, others), neighbours, form)


def _like_its_neighbour(peak: Peak, targets: Sequence[Peak]) -> Peak:
    """Gives a fused peak the width and floor of a taller target near it, where wider or lower.

    On the flank of a taller target, a peak looks narrower and higher up than it is.
    """
    near = [t for t in targets if abs(t.apex_s - peak.apex_s) < _BESIDE * t.width_s]
    tallest = max([peak, *near], key=lambda each: each.integral.height)
    if not peak.valley or tallest is peak:
        return peak
    floor = min(peak.floor, tallest.floor)
    if tallest.width_s < peak.width_s:
        return replace(peak, floor=floor)
    return replace(peak, floor=floor, width_s=tallest.width_s, reach_s=tallest.reach_s)


def with_share(found: FoundPeak, traces: Mapping[str, Trace], tuning: Tuning) -> FoundPeak:
    """Moves a peak's area to its fitted share, as far as the fit is better than a perpendicular."""
    fit = found.fit
    if fit is None or fit.areas[0] <= 0:
        return found
    if not (weight := 1.0 if found.is_hidden else _weight(found, fit, tuning)):
        return found
    peak = parted(found.peak, fit, weight)
    if peak.integral.area <= 0:
        return found
    evidence = weigh_ions(found.window.target, peak, traces)
    shared = replace(found, peak=peak, evidence=evidence)
    return shared if found.is_hidden else shared.noted(PEAK_PARTED(case="fitted"))


def _weight(found: FoundPeak, fit: PeakFit, tuning: Tuning) -> float:
    """Weighs a fit from 0 to 1, by how much it would change the area and how sure it is of that."""
    peak, problem = found.peak, fit.problem
    if found.window.target.integration.baseline == "valley" or len(fit.areas) < 2:
        return 0.0
    # A target's tail may run under the peak, or its top be too slight to end it, with no valley.
    own, *others = fit.at(peak.integral.times)[1].sum(axis=1)
    under = sum(each for each, alike in zip(others, problem.are_alike[1:], strict=True) if alike)
    if not peak.valley and under < _NEGLIGIBLE * own:
        return 0.0
    largest = max(
        range(1, len(fit.areas)),
        key=lambda n: fit.areas[n] / (fit.apexes_s[n] - peak.apex_s + 1e-9) ** 2,
    )
    change = abs(fit.share - peak.integral.area)
    error = fit.errors[0] + fit.misfit * fit.areas[0]
    # A fit that leaves next to nothing has the right shape, and is better than any perpendicular.
    error *= 0.4 + 0.6 * float(ramp(fit.scatter, 0.3, 1.0))
    sure = ramp(change / (error + 1e-300), *_BELIEVED[problem.are_alike[largest]])
    if not problem.are_alike[largest]:
        sure *= ramp(peak.integral.signal_to_noise, 30, 60) * (1 - ramp(fit.scatter, 0.7, 1.4))
    targets_s = (at_s for at_s, alike in zip(fit.apexes_s, problem.are_alike, strict=True) if alike)
    if sum(peak.bounds.start_s < at_s < peak.bounds.end_s for at_s in targets_s) > 1:
        return float(sure)  # there is no split at a valley to leave alone
    unfair = tuning.unfair_split
    return float(sure * ramp(change / peak.integral.area, unfair, 1.4 * unfair))
