"""How often each rule had each outcome. The outcomes themselves are opened on demand."""

from collections import Counter, defaultdict

from methodc.plan.rules import Rule
from methodc.report.anchors import Anchors
from methodc.report.words import OUTCOMES
from methodc.results.batch import BatchResult, RuleOutcome


def view(batch: BatchResult, anchors: Anchors) -> list[tuple[Rule, dict[str, int]]]:
    counts: Counter[tuple[str, str]] = Counter(
        (finding.rule, finding.outcome) for finding in batch.qc
    )
    return [
        (rule, {outcome: counts[rule.name, outcome] for outcome in OUTCOMES})
        for rule in batch.plan.method.rules
    ]


def exceptions_by_subject(
    batch: BatchResult, scope: str | None = None
) -> dict[tuple[str, str], list[RuleOutcome]]:
    """Groups the rule outcomes that did not pass by sample and analyte.

    They stand beside their evidence. Those of replicates or of a tune are kept apart from the
    others, and given for that `scope`.
    """
    apart = {r.name: r.each for r in batch.plan.method.rules if r.each in ("replicates", "tune")}
    exceptions = defaultdict(list)
    for finding in batch.qc:
        if finding.outcome != "pass" and apart.get(finding.rule) == scope:
            exceptions[finding.sample, finding.analyte].append(finding)
    return dict(exceptions)
