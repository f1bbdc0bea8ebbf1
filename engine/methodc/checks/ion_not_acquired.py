"""An ion that the declared segments do not acquire over the whole of its target's window."""

from collections.abc import Iterator
from dataclasses import dataclass

from methodc.checks import far_from_native
from methodc.checks.check import Check, Objection, Subject
from methodc.checks.in_turn import in_turn
from methodc.checks.ion_lists import lists_of
from methodc.checks.times import minutes, window_paths
from methodc.plan.acquisition import Acquisition, Ion, Mass, MassTolerance
from methodc.plan.method import Method
from methodc.plan.targets import Retention, SignalTarget
from methodc.wording import listing


@dataclass
class _Gap:
    target: SignalTarget
    ion: Ion
    paths: tuple[str, ...]
    start_s: float
    end_s: float
    segment: str | None  # the one that runs then
    causes: set[str]  # gaps that share one may come from one slip


def _is_read(wanted: Mass | None, acquired: Mass | None, tolerance: MassTolerance) -> bool:
    if wanted is None or acquired is None:
        return wanted is acquired
    low, high = wanted.window(tolerance)
    # A segment's nominal mass does not say where in that mass unit the instrument sits.
    return low <= acquired.value < high or (
        acquired.nominal and -0.3 <= wanted.value - acquired.value < 0.7
    )


def _missed(acquisition: Acquisition, ion: Ion, at: Retention) -> tuple[float, float] | None:
    reached, tolerance = at.start_s, acquisition.tolerance
    for segment in acquisition.segments:
        if segment.end_s <= reached or segment.start_s >= at.end_s:
            continue
        if any(
            _is_read(ion.mz, own.mz, tolerance)
            and _is_read(ion.precursor, own.precursor, tolerance)
            for own in segment.ions
        ):
            if segment.start_s > reached + 1:  # the instrument takes a moment to switch
                return reached, segment.start_s
            reached = segment.end_s
    return (reached, at.end_s) if reached < at.end_s - 1e-6 else None


def _gap(method: Method, target: SignalTarget) -> _Gap | None:
    acquisition, at = method.acquisition, target.at
    wanted = [(ion, each.paths) for each in lists_of(method, target) for ion in each.ions]
    wanted += [(monitor.ion, (monitor.name,)) for monitor in method.monitors_of(target.name)]
    places = {ion: paths for ion, paths in reversed(wanted) if ion.mz}
    gaps = [(i, gap) for i in reversed(places) if (gap := _missed(acquisition, i, at))]
    if not gaps:
        return None
    ion, (start, end) = gaps[0]
    running = (s.name for s in acquisition.segments if s.start_s <= (start + end) / 2 < s.end_s)
    segment = next(running, None)
    is_time = len(gaps) == len(places) > 1 or (start, end) != (at.start_s, at.end_s)
    anchored = (i.name for i in method.indices if any(a.target == target.name for a in i.anchors))
    causes = {f"segment {segment}", str(ion), *anchored, *([at.index.name] if at.index else [])}
    paths = window_paths(target) if is_time else places[ion]
    return _Gap(target, ion, paths, start, end, segment, causes)


def _search(subject: Subject, blamed: frozenset[str]) -> Iterator[Objection]:
    method = subject.method
    is_scanned = method.acquisition.mode == "scan" and "acquisition.mode" in subject.written
    if is_scanned or not method.acquisition.segments:
        return
    moved = blamed | {i.name for i in method.indices if any(a.target in blamed for a in i.anchors)}
    groups: list[list[_Gap]] = []
    for target in method.targets:
        if target.name not in blamed and (gap := _gap(method, target)) and not gap.causes & moved:
            group = next((g for g in groups if any(gap.causes & o.causes for o in g)), None)
            if group is None:
                groups.append(group := [])
            group.append(gap)
    for gap, *others in groups:
        message = (
            f"`{gap.target.name}` needs {gap.ion}, which no segment acquires from"
            f" {minutes(gap.start_s)} to {minutes(gap.end_s)}"
        )
        remedy = f"add it to segment `{gap.segment}`" if gap.segment else "extend a segment"
        help = f"correct the ion or the time, or {remedy}"
        if others:
            names = listing((f"`{other.target.name}`" for other in others), most=5)
            help += f". Ions are also missed for {names}"
        yield Objection(gap.paths, message, help)


CHECK = Check(
    "ion-not-acquired", "warning", in_turn(_search, far_from_native.CHECK), needs_whole=True
)
