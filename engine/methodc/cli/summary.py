"""The few lines that end a run."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from methodc.results.batch import UNCORRECTED, BatchResult
from methodc.wording import counted

_MOST_LINES = 12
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
    problems = list(_problems(batch))
    if len(problems) > _MOST_LINES:
        problems[_MOST_LINES:] = [f"... and {len(problems) - _MOST_LINES} more in the report"]
    is_unjudged = batch.verdict == "passed" and not batch.qc
    return "\n".join(
        [
            f"{method.label}: {counted(len(batch.samples), 'injection')},"
            f" {counted(len(method.targets), 'target')}." + f" QC: {tally}." * bool(tally),
            *(f"  {remark}" for remark in batch.remarks),
            *(f"  {problem}" for problem in problems),
            "No QC rule applied to this batch." if is_unjudged else _VERDICTS[batch.verdict],
            f"Open {folder / 'report.html'} to review it; results.csv beside it has the numbers.",
        ]
    )


def _problems(batch: BatchResult) -> Iterator[str]:
    unreadable = {sample.name for sample in batch.samples if sample.error}
    yield from (f"unreadable: {s.name}: {s.error}" for s in batch.samples if s.error)
    yield from (f"no calibration: {c.analyte}: {c.problem}" for c in batch.curves if c.problem)
    yield from (f"warning: {c.analyte}: {note}" for c in batch.curves for note in c.notes)
    yield from (f"note: {note}" for note in batch.notes)
    binding = batch.binding_rules
    for outcome in ("fail", "warn", "not_evaluated"):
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
