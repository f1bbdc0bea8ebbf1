"""Measures the isomer groups of one run."""

from collections.abc import Mapping, Sequence

from methodc.plan.isomers import IsomerGroup
from methodc.results.measurement import Measurement
from methodc.signal.trace import Trace


def measure_isomers(
    groups: Sequence[IsomerGroup],
    traces: Mapping[str, Trace],
    drifts_s: Mapping[str, float],
    bounds_s: Mapping[str, tuple[float, float]],
) -> dict[str, Measurement]:
    """`drifts_s` has how far each detected standard is from its declared time."""
    return {group.name: Measurement("error", "Not written yet.") for group in groups}
