"""The order of injection, and which checks, tunes and blanks govern each sample."""

from collections.abc import Sequence
from datetime import datetime

from methodc.results.batch import BatchResult
from methodc.results.samples import Sample


class Order:
    def __init__(self, batch: BatchResult) -> None:
        samples = list(batch.samples)
        timed = [sample.acquired_at for sample in samples if not sample.error]
        if all(timed):
            # The instrument's clock is the record; an unreadable run keeps its place in the table.
            last, keys = datetime.min, {}
            for sample in samples:
                keys[sample.name] = last = sample.acquired_at or last
            samples.sort(key=lambda sample: keys[sample.name])
        self._samples = samples
        self._position = {sample.name: index for index, sample in enumerate(samples)}
        self._by_type: dict[str, list[Sample]] = {}
        for sample in samples:
            self._by_type.setdefault(sample.type, []).append(sample)

    def before(self, name: str, type: str) -> Sequence[Sample]:
        """The earlier injections of this type, latest first."""
        here = self._position[name]
        return [s for s in reversed(self._by_type.get(type, ())) if self._position[s.name] < here]

    def after(self, name: str, type: str) -> Sequence[Sample]:
        here = self._position[name]
        return [s for s in self._by_type.get(type, ()) if self._position[s.name] > here]

    def opening(self, name: str) -> Sample | None:
        """The latest check or calibration run before it: where its clock starts."""
        latest = [s for type in ("check", "calibration") for s in self.before(name, type)[:1]]
        return max(latest, key=lambda sample: self._position[sample.name], default=None)

    def is_before(self, one: str, other: str) -> bool:
        return self._position[one] < self._position[other]

    def children(self, name: str) -> Sequence[Sample]:
        return [s for s in self._samples if s.parent == name and s.type != "tune"]

    def prepared_with(self, sample: Sample, type: str = "") -> Sequence[Sample]:
        """Those of its `prep_batch`, itself too. An injection with none belongs to every one."""
        own, among = sample.prep_batch, self._by_type.get(type, ()) if type else self._samples
        return [s for s in among if None in (own, s.prep_batch) or s.prep_batch == own]
