"""Fits a batch's curves, and says which of them are in force at each injection."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from methodc.doubts.catalogue.curves import CALIBRATION_NOT_USED, SET_UNSURE
from methodc.doubts.record import Doubt
from methodc.plan.method import AnyTarget, Method
from methodc.plan.targets import Target
from methodc.quantify.basis import basis_of
from methodc.quantify.calibration import Exclusions, fit_curve, point_of
from methodc.quantify.hooks import QuantifyHooks, ResultTable
from methodc.quantify.in_force import Calibration
from methodc.quantify.references import references_of
from methodc.results.curves import INTEGRATOR, Curve
from methodc.results.matrices import ResponseMatrix
from methodc.results.samples import Sample


def calibrate(
    method: Method,
    samples: Sequence[Sample],
    results: ResultTable,
    saved: Calibration,
    excluded: Exclusions,
    techniques: Sequence[QuantifyHooks],
) -> dict[str, Calibration]:
    """Gives what is in force at each of the `samples`, which are in the order of injection.

    A pooled target has one curve: the saved one, or else that through all calibration runs. With
    `sets = latest`, each round of them replaces what was in force before it.
    """
    fitter = _Fitter(method, samples, results, excluded, techniques)
    latest = _by_latest_set(method)
    rounds: dict[str, list[Sample]] = {}
    for sample in samples:
        if sample.type == "calibration":
            rounds.setdefault(sample.calibration_set, []).append(sample)
    pooled = [target for target in method.targets if target.name not in latest]
    own = fitter.fit(pooled, [run for runs in rounds.values() for run in runs])
    following = [target for target in method.targets if target.name in latest]
    by_round = {name: fitter.fit(following, runs, name) for name, runs in rounds.items()}

    current = Calibration()
    for calibration in reversed(by_round.values()):  # for what comes before its first round
        current |= calibration
    current = current | own | _with_passed_over(saved, own)
    for hooks in techniques:
        current |= hooks.declared()
    in_force = {}
    for sample in samples:
        if sample.name in by_round:
            _note_short_round(current, by_round[sample.name])
            current |= by_round[sample.name]
        in_force[sample.name] = current
        if sample.role == "check":
            current |= fitter.updated(current, sample)
    _note_unused_and_early(samples, saved, in_force)
    return in_force


def _by_latest_set(method: Method) -> set[str]:
    """The targets with `sets = latest`, and the standards that they are measured against."""
    targets = [t for t in method.targets if t.calibration and t.calibration.sets == "latest"]
    plain = (s for t in targets for s in t.standards if not method.target[s].calibration)
    return {*(target.name for target in targets), *plain}


class _Fitter:
    def __init__(
        self,
        method: Method,
        samples: Sequence[Sample],
        results: ResultTable,
        excluded: Exclusions,
        techniques: Sequence[QuantifyHooks],
    ) -> None:
        self._techniques = techniques
        self._method, self._results, self._excluded = method, results, excluded
        self._samples = {sample.name: sample for sample in samples}

    def fit(
        self, targets: Sequence[AnyTarget], runs: Sequence[Sample], name: str = ""
    ) -> Calibration:
        curves: dict[str, Curve] = {}
        matrices: dict[str, ResponseMatrix] = {}
        for target in targets:
            tried = (
                h.calibrate(target, runs, self._results, self._excluded) for h in self._techniques
            )
            fitted = next(filter(None, tried), None) or Calibration(self._curve(target, runs))
            curves |= fitted.curves
            matrices |= {n: replace(m, calibration_set=name) for n, m in fitted.matrices.items()}
        names = {target.name for target in targets}
        rows = (*targets, *(member for member in self._method.members if member.group in names))
        return Calibration(
            {analyte: self._described(curve, name) for analyte, curve in curves.items()},
            references_of(self._method, rows, runs, self._results, self._excluded),
            matrices,
        )

    def updated(self, before: Calibration, check: Sample) -> Calibration:
        """The one-point curves that a check gives to the targets with `response_from = check`."""
        curves = {}
        for target in self._method.targets:
            is_daily = target.calibration and target.calibration.response_from == "check"
            if not is_daily or target.member_names:
                continue
            for name, curve in self._curve(target, [check]).items():
                curve = replace(self._described(curve, check.name), from_check=True)
                if curve.fit and (earlier := before.curves.get(name)) and earlier.fit:
                    curve = replace(curve, lowest=earlier.lowest, highest=earlier.highest)
                curves[name] = curve
        return Calibration(curves)

    def _curve(self, target: Target, runs: Iterable[Sample]) -> dict[str, Curve]:
        if target.calibration is None or target.unit is None:
            return {}
        rows = ((run, self._results[run.name][target.name]) for run in runs)
        points = [point_of(target, s, r, self._excluded) for s, r in rows if r.expected is not None]
        if not points:
            return {}
        return {target.name: fit_curve(target.name, target.calibration, target.unit, points)}

    def _described(self, curve: Curve, name: str) -> Curve:
        """Adds to a curve all that it rests on: set, integrator, basis, area sources and ion."""
        levels = dict.fromkeys(point.level for point in curve.points)
        sources = (self._samples[point.sample].area_source for point in curve.used)
        peaks = (self._results[point.sample][curve.analyte].measurement for point in curve.used)
        return replace(
            curve,
            calibration_set=name,
            integrator=INTEGRATOR,
            basis=basis_of(self._method, curve.analyte, levels),
            area_sources=list(dict.fromkeys(filter(None, sources))),
            ion=next((peak.ions[0].ion for peak in peaks if peak and peak.ions), ""),
        )


def _doubt(curve: Curve, doubt: Doubt) -> None:
    curve.doubts.append(doubt.at(analyte=curve.analyte))


def _with_passed_over(saved: Calibration, own: Calibration) -> Calibration:
    """A copy of the saved calibration, noting where today's runs give way to it."""
    curves = {name: replace(c, doubts=list(c.doubts)) for name, c in saved.curves.items()}
    for name in curves.keys() & own.curves.keys():
        _doubt(curves[name], CALIBRATION_NOT_USED(case="own"))
    return replace(saved, curves=curves)


def _note_short_round(before: Calibration, later: Calibration) -> None:
    for name, curve in later.curves.items():
        earlier = before.curves.get(name, curve)
        levels, had = (len({point.x for point in each.points}) for each in (curve, earlier))
        if levels < had:
            name = curve.calibration_set
            _doubt(curve, SET_UNSURE(case="short", name=name, levels=levels, earlier=had))


def _note_unused_and_early(
    samples: Sequence[Sample], saved: Calibration, in_force: Mapping[str, Calibration]
) -> None:
    read = [sample for sample in samples if sample.is_extract]
    if not read:
        return
    first = in_force[read[0].name].curves
    for name in saved.curves.keys() & first.keys():
        if not first[name].saved and not first[name].from_check:
            _doubt(first[name], CALIBRATION_NOT_USED(case="saved"))
    for curve in first.values():
        made = curve.saved.calibrated_at if curve.saved else None
        if before := [s.name for s in read if made and s.acquired_at and s.acquired_at < made]:
            _doubt(curve, SET_UNSURE(case="saved", samples=before))
    # With one round and no clock, the rows may well be in another order than the injections.
    rounds = {sample.calibration_set for sample in samples} - {""}
    early = [s.name for s in read if not s.calibration_set and (s.acquired_at or len(rounds) > 1)]
    for curve in first.values() if early else ():
        if curve.calibration_set and not curve.from_check:
            _doubt(curve, SET_UNSURE(case="before", samples=early))
