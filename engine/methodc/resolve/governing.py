"""Which round of calibration runs, and which blanks and spikes, govern each injection."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise

from methodc.doubts.catalogue.injections import ORDER_UNSURE, PREP_BATCH_ALONE
from methodc.doubts.record import Doubt
from methodc.plan.method import Method
from methodc.results.order import in_order_of_injection
from methodc.results.samples import Sample

_SPIKES = ("control_spike", "matrix_spike")


def with_governing(samples: Sequence[Sample]) -> list[Sample]:
    """Gives each sample its round of calibration runs, and the blanks and spikes that govern it."""
    ordered = in_order_of_injection(samples)
    rounds, name, is_open = {}, "", False
    for sample in ordered:  # blanks and tunes do not break a round
        if sample.type == "calibration" and not is_open:
            name = sample.name
        if sample.type not in ("blank", "tune"):
            is_open = sample.type == "calibration"
        rounds[sample.name] = name
    blanks = [sample for sample in ordered if sample.type == "blank"]
    spikes = [sample for sample in ordered if sample.role in _SPIKES]

    @cache
    def governing(prep_batch: str | None) -> list[tuple[str, ...]]:
        """Names the blanks, and the spikes, that govern a preparation batch.

        Where a sample or a control has no `prep_batch`, the two may have been prepared together.
        """
        return [
            tuple(s.name for s in some if not prep_batch or s.prep_batch in (None, prep_batch))
            for some in (blanks, spikes)
        ]

    return [
        replace(
            sample,
            calibration_set=rounds[sample.name],
            blanks=governing(sample.prep_batch)[0],
            spikes=governing(sample.prep_batch)[1],
        )
        for sample in samples
    ]


def doubt_prep_batches(samples: Sequence[Sample]) -> Iterator[Doubt]:
    """Doubts a preparation batch with no QC, or QC with no samples.

    Beside whole batches, that is often a mistyped name.
    """
    controls = ("method_blank", "control_spike")
    with_qc = {s.prep_batch: True for s in samples if s.prep_batch and s.role in controls}
    alone = defaultdict(list)
    for sample in samples if with_qc else ():
        is_field = sample.role in ("sample", "duplicate", "matrix_spike")
        if is_field and sample.prep_batch and sample.prep_batch not in with_qc:
            alone[sample.prep_batch].append(sample.name)
    for name, members in alone.items():
        others = [f"`{other}`" for other in with_qc]
        yield PREP_BATCH_ALONE(case="samples", name=name, samples=members, others=others)
    field = [sample for sample in samples if sample.role == "sample"]
    served = {sample.prep_batch for sample in field}
    for name in with_qc if field and None not in served and not alone else ():
        if name not in served:
            idle = [s.name for s in samples if s.prep_batch == name and s.role in controls]
            if not any(s.prep_batch == name and s.type == "replicate" for s in samples):
                yield PREP_BATCH_ALONE(case="controls", name=name, controls=idle)


def doubt_order(method: Method, samples: Sequence[Sample]) -> Iterator[Doubt]:
    """Doubts the rows' order, used when some times are missing, if the others contradict it."""
    untimed = [sample.name for sample in samples if not (sample.acquired_at or sample.error)]
    has_sets = any(t.calibration and t.calibration.sets == "latest" for t in method.targets)
    if not untimed or not (has_sets or any(sample.type == "check" for sample in samples)):
        return
    timed = [(sample.acquired_at, sample.name) for sample in samples if sample.acquired_at]
    for (time, name), (next_time, next_name) in pairwise(timed):
        if next_time < time:
            yield ORDER_UNSURE(untimed=untimed, early=next_name, late=name)
            return
