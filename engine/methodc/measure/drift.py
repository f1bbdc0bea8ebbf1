"""How far a run has drifted where a target has no internal standard to show it."""

from collections.abc import Mapping, Sequence
from statistics import median

from methodc.measure.search import Search
from methodc.plan.targets import PeakTarget

_WITNESSES = 7  # the nearest targets with a plain peak
_FEWEST = 3
_PLAIN = 20  # S/N
_ALONE = 4  # times the area of any other peak in its window


def follow_neighbours(searches: Mapping[str, Search]) -> dict[str, Search]:
    """Expects each target that no standard has moved as much later as its neighbours are.

    Its window stays.
    """
    witnesses = [
        (search.window.expected_s, late_s, name)
        for name, search in searches.items()
        if (late_s := _lateness(search)) is not None
    ]
    followed = dict(searches)
    for name, search in searches.items():
        window = search.window
        if search.candidates and window.target.integration.follow_drift and not window.drift_s:
            nearest = sorted(
                (abs(at - window.expected_s), late) for at, late, n in witnesses if n != name
            )
            if len(nearest) >= _FEWEST:
                followed[name] = search.shifted(median(late for _, late in nearest[:_WITNESSES]))
    return followed


def _lateness(search: Search) -> float | None:
    """Gives how late a plain peak with no rival is, in a window that no standard has moved."""
    peaks = sorted(search.candidates, key=lambda each: -each.peak.integral.area)
    if not peaks or search.window.drift_s:
        return None
    main = peaks[0].peak.integral
    is_alone = len(peaks) == 1 or main.area > _ALONE * peaks[1].peak.integral.area
    if is_alone and peaks[0].evidence.confirmed and main.signal_to_noise >= _PLAIN:
        return main.apex_s - search.window.expected_s
    return None


def with_context(members: list[PeakTarget], targets: Sequence[PeakTarget]) -> list[PeakTarget]:
    """Adds the targets that compete for their peaks, and the standards whose drift they follow."""
    ions = {str(member.ions[0]) for member in members}
    wanted = {target.name for target in targets if str(target.ions[0]) in ions}
    while more := {t.against for t in targets if t.name in wanted and t.against} - wanted:
        wanted |= more
    return [target for target in targets if target.name in wanted]
