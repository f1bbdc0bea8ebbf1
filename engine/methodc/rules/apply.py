"""Applies a method's rules to a batch."""

from graphlib import TopologicalSorter

from methodc.plan.rules import Rule
from methodc.results.batch import BatchResult, Finding, Outcome
from methodc.rules.evaluate import Missing, evaluate
from methodc.rules.facts.base import Scope
from methodc.rules.index import BatchIndex
from methodc.rules.messages import explain, occasion


def apply_rules(batch: BatchResult) -> None:
    """Fills in the batch's `qc`, and its results' qualifiers."""
    index = BatchIndex(batch)
    rules = {rule.name: rule for rule in index.method.rules}
    order = TopologicalSorter({name: sorted(rule.rules_used()) for name, rule in rules.items()})
    findings = {name: _apply(rules[name], index) for name in order.static_order()}
    batch.qc = [finding for name in rules for finding in findings[name]]
    for result in batch.results:
        result.qualifiers = sorted(set(result.qualifiers))


def _apply(rule: Rule, index: BatchIndex) -> list[Finding]:
    findings = []
    over = None if rule.over is None else set(rule.over)
    for thing in index.things(rule.each):
        judged = _judge(rule, thing) if over is None or thing.target_name in over else None
        if judged is None:
            continue
        outcome, message = judged
        index.outcomes[rule.name][thing.key] = outcome
        if outcome != "pass":
            index.reasons[rule.name, thing.key] = message
        if rule.flag and outcome in ("warn", "fail"):
            for result in index.affected(rule.each, thing):
                # A result that has no value has nothing for a curve's or a batch's flag to qualify.
                is_own = (result.sample, result.analyte) == thing.key[:2]
                if is_own or result.status not in ("error", "not_acquired"):
                    result.qualifiers.append(rule.flag)
        message = f"{thing.detail}: {message}" if thing.detail else message
        findings.append(Finding(rule.name, thing.sample_name, thing.target_name, outcome, message))
    if not index.things(rule.each) and rule.each == "calibration" and index.method.levels:
        # Otherwise a batch that lacks its calibration runs would look as if it had passed.
        findings.append(Finding(rule.name, "", "", "not_evaluated", "there is no calibration"))
    return findings


def _judge(rule: Rule, thing: Scope) -> tuple[Outcome, str] | None:
    """None where the rule does not apply."""
    applies = evaluate(rule.when, thing) if rule.when else True
    if applies is False:
        return None
    holds = applies if isinstance(applies, Missing) else evaluate(rule.require, thing)
    if isinstance(holds, Missing):
        return "not_evaluated", str(holds)
    said = [*(occasion(rule.when, thing) if rule.when else ()), explain(rule.require, thing)]
    return "pass" if holds else rule.otherwise or "warn", "; ".join(said)
