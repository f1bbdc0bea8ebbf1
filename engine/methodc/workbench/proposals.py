"""Where each target of a method seems to be in a standard, and what a new target would be."""

from dataclasses import dataclass

from methodc.authoring.locating import Location, Sighting, locate, peaks_to_choose_from
from methodc.authoring.starters import decimal
from methodc.errors import MethodcError
from methodc.plan.file import Plan
from methodc.plan.targets import SignalTarget
from methodc.readers.run import Run
from methodc.signal.detect import find_peaks
from methodc.signal.extract import extract
from methodc.signal.integrate import integrate_trace
from methodc.signal.peak import Peak
from methodc.signal.trace import Trace
from methodc.workbench.open_runs import OpenRun
from methodc.workbench.spectra import acquisition_of, background_times, ion_of, spectrum_at

_CLICK_S = 20  # how far from a click a peak may be
_LEAST_HALF_WINDOW_S, _WIDTHS = 6, 3
_MOST_IONS, _LEAST_RATIO = 3, 0.04
_CLUSTER = 2.5  # masses this close are isotopes, which say less than another fragment


@dataclass(frozen=True)
class ProposedTarget:
    apex_s: float
    at: str  # as a method writes it, as is the next
    ions: str


def locations_in(opened: OpenRun, plan: Plan, trusts_windows: bool) -> dict[str, Location]:
    """Looks for each target in a standard.

    A lab's own times were found on its own column, so they settle what the order cannot.
    """
    if plan.hash not in opened.located:
        opened.located = {plan.hash: locate(plan.method, opened.run)}
    locations = dict(opened.located[plan.hash])
    for target in (t for t in plan.method.targets if trusts_windows and t.name in locations):
        at, own = target.at, locations[target.name].peak
        if not (own and at.start_s <= own.apex_s <= at.end_s):
            inside = [
                each
                for each in sightings_of(opened.run, plan, target)
                if at.start_s <= each.apex_s <= at.end_s and fits(each)
            ]
            if inside:
                locations[target.name] = Location(max(inside, key=lambda each: each.area))
    return locations


def sightings_of(run: Run, plan: Plan, target: SignalTarget) -> list[Sighting]:
    return peaks_to_choose_from(target, extract(run, target.ions, plan.method.acquisition))


def fits(sighting: Sighting) -> bool:
    """Whether a peak's confirming ions, if the target has any, are about as they should be."""
    return not sighting.ratios or any(sighting.ratios)


def target_at(run: Run, trace: Trace, time_s: float) -> ProposedTarget:
    """Proposes a window and ions for the peak nearest to a click."""
    acquisition, clicked = acquisition_of(run), _nearest(trace, time_s)
    try:
        lines = spectrum_at(
            run, acquisition, clicked.apex_s, background_times(trace, clicked.apex_s)
        ).peaks
    except MethodcError:  # a detector's one trace
        lines = []
    top = max((counts for _, counts, _ in lines), default=0)
    lines = sorted(
        (line for line in lines if line[1] > _LEAST_RATIO * top), key=lambda e: -e[0] * e[1]
    )
    chosen: list[tuple[float, float, str]] = []
    for gap in (_CLUSTER, -1):
        for line in lines:
            if line not in chosen and all(abs(line[0] - other[0]) > gap for other in chosen):
                chosen.append(line)
    names = [name for *_, name in chosen[:_MOST_IONS]]
    traces = extract(run, map(ion_of, names), acquisition)
    peak = _nearest(traces[names[0]], clicked.apex_s) if names else clicked
    integrals = ((name, integrate_trace(traces[name], peak.bounds)) for name in names)
    areas = {name: each.area for name, each in integrals if each and each.area > 0}
    first = next(iter(areas.values()), 1.0)
    ions = ", ".join(f"{name}({decimal(100 * area / first, 1)})" for name, area in areas.items())
    half_s = max(_LEAST_HALF_WINDOW_S, _WIDTHS * peak.width_s)
    at = f"{peak.apex_s / 60:.3f} min ± {decimal(half_s / 60, 2)} min"
    return ProposedTarget(peak.apex_s, at, ions or "tic")


def _nearest(trace: Trace, time_s: float) -> Peak:
    peaks = (
        find_peaks(trace, time_s - _CLICK_S, time_s + _CLICK_S).peaks if trace.times.size else []
    )
    if not peaks:
        raise MethodcError(f"there is no peak near {time_s / 60:.2f} min")
    # On a whole run, a click cannot tell a peak from the ripples at its foot.
    return max(
        peaks, key=lambda p: p.integral.height / (1 + ((p.apex_s - time_s) / p.width_s) ** 2)
    )
