"""Finds a method's targets anywhere in a run of a standard, by ion ratios and elution order."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from methodc.authoring.acquired_ions import following_ions
from methodc.plan.method import Method
from methodc.plan.targets import SignalTarget
from methodc.readers.run import Run
from methodc.signal.detect import find_peaks
from methodc.signal.extract import extract
from methodc.signal.integrate import integrate_trace
from methodc.signal.peak import Peak
from methodc.signal.trace import Trace

_LEAST_SIGNAL_TO_NOISE = 10
_LEAST_CONFIRMING = 3  # the signal to noise of the other ions
_SMALLEST_SHARE = 0.1  # of the largest peak that fits: less is an impurity of the standard
_RATIO_FACTOR = 1.6  # between instruments
_WEAK_ION, _WEAK_RATIO_FACTOR = 15, 2.5  # under this %, a ratio varies more
_RIVAL_SHARE = 0.3  # of a target's area: a smaller peak beside it is no other member of the mix
_RIVAL_REACH_S = 120
_STRETCH = 3  # the most that another oven program stretches or shrinks an interval
_SWAP_S = 15  # compounds with different ions may change places by this much


@dataclass(frozen=True)
class Sighting:
    peak: Peak  # of the first ion
    ratios: tuple[float | None, ...]  # of the other ions in %; None if not acquired there
    others: tuple[tuple[str, float], ...] = ()  # the run's own ions and ratios, in place of those

    @property
    def apex_s(self) -> float:
        return self.peak.apex_s

    @property
    def area(self) -> float:
        return self.peak.integral.area


@dataclass(frozen=True)
class Location:
    peak: Sighting | None = None
    doubt: str = ""  # why there is none


Sightings = dict[str, list[Sighting]]


def locate(method: Method, run: Run) -> dict[str, Location]:
    """Looks for each target that is one peak anywhere in the run, and says what was found."""
    targets = [t for t in method.targets if t.form == "peak"]
    targets.sort(key=lambda target: target.at.expected_s)
    traces = extract(run, (ion for t in targets for ion in t.ions), method.acquisition)
    families: dict[str, list[SignalTarget]] = {}
    for target in targets:
        families.setdefault(str(target.ions[0]), []).append(target)
    fitting: Sightings = {}
    peaks = {ion: all_peaks(traces[ion]) if f[0].ions[0].mz else [] for ion, f in families.items()}
    for ion, family in families.items():
        fitting |= {target.name: _candidates(target, peaks[ion], traces) for target in family}
    found, choices = _named_by_order(targets, families.values(), fitting)
    locations = {}
    for target in targets:
        name, ion = target.name, str(target.ions[0])
        place = _verdict(target, found, fitting[name], choices[name], traces[ion])
        if own := place.peak:
            spare = _unclaimed(target, families[ion], found, peaks[ion], traces)
            rest = [choices[each.name] for each in families[ion] if each.name not in found]
            if len(spare) > len(rest) or not _are_among(spare, rest):
                place = _more_peaks(ion, own, spare)
            elif lacking := own.ratios.count(None):
                others = following_ions(target, own.peak, run, method.acquisition)
                place = Location(replace(own, others=tuple(others[:lacking])))
        locations[name] = place
    return locations


def peaks_to_choose_from(target: SignalTarget, traces: Mapping[str, Trace]) -> list[Sighting]:
    """Lists every clear peak of a target's first ion. One with other ratios is given none."""
    unlike = (None,) * len(target.ions[1:])
    return [
        Sighting(peak, _ratios(target, peak, traces) or unlike)
        for peak in all_peaks(traces[str(target.ions[0])])
    ]


def _named_by_order(
    targets: Sequence[SignalTarget], families: Iterable[Sequence[SignalTarget]], fitting: Sightings
) -> tuple[dict[str, Sighting], Sightings]:
    """Gives the peaks that the order of elution names, and each target's remaining choices."""
    choices, _ = _in_order(targets, fitting, _SWAP_S)
    certain: set[str] = set()
    for family in families:
        kept, always = _in_order(family, choices, 0)
        choices |= kept
        certain |= always
    # An ambiguous isomer must not decide the order of the others.
    _, in_line = _in_order(
        targets, {n: c if n in certain else [] for n, c in choices.items()}, _SWAP_S
    )
    found = {n: choices[n][0] for n in certain & in_line if len(choices[n]) == 1}
    if 2 * len(found) < len(targets):
        # With most targets missing, the longest chain may be any one, and proves no order.
        choices |= {name: fitting[name] for name in found}
        found = {name: each for name, each in found.items() if len(fitting[name]) == 1}
    return found, choices


def _unclaimed(
    target: SignalTarget,
    family: Sequence[SignalTarget],
    found: Mapping[str, Sighting],
    peaks: Sequence[Peak],
    traces: Mapping[str, Trace],
) -> list[Peak]:
    """Lists the peaks that no target took, though they could be this one or shift its isomers.

    They lie between the same targets of other ions. Their ratios may be well off, since a fused
    pair of isomers is such a peak.
    """
    own, kin = found[target.name], {each.name for each in family}
    others = [each.apex_s for name, each in found.items() if name not in kin]
    start_s = max((t - _SWAP_S for t in others if t < own.apex_s - _SWAP_S), default=0)
    end_s = min((t + _SWAP_S for t in others if t > own.apex_s + _SWAP_S), default=np.inf)
    return [
        peak
        for peak in peaks
        if start_s < peak.apex_s < end_s
        and abs(peak.apex_s - own.apex_s) < _RIVAL_REACH_S
        and peak.integral.area >= _RIVAL_SHARE * own.area
        and not any(abs(each.apex_s - peak.apex_s) < peak.width_s / 2 for each in found.values())
        and _ratios(target, peak, traces, slack=2) is not None
    ]


def _are_among(peaks: Sequence[Peak], choices: Sequence[Sequence[Sighting]]) -> bool:
    """Says whether each peak may be that of a target which is itself still in doubt."""
    return {peak.apex_s for peak in peaks} <= {each.apex_s for own in choices for each in own}


def _more_peaks(ion: str, own: Sighting, spare: Sequence[Peak]) -> Location:
    times = ", ".join(f"{peak.apex_s / 60:.3f}" for peak in spare[:8])
    return Location(
        doubt=f"ambiguous: m/z {ion} has more peaks than targets there. It fits best at"
        f" {own.apex_s / 60:.3f} min, but no target is at {times} min"
    )


def _verdict(
    target: SignalTarget,
    found: Mapping[str, Sighting],
    fitting: Sequence[Sighting],
    in_order: Sequence[Sighting],
    trace: Trace,
) -> Location:
    times = ", ".join(f"{peak.apex_s / 60:.3f}" for peak in (in_order or fitting)[:8]) + " min"
    if peak := found.get(target.name):
        if any(peak.ratios) or len(found) > 2:
            return Location(peak)
        return Location(doubt=f"a peak at {times}, but no second ion or neighbours confirm it")
    if not target.ions[0].mz:
        return Location(doubt="it has no ion to be known by")
    if not trace.times.size:
        return Location(doubt=trace.problem or f"the run did not acquire m/z {target.ions[0]}")
    if not fitting:
        return Location(doubt="not found: no clear peak has its ions in about their ratios")
    if not in_order:
        return Location(doubt=f"its ions are at {times}, which does not fit the order of elution")
    return Location(doubt=f"ambiguous: it or another compound may be at {times}")


def all_peaks(trace: Trace) -> list[Peak]:
    if not trace.times.size:
        return []
    start, end = float(trace.times[0]), float(trace.times[-1])
    peaks = find_peaks(trace, start, end, min_signal_to_noise=_LEAST_SIGNAL_TO_NOISE).peaks
    return [peak for peak in peaks if peak.integral.area > 0 and not peak.apex_cut]


def _candidates(
    target: SignalTarget, peaks: Sequence[Peak], traces: Mapping[str, Trace]
) -> list[Sighting]:
    found: list[Sighting] = []
    for peak in sorted(peaks, key=lambda peak: -peak.integral.area):
        if found and peak.integral.area < _SMALLEST_SHARE * found[0].area:
            break
        if (ratios := _ratios(target, peak, traces)) is not None:
            found.append(Sighting(peak, ratios))
    return sorted(found, key=lambda candidate: candidate.apex_s)


def _ratios(
    target: SignalTarget, peak: Peak, traces: Mapping[str, Trace], slack: float = 1
) -> tuple[float | None, ...] | None:
    """Measures a peak's confirming ions, in % of the first. None if they are not the target's.

    `slack` multiplies the factor by which a ratio may be off.
    """
    first, *others = target.ions
    ratios: list[float | None] = []
    for ion in others:
        if not _is_acquired(traces[str(ion)], peak):
            ratios.append(None)
            continue
        other = integrate_trace(traces[str(ion)], peak.bounds)
        if not other or other.area <= 0 or other.signal_to_noise < _LEAST_CONFIRMING:
            return None
        ratio = 100 * other.area / peak.integral.area
        if ion.abundance and first.abundance:
            expected = 100 * ion.abundance / first.abundance
            factor = slack * (_WEAK_RATIO_FACTOR if expected < _WEAK_ION else _RATIO_FACTOR)
            if not expected / factor <= ratio <= expected * factor:
                return None
        ratios.append(ratio)
    return tuple(ratios)


def _is_acquired(trace: Trace, peak: Peak) -> bool:
    near = np.abs(trace.times - peak.apex_s) <= peak.width_s
    return bool(np.isfinite(trace.values[near]).any())


def _in_order(
    targets: Sequence[SignalTarget], choices: Sightings, swap_s: float
) -> tuple[Sightings, set[str]]:
    """Keeps the candidates on any longest chain in order, and names the targets on all of them."""
    nodes = [(i, peak) for i, target in enumerate(targets) for peak in choices[target.name]]
    kept: Sightings = {target.name: [] for target in targets}
    if not nodes:
        return kept, set()
    owner = np.array([i for i, _ in nodes])
    declared = np.array([targets[i].at.expected_s for i, _ in nodes])
    seen = np.array([peak.apex_s for _, peak in nodes])

    def follows(later: int | slice, earlier: int | slice) -> np.typing.NDArray[np.bool_]:
        gap, expected = seen[later] - seen[earlier], declared[later] - declared[earlier]
        spaced = (gap > expected / _STRETCH - _SWAP_S) & (gap < expected * _STRETCH + _SWAP_S)
        return np.asarray((owner[later] > owner[earlier]) & (gap > -swap_s) & spaced)

    before, after = np.ones(len(nodes), int), np.ones(len(nodes), int)
    for k in range(len(nodes)):
        before[k] += before[follows(k, slice(None))].max(initial=0)
    for k in reversed(range(len(nodes))):
        after[k] += after[follows(slice(None), k)].max(initial=0)
    rivals: dict[int, set[str]] = {}  # by place in the chain
    for k in np.flatnonzero(before + after - 1 == before.max()).tolist():
        name = targets[owner[k]].name
        kept[name].append(nodes[k][1])
        rivals.setdefault(int(before[k]), set()).add(name)
    return kept, {name for names in rivals.values() if len(names) == 1 for name in names}
