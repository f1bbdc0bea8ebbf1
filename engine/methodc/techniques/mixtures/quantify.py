"""A mixture's content by both areas, and its recovery over clean-up steps."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import fmean, stdev

from methodc import units
from methodc.doubts.catalogue.results import CONGENERS_LOST, NO_RECOVERY
from methodc.plan.method import Method
from methodc.quantify.calibration import fit_curve
from methodc.quantify.hooks import QuantifyHooks
from methodc.quantify.in_force import Calibration
from methodc.quantify.preparation import PreparationError, prepare
from methodc.quantify.regression import solve_for_x
from methodc.quantify.responses import response_of
from methodc.results.batch import BatchResult, Result
from methodc.results.curves import Curve
from methodc.results.measurement import Measure
from methodc.results.mixtures import AREAS
from methodc.results.samples import Sample
from methodc.techniques.mixtures.plan import Mixture
from methodc.techniques.mixtures.steps import lineages, replicate_sets

Content = tuple[float, str]  # with its unit
BySample = Mapping[str, Result]  # by sample
_ANY_UNIT = "ug/mL"  # for a response that has no curve; it cancels in a recovery


class MixtureQuantitation(QuantifyHooks):
    def summarise(self, batch: BatchResult, last: Calibration) -> None:
        add_mixture_figures(batch)


def add_mixture_figures(batch: BatchResult) -> None:
    """Adds to each mixture's results their contents, changes, recoveries and precision.

    It runs after quantitation, and before totals and rules.
    """
    mixtures = [target for target in batch.plan.method.targets if isinstance(target, Mixture)]
    if not mixtures:
        return
    rows: dict[str, dict[str, Result]] = defaultdict(dict)
    for result in batch.results:
        rows[result.analyte][result.sample] = result
    curves = {curve.key: curve for curve in batch.curves}
    samples, steps = {sample.name: sample for sample in batch.samples}, lineages(batch.samples)
    for mixture in mixtures:
        own = rows[mixture.name]
        used = {name: curves.get((mixture.name, r.calibration_set)) for name, r in own.items()}
        contents = {area: _contents(mixture, area, own, samples, used) for area in AREAS}
        congeners = {name: rows[name] for name in _congeners(batch.plan.method, mixture)}
        for name, result in own.items():
            curve = used[name]
            standards = (
                [own[point.sample] for point in curve.used] if curve and not curve.saved else []
            )
            _compare(result, standards, own[steps[name][-1]] if name in steps else None)
        for name, earlier in steps.items():
            for prefix, source in (("", earlier[0]), ("overall_", earlier[-1])):
                _add_recovery(mixture, own[name], prefix, source, contents)
                _add_congeners(own[name], prefix, samples[name], samples[source], congeners)
        for names in replicate_sets(batch.samples):
            _add_precision([own[name] for name in names])


def _response(result: Result, area: str) -> float | None:
    evidence = result.measurement.mixture if result.measurement else None
    if evidence is None or result.response is None:
        return None
    return response_of(result, evidence.areas[area])


def _contents(
    mixture: Mixture,
    area: str,
    rows: BySample,
    samples: Mapping[str, Sample],
    used: Mapping[str, Curve | None],
) -> dict[str, Content]:
    """Adds one area and the content by it to each result, and gives what recoveries compare."""
    is_chosen = area == mixture.quantify
    curves = {curve.calibration_set: curve for curve in used.values() if curve}
    by_area = {s: c if is_chosen else _refitted(mixture, area, rows, c) for s, c in curves.items()}
    contents = {}
    for name, result in rows.items():
        own_curve = by_area.get(result.calibration_set)
        response = _response(result, area)
        if response is None:
            continue
        assert result.measurement and result.measurement.mixture
        unit = "× standard's area" if result.standard_area else "counts × s"
        counts = result.measurement.mixture.areas[area]
        result.measures.append(Measure(area, counts / (result.standard_area or 1), unit))
        if own_curve is None:
            if content := _prepared(response, samples[name]):
                contents[name] = content
        elif own_curve.fit and result.factor:
            found = solve_for_x(own_curve.fit, response)
            if found is not None and found > 0:
                contents[name] = (found * result.factor, result.result_unit)
                result.measures.append(Measure(f"content_{area}", *contents[name]))
    return contents


def _refitted(mixture: Mixture, area: str, rows: BySample, curve: Curve) -> Curve | None:
    """Fits a curve again with the same points and model, by the other area.

    Gives None for a saved curve, which keeps only the chosen area.
    """
    if curve.saved or mixture.calibration is None:
        return None
    points = [replace(p, y=_response(rows[p.sample], area)) for p in curve.points if p.used]
    if not points or any(point.y is None for point in points):
        return None
    return fit_curve(mixture.name, mixture.calibration, curve.unit, points)


def _prepared(response: float, sample: Sample) -> Content | None:
    try:
        preparation = prepare(sample, _ANY_UNIT)
    except PreparationError:
        return None
    return response * preparation.factor, preparation.unit


def _percent(content: Content | None, source: Content | None) -> float | None:
    if not content or not source or source[0] <= 0 or not units.are_alike(content[1], source[1]):
        return None
    return 100 * units.convert(*content, source[1]) / source[0]


def _compare(result: Result, standards: Sequence[Result], origin: Result | None) -> None:
    """Adds to a result the changes in its number of components and in its peak width.

    The components are held against what went into the clean-up, and the width against the
    reference, which is the standards. Where one of those is missing, the other serves.
    """
    origins = [origin] if origin else []
    for name, others in (
        ("components", origins or standards),
        ("peak_width", standards or origins),
    ):
        known = [value for other in others if (value := other.figure(name))]
        if known and (value := result.figure(name)):
            result.measures.append(Measure(f"{name}_change", 100 * (value / fmean(known) - 1), "%"))


def _add_recovery(
    mixture: Mixture,
    result: Result,
    prefix: str,
    source: str,
    contents: Mapping[str, Mapping[str, Content]],
) -> None:
    """Adds a result's recovery from `source` by each area, or a doubt if the chosen has none."""
    for area, by_sample in contents.items():
        before = by_sample.get(source)
        recovery = _percent(by_sample.get(result.sample), before)
        if recovery is not None:
            result.measures.append(Measure(f"{prefix}recovery_{area}", recovery, "%"))
        if area != mixture.quantify:
            continue
        if recovery is not None:
            result.measures.append(Measure(f"{prefix}recovery", recovery, "%"))
        elif result.status == "detected":
            result.add(NO_RECOVERY(case="step", source=source))


def _congeners(method: Method, mixture: Mixture) -> list[str]:
    start_s, end_s = mixture.at.start_s, mixture.at.end_s
    return [name for name in mixture.congeners if method.target[name].kind != "mixture"] or [
        t.name
        for t in method.targets
        if t.kind == "analyte" and t.amount is None and start_s <= t.at.expected_s <= end_s
    ]


def _congener_content(result: Result, sample: Sample) -> Content | None:
    if result.status != "detected":
        return None
    if result.result is not None:
        return result.result, result.result_unit
    return None if result.response is None or result.basis else _prepared(result.response, sample)


def _add_congeners(
    result: Result, prefix: str, sample: Sample, source: Sample, congeners: Mapping[str, BySample]
) -> None:
    """Adds the mean, count and RSD of the single congeners' recoveries. A lost one counts as 0."""
    recoveries, lost = [], []
    for name, rows in congeners.items():
        before = _congener_content(rows[source.name], source)
        if before and rows[sample.name].status == "not_detected":
            lost.append(name)  # leaving it out would hide the worst loss
            recoveries.append(0.0)
        elif found := _percent(_congener_content(rows[sample.name], sample), before):
            recoveries.append(found)
    if lost:
        result.add(CONGENERS_LOST(congeners=lost))
    if len(recoveries) == len(lost):
        return
    result.measures.append(Measure(f"{prefix}congener_recovery", fmean(recoveries), "%"))
    result.measures.append(Measure(f"{prefix}congener_count", len(recoveries)))
    if len(recoveries) > 1:
        result.measures.append(Measure(f"{prefix}congener_rsd", _rsd(recoveries), "%"))


def _add_precision(results: Sequence[Result]) -> None:
    """Adds the mean and RSD of each recovery over a step's replicates.

    It does so only if every replicate has the figure: leaving one out would flatter the rest.
    """
    if len(results) < 2:
        return
    for name in [m.name for m in results[0].measures if "recovery" in m.name]:
        values = [value for each in results if (value := each.figure(name)) is not None]
        if len(values) == len(results):
            for result in results:
                result.measures.append(Measure(f"{name}_mean", fmean(values), "%"))
                result.measures.append(Measure(f"{name}_rsd", _rsd(values), "%"))


def _rsd(values: Sequence[float]) -> float:
    return 100 * stdev(values) / fmean(values)
