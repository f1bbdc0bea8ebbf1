"""A retention window that is absurdly wide or narrow, or starts before the injection."""

from collections.abc import Iterator
from statistics import median

from methodc.checks import stray_time
from methodc.checks.check import Check, Objection, Subject
from methodc.checks.in_turn import in_turn
from methodc.checks.times import minutes, window_paths

_NARROWEST_S = 1.0
_WIDEST_S = 300.0  # for one peak
_WIDE_S, _TIMES_THE_USUAL = 100.0, 8  # both, for a window that stands out from the others


def _search(subject: Subject, _blamed: frozenset[str]) -> Iterator[Objection]:
    targets = subject.method.targets
    widths = {t.name: round(t.at.end_s - t.at.start_s, 6) for t in targets}
    single = {t.name for t in targets if t.peak_settings and t.peak_settings.choose != "all"}
    usual = median(widths[name] for name in single) if single else 0
    for target in targets:
        width, paths = widths[target.name], window_paths(target)
        is_wide = width > _WIDEST_S or width > max(_WIDE_S, _TIMES_THE_USUAL * usual)
        if target.at.start_s < 0:
            message = f"this window starts {minutes(-target.at.start_s)} before the injection"
            yield Objection(paths, message, "check the units of the time and of its tolerance")
        elif width < _NARROWEST_S:
            message = f"this window is only {width:.2g} s wide, so the least drift loses the peak"
            yield Objection(paths, message, "widen it; is its unit meant to be min?")
        elif is_wide and target.name in single:
            message = f"this window is {minutes(width)} wide, so another peak may be taken"
            help = "narrow it; to add up all its peaks, write integration { choose = all }"
            yield Objection(paths, message, help)


CHECK = Check("odd-window", "warning", in_turn(_search, stray_time.CHECK), needs_whole=True)
