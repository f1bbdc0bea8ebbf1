"""The line styles of a measurement's ion traces."""

from methodc.results.measurement import Measurement

_STYLES = 6


def trace_styles(measured: Measurement) -> dict[str, str]:
    """Gives each trace a line style, by name. The first has one that no other takes."""
    return {
        trace.name: f"s{(n - 1) % (_STYLES - 1) + 1 if n else 0}"
        for n, trace in enumerate(measured.traces)
    }
