"""The distribution of each family of homologs in each real sample."""

import re
from collections import defaultdict
from dataclasses import dataclass

from methodc.plan.method import Method
from methodc.plan.targets import Target
from methodc.quantify.regression import solve_for_x
from methodc.quantify.responses import response_of
from methodc.report import words
from methodc.report.charts.chart import Chart
from methodc.results.batch import BatchResult, Result
from methodc.results.curves import Fit
from methodc.results.measurement import Measure
from methodc.results.samples import Sample
from methodc.techniques.homologs.distribution import Bars, distribution

_CARBONS = re.compile(r"(?<![a-z0-9])c(\d+)(?!\d)", re.IGNORECASE)
_ABSENCES = {"not_detected": "ND", "not_confirmed": "NC", "not_acquired": "NA"}


@dataclass(frozen=True, slots=True)
class FamilyMember:
    result: Result
    bars: Bars
    misestimation: Measure | None


@dataclass(frozen=True, slots=True)
class Family:
    title: str
    unit: str
    members: list[FamilyMember]
    chart: Chart


def distributions(batch: BatchResult) -> list[tuple[Sample, list[Family]]]:
    """Lists each real sample that could be read, with its families of homologs."""
    groups = families(batch.plan.method)
    results = {(result.sample, result.analyte): result for result in batch.results}
    fits = {curve.key: curve.fit for curve in batch.curves}

    def family(sample: Sample, group: list[Target]) -> Family:
        own = [results[sample.name, target.name] for target in group]
        return _family(group, own, fits.get((group[0].name, own[0].calibration_set)))

    return [
        (s, [family(s, group) for group in groups])
        for s in batch.samples
        if groups and s.is_real and not s.error
    ]


def families(method: Method) -> list[list[Target]]:
    """Lists the families: each parent, then the homologs that borrow its response.

    The homologs go from the lightest, by the number of carbons in their names.
    """
    borrowers: dict[str, list[Target]] = defaultdict(list)
    for target in method.targets:
        if target.kind == "homolog":
            borrowers[target.response or target.name] += [target] if target.response else []
    return [
        [method.target[parent], *sorted(homologs, key=lambda t: _carbons(t) or 0)]
        for parent, homologs in borrowers.items()
    ]


def measure_of(result: Result, name: str) -> Measure | None:
    measures = result.measurement.measures if result.measurement else []
    return next((measure for measure in measures if measure.name == name), None)


def _carbons(target: Target) -> int | None:
    if target.kind != "homolog":
        return 0
    found = _CARBONS.search(target.label) or _CARBONS.search(target.name)
    return int(found[1]) if found else None


def _names(targets: list[Target]) -> list[str]:
    """Names the bars C0, C1 ... where the method's own names say so, or else numbers them.

    Nothing is guessed from their order.
    """
    carbons = [_carbons(target) for target in targets]
    if None in carbons or len(set(carbons)) < len(carbons):
        return [f"({n})" for n in range(1, len(targets) + 1)]
    return [f"C{n}" for n in carbons]


def _family(targets: list[Target], results: list[Result], fit: Fit | None) -> Family:
    """Makes one family's bars and chart for one sample.

    All the bars of a family are on one scale: results, or else as injected, or else areas.
    """
    prepared = next((r for r in results if r.factor is not None), None)
    if fit is None:
        unit = "area"
    elif prepared:
        unit = words.unit(prepared.result_unit)
    else:
        unit = f"{words.unit(targets[0].unit or '')} as injected"
    members = []
    for name, target, result in zip(_names(targets), targets, results, strict=True):
        single = measure_of(result, "single_ion_area")
        single_ion = single.value if single and single.value > 0 else None
        if fit is None:
            is_found = result.status == "detected"
            confirmed = result.measurement.area if result.measurement and is_found else None
        else:
            confirmed = result.result if prepared else result.concentration
            single_ion = _read(target, result, single_ion, fit, result.factor if prepared else 1)
        if result.status != "detected":
            confirmed = None
        bars = Bars(name, confirmed, single_ion, _ABSENCES.get(result.status, "?"))
        members.append(FamilyMember(result, bars, measure_of(result, "misestimation")))
    title = targets[0].label
    description = f"Homologs of {title} in {results[0].sample}"
    chart = distribution(description, unit, [member.bars for member in members])
    return Family(title, unit, members, chart)


def _read(
    target: Target, result: Result, area: float | None, fit: Fit, factor: float | None
) -> float | None:
    """Reads an area through the curve, and multiplies it by the preparation's factor.

    The confirmed area was read so too, and a ratio of areas would miss the curve's intercept.
    """
    response = response_of(result, area)
    if response is None or factor is None or (target.standards and result.standard_area is None):
        return None
    concentration = solve_for_x(fit, response)
    return concentration * factor if concentration and concentration > 0 else None
