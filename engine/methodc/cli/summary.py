"""The few lines that end a run: one for each cause, the worst first."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

from methodc.doubts.catalogue.runs import UNREADABLE
from methodc.results.batch import BatchResult, RuleOutcome
from methodc.results.doubts import ListedDoubt
from methodc.results.signing import sign_offs
from methodc.wording import counted

_MOST_LINES, _MOST_OF_A_KIND, _LONGEST_LINE = 16, 3, 400
_VERDICTS = {
    "passed": "The batch passed.",
    "review": "No rule failed, but the items above need a look.",
    "failed": "The batch FAILED.",
}


def summary(batch: BatchResult, folder: Path) -> str:
    """Words the end of a run: its counts, its problems, its verdict and what to open."""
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
    closed = sum(bool(listed.doubt.closed_by) for listed in batch.doubts)
    remarks = [*batch.remarks, *[f"{counted(closed, 'doubt')} closed by a review."] * bool(closed)]
    return "\n".join(
        [
            f"{method.label}: {counted(len(batch.samples), 'injection')},"
            f" {counted(len(method.targets), 'target')}." + f" QC: {tally}." * bool(tally),
            *(f"  {remark}" for remark in _cut(remarks, _MOST_LINES // 2)),
            *(f"  {problem}" for problem in problems),
            verdict,
            *_signatures(batch),
            *_advice(batch),
            f"Open {folder / 'report.html'} to review it; results.csv beside it has the numbers.",
        ]
    )


def _signatures(batch: BatchResult) -> list[str]:
    signed = sign_offs(batch)
    holding = [f"Signed off by {each.who}, {each.when}." for each in signed if each.holds]
    lapsed = [f"The sign-off by {each.who} has lapsed: something has changed." for each in signed]
    return _cut(holding or lapsed[-1:], _MOST_OF_A_KIND)


def _cut(lines: Iterable[str], most: int, noun: str = "more") -> list[str]:
    """Keeps the first `most` lines, shortened, and counts the rest.

    Each is flattened to one line, so that a name cannot pass for a line of ours.
    """
    flat = [" ".join(line.split()) for line in lines]
    kept = [line[:_LONGEST_LINE] + "..." * (len(line) > _LONGEST_LINE) for line in flat[:most]]
    return kept + [f"... and {len(flat) - most} {noun} in the report"] * (len(flat) > most)


def _advice(batch: BatchResult) -> Iterator[str]:
    if any(sample.error for sample in batch.samples):
        yield "Copy or export the unreadable runs again, or take them out of the sequence."
    if any(finding.outcome == "fail" for finding in batch.qc):
        yield "Hold the affected results. Inject again, or correct a peak in an edits table."
    elif batch.verdict == "review" and batch.open_doubts:
        code = batch.open_doubts[0].doubt.code
        yield f"doubts.csv lists the doubts, and `methodc explain {code}` says what to do."
    elif batch.verdict == "review":
        yield "Check each before you release results; `methodc explain` shows a result's working."
    elif batch.verdict == "passed" and not batch.qc:
        yield "Nothing was checked against a limit: add rules, or the QC samples that they need."


def _problems(batch: BatchResult) -> Iterator[str]:
    runs = (f"unreadable: {s.name}: {s.error}" for s in batch.samples if s.error)
    yield from _cut(runs, _MOST_OF_A_KIND, "more unreadable")
    yield from _broken_rules(batch, "fail")
    yield from _doubts(batch)
    yield from _broken_rules(batch, "warn")
    yield from _broken_rules(batch, "not_evaluated")


def _broken_rules(batch: BatchResult, outcome: str) -> Iterator[str]:
    binding, broken = batch.binding_rules, defaultdict[str, list[RuleOutcome]](list)
    for finding in batch.findings_to_show:
        is_settled = finding.closed_by and outcome != "fail"
        if finding.outcome == outcome and finding.rule in binding and not is_settled:
            broken[finding.rule].append(finding)
    for rule, (first, *rest) in broken.items():
        where = rule, first.sample, first.analyte
        yield _line(outcome.replace("_", " "), where, first.message, len(rest))


def _doubts(batch: BatchResult) -> Iterator[str]:
    by_code = defaultdict[str, list[ListedDoubt]](list)
    for listed in batch.open_doubts:
        if listed.doubt.code != UNREADABLE.code:
            by_code[listed.doubt.code].append(listed)
    for code, (first, *rest) in by_code.items():
        yield _line(first.doubt.level, (code, first.place), first.message, len(rest))


def _line(weight: str, where: Iterable[str], message: str, others: int) -> str:
    more = f" (and {others} more)" * bool(others)
    return f"{weight}: {', '.join(filter(None, where))}: {message}{more}"
