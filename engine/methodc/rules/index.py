"""A batch arranged as the things that rules look at."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from methodc.results.batch import BatchResult, Outcome, Result
from methodc.rules.facts.analyte import AnalyteFacts
from methodc.rules.facts.base import Scope
from methodc.rules.facts.calibration import CalibrationFacts
from methodc.rules.facts.result import ResultFacts, StandardFacts
from methodc.rules.facts.sample import BatchFacts, SampleFacts


class BatchIndex:
    def __init__(self, batch: BatchResult) -> None:
        self.batch = batch
        self.method = method = batch.plan.method
        self.analytes = {name: AnalyteFacts(self, name) for name in method.target}
        self.samples = {s.name: SampleFacts(self, s, i) for i, s in enumerate(batch.samples)}
        self.calibrations = {c.analyte: CalibrationFacts(self, c) for c in batch.curves}
        self.results: dict[tuple[str, str], ResultFacts] = {}
        self.standards: dict[tuple[str, str], StandardFacts] = {}
        self.outcomes: dict[str, dict[tuple[str, str, str], Outcome]] = defaultdict(dict)
        self._rows: dict[str, dict[str, Result]] = defaultdict(dict)
        for result in batch.results:
            self._rows[result.sample][result.analyte] = result
            target = method.target[result.analyte]
            if target.is_measured:
                self.results[result.sample, result.analyte] = ResultFacts(self, result)
            if target.kind == "standard":
                self.standards[result.sample, result.analyte] = StandardFacts(self, result)
        self._things: dict[str, Sequence[Scope]] = {}
        self._by_sample: dict[str, dict[str, list[Scope]]] = {}

    def things(self, scope: str) -> Sequence[Scope]:
        if scope not in self._things:
            self._things[scope] = self._list(scope)
        return self._things[scope]

    def _list(self, scope: str) -> Sequence[Scope]:
        if scope == "point":
            return [point for curve in self.calibrations.values() for point in curve.all_points()]
        if scope == "ion":
            peaks = {**self.standards, **self.results}
            return [ion for peak in peaks.values() for ion in peak.ions()]
        listed: dict[str, Sequence[Scope]] = {
            "batch": [BatchFacts(self)],
            "sample": list(self.samples.values()),
            "calibration": list(self.calibrations.values()),
            "result": list(self.results.values()),
            "standard": list(self.standards.values()),
        }
        return listed[scope]

    def of_sample(self, scope: str, sample: str) -> Sequence[Scope]:
        if scope not in self._by_sample:
            self._by_sample[scope] = defaultdict(list)
            for thing in self.things(scope):
                self._by_sample[scope][thing.sample_name].append(thing)
        return self._by_sample[scope][sample]

    def affected(self, scope: str, thing: Scope) -> Iterator[Result]:
        """The results that a flag on this thing qualifies."""
        name, targets = thing.target_name, self.method.targets
        if scope in ("calibration", "point"):
            users = [t.name for t in targets if (t.response or t.name) == name]
            yield from (row[user] for row in self._rows.values() for user in users)
        elif scope == "standard":
            users = [t.name for t in targets if name == t.name or name in t.standards]
            yield from (self._rows[thing.sample_name][user] for user in users)
        elif scope == "sample":
            yield from self._rows[thing.sample_name].values()
        elif scope == "batch":
            yield from self.batch.results
        else:
            yield self._rows[thing.sample_name][name]
