"""Whether the batch passed, and what needs a look."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from methodc.plan.rules import Rule
from methodc.report.anchors import Anchors
from methodc.report.views.concerns import Concern, ConcernLine, subject_of
from methodc.report.views.doubts import of_doubts
from methodc.report.words import ACTIONS
from methodc.results.batch import BatchResult, RuleOutcome
from methodc.wording import counted

_VERDICTS = {
    "passed": ("pass", "✓ The batch passed"),
    "review": ("warn", "▲ The batch needs review"),
    "failed": ("fail", "✕ The batch failed"),
}
_URGENCY = ("fail", "warn", "not_evaluated", "edited", "note")


@dataclass(frozen=True, slots=True)
class VerdictShown:
    tone: str
    headline: str
    tally: str
    concerns: list[Concern]  # what needs a look, the worst first
    notes: list[Concern]  # routine, and kept out of the way


def view(batch: BatchResult, anchors: Anchors) -> VerdictShown:
    """Gives the verdict's headline and tally, and the concerns with the most urgent first."""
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
    if doubts := len(batch.open_doubts):
        tally = f"{counted(doubts, 'doubt is', 'doubts are')} open. {tally}"
    if batch.program_version.startswith("0.1."):
        tally += " methodc 0.1 wrote these results, and did not look for most of today's doubts."
    if unreadable := sum(bool(sample.error) for sample in batch.samples):
        tally = f"{counted(unreadable, 'run')} could not be read. {tally}"
    concerns = [
        c
        for of in (_of_runs_and_edits, of_doubts, _of_rules)
        for c in of(batch, anchors)
        if c.items
    ]
    concerns.sort(key=lambda concern: _URGENCY.index(concern.tone))
    notes = [concern for concern in concerns if concern.tone == "note"]
    return VerdictShown(tone, headline, tally, concerns[: len(concerns) - len(notes)], notes)


def _of_runs_and_edits(batch: BatchResult, anchors: Anchors) -> Iterator[Concern]:
    runs = [ConcernLine(s.name, s.error, anchors.sample(s.name)) for s in batch.samples if s.error]
    yield Concern("fail", "✕ fail", "Runs that could not be read", runs, "injections")
    edits = [
        ConcernLine(
            subject_of(batch, edit.sample, edit.analyte),
            f"{ACTIONS[edit.action]} by {edit.who}: {edit.why}",
            anchors.edit(edit.sample, edit.analyte),
        )
        for edit in (applied.edit for applied in batch.edits)
    ]
    yield Concern("edited", "✎ edited", "Recorded edits", edits, "edits")


def _of_rules(batch: BatchResult, anchors: Anchors) -> Iterator[Concern]:
    rules = {rule.name: rule for rule in batch.plan.method.rules}
    groups: dict[tuple[str, str], list[RuleOutcome]] = defaultdict(list)
    for finding in batch.findings_to_show:
        groups[finding.rule, finding.outcome].append(finding)
    for (name, outcome), findings in groups.items():
        rule = rules[name]
        items = [
            ConcernLine(
                subject_of(batch, f.sample, f.analyte), _figures(rule, f), anchors.evidence(f)
            )
            for f in findings
        ]
        tone = outcome if rule.otherwise else "note"
        if outcome == "not_evaluated":
            yield Concern(
                tone, "? not evaluated", f"Rule “{rule.label}”", items, anchors.rule(name)
            )
        else:
            tag = {"fail": "✕ fail", "warn": "▲ warn", "note": f"flag {rule.flag or ''}"}[tone]
            title = rule.problem or f"Rule not met: “{rule.label}”"
            yield Concern(tone, tag, title, items, anchors.rule(name), advice=rule.advice)


def _figures(rule: Rule, finding: RuleOutcome) -> str:
    """The message without the rule's own heading and advice, which are shown once."""
    heading, advice = (f"{text.removesuffix('.')}." for text in (rule.problem, rule.advice))
    message = finding.message.replace(f"{heading} ", "", 1) if rule.problem else finding.message
    return message.removesuffix(f" {advice}")
