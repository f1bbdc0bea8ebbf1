"""Gives each target of a run its peak: the standards first, since the others follow their drift."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from methodc.doubts.record import Doubt
from methodc.measure.choose import Candidate, Window, assign
from methodc.measure.drift import follow_neighbours
from methodc.measure.found_peak import FoundPeak
from methodc.measure.rivals import rivalry_doubts
from methodc.measure.search import Search, rival_groups, search_all
from methodc.measure.summed_peaks import gather
from methodc.measure.usual import Usual
from methodc.plan.targets import PeakTarget
from methodc.signal.trace import Trace
from methodc.signal.tuning import Tuning
from methodc.signal.widths import CLEAN

_SETTLED = 1e6  # a score that no rival can outbid


class Choices:
    def __init__(
        self,
        targets: Sequence[PeakTarget],
        traces: Mapping[str, Trace],
        usual: Usual,
        join_fused: bool,
        tuning: Tuning,
    ) -> None:
        self.targets, self.traces, self.usual = targets, traces, usual
        self.join_fused, self.tuning = join_fused, tuning
        self.searches: dict[str, Search] = {}  # by target, as are the next two
        self.found: dict[str, FoundPeak] = {}
        self.passed_over: dict[str, list[Doubt]] = {}  # why one has no peak
        for names in _standards_first(targets):
            self._choose(names)

    def _choose(self, names: set[str]) -> None:
        """Chooses the peaks of the named targets. Their rivals bid too, and keep what they have."""
        windows = [self._window(target) for target in self.targets]
        groups = [g for g in rival_groups(windows) if not names.isdisjoint(w.name for w in g)]
        unsought = {window.name for rivals in groups for window in rivals} - self.searches.keys()
        peaks = (each.peak for each in self.found.values())
        clean = [(p.apex_s, p.width_s) for p in peaks if p.integral.signal_to_noise >= CLEAN]
        new = search_all(groups, unsought, self.traces, clean, self.join_fused, self.tuning)
        new = follow_neighbours(new)
        for rivals in groups:
            self._share_out([new.get(w.name) or self._settled(w.name) for w in rivals], names)

    def _share_out(self, bids: Sequence[Search], names: set[str]) -> None:
        windows, options = [bid.window for bid in bids], [bid.candidates for bid in bids]
        chosen = gather(windows, options, assign(options), self.traces, self.join_fused)
        outcomes = list(zip(bids, chosen, strict=True))
        for number, (search, choice) in enumerate(outcomes):
            if (name := search.window.name) not in names:
                continue
            self.searches[name] = search
            doubts = rivalry_doubts(search, choice, outcomes[:number] + outcomes[number + 1 :])
            if choice:
                found = FoundPeak(search.window, search.survey, choice.peak, choice.evidence)
                self.found[name] = found.noted(*doubts)
            else:
                self.passed_over[name] = doubts

    def _settled(self, name: str) -> Search:
        own = self.found.get(name)
        candidates = [Candidate(own.peak, own.evidence, _SETTLED)] if own else []
        return replace(self.searches[name], candidates=candidates)

    def _window(self, target: PeakTarget) -> Window:
        if target.name in self.searches:
            return self.searches[target.name].window
        standard, drift_s = self.found.get(target.against or ""), 0.0
        is_sure = standard and standard.evidence.confirmed and not standard.peak.apex_cut
        if standard and is_sure and target.integration.follow_drift:
            drift_s = standard.peak.apex_s - standard.window.target.at.expected_s
        return Window(target, drift_s, self.usual.get(target.name))


def _standards_first(targets: Sequence[PeakTarget]) -> Iterator[set[str]]:
    waiting = list(targets)
    while waiting:
        names = {target.name for target in waiting}
        ready = {target.name for target in waiting if target.against not in names} or names
        yield ready
        waiting = [target for target in waiting if target.name not in ready]
