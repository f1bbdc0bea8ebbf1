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


def exceptions_by_subject(batch: BatchResult) -> dict[tuple[str, str], list[Finding]]:
    """The findings that did not pass, by sample and analyte, to stand beside their evidence."""
    exceptions = defaultdict(list)
    for finding in batch.qc:
        if finding.outcome != "pass":
            exceptions[finding.sample, finding.analyte].append(finding)
    return dict(exceptions)
