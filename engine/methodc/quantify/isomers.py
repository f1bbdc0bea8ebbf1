"""Quantifies an isomer group in one sample: its sum, and its members if they can be parted."""

import math
from collections.abc import Mapping
from dataclasses import replace
from statistics import fmean

import numpy as np

from methodc.plan.isomers import IsomerGroup
from methodc.plan.method import Method
from methodc.quantify.concentration import quantify, set_preparation
from methodc.quantify.isomer_errors import ALPHA, Unmixed
from methodc.quantify.isomer_matrix import ion_responses, net_of, settings_of
from methodc.quantify.limits import set_limits
from methodc.quantify.responses import response_of
from methodc.quantify.solutions import known_amount
from methodc.results.batch import Result
from methodc.results.curves import Curve, Fit
from methodc.results.isomers import ResponseMatrix
from methodc.results.measurement import Measure
from methodc.results.samples import Sample
from methodc.signal.trace import Floats
from methodc.wording import listing


def start_members(
    method: Method, group: IsomerGroup, sample: Sample, whole: Result
) -> dict[str, Result]:
    """They share the group's peak and standard. Their areas come with the unmixing."""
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
            list(whole.notes),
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
    whole, members = row[group.name], [row[name] for name in group.members]
    if whole.status in ("error", "not_acquired") or sample.type == "tune":
        return
    if matrix is None:
        quantify(method, group, sample, whole, None)
        if whole.status != "not_detected":
            _unresolved(whole, members, "No calibration run holds them.")
        return
    for result in (whole, *members):
        result.measures += matrix.measures
    _add_level_ratios(matrix, whole, members)
    if matrix.is_declared:
        curves = _declared_curves(group, matrix)
    responses = ion_responses(whole)
    if matrix.problem or (responses is None and whole.status != "not_detected"):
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
    unmixed = Unmixed(group, matrix, net_of(matrix, responses), np.array(noise))
    _resolve(group, matrix, unmixed, whole, members)


def _add_level_ratios(matrix: ResponseMatrix, whole: Result, members: list[Result]) -> None:
    spreads = dict(matrix.level_ratio_rsd)
    if spreads:
        spreads[whole.analyte] = max(spreads.values())
    for result in (whole, *members):
        if result.analyte in spreads:
            result.measures.append(Measure("level_ratio_rsd", spreads[result.analyte], "%"))


def _declared_curves(group: IsomerGroup, matrix: ResponseMatrix) -> dict[str, Curve]:
    """Lines with no points, to read limits and an inseparable sum from."""
    if not matrix.factors:
        return {}
    slopes = dict(zip(group.members, matrix.summed_factors, strict=True))
    slopes[group.name] = fmean(matrix.summed_factors)
    return {
        name: Curve(name, settings_of(group), group.unit or "", [], Fit((0, slope, 0), 1, None))
        for name, slope in slopes.items()
    }


def _unresolved(whole: Result, members: list[Result], reason: str) -> None:
    """An error and not a non-detect, so that no total takes a member for zero."""
    whole.notes.append(f"Its members cannot be told apart. {reason}")
    whole.measures.append(Measure("separated", 0))
    for member in members:
        member.status, member.detection_limit, member.detection_limit_basis = "error", None, None
        member.notes.append(f"Not told apart; see the sum, {whole.analyte}. {reason}")
        member.measures.append(Measure("separated", 0))


def _sum_only(
    method: Method,
    group: IsomerGroup,
    sample: Sample,
    row: Mapping[str, Result],
    matrix: ResponseMatrix,
    curve: Curve | None,
) -> None:
    whole, members = row[group.name], [row[name] for name in group.members]
    if not matrix.problem and whole.response is not None:  # that curve is net of the intercepts
        whole.response -= sum(matrix.intercepts)
    quantify(method, group, sample, whole, curve)
    if whole.status == "not_detected":
        for member in members:  # where there is no sum there is no member
            member.status = "not_detected"
            if matrix.factors:
                quantify(method, method.target[member.analyte], sample, member, curve)
        return
    _unresolved(whole, members, matrix.problem or "Not every product ion has an area.")
    if whole.concentration is None or whole.response is None:
        return
    if not matrix.factors:
        whole.notes.append("The sum assumes that the members respond as the standards do.")
        return
    net = whole.response - sum(matrix.intercepts) * bool(matrix.problem)
    low, high = (net / pick(matrix.summed_factors) for pick in (max, min))
    whole.measures += [Measure("sum_low", low, whole.unit), Measure("sum_high", high, whole.unit)]
    whole.notes.append(
        f"As injected, the sum is from {low:.3g} to {high:.3g} {whole.unit}, by which member it is."
    )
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
    found, total = unmixed.found.tolist(), float(unmixed.found.sum())
    critical = [unmixed.critical_value(i) for i in range(len(members))]
    if total <= 0:
        for result, value in zip((whole, *members), (total, *found), strict=True):
            _not_detected(result, value, "There is a peak, but it reads as less than nothing.")
        return
    doubt = _misfit(group, unmixed, critical, whole, members)
    if doubt or whole.status == "not_confirmed":
        whole.status = "not_confirmed"
        whole.measures.append(Measure("maximum_concentration", total, whole.unit))
        _unresolved(whole, members, doubt or "Their peak is not confirmed.")
        return
    _set_value(group, unmixed, whole, np.ones(len(members)))
    if matrix.is_declared:
        whole.notes.append("The response factors are the method's, and not this batch's.")
    absent = [m for m, x, least in zip(members, found, critical, strict=True) if x <= least]
    if len(absent) == len(members):
        _unresolved(whole, members, "The scatter is too large to say which of them this peak is.")
        return
    for result in (whole, *members):
        result.measures.append(Measure("separated", 1))
    for i, member in enumerate(members):
        own = np.eye(len(members))[i]
        _set_partner_limit(member, 2 * critical[i])
        if found[i] <= critical[i]:
            note = f"Its share of the peak, {found[i]:.2g} {member.unit}, cannot be told from zero."
            _not_detected(member, found[i], note)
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
            names = listing(each.analyte for each in absent)
            member.notes.append(f"Worked out with the estimate for {names} as it is, not as zero.")


def _misfit(
    group: IsomerGroup,
    unmixed: Unmixed,
    critical: list[float],
    whole: Result,
    members: list[Result],
) -> str:
    """Why the ions are not those of any mixture of the members, if they are not."""
    if fit := unmixed.lack_of_fit():
        share, probability = fit
        for result in (whole, *members):
            result.measures.append(Measure("lack_of_fit", 100 * share, "%"))
            result.measures.append(Measure("fit_probability", 100 * probability, "%"))
        if probability < ALPHA:
            note = f"The members leave {100 * share:.2g} % of the ions unexplained"
            if share > group.max_lack_of_fit:
                return f"{note}, so something else is in the peak."
            for result in (whole, *members):
                result.notes.append(f"{note}, which is more than scatter would.")
    for member, value, least in zip(members, unmixed.found.tolist(), critical, strict=True):
        if value < -2 * least:
            member.measures.append(Measure("unconstrained_concentration", value, member.unit))
            return (
                f"No mixture of them has these ion ratios ({member.analyte} would be far below"
                " zero), so something else is in the peak, or the response has changed."
            )
    return ""


def _not_detected(result: Result, value: float, note: str) -> None:
    result.status = "not_detected"
    result.notes.append(note)
    result.measures.append(Measure("unconstrained_concentration", value, result.unit))


def _set_partner_limit(member: Result, limit: float) -> None:
    if member.factor and limit * member.factor > (member.detection_limit or 0):
        member.detection_limit, member.detection_limit_basis = limit * member.factor, "partners"


def _set_value(group: IsomerGroup, unmixed: Unmixed, result: Result, weights: Floats) -> None:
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
