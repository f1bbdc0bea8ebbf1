"""Takes the calibration of an earlier batch from its results.json."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from methodc.doubts.catalogue.curves import (
    CALIBRATION_NOT_USED,
    CALIBRATOR_OFF,
    LIMIT_BELOW_CURVE,
    OTHER_INTEGRATOR,
    SAVED_CALIBRATION,
    SAVED_CHANGED,
    SECOND_SOURCE_FAILED,
    SET_UNSURE,
)
from methodc.doubts.record import Doubt
from methodc.errors import InputError
from methodc.measure.usual import Usual
from methodc.plan.file import Plan, content_hash
from methodc.plan.method import Method
from methodc.plan.old_defaults import baseline_of, with_drops
from methodc.plan.targets import PeakTarget, SignalTarget, Target
from methodc.quantify.basis import basis_of, is_defining
from methodc.quantify.in_force import Calibration
from methodc.readers.registry import fingerprint
from methodc.results.batch import BatchResult
from methodc.results.curves import INTEGRATOR, Curve, Provenance, Reference
from methodc.results.file import read_results
from methodc.results.usual import UsualPeak
from methodc.wording import listing

BasisChange = tuple[str, str, str]  # the key of a basis, and its value then and now
# These depend on the method and the samples of the day, so they are looked for again.
_OF_THE_DAY = (CALIBRATOR_OFF.code, LIMIT_BELOW_CURVE.code)
_OF_THAT_BATCH = (SAVED_CHANGED.code, CALIBRATION_NOT_USED.code, SET_UNSURE.code)
_DEFAULT = "the default"


@dataclass(frozen=True)
class Saved:
    """What a batch takes over from an earlier one."""

    calibration: Calibration = field(default_factory=Calibration)
    usual_peaks: Usual = field(default_factory=dict)
    dropped: tuple[str, ...] = ()  # the targets that keep the old default, `baseline = drop`
    remarks: tuple[Doubt, ...] = ()


def load_calibration(path: Path, plan: Plan) -> Saved:
    """The last calibration of an earlier batch, with how its peaks looked and were measured."""
    path = path / "results.json" if path.is_dir() else path
    earlier, method = read_results(path), plan.method
    matrices = {matrix.group: matrix for matrix in earlier.matrices}
    outdated = {(member, m.calibration_set) for m in earlier.matrices for member in m.members}
    outdated -= {(member, m.calibration_set) for m in matrices.values() for member in m.members}
    curves = {
        curve.analyte: curve
        for curve in earlier.curves
        if curve.analyte in method.target and _has_own_curve(method.target[curve.analyte])
        if not curve.from_check and curve.key not in outdated
    }
    if not curves:
        raise InputError(path, "these results hold no calibration of this method's targets")
    sha256, saved, failed = fingerprint(path), {}, _failed_second_sources(earlier)
    refusals: dict[str, tuple[str, str]] = {}
    older = {name: curve for name, curve in curves.items() if curve.integrator < INTEGRATOR}
    dropped = _kept_on_drop(method, earlier.plan.method, older)
    settled = {f"{owner}: integration.baseline" for owner in dropped}
    for name, curve in curves.items():
        levels = dict.fromkeys(point.level for point in curve.points)
        basis = curve.basis or basis_of(earlier.plan.method, name, levels)
        changes = [
            c for c in _changes(basis, basis_of(method, name, levels)) if c[0] not in settled
        ]
        refusals |= {key: (then, now) for key, then, now in changes if _rules_out(key, then, now)}
        doubts = [
            *dict.fromkeys(_doubts_on(changes)),
            *failed.get(name, ()),
            *_moved(method, earlier.plan.method, name, earlier.references.get(name)),
        ]
        saved[name] = replace(
            curve,
            saved=curve.saved or _provenance(path, sha256, earlier, curve),
            calibration_set="",
            basis=basis,
            doubts=[*_kept(curve), *(_as_reviewed(d.at(analyte=name), curve) for d in doubts)],
        )
    if refusals:
        said = (f"{_setting(key)} was {then} and is {now}" for key, (then, now) in refusals.items())
        cause = f"the method has changed since this calibration: {listing(said, most=4)}"
        raise InputError(path, f"{cause}. Run the calibration batch again with this method")
    calibration = Calibration(
        saved,
        {name: each for name, each in earlier.references.items() if name in method.target},
        {name: replace(m, calibration_set="") for name, m in matrices.items() if name in saved},
    )
    as_then = content_hash(with_drops(method, method.target)) if older else plan.hash
    case = "same" if content_hash(earlier.plan.method) in (plan.hash, as_then) else "changed"
    remarks = [SAVED_CALIBRATION(case=case, file=_short_name(path))]
    if any(source.kind == "run" for curve in older.values() for source in curve.area_sources):
        remarks.append(OTHER_INTEGRATOR(file=_short_name(path)))
    return Saved(calibration, dict(_usual_peaks(method, earlier)), dropped, tuple(remarks))


def _kept_on_drop(now: Method, then: Method, curves: Mapping[str, Curve]) -> tuple[str, ...]:
    """Lists the targets and standards of these curves that stay on `baseline = drop`.

    They are those that had that old default, and ask for no other.
    """
    groups = {member.name: member.group for member in now.members}
    owners = (o for name in curves for o in (groups.get(name, name), *now.target[name].standards))
    return tuple(
        owner
        for owner in dict.fromkeys(owners)
        if {baseline_of(m.target.get(owner)) for m in (now, then)} <= {"auto", "drop"}
    )


def _usual_peaks(now: Method, earlier: BatchResult) -> Iterator[tuple[str, UsualPeak]]:
    """Yields the saved usual peak of each target that still has the same quantitation ion.

    A usual time is counted from the declared ones, so it lapses when they change.
    """
    then = earlier.plan.method
    for name, usual in earlier.usual_peaks.items():
        target, old = now.target.get(name), then.target.get(name)
        if not (isinstance(target, PeakTarget) and isinstance(old, PeakTarget)):
            continue
        if str(target.ions[0]) == str(old.ions[0]):
            is_same = _declared_times(now, target) == _declared_times(then, old)
            yield name, usual if is_same else replace(usual, late_s=None)


def _declared_times(method: Method, target: PeakTarget) -> list[float]:
    """Lists a target's declared time, and that of the standard whose drift it follows."""
    standard = method.target.get(target.against or "")
    if target.integration.follow_drift and isinstance(standard, SignalTarget):
        return [target.at.expected_s, standard.at.expected_s]
    return [target.at.expected_s]


def _has_own_curve(target: Target) -> bool:
    return not target.response and not (target.is_estimated)


def _changes(then: dict[str, str], now: dict[str, str]) -> Iterator[BasisChange]:
    for key in sorted(then.keys() | now.keys()):
        if then.get(key) != now.get(key):
            yield key, then.get(key, _DEFAULT), now.get(key, _DEFAULT)


def _rules_out(key: str, then: str, now: str) -> bool:
    """Says whether a change to the method makes the saved calibration unusable.

    A level that has only been renamed or dropped may still be the solution that it was.
    """
    return is_defining(key) and not (": level." in key and _DEFAULT in (then, now))


def _setting(key: str) -> str:
    owner, _, setting = key.partition(": ")
    return f"the {setting.replace('.', ' ')} of {owner}"


def _doubts_on(changes: list[BasisChange]) -> Iterator[Doubt]:
    """Yields a doubt for each setting that has changed since the calibration.

    A key of a shared block is said without its owner, so that one change is one line.
    """
    for key, then, now in changes:
        block, _, name = key.partition(": ")[2].partition(".")
        is_shared = block in ("confirmation", "integration")
        setting = f"The {name} in `{block}`" if is_shared else "T" + _setting(key)[1:]
        yield SAVED_CHANGED(case="setting", setting=setting, then=then, now=now)


def _moved(now: Method, then: Method, name: str, reference: Reference | None) -> Iterator[Doubt]:
    """Yields a doubt if a target's window has changed and no longer holds the calibration's peak.

    A window that has left the calibration's peak may have been moved to another compound.
    """
    target, old = now.target[name], then.target.get(name)
    if not (isinstance(target, SignalTarget) and isinstance(old, SignalTarget)):
        return
    rt_s = reference.rt_s if reference and reference.rt_s else old.at.expected_s
    if target.at != old.at and not target.at.start_s <= rt_s <= target.at.end_s:
        yield SAVED_CHANGED(case="window", rt_s=rt_s)


def _failed_second_sources(earlier: BatchResult) -> dict[str, list[Doubt]]:
    """Gives a doubt, by target, where a second-source check broke a binding rule in that batch.

    A rule on a check cannot be applied again, since that check is not here.
    """
    checks = {sample.name for sample in earlier.samples if sample.role == "second_source"}
    binding, failed = earlier.binding_rules, dict[str, list[Doubt]]()
    for f in earlier.qc:
        if f.sample in checks and f.outcome in ("warn", "fail") and f.rule in binding:
            failed.setdefault(f.analyte, [SECOND_SOURCE_FAILED(run=f.sample, rule=f.rule)])
    return failed


def _kept(curve: Curve) -> Iterator[Doubt]:
    """The doubts that go with a curve. Its runs are not in the new batch, so none is a place."""
    for doubt in curve.doubts:
        if doubt.code in _OF_THAT_BATCH or (doubt.code in _OF_THE_DAY and not doubt.closed_by):
            continue
        run = [SAVED_CALIBRATION(case="run", run=doubt.sample)] * bool(doubt.sample)
        facts = doubt.facts
        if doubt.names("samples"):  # of that batch, so they must not narrow its reach in this
            doubt, facts = doubt.because([doubt]), {}
        causes = [*doubt.causes, *run]
        yield replace(doubt, facts=facts, sample="", analyte=curve.analyte, causes=causes)


def _as_reviewed(doubt: Doubt, curve: Curve) -> Doubt:
    """Gives the curve's own copy of a doubt, if it has one, or else the doubt itself.

    A change that was reviewed when the curve was last used stays reviewed.
    """
    same = (d for d in curve.doubts if (d.code, d.facts) == (doubt.code, doubt.facts))
    return next(same, doubt)


def _short_name(path: Path) -> str:
    return f"{path.resolve().parent.name}/{path.name}"


def _provenance(path: Path, sha256: str, earlier: BatchResult, curve: Curve) -> Provenance:
    names = {point.sample for point in curve.used}
    runs = [sample for sample in earlier.samples if sample.name in names]
    method = earlier.plan.method
    return Provenance(
        file=_short_name(path),
        sha256=sha256,
        method=method.name,
        method_version=method.version,
        plan_hash=earlier.plan_hash,
        calibrated_at=max((run.acquired_at for run in runs if run.acquired_at), default=None),
        runs={run.name: run.sha256 for run in runs if run.sha256},
    )
