"""The order of injection, and which checks and tunes govern each sample."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from methodc.results.batch import BatchResult
from methodc.results.order import in_order_of_injection
from methodc.results.samples import Sample

Rounds = tuple[tuple[Sample, ...], ...]  # the nearest round, and its nearest check, first


class Order:
    def __init__(self, batch: BatchResult) -> None:
        self.samples = samples = in_order_of_injection(batch.samples)
        self._latest: dict[str, dict[str, Sample]] = {}
        self._children: dict[str, list[Sample]] = defaultdict(list)
        self._prepared: dict[str | None, list[Sample]] = defaultdict(list)
        latest: dict[str, Sample] = {}
        by_name = {sample.name: sample for sample in samples}
        for sample in samples:
            self._latest[sample.name] = latest
            latest = latest | {sample.type: sample}
            if sample.type in ("check", "calibration"):
                latest["opening"] = sample
            self._prepared[sample.prep_batch].append(sample)
            if sample.type != "tune" and (parent := by_name.get(sample.parent or "")):
                self._children[parent.name].append(sample)
                if (sample.type, parent.type) == ("duplicate", "spike") and parent.parent:
                    self._children[parent.parent].append(sample)
        self.checks_before = _rounds_of_checks(samples, ended_by="calibration")
        self.checks_after = _rounds_of_checks(samples[::-1])

    def latest(self, name: str, type: str) -> Sample | None:
        """The latest injection of this type before it."""
        return self._latest[name].get(type)

    def opening(self, name: str) -> Sample | None:
        """The latest check or calibration run before it: where its clock starts."""
        return self._latest[name].get("opening")

    def children(self, name: str) -> Sequence[Sample]:
        return self._children.get(name, ())

    def prepared_in(self, prep_batch: str | None) -> Sequence[Sample]:
        return self._prepared[prep_batch]


def _rounds_of_checks(samples: Iterable[Sample], ended_by: str = "") -> dict[str, Rounds]:
    """Maps each injection to the rounds of checks that it comes after.

    Nothing but blanks and tunes stands between the checks of one round.
    """
    found, is_open = {}, False
    rounds: Rounds = ()
    for sample in samples:
        found[sample.name] = rounds
        if sample.type == "check":
            rounds = ((sample, *rounds[0]), *rounds[1:]) if is_open else ((sample,), *rounds)
        elif sample.type == ended_by:
            rounds = ()
        if sample.type not in ("blank", "tune"):
            is_open = sample.type == "check"
    return found
