"""Whether the batch passed, and what needs a look."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from methodc.plan.rules import Rule
from methodc.report.anchors import Anchors
from methodc.report.views.concerns import Concern, ConcernLine, subject_of
from methodc.report.views.doubts import of_doubts
from methodc.report.words import ACTIONS, OUTCOMES
from methodc.results.batch import BatchResult, RuleOutcome
from methodc.results.signing import SignOff, sign_offs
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
    sign_offs: list[SignOff]  # those that hold, or else the last that lapsed


def view(batch: BatchResult, anchors: Anchors) -> VerdictShown:
    """Gives the verdict's headline and tally, and the concerns with the most urgent first."""
    tone, headline = headline_of(batch)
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
            tally = "The results have not been checked against any limit."
    if reviewed := sum(bool(finding.closed_by) for finding in batch.qc):
        tally += f" {counted(reviewed, 'was', 'were')} reviewed."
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
    signed = sign_offs(batch)
    signed = [each for each in signed if each.holds] or signed[-1:]
    return VerdictShown(
        tone, headline, tally, concerns[: len(concerns) - len(notes)], notes, signed
    )


def headline_of(batch: BatchResult) -> tuple[str, str]:
    """Gives the verdict's tone and words."""
    if batch.verdict == "passed" and not batch.qc:
        return "note", "No QC rule applied to this batch"
    return _VERDICTS[batch.verdict]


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
    groups: dict[tuple[str, str, bool], list[RuleOutcome]] = defaultdict(list)
    for finding in batch.findings_to_show:
        is_settled = bool(finding.closed_by) and finding.outcome != "fail"
        groups[finding.rule, finding.outcome, is_settled].append(finding)
    for (name, outcome, is_settled), findings in groups.items():
        rule = rules[name]
        items = [
            ConcernLine(
                subject_of(batch, f.sample, f.analyte),
                without_heading(rule, f),
                anchors.evidence(f),
                f"Reviewed by {f.closed_by}." if f.closed_by else "",
            )
            for f in findings
        ]
        tone, title = outcome if rule.otherwise else "note", title_of(rule, outcome)
        if is_settled:
            yield Concern("edited", "✓ reviewed", title, items, anchors.rule(name))
        elif outcome == "not_evaluated":
            yield Concern(tone, OUTCOMES[outcome], title, items, anchors.rule(name))
        else:
            tag = OUTCOMES.get(tone, f"flag {rule.flag or ''}")
            yield Concern(tone, tag, title, items, anchors.rule(name), advice=rule.advice)


def title_of(rule: Rule, outcome: str) -> str:
    """Heads the outcomes of a rule that did not pass."""
    if outcome == "not_evaluated":
        return f"Rule “{rule.label}”"
    return rule.problem or f"Rule not met: “{rule.label}”"


def without_heading(rule: Rule, finding: RuleOutcome) -> str:
    """The message without the rule's own heading and advice, which are shown once."""
    heading, advice = (f"{text.removesuffix('.')}." for text in (rule.problem, rule.advice))
    message = finding.message.replace(f"{heading} ", "", 1) if rule.problem else finding.message
    return message.removesuffix(f" {advice}")
