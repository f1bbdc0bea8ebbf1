"""Takes the calibration of an earlier batch from its results.json."""

from dataclasses import replace
from pathlib import Path

from methodc.errors import InputError
from methodc.plan.file import Plan
from methodc.plan.method import Method
from methodc.plan.targets import Target
from methodc.quantify.batch import Calibration
from methodc.readers.registry import fingerprint
from methodc.results.batch import BatchResult
from methodc.results.curves import Curve, Provenance
from methodc.results.file import read_results
from methodc.wording import listing


def load_calibration(path: Path, plan: Plan) -> tuple[Calibration, Provenance, list[str]]:
    """The calibration, where it is from, and any doubts about using it."""
    path = path / "results.json" if path.is_dir() else path
    earlier = read_results(path)
    method, then = plan.method, earlier.plan.method
    curves = [curve for curve in earlier.curves if curve.analyte in method.target]
    curves = [curve for curve in curves if _has_own_curve(method.target[curve.analyte])]
    if not curves:
        raise InputError(path, "these results hold no calibration of this method's targets")
    changes = [
        f"{curve.analyte} has other {listing(differences)}"
        for curve in curves
        if (differences := _differences(method, then, curve))
    ]
    if changes:
        cause = f"the method has changed since this calibration: {listing(changes, most=4)}"
        raise InputError(path, f"{cause}. Run the calibration batch again with this method")
    sha256 = fingerprint(path)
    saved = {
        c.analyte: c if c.saved else replace(c, saved=_provenance(path, sha256, earlier, c))
        for c in curves
    }
    references = {name: r for name, r in earlier.references.items() if name in method.target}
    matrices = {m.group: m for m in earlier.matrices if m.group in saved}
    source = _provenance(path, sha256, earlier, curves[0])
    return Calibration(saved, references, matrices), source, _changed_amounts(method, then)


def _changed_amounts(now: Method, then: Method) -> list[str]:
    """Right for a new spiking solution, and wrong for a corrected slip. Only the analyst knows."""
    return [
        f"{target.name} was {old.amount} in the saved calibration, and is {target.amount} now."
        " If the old amount was a slip, run the calibration batch again."
        for target in now.targets
        if target.kind == "standard"
        and (old := then.target.get(target.name))
        and old.amount != target.amount
    ]


def _has_own_curve(target: Target) -> bool:
    return not target.response and not (target.estimate and target.estimate.purpose == "replace")


def _signature(method: Method, name: str) -> dict[str, object]:
    """All that a curve's numbers depend on, apart from the runs."""
    target = method.target[name]
    standards = [method.target[standard] for standard in target.standards]
    return {
        "ions or integration settings": target.area_definition,
        "standards": [(s.name, s.area_definition, s.unit) for s in standards],
        "calibration settings": target.calibration,
        "units in its levels": target.unit,
        "limits on separability": getattr(target, "max_amplification", None),
    }


def _differences(now: Method, then: Method, curve: Curve) -> list[str]:
    name = curve.analyte
    new, old = _signature(now, name), _signature(then, name)
    changed = [aspect for aspect in new if new[aspect] != old[aspect]]
    used = {point.level for point in curve.used} & now.level.keys() & then.level.keys()
    for level in sorted(used):
        if now.level[level].amounts.get(name) != then.level[level].amounts.get(name):
            changed.append(f"values in level {level}")
    return changed


def _provenance(path: Path, sha256: str, earlier: BatchResult, curve: Curve) -> Provenance:
    names = {point.sample for point in curve.used}
    runs = [sample for sample in earlier.samples if sample.name in names]
    method = earlier.plan.method
    return Provenance(
        file=f"{path.resolve().parent.name}/{path.name}",
        sha256=sha256,
        method=method.name,
        method_version=method.version,
        plan_hash=earlier.plan_hash,
        calibrated_at=max((run.acquired_at for run in runs if run.acquired_at), default=None),
        runs={run.name: run.sha256 for run in runs if run.sha256},
    )
