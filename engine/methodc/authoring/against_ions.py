"""Whether a run acquired what a method needs, when it needs it."""

from collections.abc import Iterator, Sequence

from methodc.authoring.trial import (
    Coded,
    Times,
    Trial,
    minutes,
    names,
    share_acquired,
    stretches,
)
from methodc.checks.check import Objection, Severity
from methodc.checks.times import window_paths
from methodc.doubts.catalogue.runs import AMBIGUITIES
from methodc.doubts.sentences import fill
from methodc.measure.hooks import RunToMeasure, measure_hooks
from methodc.plan.acquisition import Ion
from methodc.plan.method import AnyTarget
from methodc.signal.trace import Trace
from methodc.wording import listing

_KINDS = {"scan": "full scans", "sim": "SIM data", "mrm": "transitions"}
_SWITCH_S = 3.0  # an instrument loses a moment between segments, and times are written rounded


def acquisition_findings(trial: Trial) -> Iterator[Coded]:
    """Objects where a run does not fit the method's mode, indices, windows, ions or segments."""
    mode = _mode(trial)
    if mode:
        yield "run-mode", mode
        if mode.severity == "error":
            return
    absurd = {name for name, found in trial.indices.items() if found.refusal}
    for name in sorted(absurd):
        message = f"{trial.name}: {trial.indices[name].problem.rstrip('.')}"
        help = "correct the anchors' windows, so that each holds the right peak"
        yield "run-index", Objection((name,), message, help, "error")
    placed = [t for t in trial.method.targets if not (t.at.index and t.at.index.name in absurd)]
    yield from (("run-window", finding) for finding in _windows(trial, placed))
    inside = [(t, times) for t in placed if (times := trial.within_run(trial.window(t)))]
    reported: set[str] = set()
    yield from (("run-ion", finding) for finding in _ions(trial, inside, reported))
    yield from (("run-monitor", finding) for finding in _monitors(trial, inside, reported))
    if not mode and trial.method.acquisition.mode != "scan":
        yield from (("run-segment", finding) for finding in _segments(trial, reported))


def _mode(trial: Trial) -> Objection | None:
    ions = [ion for target in trial.method.targets for ion in target.extracted_ions if ion.mz]
    has_plain = any(ion.precursor is None for ion in ions)
    usable = {"scan", "sim"} if has_plain else set()
    usable |= {"mrm"} if any(ion.precursor for ion in ions) else set()
    held = listing(text for kind, text in _KINDS.items() if kind in trial.kinds) or "no masses"
    mode, paths = trial.method.acquisition.mode, ("acquisition.mode", "acquisition", "method")
    if ions and not usable & trial.kinds:
        needed = "full scans or SIM data" if has_plain else "transitions"
        message = f"the method needs {needed}, but {trial.name} holds {held}"
        help = "check that this run was acquired for this method, and exported whole"
        return Objection(paths, message, help, "error")
    if has_plain and mode != "mrm" and mode not in trial.kinds and trial.kinds & {"scan", "sim"}:
        message = f"the method is for {_KINDS[mode]}, but {trial.name} holds {held}"
        other = "sim" if mode == "scan" else "scan"
        help = f"they would be used instead; if that is meant, set the acquisition's mode = {other}"
        return Objection(paths, message, help)
    return None


def _windows(trial: Trial, targets: Sequence[AnyTarget]) -> Iterator[Objection]:
    outside = [t for t in targets if not trial.within_run(trial.window(t))]
    first, last = trial.extent[0] - _SWITCH_S, trial.extent[1] + _SWITCH_S
    cut = [
        t
        for t in targets
        if trial.within_run(times := trial.window(t)) and not first <= times[0] <= times[1] <= last
    ]
    cases: tuple[tuple[list[AnyTarget], str, Severity], ...] = (
        (outside, "outside", "error"),
        (cut, "partly outside", "warning"),
    )
    for some, where, severity in cases:
        if some:
            one = f"window of {names(some)}, {minutes(trial.window(some[0]))}, is"
            subject = f"windows of {names(some)} are" if some[1:] else one
            message = f"the {subject} {where} {trial.name}, which covers {minutes(trial.extent)}"
            help = "correct the time, or change the solvent delay or the length of the run"
            yield Objection(window_paths(some[0]), message, help, severity)


def _ions(
    trial: Trial, inside: Sequence[tuple[AnyTarget, Times]], reported: set[str]
) -> Iterator[Objection]:
    """Objects to the ions that the run lacks in a window. Targets that lack the same share one."""
    alike: dict[tuple[bool, bool, str], list[tuple[AnyTarget, Times, list[Ion]]]] = {}
    for target, times in inside:
        shares = {i: share_acquired(trial.traces[str(i)], times) for i in target.extracted_ions}
        if lacking := [ion for ion, share in shares.items() if share < 1]:
            reported.update(map(str, lacking))
            is_lost = _is_lost(trial, target, {str(ion): shares[ion] for ion in shares})
            is_partial = any(shares[ion] for ion in lacking)
            key = is_lost, is_partial, ", ".join(map(str, lacking))
            alike.setdefault(key, []).append((target, times, lacking))
    for (is_lost, is_partial, _), members in alike.items():
        target, times, lacking = members[0]
        whose = f"window{'s' * bool(members[1:])} of {names(each for each, _, _ in members)}"
        ions = listing(map(str, lacking), "or", most=6)
        message = (
            f"{trial.name} has no m/z {ions} {'in part of' if is_partial else 'in'} the {whose}"
        )
        if refusals := [r for ion in lacking if (r := trial.traces[str(ion)].refusal)]:
            facts = refusals[0].facts
            what = fill(AMBIGUITIES[str(facts["case"])][0], facts)
            message = f"{trial.name} cannot be used for the {whose}: {what}"
        hints = (_hint(trial, ion, trial.traces[str(ion)], times) for ion in lacking[:3])
        help = "; ".join(dict.fromkeys(hints))
        yield Objection(
            _ion_paths(target, lacking), message, help, "error" if is_lost else "warning"
        )


def _is_lost(trial: Trial, target: AnyTarget, shares: dict[str, float]) -> bool:
    """Says whether the ions that the run lacks leave a target with no measurement.

    A confirming ion can be done without, and a peak can lie in the part that was acquired.
    """
    if any(trial.traces[ion].refusal for ion in shares):
        return True
    summed = [shares[str(ion)] for ion in target.summed_ions]
    status = trial.measurements[target.name].status
    return not all(summed) or (target.form != "peak" and status == "not_acquired")


def _ion_paths(target: AnyTarget, lacking: Sequence[Ion]) -> tuple[str, ...]:
    keys = [k for k, ions in target.ion_lists.items() if str(lacking[0]) in map(str, ions)]
    return (*(f"{target.name}.{key}" for key in keys), target.name)


def _hint(trial: Trial, ion: Ion, trace: Trace, times: Times) -> str:
    if trace.refusal:
        return AMBIGUITIES[str(trace.refusal.facts["case"])][1].lower()
    if when := stretches(trace):
        return f"{ion} is acquired over {listing(map(minutes, when), most=3)}"
    if ion.mz is None:
        return "the run has no total ion current"
    wanted = tuple(mass.value for mass in (ion.precursor, ion.mz) if mass)
    channels, ranges = _acquired(trial, times, bool(ion.precursor))
    if ranges and not ion.precursor and not (channels and trial.method.acquisition.mode != "scan"):
        return "the scans cover m/z " + listing(f"{a:g} .. {b:g}" for a, b in sorted(ranges))
    if not channels:
        return "nothing of this kind is acquired at that time"
    near = min(
        sorted(channels), key=lambda c: sum(abs(a - b) for a, b in zip(c, wanted, strict=True))
    )
    text = " -> ".join(f"{mz:.4f}".rstrip("0").rstrip(".") for mz in near)
    ppm = 1e6 * (near[-1] / wanted[-1] - 1)
    off = f" ({ppm:+.1f} ppm)" if not ion.mz.nominal and abs(ppm) < 1000 else ""
    return f"the nearest to {ion} that is acquired then is {text}{off}"


def _acquired(
    trial: Trial, times: Times, transitions: bool
) -> tuple[set[tuple[float, ...]], set[tuple[float, float]]]:
    """The set masses or transitions, and the scanned ranges, at these times."""
    channels: set[tuple[float, ...]] = set()
    ranges = set()
    for stream in trial.streams:
        before = () if stream.precursor is None else (stream.precursor,)
        for part in stream.segments:
            if stream.times[part.first] <= times[1] and stream.times[part.stop - 1] >= times[0]:
                channels |= {(*before, mz) for mz in part.ions}
                if part.mass_range and not before:
                    ranges.add(part.mass_range)
    for stored in trial.stored:
        if stored.mz and stored.times[0] <= times[1] and stored.times[-1] >= times[0]:
            channels.add((stored.precursor, stored.mz) if stored.precursor else (stored.mz,))
    return {channel for channel in channels if len(channel) == 1 + transitions}, ranges


def _monitors(
    trial: Trial, inside: Sequence[tuple[AnyTarget, Times]], reported: set[str]
) -> Iterator[Objection]:
    given = RunToMeasure(trial.method, trial.run, trial.traces, {}, {})
    traces = {n: t for hooks in measure_hooks() for n, t in hooks(given).monitors().items()}
    for each in trial.method.monitors:
        trace = traces[each.name]
        lacking = [
            (target, times)
            for target, times in inside
            if target.name in each.targets
            and share_acquired(trial.traces[str(target.ions[0])], times)
            and share_acquired(trace, times) < 1
        ]
        if lacking:
            reported.add(str(each.ion))
            message = (
                f"{trial.name} lacks the monitor {each.ion} where it is needed,"
                f" so {names(target for target, _ in lacking)} would not be corrected"
            )
            help = _hint(trial, each.ion, trace, lacking[0][1])
            yield Objection((f"{each.name}.monitor", each.name), message, help)


def _segments(trial: Trial, reported: set[str]) -> Iterator[Objection]:
    """Objects to each segment whose ions the run does not acquire throughout.

    It leaves out the ions that a message about a target has named.
    """
    for segment in trial.method.acquisition.segments:
        declared = segment.start_s, segment.end_s
        times = trial.within_run(declared)
        if times is None:
            continue
        lacking = [
            ion
            for ion in segment.ions
            if str(ion) not in reported
            and share_acquired(trial.traces[str(ion)], times, _SWITCH_S) < 1
        ]
        if lacking:
            message = (
                f"segment `{segment.name}` is not as in {trial.name}, which does not acquire m/z"
                f" {listing(map(str, lacking), 'or', most=6)} over all of {minutes(declared)}"
            )
            help = _hint(trial, lacking[0], trial.traces[str(lacking[0])], times)
            yield Objection((segment.name, "acquisition"), message, help)
