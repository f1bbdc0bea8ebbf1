"""A batch's records, arranged for facts to look things up in."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Generic, TypeVar

from methodc.results.batch import BatchResult, Outcome, Result
from methodc.results.measurement import Measurement
from methodc.rules.order import Order

S = TypeVar("S", covariant=True)  # the things that rules look at, which `BatchIndex` makes


class BatchRecords(Generic[S]):
    """Facts read other things' records here, and only hand on the things themselves."""

    analytes: Mapping[str, S]
    samples: Mapping[str, S]
    calibrations: Mapping[tuple[str, str], S]
    results: Mapping[tuple[str, str], S]
    standards: Mapping[tuple[str, str], S]

    def __init__(self, batch: BatchResult) -> None:
        self.batch, self.method, self.order = batch, batch.plan.method, Order(batch)
        self.injections = {sample.name: sample for sample in batch.samples}
        self.places = {sample.name: place for place, sample in enumerate(self.order.samples)}
        self.second_sources = [s for s in self.order.samples if s.role == "second_source"]
        self.curve_counts = Counter(curve.analyte for curve in batch.curves)
        self.rows: dict[str, dict[str, Result]] = defaultdict(dict)
        for result in batch.results:
            self.rows[result.sample][result.analyte] = result
        self.outcomes: dict[str, dict[tuple[str, str, str], Outcome]] = defaultdict(dict)
        self.reasons: dict[tuple[str, tuple[str, str, str]], str] = {}  # of what did not pass
        # By the id of an expression, which lives as long as the plan does.
        self.compiled: dict[int, Callable[[Any], Any]] = {}
        self.wording: dict[int, str] = {}
        self.limits_shown: dict[tuple[int, int], tuple[object, str, str]] = {}
        # By target and the id of the rounds of checks, which the samples between two checks share.
        self.latest_checks: dict[tuple[int, str], Measurement | None] = {}
        self.nearest_checks: dict[tuple[int, str], Sequence[S]] = {}
        self._controls: dict[tuple[tuple[str, ...], str], tuple[S, ...]] = {}

    def things(self, scope: str) -> Sequence[S]:
        """Lists all the things of a scope."""
        raise NotImplementedError

    def of_sample(self, scope: str, sample: str) -> Sequence[S]:
        """Lists the things of a scope that belong to one injection."""
        raise NotImplementedError

    def controls(self, samples: tuple[str, ...], target: str) -> tuple[S, ...]:
        """Gives a target's results in these blanks or spikes, as one object for all they govern."""
        if (key := (samples, target)) not in self._controls:
            self._controls[key] = tuple(self.results[name, target] for name in samples)
        return self._controls[key]
