"""Whether the batch passed, and what needs a look."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from methodc.report.anchors import Anchors
from methodc.report.views.homologs import is_real
from methodc.report.words import ACTIONS
from methodc.results.batch import UNCORRECTED, BatchResult, Finding
from methodc.wording import counted

_VERDICTS = {
    "passed": ("pass", "✓ The batch passed"),
    "review": ("warn", "▲ The batch needs review"),
    "failed": ("fail", "✕ The batch failed"),
}
_URGENCY = ("fail", "warn", "not_evaluated", "edited", "note")


@dataclass(frozen=True, slots=True)
class Item:
    subject: str
    text: str
    anchor: str | None


@dataclass(frozen=True, slots=True)
class Concern:
    tone: str
    tag: str
    title: str
    items: list[Item]
    more: str = "results"  # where the items that are too many to list can be found


@dataclass(frozen=True, slots=True)
class Verdict:
    tone: str
    headline: str
    tally: str
    concerns: list[Concern]  # what needs a look, the worst first
    notes: list[Concern]  # routine, and kept out of the way


def view(batch: BatchResult, anchors: Anchors) -> Verdict:
    tone, headline = _VERDICTS[batch.verdict]
    routine = {rule.name for rule in batch.plan.method.rules if not rule.otherwise}
    counts = Counter(
        "flagged" if f.outcome == "warn" and f.rule in routine else f.outcome.replace("_", " ")
        for f in batch.qc
    )
    outcomes = ", ".join(f"{n} {outcome}" for outcome, n in counts.most_common())
    tally = f"{counted(len(batch.qc), 'QC check')}: {outcomes}."
    if not batch.qc:
        tally = "No QC rule applied to this batch."
        if batch.verdict == "passed":
            tone, headline = "note", "No QC rule applied to this batch"
            tally = "The results have not been checked against any limit."
    if unreadable := sum(bool(sample.error) for sample in batch.samples):
        tally = f"{counted(unreadable, 'run')} could not be read. {tally}"
    concerns = [
        c for of in (_of_indices, _losses, _of_rules) for c in of(batch, anchors) if c.items
    ]
    concerns.sort(key=lambda concern: _URGENCY.index(concern.tone))
    notes = [concern for concern in concerns if concern.tone == "note"]
    return Verdict(tone, headline, tally, concerns[: len(concerns) - len(notes)], notes)


def _subject(batch: BatchResult, sample: str, analyte: str) -> str:
    target = batch.plan.method.target.get(analyte)
    return " · ".join(filter(None, (sample, target.label if target else analyte))) or "Batch"


def _losses(batch: BatchResult, anchors: Anchors) -> Iterator[Concern]:
    runs = [Item(s.name, s.error, anchors.sample(s.name)) for s in batch.samples if s.error]
    yield Concern("fail", "✕ fail", "Runs that could not be read", runs, "injections")
    refused = [
        Item(_subject(batch, "", curve.analyte), curve.problem, anchors.curve(curve.analyte))
        for curve in batch.curves
        if curve.problem
    ]
    yield Concern("warn", "▲ review", "Calibrations that were refused", refused, "curves")
    doubted = [
        Item(_subject(batch, "", curve.analyte), note, anchors.curve(curve.analyte))
        for curve in batch.curves
        for note in curve.notes
    ]
    yield Concern("warn", "▲ review", "Calibrations in doubt", doubted, "curves")
    uncorrected = [
        Item(_subject(batch, r.sample, r.analyte), r.note, anchors.result(r.sample, r.analyte))
        for r in batch.results
        if UNCORRECTED in r.qualifiers
    ]
    yield Concern("warn", "▲ review", "Results that lack a correction", uncorrected)
    yield Concern("warn", "▲ review", "Batch notes", [Item("", n, None) for n in batch.notes])
    unreadable = {run.subject for run in runs}
    lost = batch.lost_results
    for results, status, tone, tag, title in (
        (lost, "error", "warn", "▲ review", "Results that could not be worked out"),
        (lost, "not_acquired", "warn", "▲ review", "Results that there are no data for"),
        (batch.results, "not_confirmed", "note", "note", "Peaks that their ions do not confirm"),
    ):
        items = [
            Item(_subject(batch, r.sample, r.analyte), r.note, anchors.result(r.sample, r.analyte))
            for r in results
            if r.status == status and r.sample not in unreadable
        ]
        yield Concern(tone, tag, title, items)
    left_out = [
        Item(_subject(batch, p.sample, curve.analyte), p.note, anchors.curve(curve.analyte))
        for curve in batch.curves
        for p in curve.points
        if not p.used and not curve.problem and p.sample not in unreadable
    ]
    yield Concern("note", "note", "Calibration points that were left out", left_out, "curves")
    edits = [
        Item(
            _subject(batch, edit.sample, edit.analyte),
            f"{ACTIONS[edit.action]} by {edit.who}: {edit.why}",
            anchors.edit(edit.sample, edit.analyte),
        )
        for edit in (applied.edit for applied in batch.edits)
    ]
    yield Concern("edited", "✎ edited", "Recorded edits", edits, "edits")
    yield Concern("note", "note", "Remarks", [Item("", text, None) for text in batch.remarks])


def _of_indices(batch: BatchResult, anchors: Anchors) -> Iterator[Concern]:
    """A blank is expected to lack its anchors, so only a real sample's fallbacks are listed."""
    absurd, fallbacks = [], []
    for sample in batch.samples:
        for calibration in sample.indices:
            link = anchors.index(sample.name, calibration.index)
            missing = [
                _subject(batch, "", a.target) for a in calibration.anchors if a.source != "run"
            ]
            if calibration.problem:
                absurd.append(Item(sample.name, calibration.problem, link))
            elif missing and is_real(sample):
                fallbacks.append(Item(sample.name, f"Not found: {', '.join(missing)}.", link))
    yield Concern("warn", "▲ review", "Retention indices that are absurd", absurd)
    yield Concern("note", "note", "Index anchors whose times come from elsewhere", fallbacks)


def _of_rules(batch: BatchResult, anchors: Anchors) -> Iterator[Concern]:
    rules = {rule.name: rule for rule in batch.plan.method.rules}
    groups: dict[tuple[str, str], list[Finding]] = defaultdict(list)
    for finding in batch.qc:
        if finding.outcome != "pass":
            groups[finding.rule, finding.outcome].append(finding)
    for (name, outcome), findings in groups.items():
        rule = rules[name]
        items = [
            Item(_subject(batch, f.sample, f.analyte), f.message, anchors.evidence(f))
            for f in findings
        ]
        tone = outcome if rule.otherwise else "note"
        if outcome == "not_evaluated":
            yield Concern(
                tone, "? not evaluated", f"Rule “{rule.label}”", items, anchors.rule(name)
            )
        else:
            tag = {"fail": "✕ fail", "warn": "▲ warn", "note": f"flag {rule.flag or ''}"}[tone]
            yield Concern(tone, tag, f"Rule not met: “{rule.label}”", items, anchors.rule(name))
