"""The blocks that the page's scripts open: two for each sample, and two for the batch."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from methodc.doubts.record import Doubt
from methodc.report import words
from methodc.report.anchors import Anchors
from methodc.report.derivation import Derivations
from methodc.report.figures import significant
from methodc.report.hooks import ReportHooks
from methodc.report.views.panel.packing import DataBlock
from methodc.report.views.panel.peaks import PanelRecord, floats, peak_record
from methodc.report.views.panel.whole_batch import batch_record
from methodc.report.views.results import ResultCell, ResultsShown
from methodc.results.batch import BatchResult, Result, RuleOutcome

WithMacros = tuple[ReportHooks, Any]  # a technique, and the macros of its panel.html


class Details:
    """Makes the blocks of one batch."""

    def __init__(
        self,
        batch: BatchResult,
        anchors: Anchors,
        techniques: Sequence[WithMacros],
    ) -> None:
        self._derivations, self._techniques = Derivations(batch), techniques
        self._plotted = {name for hooks, _ in techniques for name in hooks.plotted_measures()}
        self._batch, self._anchors = batch, anchors
        self._curves = {curve.key: curve for curve in batch.curves}
        self._general = {each.stamp: each.message for each in batch.doubts if not each.place}

    def packed(self, table: ResultsShown) -> Iterator[tuple[str, str]]:
        """Packs every block of the report, and gives it with its name."""
        cells: dict[str, list[ResultCell]] = defaultdict(list)
        findings: dict[str, list[RuleOutcome]] = defaultdict(list)
        rows = (row for group in table.groups.values() for _, row in group)
        for cell in (cell for row in rows for cell in row if cell):
            cells[cell.result.sample].append(cell)
        for finding in self._batch.qc:
            findings[finding.sample].append(finding)
        for n, sample in enumerate(self._batch.samples):
            block = DataBlock()
            yield (
                f"results-{n}",
                block.packed({c.id: self.of(c, block) for c in cells[sample.name]}),
            )
            own = self.finding_rows(findings.pop(sample.name, ()))
            yield f"findings-{n}", DataBlock().packed(own)
        others = self.finding_rows(finding for some in findings.values() for finding in some)
        yield "findings-batch", DataBlock().packed(others)
        yield "batch", DataBlock().packed(batch_record(self._batch, self._anchors))

    def finding_rows(self, findings: Iterable[RuleOutcome]) -> list[tuple[object, ...]]:
        rules = {rule.name: n for n, rule in enumerate(self._batch.plan.method.rules)}
        return [
            (
                rules[f.rule],
                f.outcome,
                f.sample,
                f.analyte,
                f.message,
                self._anchors.evidence(f),
                f.calibration_set,
                f.closed_by,
            )
            for f in findings
        ]

    def brief(self, cell: ResultCell, block: DataBlock) -> PanelRecord:
        """Gives what a small chromatogram shows of a result."""
        result, measured, shown = cell.result, cell.result.measurement, cell.reading
        is_one_peak = self._batch.plan.method.target[result.analyte].form == "peak"
        return {
            "status": result.status,
            "number": shown.number,
            "unit": shown.unit or words.unit(result.result_unit),
            "flags": result.qualifiers,
            "broken": cell.broken,
            "edited": cell.is_edited,
            "doubted": bool(result.review),
            **(peak_record(measured, block, None if is_one_peak else 1) if measured else {}),
        }

    def of(self, cell: ResultCell, block: DataBlock) -> PanelRecord:
        """Gives all that the panel shows of a result."""
        result, measured = cell.result, cell.result.measurement
        plot = "".join(hooks.plot(result, macros) for hooks, macros in self._techniques)
        measures = (*result.measures, *(measured.measures if measured else ()))
        return self.brief(cell, block) | {
            "spread": cell.reading.uncertainty,
            "limits": (significant(result.detection_limit), significant(result.reporting_limit)),
            "basis": result.basis if cell.is_indirect else "",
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
        return floats((x, y, scale)) if is_on_curve else None
