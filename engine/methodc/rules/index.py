"""A batch arranged as the things that rules look at."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from methodc.doubts.catalogue.runs import NO_TUNE_RUN
from methodc.results.batch import BatchResult, Result
from methodc.results.samples import TuneSpectrum
from methodc.rules.facts import scopes  # noqa: F401  (adds the techniques' facts)
from methodc.rules.facts.analyte import AnalyteFacts
from methodc.rules.facts.base import Scope
from methodc.rules.facts.calibration import CalibrationFacts
from methodc.rules.facts.records import BatchRecords
from methodc.rules.facts.result import ResultFacts, StandardFacts, TotalFacts
from methodc.rules.facts.sample import BatchFacts, SampleFacts
from methodc.rules.facts.studies import ReplicateFacts, TuneFacts


class BatchIndex(BatchRecords[Scope]):
    analytes: dict[str, AnalyteFacts]
    samples: dict[str, SampleFacts]
    calibrations: dict[tuple[str, str], CalibrationFacts]
    results: dict[tuple[str, str], ResultFacts]
    standards: dict[tuple[str, str], StandardFacts]

    def __init__(self, batch: BatchResult) -> None:
        super().__init__(batch)
        method = self.method
        self.analytes = {name: AnalyteFacts(self, name) for name in method.target}
        self.samples = {s.name: SampleFacts(self, s) for s in batch.samples}
        self.calibrations = {curve.key: CalibrationFacts(self, curve) for curve in batch.curves}
        self.results, self.standards = {}, {}
        self.totals: dict[tuple[str, str], TotalFacts] = {}
        for result in batch.results:
            target = method.target[result.analyte]
            if self.injections[result.sample].type == "tune":
                continue  # it holds none of the targets, so no rule on them applies
            if target.kind == "total":
                self.totals[result.sample, result.analyte] = TotalFacts(self, result)
            if target.is_measured:
                self.results[result.sample, result.analyte] = ResultFacts(self, result)
            if target.kind == "standard":
                self.standards[result.sample, result.analyte] = StandardFacts(self, result)
        self._curve_users: dict[str, list[str]] = defaultdict(list)
        self._standard_users: dict[str, list[str]] = defaultdict(list)
        for target in (*method.targets, *method.members):
            self._curve_users[target.response or target.name].append(target.name)
            for name in (target.name, *target.standards):
                self._standard_users[name].append(target.name)
        # By a scope and conditions: the things that fail none, and whether all were known.
        self.narrowed: dict[tuple[object, ...], tuple[Sequence[Scope], bool]] = {}
        self.rules_used = {name for rule in method.rules for name in rule.rules_used()}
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
        if scope == "replicates":
            return [ReplicateFacts(self, record) for record in self.batch.replicates]
        if scope == "tune":
            return [
                TuneFacts(self, sample.name, spectrum)
                for sample in self.batch.samples
                if sample.type == "tune"
                for spectrum in sample.tunes
                or [TuneSpectrum(t.name, refusal=NO_TUNE_RUN()) for t in self.method.tunes]
            ]
        listed: dict[str, Sequence[Scope]] = {
            "batch": [BatchFacts(self)],
            "sample": list(self.samples.values()),
            "calibration": list(self.calibrations.values()),
            "result": list(self.results.values()),
            "total": list(self.totals.values()),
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
        name = thing.target_name
        if scope in ("calibration", "point"):
            users = (row[user] for row in self.rows.values() for user in self._curve_users[name])
            yield from (user for user in users if user.calibration_set == thing.calibration_set)
        elif scope == "standard":
            yield from (self.rows[thing.sample_name][user] for user in self._standard_users[name])
        elif scope == "sample":
            yield from self.rows[thing.sample_name].values()
        elif isinstance(thing, ReplicateFacts):
            yield from (self.rows[sample][name] for sample in thing.record.samples)
        elif scope == "tune":
            for sample in self.samples.values():
                if sample.type() != "tune" and sample.tune() is self.samples[thing.sample_name]:
                    yield from self.rows[sample.sample_name].values()
        elif scope == "batch":
            yield from self.batch.results
        else:
            row = self.rows[thing.sample_name]
            yield row[name]
            if scope == "ion":
                yield from (row[member] for member in self.method.target[name].member_names)
