"""What a run holds, as a record and as text for a chemist."""

import textwrap
from datetime import datetime
from typing import Literal

import numpy as np
from pydantic import BaseModel

from methodc.readers.run import Chromatogram, Floats, Run, Spectra

_MODES = {"scan": "scan", "sim": "SIM", "mrm": "MRM", "tic": "total", "detector": "detector"}
_WIDTH = 100


class SegmentSummary(BaseModel, frozen=True):
    start_s: float
    end_s: float
    scans: int
    mass_range: tuple[float, float] | None
    ions: tuple[float, ...]


class StreamSummary(BaseModel, frozen=True):
    kind: Literal["scan", "sim"]
    precursor: float | None
    start_s: float
    end_s: float
    scans: int
    rate_hz: float | None
    segments: tuple[SegmentSummary, ...]


class ChromatogramSummary(BaseModel, frozen=True):
    kind: Literal["sim", "mrm", "tic", "detector"]
    name: str
    precursor: float | None
    mz: float | None
    start_s: float
    end_s: float
    points: int
    rate_hz: float | None


class RunSummary(BaseModel, frozen=True):
    format: str
    sample_name: str
    instrument: str
    acquired_at: datetime | None
    modes: tuple[str, ...]
    start_s: float
    end_s: float
    spectra: tuple[StreamSummary, ...]
    chromatograms: tuple[ChromatogramSummary, ...]
    notes: tuple[str, ...]


def describe(run: Run) -> RunSummary:
    """Summarises a run: its header, and the times and masses of its streams and chromatograms."""
    streams = tuple(map(_stream, run.spectra))
    traces = tuple(_chromatogram(trace) for trace in run.chromatograms if trace.times.size)
    kinds = {s.kind if s.precursor is None else "mrm" for s in streams} | {t.kind for t in traces}
    parts: list[StreamSummary | ChromatogramSummary] = [*streams, *traces]
    return RunSummary(
        format=run.format,
        sample_name=run.sample_name,
        instrument=run.instrument,
        acquired_at=run.acquired_at,
        modes=tuple(kind for kind in _MODES if kind in (kinds - {"tic"} or kinds)),
        start_s=min(part.start_s for part in parts),
        end_s=max(part.end_s for part in parts),
        spectra=streams,
        chromatograms=traces,
        notes=tuple(doubt.message for doubt in run.doubts),
    )


def as_text(summary: RunSummary) -> str:
    """Lays out a run's summary for the terminal."""
    date = summary.acquired_at
    fields = {
        "Format": summary.format,
        "Sample": summary.sample_name,
        "Instrument": summary.instrument,
        "Acquired": date.isoformat(" ", "seconds") if date else "",
        "Mode": " and ".join(_MODES[mode] for mode in summary.modes),
        "Time": _span(summary),
    }
    lines = [f"{label:<12}{value}" for label, value in fields.items() if value]
    for stream in summary.spectra:
        title = "SIM" if stream.kind == "sim" else "Scan"
        if stream.precursor is not None:
            title = f"Products of m/z {_mass(stream.precursor)}"
        lines += ["", f"{title}: {stream.scans:,} scans{_rate(stream.rate_hz)}"]
        for segment in stream.segments:
            lines += _wrapped(f"  {_span(segment):<22}", _masses(segment))
    if summary.chromatograms:
        lines += ["", "Chromatograms:"]
    for trace in summary.chromatograms:
        count = f"{trace.points:,} points{_rate(trace.rate_hz)}"
        lines.append(f"  {_span(trace):<22}{_channel(trace):<30}  {count}")
    if summary.notes:
        lines.append("")
    for note in summary.notes:
        lines += _wrapped("Note: ", note)
    # Names come from the file, and must not be able to steer the terminal.
    return "\n".join("".join(c if c.isprintable() else " " for c in line) for line in lines)


def _stream(spectra: Spectra) -> StreamSummary:
    times = spectra.times
    segments = tuple(
        SegmentSummary(
            start_s=times[segment.first],
            end_s=times[segment.stop - 1],
            scans=segment.stop - segment.first,
            mass_range=segment.mass_range,
            ions=segment.ions,
        )
        for segment in spectra.segments
    )
    return StreamSummary(
        kind=spectra.kind,
        precursor=spectra.precursor,
        start_s=times[0],
        end_s=times[-1],
        scans=times.size,
        rate_hz=_rate_hz(times),
        segments=segments,
    )


def _chromatogram(trace: Chromatogram) -> ChromatogramSummary:
    return ChromatogramSummary(
        kind=trace.kind,
        name=trace.name,
        precursor=trace.precursor,
        mz=trace.mz,
        start_s=trace.times[0],
        end_s=trace.times[-1],
        points=trace.times.size,
        rate_hz=_rate_hz(trace.times),
    )


def _rate_hz(times: Floats) -> float | None:
    return 1 / float(np.median(np.diff(times))) if times.size > 1 else None


def _rate(rate_hz: float | None) -> str:
    return f", {rate_hz:.3g} per second" if rate_hz else ""


def _span(part: RunSummary | SegmentSummary | ChromatogramSummary) -> str:
    return f"{part.start_s / 60:.2f} to {part.end_s / 60:.2f} min"


def _mass(mz: float) -> str:
    return f"{mz:.4f}".rstrip("0").rstrip(".")


def _masses(segment: SegmentSummary) -> str:
    if segment.ions:
        return "m/z " + ", ".join(map(_mass, segment.ions))
    if segment.mass_range:
        return "m/z " + " to ".join(map(_mass, segment.mass_range))
    return "no ions"


def _channel(trace: ChromatogramSummary) -> str:
    if trace.kind in ("tic", "detector"):
        return "total ion current" if trace.kind == "tic" else trace.name
    return "m/z " + " -> ".join(_mass(mz) for mz in (trace.precursor, trace.mz) if mz is not None)


def _wrapped(lead: str, text: str) -> list[str]:
    return textwrap.wrap(text, _WIDTH, initial_indent=lead, subsequent_indent=" " * len(lead))
