"""The blocks that the page's scripts open: two for each sample, and two for the batch."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from methodc.doubts.record import Doubt
from methodc.plan.targets import Target
from methodc.report import words
from methodc.report.anchors import Anchors
from methodc.report.charts.chromatogram import trace_styles
from methodc.report.derivation import Derivations
from methodc.report.figures import percent, significant
from methodc.report.hooks import ReportHooks
from methodc.report.views.panel.packing import DataBlock
from methodc.report.views.results import ResultCell, ResultsShown
from methodc.results.batch import BatchResult, Result
from methodc.results.curves import Curve
from methodc.results.measurement import IonSignal, Measurement
from methodc.results.samples import Sample

PanelRecord = dict[str, object]
WithMacros = tuple[ReportHooks, Any]  # a technique, and the macros of its panel.html


def packed_details(
    batch: BatchResult, anchors: Anchors, table: ResultsShown, techniques: Sequence[WithMacros]
) -> Iterator[tuple[str, str]]:
    """Packs each block, and gives it with its name."""
    cells: dict[str, list[ResultCell]] = defaultdict(list)
    for rows in table.groups.values():
        for cell in (cell for _, row in rows for cell in row if cell):
            cells[cell.result.sample].append(cell)
    details = _Details(batch, anchors, techniques)
    for n, sample in enumerate(batch.samples):
        block = DataBlock()
        records = {cell.id: details.of(cell, block) for cell in cells[sample.name]}
        yield f"results-{n}", block.packed(records)
    yield from _findings(batch, anchors)
    yield "batch", DataBlock().packed(_shared(batch, anchors))


class _Details:
    def __init__(
        self, batch: BatchResult, anchors: Anchors, techniques: Sequence[WithMacros]
    ) -> None:
        self._derivations, self._techniques = Derivations(batch), techniques
        self._plotted = {name for hooks, _ in techniques for name in hooks.plotted_measures()}
        self._batch, self._anchors = batch, anchors
        self._curves = {curve.key: curve for curve in batch.curves}
        self._general = {each.stamp: each.message for each in batch.doubts if not each.place}

    def of(self, cell: ResultCell, block: DataBlock) -> PanelRecord:
        result, measured, shown = cell.result, cell.result.measurement, cell.reading
        plot = "".join(hooks.plot(result, macros) for hooks, macros in self._techniques)
        measures = (*result.measures, *(measured.measures if measured else ()))
        record: PanelRecord = {
            "status": result.status,
            "number": shown.number,
            "unit": shown.unit or words.unit(result.result_unit),
            "spread": shown.uncertainty,
            "limits": (significant(result.detection_limit), significant(result.reporting_limit)),
            "basis": result.basis if cell.is_indirect else "",
            "flags": result.qualifiers,
            "broken": cell.broken,
            "edited": cell.is_edited,
            "doubted": bool(result.review),
            "doubts": [self._doubt(result, d) for d in result.doubts if d.level != "info"],
            "notes": [result.note_on(doubt) for doubt in result.doubts if doubt.level == "info"],
            "curve": self._anchors.curve(*self._batch.curve_key(result)),
            "set": result.calibration_set,
            "lines": [(line.step, line.text, line.source) for line in self._derivations.of(result)],
            "measures": [
                (m.name.replace("_", " "), f"{significant(m.value)} {words.unit(m.unit)}")
                for m in measures
                if not (plot and m.name in self._plotted)
            ],
            "plot": plot,
            "technique": "".join(h.beside_plot(result, macros) for h, macros in self._techniques),
            "place": self._place(result),
        }
        if measured and not plot:
            record |= _peak(measured, block)
        return record

    def _doubt(self, result: Result, doubt: Doubt) -> tuple[str, str, str, bool]:
        """Gives a doubt's code, sentence and stamp, and whether it is open."""
        is_general = not (doubt.sample or doubt.analyte or doubt.closed_by)
        text = self._general.get(doubt.stamp) if is_general else None
        return doubt.code, text or result.note_on(doubt), doubt.stamp, doubt.is_open

    def _place(self, result: Result) -> list[float | None] | None:
        """Gives a result's x and y on its curve, and the factor on that curve.

        None unless it was read from that curve.
        """
        x, y = result.concentration, result.response
        curve = self._curves.get(self._batch.curve_key(result))
        if curve is None or curve.fit is None or x is None or y is None:
            return None
        scale = (result.basis == "estimated" and result.estimate and result.estimate.value) or 1.0
        is_on_curve = math.isfinite(y) and math.isclose(scale * curve.fit.at(x), y, rel_tol=1e-3)
        return _floats((x, y, scale)) if is_on_curve else None


def _floats(values: Iterable[float]) -> list[float | None]:
    """Gives numbers as results.json gives them back, so that a report from that is the same."""
    return [float(value) if math.isfinite(value) else None for value in values]


def _peak(measured: Measurement, block: DataBlock) -> PanelRecord:
    styles, shape = trace_styles(measured), measured.shape
    record: PanelRecord = {
        "window": measured.window_s and _floats(measured.window_s),
        "traces": [
            (t.name, styles[t.name], block.add_times(t.times_s), block.add(t.values))
            for t in measured.traces
            if t.times_s
        ],
        "ions": [_ion(ion, n) for n, ion in enumerate(measured.ions)],
    }
    if shape:
        bounds = shape.start_s, shape.end_s
        floor = (bounds, (shape.baseline_start, shape.baseline_end))
        times, values = (shape.skim.times_s, shape.skim.values) if shape.skim else floor
        record |= {
            "bounds": _floats(bounds),
            "baseline": (block.add(times), block.add(values)),
            "riders": [_floats(rider) for rider in shape.riders_s],
            "accepted": measured.status == "detected",
        }
    return record


def _ion(ion: IonSignal, position: int) -> tuple[str, ...]:
    area = significant(ion.area, 4)
    if position == 0:
        return ion.ion, area, "", "", "quantifies"
    unjudged = "not acquired" if ion.area is None else "not judged"
    verdict = unjudged if ion.agrees is None else "✓ agrees" if ion.agrees else "✕ differs"
    return ion.ion, area, percent(ion.ratio), percent(ion.expected_ratio), verdict


def _findings(batch: BatchResult, anchors: Anchors) -> Iterator[tuple[str, str]]:
    rules = {rule.name: n for n, rule in enumerate(batch.plan.method.rules)}
    homes = {sample.name: str(n) for n, sample in enumerate(batch.samples)}
    rows: dict[str, list[object]] = {home: [] for home in (*homes.values(), "batch")}
    for f in batch.qc:
        row = (
            rules[f.rule],
            f.outcome,
            f.sample,
            f.analyte,
            f.message,
            anchors.evidence(f),
            f.calibration_set,
        )
        rows[homes.get(f.sample, "batch")].append(row)
    for home, some in rows.items():
        yield f"findings-{home}", DataBlock().packed(some)


def _shared(batch: BatchResult, anchors: Anchors) -> PanelRecord:
    method = batch.plan.method
    groups = {member.name: member.group for member in method.members}
    return {
        "method": {"label": method.label, "version": method.version, "hash": batch.plan_hash},
        "program": batch.program_version,
        "statuses": words.STATUSES,
        "outcomes": words.OUTCOMES,
        "rules": [
            {"label": rule.label, "flag": rule.flag, "binding": bool(rule.otherwise)}
            for rule in method.rules
        ],
        "samples": [_sample(sample) for sample in batch.samples],
        "targets": [
            _target(t, groups.get(t.name, t.name), anchors) for t in method.target.values()
        ],
        "curves": {anchors.curve(*c.key): _curve(c) for c in batch.curves if c.fit},
    }


def _target(target: Target, peak: str, anchors: Anchors) -> PanelRecord:
    return {
        "name": target.name,
        "label": target.label,
        "kind": target.kind,
        "form": target.form,
        "peak": peak,  # the target that an edit names: a member's is its group
        "standards": target.standards,
        "curveOf": target.response or target.name,
        "curve": anchors.curve(target.response or target.name),
        "certified": target.kind != "standard" and not target.amount,
    }


def _sample(sample: Sample) -> PanelRecord:
    facts = {
        "Type": sample.type,
        "File": sample.file,
        "Acquired": sample.acquired_at and sample.acquired_at.strftime("%Y-%m-%d %H:%M"),
        "Amount": sample.sample_amount and words.unit(str(sample.sample_amount)),
        "Extract": sample.extract_volume and words.unit(str(sample.extract_volume)),
        "Dilution": sample.dilution and f"× {sample.dilution:g}",
        "Moisture": None if sample.moisture is None else percent(sample.moisture),
    }
    return {
        "name": sample.name,
        "type": sample.type,
        "real": sample.is_real,
        "simulated": sample.simulated,
        "error": sample.error,
        "notes": sample.notes,
        "hash": sample.sha256,
        "facts": [(name, value) for name, value in facts.items() if value],
    }


def _curve(curve: Curve) -> PanelRecord:
    assert curve.fit
    return {
        "unit": words.unit(curve.unit),
        "coefficients": _floats(curve.fit.coefficients),
        "points": [(*_floats((p.x, p.y)), p.used) for p in curve.points if p.y is not None],
    }
