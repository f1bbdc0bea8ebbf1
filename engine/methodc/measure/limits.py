"""The smallest peak that a run could have shown for a target."""

from methodc.measure.choose import Window
from methodc.measure.search import Search
from methodc.signal.detect import WIDTH_PER_SIGMA


def detectable_area(search: Search, width_s: float | None = None) -> float | None:
    """Gives the smallest area that the run could have shown for a target.

    The peak is taken to be as wide as in the standards, or else `width_s`, or else those around it.
    """
    window, settings = search.window, search.window.target.integration
    if usual := window.in_standards:
        width_s = usual.width_s.usual
    sigma_s = width_s / WIDTH_PER_SIGMA if width_s else None
    area = search.survey.detectable_area(settings.min_signal_to_noise, sigma_s)
    return None if area is None else float(max(area * summed_over_first(window), settings.min_area))


def summed_over_first(window: Window) -> float:
    """The target's area for each unit of its quantitation ion's."""
    target = window.target
    if target.quantify == "sum" and (first := target.ions[0].abundance):
        return sum(ion.abundance or 0 for ion in target.ions) / first
    return 1.0
