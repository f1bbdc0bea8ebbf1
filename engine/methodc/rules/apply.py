"""Applies a method's rules to a batch."""

from collections.abc import Iterator
from graphlib import TopologicalSorter

from methodc.plan.bulk import without_collection
from methodc.plan.rules import Rule
from methodc.results.batch import BatchResult, Outcome, RuleOutcome
from methodc.rules.evaluate import Missing, compiled
from methodc.rules.facts.base import Scope
from methodc.rules.index import BatchIndex
from methodc.rules.messages import explain, occasions, reason_for
from methodc.rules.narrowing import narrowed
from methodc.rules.own_words import figures_of, finding_of, not_judged


@without_collection()
def apply_rules(batch: BatchResult, words_passes: bool = True) -> None:
    """Fills in the batch's `qc`, and its results' qualifiers."""
    index = BatchIndex(batch)
    rules = {rule.name: rule for rule in index.method.rules}
    order = TopologicalSorter({name: sorted(rule.rules_used()) for name, rule in rules.items()})
    findings = {name: _apply(rules[name], index, words_passes) for name in order.static_order()}
    batch.qc = [finding for name in rules for finding in findings[name]]
    for result in batch.results:
        result.qualifiers = sorted(set(result.qualifiers))
    vars(index).clear()  # it and its things hold each other, which would keep the batch in memory


def _apply(rule: Rule, index: BatchIndex, words_passes: bool) -> list[RuleOutcome]:
    findings = []
    texts: dict[str, str] = {}  # most messages recur, and need be held only once
    name, outcomes = rule.name, index.outcomes[rule.name]
    for thing, outcome, message in judged(rule, index, words_passes):
        outcomes[thing.key] = outcome
        if outcome != "pass":
            index.reasons[name, thing.key] = message
        if outcome in ("warn", "fail") and rule.flag:
            for result in index.affected(rule.each, thing):
                # A result that has no value has nothing for a curve's or a batch's flag to qualify.
                is_own = (result.sample, result.analyte) == thing.key[:2]
                if is_own or result.status not in ("error", "not_acquired"):
                    result.qualifiers.append(rule.flag)
        message = f"{thing.detail}: {message}" if thing.detail else message
        message = texts.setdefault(message, message)
        findings.append(
            RuleOutcome(
                name,
                thing.sample_name,
                thing.target_name,
                outcome,
                message,
                thing.calibration_set,
            )
        )
    if not index.things(rule.each) and rule.each == "calibration" and index.method.levels:
        # Otherwise a batch that lacks its calibration runs would look as if it had passed.
        findings.append(RuleOutcome(rule.name, "", "", "not_evaluated", "there is no calibration"))
    return findings


def judged(
    rule: Rule, index: BatchIndex, words_passes: bool
) -> Iterator[tuple[Scope, Outcome, str]]:
    """Judges each thing that the rule applies to, and gives it with its outcome and message."""
    things, is_known = index.things(rule.each), True
    if rule.when:
        things, is_known = narrowed(rule.each, rule.when, index)
    if rule.over is not None:
        over = set(rule.over)
        things = [thing for thing in things if thing.target_name in over]
    when = compiled(rule.when, index) if rule.when and not is_known else None
    require = compiled(rule.require, index)
    causes = occasions(rule.when) if rule.when else []
    for thing in things:
        applies = when(thing) if when else True
        holds = require(thing) if applies is True else applies
        if holds is True and not words_passes:
            yield thing, "pass", ""
            continue
        if isinstance(holds, Missing):
            yield thing, "not_evaluated", not_judged(rule, holds)
            continue
        said = figures_of(rule, thing)
        if said is None:
            reasons = (explain(cause, thing) for cause in causes)
            said = "; ".join([*reasons, reason_for(rule.require, thing, holds)])
        yield thing, "pass" if holds else rule.otherwise or "warn", finding_of(rule, holds, said)
