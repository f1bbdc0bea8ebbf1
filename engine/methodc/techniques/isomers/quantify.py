"""Quantifies an isomer group in one sample: its sum, and its members if they can be parted."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import fmean

import numpy as np

from methodc.doubts.catalogue.results import BELOW_ZERO, RESPONSE_SOURCE
from methodc.doubts.record import Doubt
from methodc.plan.method import AnyTarget, Method
from methodc.quantify.calibration import Exclusions
from methodc.quantify.concentration import quantify, set_preparation
from methodc.quantify.hooks import QuantifyHooks, ResultRow, ResultTable
from methodc.quantify.in_force import Calibration
from methodc.quantify.limits import set_limits
from methodc.quantify.responses import response_of
from methodc.quantify.solutions import known_amount
from methodc.readers.run import Floats
from methodc.results.batch import Result
from methodc.results.curves import Curve, Fit
from methodc.results.matrices import ResponseMatrix
from methodc.results.measurement import Measure
from methodc.results.samples import Sample
from methodc.techniques.isomers.calibration import (
    calibrate_isomers,
    declared_matrix,
    ion_responses,
    net_of,
    settings_of,
)
from methodc.techniques.isomers.doubts import INSEPARABLE, SUM_ONLY, UNMIXED
from methodc.techniques.isomers.plan import IsomerGroup
from methodc.techniques.isomers.uncertainty import ALPHA, Unmixed


class IsomerQuantitation(QuantifyHooks):
    def member_rows(self, target: AnyTarget, sample: Sample, own: Result) -> dict[str, Result]:
        if not isinstance(target, IsomerGroup):
            return {}
        return start_members(self.method, target, sample, own)

    def declared(self) -> Calibration:
        groups = (t for t in self.method.targets if isinstance(t, IsomerGroup) and t.rf)
        return Calibration(matrices={group.name: declared_matrix(group) for group in groups})

    def calibrate(
        self, target: AnyTarget, runs: Sequence[Sample], results: ResultTable, excluded: Exclusions
    ) -> Calibration | None:
        if not isinstance(target, IsomerGroup):
            return None
        fitted = None if target.rf else calibrate_isomers(target, runs, results, excluded)
        return Calibration(fitted[1], {}, {target.name: fitted[0]}) if fitted else Calibration()

    def quantify(
        self, target: AnyTarget, sample: Sample, row: ResultRow, calibration: Calibration
    ) -> bool:
        if not isinstance(target, IsomerGroup):
            return False
        matrix = calibration.matrices.get(target.name)
        quantify_isomers(self.method, target, sample, row, matrix, calibration.curves)
        return True


def start_members(
    method: Method, group: IsomerGroup, sample: Sample, whole: Result
) -> dict[str, Result]:
    """Makes each member's first result, and gives the group the sum of their known amounts.

    The members share the group's peak and standard. Their areas come with the unmixing.
    """
    members, peak = {}, whole.measurement
    for name in group.members:
        known = known_amount(method, method.target[name], sample)
        members[name] = Result(
            sample.name,
            name,
            "isomer",
            whole.status,
            peak
            and replace(peak, area=None, area_uncertainty=None, ions=[], measures=[], traces=[]),
            list(whole.doubts),
            whole.standard_area,
            whole.standard_uncertainty,
            whole.standard_amount,
            expected=known.to(group.unit) if known and group.unit else None,
        )
    if amounts := [m.expected for m in members.values() if m.expected is not None]:
        whole.expected = math.fsum(amounts)
    return members


def quantify_isomers(
    method: Method,
    group: IsomerGroup,
    sample: Sample,
    row: Mapping[str, Result],
    matrix: ResponseMatrix | None,
    curves: Mapping[str, Curve],
) -> None:
    """Fills in one sample's results for a group and its members, or for only their sum."""
    whole, members = row[group.name], [row[name] for name in group.members]
    if whole.status in ("error", "not_acquired") or sample.type == "tune":
        return
    if matrix is None:
        quantify(method, group, sample, whole, None)
        if whole.status != "not_detected":
            _unresolved(whole, members, INSEPARABLE(case="uncalibrated"))
        return
    for result in (whole, *members):
        result.measures += matrix.measures
    _add_level_ratios(matrix, whole, members)
    if matrix.is_declared:
        curves = _declared_curves(group, matrix)
    responses = ion_responses(whole)
    if matrix.refusal or (responses is None and whole.status != "not_detected"):
        _sum_only(method, group, sample, row, matrix, curves.get(group.name))
        return
    for result in (whole, *members):
        result.unit, result.basis = group.unit or "", "calibrated"
        set_preparation(method, sample, result)
        if result.factor is not None:
            set_limits(method.target[result.analyte], result, curves[result.analyte])
    if responses is None or whole.status == "not_detected":
        return
    assert whole.measurement
    noise = [response_of(whole, ion.area_uncertainty or 0.0) for ion in whole.measurement.ions]
    is_fresh = not (matrix.is_declared or curves[group.name].saved)
    unmixed = Unmixed(group, matrix, net_of(matrix, responses), np.array(noise), is_fresh)
    _resolve(group, matrix, unmixed, whole, members)


def _add_level_ratios(matrix: ResponseMatrix, whole: Result, members: list[Result]) -> None:
    spreads = dict(matrix.level_ratio_rsd)
    if spreads:
        spreads[whole.analyte] = max(spreads.values())
    for result in (whole, *members):
        if result.analyte in spreads:
            result.measures.append(Measure("level_ratio_rsd", spreads[result.analyte], "%"))


def _declared_curves(group: IsomerGroup, matrix: ResponseMatrix) -> dict[str, Curve]:
    """Makes lines with no points from declared factors, to read limits and an inseparable sum."""
    if not matrix.factors:
        return {}
    slopes = dict(zip(group.members, matrix.summed_factors, strict=True))
    slopes[group.name] = fmean(matrix.summed_factors)
    return {
        name: Curve(name, settings_of(group), group.unit or "", [], Fit((0, slope, 0), 1, None))
        for name, slope in slopes.items()
    }


def _unresolved(whole: Result, members: list[Result], reason: Doubt) -> None:
    """Marks the members as not told apart, and notes on the group that only its sum is given.

    Each member is an error and not a non-detect, so that no total takes it for zero.
    """
    whole.add(SUM_ONLY(case="group").because([reason]))
    whole.measures.append(Measure("separated", 0))
    for member in members:
        member.status, member.detection_limit, member.detection_limit_basis = "error", None, None
        member.add(SUM_ONLY(case="member", group=whole.analyte).because([reason]))
        member.measures.append(Measure("separated", 0))


def _sum_only(
    method: Method,
    group: IsomerGroup,
    sample: Sample,
    row: Mapping[str, Result],
    matrix: ResponseMatrix,
    curve: Curve | None,
) -> None:
    """Quantifies only the sum, with its range by which member it is if the factors are known."""
    whole, members = row[group.name], [row[name] for name in group.members]
    if not matrix.refusal and whole.response is not None:  # that curve is net of the intercepts
        whole.response -= sum(matrix.intercepts)
    quantify(method, group, sample, whole, curve)
    if whole.status == "not_detected":
        for member in members:  # where there is no sum there is no member
            member.status = "not_detected"
            if matrix.factors:
                quantify(method, method.target[member.analyte], sample, member, curve)
        return
    _unresolved(whole, members, matrix.refusal or INSEPARABLE(case="ions"))
    if whole.concentration is None or whole.response is None:
        return
    if not matrix.factors:
        whole.add(SUM_ONLY(case="assumed"))
        return
    net = whole.response - sum(matrix.intercepts) * bool(matrix.refusal)
    low, high = (net / pick(matrix.summed_factors) for pick in (max, min))
    whole.measures += [Measure("sum_low", low, whole.unit), Measure("sum_high", high, whole.unit)]
    whole.add(SUM_ONLY(case="range", low=low, high=high, unit=whole.unit))
    if whole.budget and whole.factor:
        whole.budget["composition"] = whole.factor * (high - low) / math.sqrt(12)
        whole.uncertainty = math.hypot(*whole.budget.values())


def _resolve(
    group: IsomerGroup,
    matrix: ResponseMatrix,
    unmixed: Unmixed,
    whole: Result,
    members: list[Result],
) -> None:
    """Sets the results of the sum and each member from the unmixing, or says why it fails."""
    found, total = unmixed.found.tolist(), float(unmixed.found.sum())
    critical = [unmixed.critical_value(i) for i in range(len(members))]
    if total <= 0:
        for result, value in zip((whole, *members), (total, *found), strict=True):
            _not_detected(result, value, BELOW_ZERO())
        return
    doubt = _misfit(group, unmixed, critical, whole, members)
    if doubt or whole.status == "not_confirmed":
        whole.status = "not_confirmed"
        whole.measures.append(Measure("maximum_concentration", total, whole.unit))
        _unresolved(whole, members, doubt or INSEPARABLE(case="unconfirmed"))
        return
    _set_value(group, unmixed, whole, np.ones(len(members)))
    if matrix.is_declared:
        whole.add(RESPONSE_SOURCE(case="declared"))
    least = critical
    if unmixed.is_saved:  # the factors' drift widens the limit, but must not hide a member
        least = [unmixed.critical_value(i, with_factors=False) for i in range(len(members))]
    absent = [m for m, x, each in zip(members, found, least, strict=True) if x <= each]
    if len(absent) == len(members):
        _unresolved(whole, members, INSEPARABLE(case="scatter"))
        return
    for result in (whole, *members):
        result.measures.append(Measure("separated", 1))
    for i, member in enumerate(members):
        own = np.eye(len(members))[i]
        _set_partner_limit(member, 2 * critical[i])
        if found[i] <= least[i]:
            _not_detected(member, found[i], UNMIXED(case="zero", share=found[i], unit=member.unit))
            if budget := unmixed.budget(own):
                spread = math.hypot(*budget.values())
                member.measures.append(Measure("unconstrained_uncertainty", spread, member.unit))
            continue
        _set_value(group, unmixed, member, own)
        member.response = found[i] * matrix.summed_factors[i]
        if member.measurement:
            area = member.response / (response_of(member, 1.0) or 1.0)
            member.measurement = replace(member.measurement, area=area)
        for j, other in enumerate(members):
            if j != i and (r := unmixed.correlation(i, j)) is not None:
                member.measures.append(Measure(f"correlation {other.analyte}", r))
        if absent:
            member.add(UNMIXED(case="partners", partners=[each.analyte for each in absent]))


def _misfit(
    group: IsomerGroup,
    unmixed: Unmixed,
    critical: list[float],
    whole: Result,
    members: list[Result],
) -> Doubt | None:
    """Says why the ions are not those of any mixture of the members, if they are not.

    It also adds the measures of the fit to the results.
    """
    if fit := unmixed.lack_of_fit():
        share, probability = fit
        for result in (whole, *members):
            result.measures.append(Measure("lack_of_fit", 100 * share, "%"))
            result.measures.append(Measure("fit_probability", 100 * probability, "%"))
        if probability < ALPHA:
            if share > group.max_lack_of_fit:
                return INSEPARABLE(case="misfit", share=share)
            for result in (whole, *members):
                result.add(UNMIXED(case="scatter", share=share))
    for member, value, least in zip(members, unmixed.found.tolist(), critical, strict=True):
        if value < -2 * least:
            member.measures.append(Measure("unconstrained_concentration", value, member.unit))
            return INSEPARABLE(case="negative", member=member.analyte)
    return None


def _not_detected(result: Result, value: float, why: Doubt) -> None:
    result.status = "not_detected"
    result.add(why)
    result.measures.append(Measure("unconstrained_concentration", value, result.unit))


def _set_partner_limit(member: Result, limit: float) -> None:
    if member.factor and limit * member.factor > (member.detection_limit or 0):
        member.detection_limit, member.detection_limit_basis = limit * member.factor, "partners"


def _set_value(group: IsomerGroup, unmixed: Unmixed, result: Result, weights: Floats) -> None:
    """Sets a result's concentration and uncertainty to those of a weighted sum of the members."""
    result.concentration = x = float(weights @ unmixed.found)
    if result.factor is None:
        return
    result.result = x * result.factor
    if parts := unmixed.budget(weights):
        shares = {name: v for name, v in group.uncertainty.items() if name != "repeatability"}
        if result.standard_uncertainty and result.standard_area:
            of_standard = result.standard_uncertainty / result.standard_area
            shares["integration"] = math.hypot(shares.get("integration", 0), of_standard)
        for name, share in shares.items():
            parts[name] = math.hypot(parts.get(name, 0), share * x)
        result.budget = {name: value * result.factor for name, value in parts.items()}
        result.uncertainty = math.hypot(*result.budget.values())
