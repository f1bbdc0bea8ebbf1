"""What is allowed in a batch, but is more often a slip. Each one asks for a review."""

from collections import defaultdict
from collections.abc import Iterator

from methodc.quantify.preparation import PreparationError, prepare
from methodc.results.batch import BatchResult
from methodc.wording import listing


def doubts_about(batch: BatchResult) -> list[str]:
    searches = (_repeated_runs, _unused_calibrators, _odd_factors, _incomplete_preparation)
    return [doubt for search in searches for doubt in search(batch)]


def _repeated_runs(batch: BatchResult) -> Iterator[str]:
    users = defaultdict(list)
    for sample in batch.samples:
        if sample.sha256 and not sample.error:
            users[sample.sha256].append(sample.name)
    yield from (
        f"{listing(names)} have the very same data." for names in users.values() if names[1:]
    )


def _unused_calibrators(batch: BatchResult) -> Iterator[str]:
    has_own = any(sample.type == "calibration" for sample in batch.samples)
    if has_own and batch.curves and all(curve.saved for curve in batch.curves):
        yield "The saved calibration is used, and not this batch's own calibration runs."


def _odd_factors(batch: BatchResult) -> Iterator[str]:
    if names := [s.name for s in batch.samples if s.dilution is not None and s.dilution < 1]:
        yield f"A dilution under 1 lowers the results of {listing(names)}; tenfold is written 10."
    moistures = [sample.moisture for sample in batch.samples if sample.moisture]
    if moistures and max(moistures) < 0.01:
        yield "Every moisture is under 1 %. If they are fractions, write 18 for 0.18."


def _incomplete_preparation(batch: BatchResult) -> Iterator[str]:
    units = {result.unit for result in batch.results if result.concentration is not None}
    causes = defaultdict(list)
    for sample in batch.samples:
        for unit in sorted(units):
            try:
                prepare(sample, unit)
            except PreparationError as error:
                causes[str(error)].append(sample.name)
    yield from (f"No result for {listing(names)}. {cause}" for cause, names in causes.items())
    real = [sample for sample in batch.samples if sample.type in ("sample", "duplicate")]
    unweighed = [s.name for s in real if s.extract_volume and not s.sample_amount]
    if unweighed and any(sample.sample_amount for sample in real):
        yield f"With no sample_amount, the results of {listing(unweighed)} are per whole extract."
