"""Calibrates an isomer group: its response matrix, and a curve for the sum and each member."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import fmean, stdev

import numpy as np

from methodc.doubts.catalogue.curves import POINT_LEFT_OUT
from methodc.plan.targets import CalibrationSettings
from methodc.quantify.calibration import Exclusions, fit_curve, point_of
from methodc.quantify.responses import response_of
from methodc.readers.run import Floats
from methodc.results.batch import Result
from methodc.results.curves import Curve, Point
from methodc.results.matrices import ResponseMatrix
from methodc.results.measurement import Measure
from methodc.results.samples import Sample
from methodc.techniques.isomers import equations as isomers
from methodc.techniques.isomers.doubts import INSEPARABLE
from methodc.techniques.isomers.plan import IsomerGroup

_POWERS = {"none": 0, "1/x": 1, "1/x^2": 2}
_Run = tuple[Floats, Floats]  # the members' concentrations, and the ions' responses


def settings_of(group: IsomerGroup) -> CalibrationSettings:
    return group.calibration or CalibrationSettings(model="average_rf", weight="1/x^2")


def ion_responses(result: Result) -> Floats | None:
    """Gives a result's response on each product ion, or None unless every one has an area."""
    ions = result.measurement.ions if result.measurement else []
    if result.response is None or not ions or any(ion.area is None for ion in ions):
        return None
    return np.array([response_of(result, ion.area) for ion in ions])


def net_of(matrix: ResponseMatrix, responses: Floats) -> Floats:
    return np.asarray(responses - np.array(matrix.intercepts or 0.0))


def declared_matrix(group: IsomerGroup) -> ResponseMatrix:
    factors = [list(group.rf[member]) for member in group.members]
    return judged(group, replace(_empty(group), factors=factors, is_declared=True))


def judged(group: IsomerGroup, matrix: ResponseMatrix) -> ResponseMatrix:
    """Adds to a matrix how well its members are told apart, and why not if not well enough."""
    factors = np.array(matrix.factors)
    if dead := [m for m, rf in zip(group.members, matrix.summed_factors, strict=True) if rf <= 0]:
        no_rise = INSEPARABLE(case="dead", members=dead)
        return replace(_empty(group), is_declared=matrix.is_declared, refusal=no_rise)
    gain, refusal = isomers.amplification(factors), None
    measures = [
        Measure("distinct_ratios", float(gain is not None)),
        Measure("opposite_ratios", float(isomers.have_opposite_ratios(factors))),
    ]
    if gain is None:
        refusal = INSEPARABLE(case="same")
    else:
        measures.append(Measure("amplification", gain))
        measures.append(Measure("condition_number", isomers.condition_number(factors)))
        if gain > group.max_amplification:
            refusal = INSEPARABLE(case="alike", gain=gain, most=group.max_amplification)
    return replace(matrix, measures=measures, refusal=refusal)


def calibrate_isomers(
    group: IsomerGroup,
    calibrators: Sequence[Sample],
    results: Mapping[str, Mapping[str, Result]],
    excluded: Exclusions,
) -> tuple[ResponseMatrix, dict[str, Curve]] | None:
    """Fits a group's response matrix, and the curves of its sum and its members.

    Only the sum gets a curve if the members cannot be told apart. Gives None if no calibration run
    holds a member.
    """
    points, runs = [], {}
    for sample in calibrators:
        row = results[sample.name]
        if row[group.name].expected is None:
            continue
        point = point_of(group, sample, row[group.name], excluded)
        known = np.array([row[member].expected or 0.0 for member in group.members])
        if (responses := ion_responses(row[group.name])) is not None and known.any():
            runs[sample.name] = known, responses
        points.append(point)
    if not points or group.unit is None:
        return None
    settings = settings_of(group)
    matrix = _fitted(group, [runs[p.sample] for p in points if p.used and p.sample in runs])
    if not matrix.refusal:
        curves = {
            name: fit_curve(name, settings, group.unit, own)
            for name, own in _unmixed_points(group, matrix, points, runs, results).items()
        }
        refused = next((curve.refusal for curve in curves.values() if curve.refusal), None)
        if refused is None:
            # DIN 32645 knows nothing of partners, so its limits would be too low.
            return matrix, {name: replace(curve, measures=[]) for name, curve in curves.items()}
        refusal = INSEPARABLE(case="curve", member=refused.analyte).because([refused])
        matrix = replace(matrix, refusal=refusal)
    return matrix, {group.name: fit_curve(group.name, settings, group.unit, points)}


def _empty(group: IsomerGroup) -> ResponseMatrix:
    return ResponseMatrix(group.name, list(group.members), [str(ion) for ion in group.ions])


def _fitted(group: IsomerGroup, runs: Sequence[_Run]) -> ResponseMatrix:
    """Fits the response matrix to the runs and judges it, or gives one that says why it cannot."""
    settings, count = settings_of(group), len(group.members)
    if not runs:
        return replace(_empty(group), refusal=INSEPARABLE(case="no_runs"))
    known, responses = (np.array(column) for column in zip(*runs, strict=True))
    power = 2 if settings.model == "average_rf" else _POWERS[settings.weight]
    fit = isomers.fit_matrix(known, responses, power, intercept=0 in settings.powers)
    if fit is None:
        absent = [m for m, column in zip(group.members, known.T, strict=True) if not column.any()]
        refusal = INSEPARABLE(case="absent" if absent else "unfixed", members=absent)
        return replace(_empty(group), refusal=refusal)
    spreads = {m: _level_ratio_rsd(known, responses, i) for i, m in enumerate(group.members)}
    matrix = replace(
        _empty(group),
        factors=fit.coefficients[:count].tolist(),
        intercepts=fit.coefficients[count:].ravel().tolist(),
        power=power,
        freedom=fit.freedom,
        scatter=fit.scatter,
        unit_covariances=fit.unit_covariances.tolist(),
        level_ratio_rsd={name: rsd for name, rsd in spreads.items() if rsd is not None},
    )
    return judged(group, matrix)


def _level_ratio_rsd(known: Floats, responses: Floats, member: int) -> float | None:
    """Gives the RSD of the least steady ion over the first, in the runs of this member alone."""
    pure = responses[(known[:, member] == known.sum(axis=1)) & (responses[:, 0] > 0)]
    if len(pure) < 2:
        return None
    ratios = (pure[:, 1:] / pure[:, :1]).T.tolist()
    return max((100 * stdev(row) / fmean(row) for row in ratios if fmean(row) > 0), default=None)


def _unmixed_points(
    group: IsomerGroup,
    matrix: ResponseMatrix,
    points: Sequence[Point],
    runs: Mapping[str, _Run],
    results: Mapping[str, Mapping[str, Result]],
) -> dict[str, list[Point]]:
    """Unmixes the group's calibration points into those of the sum and of each member.

    A member's response is its share of the summed ions. The sum's is that of the mean member.
    """
    unmixed: dict[str, list[Point]] = {name: [] for name in (group.name, *group.members)}
    factors, summed = np.array(matrix.factors), matrix.summed_factors
    for point in points:
        ys: list[float | None] = [None] * len(unmixed)
        if point.sample in runs:
            found, _ = isomers.unmix(factors, net_of(matrix, runs[point.sample][1]), matrix.power)
            ys = [float(found.sum()) * fmean(summed), *(found * summed).tolist()]
        elif point.used:
            point = replace(point, used=False, doubt=POINT_LEFT_OUT(case="ions"))
        for name, y in zip(unmixed, ys, strict=True):
            if x := results[point.sample][name].expected:
                unmixed[name].append(replace(point, x=x, y=y))
    return unmixed
