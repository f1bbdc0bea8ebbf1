"""The order in which a batch was injected."""

from collections.abc import Sequence
from datetime import datetime

from methodc.results.samples import Sample


def in_order_of_injection(samples: Sequence[Sample]) -> list[Sample]:
    """Sorts samples by the instrument's clock, or as listed if a readable run has no time."""
    if not all(sample.acquired_at for sample in samples if not sample.error):
        return list(samples)
    last, times = datetime.min, {}
    for sample in samples:  # an unreadable run keeps its place in the table
        times[sample.name] = last = sample.acquired_at or last
    return sorted(samples, key=lambda sample: times[sample.name])
