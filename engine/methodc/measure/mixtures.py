"""Measures the mixtures of one run."""

from collections.abc import Mapping, Sequence

from methodc.plan.method import AnyTarget
from methodc.results.measurement import Measurement
from methodc.signal.trace import Trace


def measure_mixtures(
    targets: Sequence[AnyTarget], traces: Mapping[str, Trace], peaks: Mapping[str, Measurement]
) -> dict[str, Measurement]:
    """`peaks` are the run's other measurements: a standard inside a window is no part of it."""
    return {
        t.name: Measurement("error", "Not written yet.") for t in targets if t.kind == "mixture"
    }
