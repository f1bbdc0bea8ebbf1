"""Measures the homologs of one run."""

from collections.abc import Mapping, Sequence

from methodc.plan.homologs import Homolog
from methodc.results.measurement import Measurement
from methodc.signal.trace import Trace


def measure_homologs(
    homologs: Sequence[Homolog], traces: Mapping[str, Trace]
) -> dict[str, Measurement]:
    return {homolog.name: Measurement("error", "Not written yet.") for homolog in homologs}
