"""What a peak table holds, for someone about to write its method."""

from collections import defaultdict
from statistics import median

from pydantic import BaseModel

from methodc.tables.peaks.export import Export, ExportedPeak
from methodc.tables.peaks.samples import samples_of
from methodc.wording import counted, listing


class SampleSummary(BaseModel):
    name: str
    type: str
    level: str  # as the table has it
    stated: list[float]  # the distinct concentrations that it is said to hold
    acquired: str


class CompoundSummary(BaseModel):
    name: str
    ions: list[str]  # the vendor's quantitation ion first
    rt_min: float | None  # the median
    detected: int  # samples


class TableSummary(BaseModel):
    file: str
    format: str
    samples: list[SampleSummary]
    compounds: list[CompoundSummary]
    notes: list[str]


def describe(export: Export) -> TableSummary:
    """Summarises a peak table's samples, compounds and notes, with no method."""
    found = samples_of(export)
    samples = []
    peaks: dict[str, list[tuple[str, ExportedPeak]]] = defaultdict(list)
    for injection, sample in zip(export.injections, found.samples, strict=True):
        stated = {peak.stated for peak in injection.peaks if peak.stated}
        samples.append(
            SampleSummary(
                name=sample.name,
                type=sample.type,
                level=injection.level,
                stated=[] if sample.type in ("sample", "blank") else sorted(stated),
                acquired=f"{sample.acquired_at:%Y-%m-%d %H:%M}" if sample.acquired_at else "",
            )
        )
        for peak in injection.peaks:
            peaks[peak.compound].append((sample.name, peak))
    doubts = [*export.doubts, *found.doubts, *(d for s in found.samples for d in s.doubts)]
    factors = listing(f"{name} ({f:g})" for name, some in found.dilutions.items() for f in some)
    diluted = [f"The table has dilution factors: {factors}."] * bool(factors)
    return TableSummary(
        file=export.path.name,
        format=export.format,
        samples=samples,
        compounds=[_compound(name, own) for name, own in peaks.items()],
        notes=[*dict.fromkeys(doubt.message for doubt in doubts), *diluted],
    )


def _compound(name: str, peaks: list[tuple[str, ExportedPeak]]) -> CompoundSummary:
    seen = [(sample, p) for sample, p in peaks if p.area.value and p.role != "qualifier"]
    times = [peak.rt_s / 60 for _, peak in seen if peak.rt_s]
    ions = dict.fromkeys(peak.ion or "?" for _, peak in peaks)
    return CompoundSummary(
        name=name,
        ions=[] if list(ions) == ["?"] else list(ions),
        rt_min=median(times) if times else None,
        detected=len({sample for sample, _ in seen}),
    )


def as_text(summary: TableSummary) -> str:
    """Lays out a peak table's summary for the terminal."""
    samples = [
        (s.name, s.type, s.level, ", ".join(f"{value:g}" for value in s.stated[:4]), s.acquired)
        for s in summary.samples
    ]
    compounds = [
        (c.name, ", ".join(c.ions), f"{c.rt_min:.2f}" if c.rt_min else "", str(c.detected))
        for c in summary.compounds
    ]
    counts = f"{counted(len(samples), 'sample')}, {counted(len(compounds), 'compound')}"
    parts = [
        f"{summary.file}: {summary.format}, {counts}",
        _columns([("Sample", "Type", "Level", "Stated", "Acquired"), *samples]),
        _columns([("Compound", "Ions", "RT (min)", "Found in"), *compounds]),
        "\n".join(summary.notes),
    ]
    return "\n\n".join(filter(None, parts))


def _columns(rows: list[tuple[str, ...]]) -> str:
    """Aligns rows as text, without the columns that are empty."""
    columns = [column for column in zip(*rows, strict=True) if any(column[1:])]
    widths = [max(map(len, column)) for column in columns]
    lines = (map(str.ljust, row, widths) for row in zip(*columns, strict=True))
    return "\n".join("  ".join(line).rstrip() for line in lines)
