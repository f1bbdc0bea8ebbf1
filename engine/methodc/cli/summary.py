"""The few lines that end a run."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from methodc.results.batch import UNCORRECTED, BatchResult
from methodc.wording import counted

_MOST_LINES, _MOST_OF_A_KIND, _LONGEST_LINE = 12, 3, 400
_VERDICTS = {
    "passed": "The batch passed.",
    "review": "No rule failed, but the items above need a look.",
    "failed": "The batch FAILED.",
}


def summary(batch: BatchResult, folder: Path) -> str:
    method = batch.plan.method
    binding = batch.binding_rules
    outcomes = Counter(
        "flagged" if f.outcome == "warn" and f.rule not in binding else f.outcome for f in batch.qc
    )
    tally = ", ".join(f"{n} {outcome.replace('_', ' ')}" for outcome, n in outcomes.most_common())
    problems = _cut(_problems(batch), _MOST_LINES)
    verdict = _VERDICTS[batch.verdict]
    if not batch.qc and batch.verdict != "failed":
        look = " The items above need a look." * (batch.verdict == "review")
        verdict = f"No QC rule applied to this batch.{look}"
    return "\n".join(
        [
            f"{method.label}: {counted(len(batch.samples), 'injection')},"
            f" {counted(len(method.targets), 'target')}." + f" QC: {tally}." * bool(tally),
            *(f"  {remark}" for remark in _cut(batch.remarks, _MOST_LINES // 2)),
            *(f"  {problem}" for problem in problems),
            verdict,
            *_advice(batch),
            f"Open {folder / 'report.html'} to review it; results.csv beside it has the numbers.",
        ]
    )


def _cut(lines: Iterable[str], most: int, noun: str = "more") -> list[str]:
    """One line each, so that a name cannot pass for a line of ours."""
    flat = [" ".join(line.split()) for line in lines]
    kept = [line[:_LONGEST_LINE] + "..." * (len(line) > _LONGEST_LINE) for line in flat[:most]]
    return kept + [f"... and {len(flat) - most} {noun} in the report"] * (len(flat) > most)


def _advice(batch: BatchResult) -> Iterator[str]:
    if any(sample.error for sample in batch.samples):
        yield "Copy or export the unreadable runs again, or take them out of the sequence."
    if any(finding.outcome == "fail" for finding in batch.qc):
        yield "Hold the affected results. Inject again, or correct a peak in an edits table."
    elif batch.verdict == "review":
        yield "Check each before you release results; `methodc explain` shows a result's working."
    elif batch.verdict == "passed" and not batch.qc:
        yield "Nothing was checked against a limit: add rules, or the QC samples that they need."


def _problems(batch: BatchResult) -> Iterator[str]:
    unreadable = {sample.name for sample in batch.samples if sample.error}
    runs = (f"unreadable: {s.name}: {s.error}" for s in batch.samples if s.error)
    curves = (f"no calibration: {c.analyte}: {c.problem}" for c in batch.curves if c.problem)
    doubts = (f"warning: {c.analyte}: {note}" for c in batch.curves for note in c.notes)
    yield from _cut(runs, _MOST_OF_A_KIND, "more unreadable")
    yield from _cut(curves, _MOST_OF_A_KIND, "more without calibration")
    binding = batch.binding_rules
    for outcome in ("fail", "warn", "not_evaluated"):
        if outcome == "warn":  # after the failures, which must not be crowded out
            yield from _cut(doubts, _MOST_OF_A_KIND, "more on curves")
            yield from (f"note: {note}" for note in batch.notes)
        broken = [f for f in batch.qc if f.outcome == outcome and f.rule in binding]
        for rule, count in Counter(finding.rule for finding in broken).items():
            first = next(finding for finding in broken if finding.rule == rule)
            where = ", ".join(filter(None, (rule, first.sample, first.analyte)))
            more = f" (and {count - 1} more)" * (count > 1)
            yield f"{outcome.replace('_', ' ')}: {where}: {first.message}{more}"
    if uncorrected := [r for r in batch.results if UNCORRECTED in r.qualifiers]:
        yield f"warning: {counted(len(uncorrected), 'result')} could not be corrected for fragments"
    for status in ("error", "not_acquired"):
        if lost := [
            r for r in batch.lost_results if r.status == status and r.sample not in unreadable
        ]:
            more = f" (and {len(lost) - 1} more)" * (len(lost) > 1)
            where = f"{lost[0].sample}, {lost[0].analyte}"
            yield f"{status.replace('_', ' ')}: {where}: {lost[0].note}{more}"
