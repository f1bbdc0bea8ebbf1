"""Measures every single-peak target of one run: find, choose, part, then doubt."""

from collections.abc import Mapping, Sequence
from types import MappingProxyType

from methodc.doubts.record import Doubt
from methodc.measure.absent import measure_absent
from methodc.measure.choices import Choices
from methodc.measure.describe import with_peak
from methodc.measure.fitting import with_fits, with_share
from methodc.measure.found_peak import FoundPeak
from methodc.measure.hidden import with_hidden
from methodc.measure.limits import detectable_area
from methodc.measure.near_misses import doubts_on_time
from methodc.measure.neighbours import with_neighbours
from methodc.measure.other_ions import with_other_ions
from methodc.measure.search import rival_groups
from methodc.measure.set_bounds import measure_between
from methodc.measure.usual import Usual
from methodc.plan.targets import PeakTarget
from methodc.results.edits import SetBounds
from methodc.results.measurement import Measurement
from methodc.signal.trace import Trace
from methodc.signal.tuning import TUNING, Tuning

_NONE: MappingProxyType = MappingProxyType({})  # type: ignore[type-arg]


def measure_peaks(
    targets: Sequence[PeakTarget],
    traces: Mapping[str, Trace],
    set_bounds: Mapping[str, SetBounds] = _NONE,
    *,
    usual: Usual = _NONE,
    join_fused: bool = False,
    tuning: Tuning = TUNING,
) -> dict[str, Measurement]:
    """Measurements by target name, in the targets' order. `traces` is keyed by `str(ion)`.

    With `join_fused`, each target also takes the unclaimed peaks in its window that touch its own.
    """
    choices = Choices(targets, traces, usual, join_fused, tuning)
    searches, found = choices.searches, _parted(choices)
    late: dict[str, Doubt] = {}
    for rivals in rival_groups([search.window for search in searches.values()]):
        late |= doubts_on_time([searches[window.name] for window in rivals], found, traces)
    measured = {}
    for name in (target.name for target in targets):
        search, doubts = searches[name], [late[name]] if name in late else []
        if name in found and not search.refusals(traces):
            own = with_peak(found[name].noted(*doubts), traces, detectable_area(search))
        else:
            own = measure_absent(search, choices.passed_over.get(name, []), doubts, found, traces)
        # An edit moves no window and frees no peak for another target.
        if name in set_bounds and own.status != "error":
            own = measure_between(search.window, set_bounds[name], traces, own)
        measured[name] = own
    return measured


def _parted(choices: Choices) -> dict[str, FoundPeak]:
    """Fits and parts the overlapping found peaks, and adds the targets that the fits reveal."""
    found, traces, tuning = choices.found, choices.traces, choices.tuning
    single = [f for f in found.values() if f.window.target.integration.choose != "all"]
    found = found | with_fits([] if choices.join_fused else single, found.values(), tuning)
    missing = [s.window for n, s in choices.searches.items() if n not in found and s.is_covered]
    found = with_other_ions(with_hidden(found, missing, traces, tuning), traces, tuning)
    found = {n: f if f.is_hidden else with_share(f, traces, tuning) for n, f in found.items()}
    return with_neighbours(found, traces, tuning)
