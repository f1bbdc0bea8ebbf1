"""Every outcome of every rule."""

from collections import Counter, defaultdict
from dataclasses import dataclass

from methodc.plan.rules import Rule
from methodc.report.anchors import Anchors
from methodc.report.words import OUTCOMES
from methodc.results.batch import BatchResult, Finding


@dataclass(frozen=True, slots=True)
class RuleOutcomes:
    rule: Rule
    findings: list[Finding]  # worst first
    counts: Counter[str]


def view(batch: BatchResult, anchors: Anchors) -> list[RuleOutcomes]:
    by_rule, order = defaultdict(list), list(OUTCOMES)
    for finding in sorted(batch.qc, key=lambda finding: order.index(finding.outcome)):
        by_rule[finding.rule].append(finding)
    return [
        RuleOutcomes(rule, by_rule[rule.name], Counter(f.outcome for f in by_rule[rule.name]))
        for rule in batch.plan.method.rules
    ]


def exceptions_by_subject(
    batch: BatchResult, scope: str | None = None
) -> dict[tuple[str, str], list[Finding]]:
    """The findings that did not pass, by sample and analyte, to stand beside their evidence.

    Those of replicates or of a tune are kept apart from the others, and given for that `scope`.
    """
    apart = {r.name: r.each for r in batch.plan.method.rules if r.each in ("replicates", "tune")}
    exceptions = defaultdict(list)
    for finding in batch.qc:
        if finding.outcome != "pass" and apart.get(finding.rule) == scope:
            exceptions[finding.sample, finding.analyte].append(finding)
    return dict(exceptions)
