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
def apply_rules(batch: BatchResult, lists_passes: bool = True) -> None:
    """Fills in the batch's `qc`, and its results' qualifiers."""
    index = BatchIndex(batch)
    rules = {rule.name: rule for rule in index.method.rules}
    order = TopologicalSorter({name: sorted(rule.rules_used()) for name, rule in rules.items()})
    findings = {name: _apply(rules[name], index, lists_passes) for name in order.static_order()}
    batch.qc = [finding for name in rules for finding in findings[name]]
    for result in batch.results:
        result.qualifiers = sorted(set(result.qualifiers))
    vars(index).clear()  # it and its things hold each other, which would keep the batch in memory


def _apply(rule: Rule, index: BatchIndex, lists_passes: bool) -> list[RuleOutcome]:
    findings = []
    texts: dict[str, str] = {}  # most messages recur, and need be held only once
    name = rule.name
    for thing, outcome, message in judged(rule, index, lists_passes):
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
    rule: Rule, index: BatchIndex, lists_passes: bool
) -> Iterator[tuple[Scope, Outcome, str]]:
    """Judges each thing that the rule applies to, and gives it with its outcome and message.

    Without `lists_passes`, only the first that passes is given, to show that the rule applied.
    """
    things, is_known = index.things(rule.each), True
    if rule.when:
        things, is_known = narrowed(rule.each, rule.when, index)
    if rule.over is not None:
        over = set(rule.over)
        things = [thing for thing in things if thing.target_name in over]
    require = compiled(rule.require, index)
    if rule.when and not is_known:
        when = compiled(rule.when, index)
        values = [require(t) if (applies := when(t)) is True else applies for t in things]
    else:
        values = list(map(require, things))
    pairs = list(zip(things, values, strict=True))
    if rule.name in index.rules_used:
        index.outcomes[rule.name] = {thing.key: _outcome(rule, holds) for thing, holds in pairs}
    if not lists_passes and True in values:
        pairs = [pairs[values.index(True)], *(pair for pair in pairs if pair[1] is not True)]
    causes = occasions(rule.when) if rule.when else []
    for thing, holds in pairs:
        if isinstance(holds, Missing):
            yield thing, "not_evaluated", not_judged(rule, holds)
            continue
        said = figures_of(rule, thing)
        if said is None:
            reasons = (explain(cause, thing) for cause in causes)
            said = "; ".join([*reasons, reason_for(rule.require, thing, holds)])
        yield thing, _outcome(rule, holds), finding_of(rule, holds, said)


def _outcome(rule: Rule, holds: bool | Missing) -> Outcome:
    return (
        "pass"
        if holds is True
        else (rule.otherwise or "warn")
        if holds is False
        else "not_evaluated"
    )
