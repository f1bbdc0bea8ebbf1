"""What a run's peaks say of a method. A target that is simply absent is no fault."""

from collections.abc import Iterator

from methodc.authoring.trial import Coded, Trial, interval, minutes, names
from methodc.checks.check import Objection
from methodc.checks.times import window_paths
from methodc.measure.confirm import weigh_ions
from methodc.plan.method import AnyTarget
from methodc.plan.targets import PeakTarget
from methodc.signal.detect import find_peaks
from methodc.signal.peak import Peak

_CLEAR = 20  # the S/N from which a peak's place and width can be trusted
_FEWEST_SCANS = 5
_BASE_PER_HALF_WIDTH = 2.55  # a Gaussian peak is 6 σ from baseline to baseline
_NEAR_S = 30.0
_DWARFS = 20  # times the area of what was found inside the window


def peak_findings(trial: Trial) -> Iterator[Coded]:
    if finding := _few_scans(trial):
        yield "run-few-scans", finding
    for target in trial.method.targets:
        if isinstance(target, PeakTarget) and (peak := _peak_outside(trial, target)):
            yield "run-peak-outside", _outside(trial, target, peak)


def _few_scans(trial: Trial) -> Objection | None:
    thin: list[tuple[float, float, AnyTarget]] = []
    for target in trial.method.targets:
        found = trial.measurements[target.name]
        is_clear = found.status == "detected" and (found.signal_to_noise or 0) >= _CLEAR
        if is_clear and found.rt_s and found.shape and found.shape.width_s:
            step = interval(trial.traces[str(target.ions[0])], found.rt_s)
            base = _BASE_PER_HALF_WIDTH * found.shape.width_s
            if base < _FEWEST_SCANS * step:
                thin.append((base / step, step, target))
    if not thin:
        return None
    scans, step, worst = min(thin, key=lambda each: each[0])
    return Objection(
        window_paths(worst),
        f"{trial.name} has fewer than {_FEWEST_SCANS} scans across {names(t for *_, t in thin)}",
        f"`{worst.name}` has {scans:.1f}, {step:.2g} s apart; scan faster, or monitor fewer ions",
    )


def _peak_outside(trial: Trial, target: PeakTarget) -> Peak | None:
    found, trace = trial.measurements[target.name], trial.traces[str(target.ions[0])]
    if found.status == "error" or not trace.times.size:
        return None
    start, end = found.window_s or trial.window(target)
    margin = max(_NEAR_S, end - start)
    settings = target.integration
    survey = find_peaks(trace, start - margin, end + margin, _CLEAR)
    least = _DWARFS * (found.area or 0) if found.status == "detected" else 0
    peaks = [
        peak
        for peak in survey.peaks
        if start - margin <= peak.apex_s <= end + margin
        and not start <= peak.apex_s <= end
        and peak.integral.signal_to_noise >= _CLEAR
        and peak.integral.area > max(least, settings.min_area)
        and not _is_anothers(trial, target, peak)
        and _fits(trial, target, peak)
    ]
    return max(peaks, key=lambda peak: peak.integral.area, default=None)


def _fits(trial: Trial, target: PeakTarget, peak: Peak) -> bool:
    evidence = weigh_ions(target, peak, trial.traces)
    return evidence.confirmed and all(evidence.verdicts)


def _is_anothers(trial: Trial, target: PeakTarget, peak: Peak) -> bool:
    """Says whether a peak on this target's ion belongs to another target.

    Another target's peak shows on this ion too if it is an isomer, or has such a fragment.
    """
    for other in trial.method.targets:
        found = trial.measurements[other.name]
        if other is target or found.area is None:
            continue
        if found.shape and found.rt_s:
            if abs(found.rt_s - peak.apex_s) <= (found.shape.width_s or 0) / 2:
                return True
        elif other.form != "window" and str(other.ions[0]) == str(target.ions[0]):
            start, end = trial.window(other)
            if start <= peak.apex_s <= end:
                return True
    return False


def _outside(trial: Trial, target: PeakTarget, peak: Peak) -> Objection:
    start, end = trial.window(target)
    place = f"{peak.apex_s / 60:.2f} min ± {(end - start) / 120:.2g} min"
    if (window := target.at.index) and not (found := trial.indices[window.name]).refusal:
        value = trial.method.index[window.name].value_at(peak.apex_s, found.times_s)
        half = (window.end - window.start) / 2
        place = f"{value - half:.1f} .. {value + half:.1f} {window.name}"
    return Objection(
        window_paths(target),
        f"{trial.name} has a peak that fits `{target.name}` at {peak.apex_s / 60:.2f} min,"
        f" just outside its window of {minutes((start, end))}",
        f"if a standard shows that this is the compound, write at = {place}",
    )
