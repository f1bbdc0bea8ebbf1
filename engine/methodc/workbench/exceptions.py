"""The open doubts and broken rules of a batch, as a queue with the worst first."""

from collections.abc import Iterator
from typing import TypedDict

from methodc.doubts.record import kinds
from methodc.report.views.concerns import subject_of
from methodc.report.views.verdict import title_of, without_heading
from methodc.report.words import OUTCOMES
from methodc.results.batch import BatchResult

_URGENCY = ("fail", "withheld", "review", "warn", "not_evaluated")


class QueueItem(TypedDict):
    sample: str
    analyte: str
    subject: str
    text: str
    stamp: str
    reaches: int  # results, for a doubt


class QueueGroup(TypedDict):
    """The items of one doubt's code, or of one rule."""

    urgency: str
    tag: str
    title: str
    advice: str
    code: str
    rule: str
    items: list[QueueItem]


def open_exceptions(batch: BatchResult) -> list[QueueGroup]:
    groups = [*_of_doubts(batch), *_of_rules(batch)]
    return sorted(groups, key=lambda group: _URGENCY.index(group["urgency"]))


def _of_doubts(batch: BatchResult) -> Iterator[QueueGroup]:
    groups: dict[tuple[str, str], list[QueueItem]] = {}
    for listed in batch.open_doubts:
        doubt = listed.doubt
        item = _item(
            batch, doubt.sample, doubt.analyte, listed.message, listed.stamp, listed.results
        )
        groups.setdefault((doubt.code, doubt.level), []).append(item)
    # What is about the whole batch leads, as it causes others. The order must not shift in use.
    for (code, level), items in sorted(groups.items(), key=_steady_order):
        kind = kinds().get(code)
        title, advice = (kind.title, kind.advice) if kind else (code, "")
        yield QueueGroup(
            urgency=level,
            tag=f"? {level}",
            title=title,
            advice=advice,
            code=code,
            rule="",
            items=items,
        )


def _steady_order(group: tuple[tuple[str, str], list[QueueItem]]) -> tuple[bool, str]:
    kind = kinds().get(code := group[0][0])
    return not kind or kind.about not in ("batch", "injection"), code


def _of_rules(batch: BatchResult) -> Iterator[QueueGroup]:
    rules = {rule.name: rule for rule in batch.plan.method.rules if rule.otherwise}
    groups: dict[tuple[str, str], list[QueueItem]] = {}
    for f in batch.findings_to_show:
        if f.rule in rules and not f.closed_by:
            item = _item(batch, f.sample, f.analyte, without_heading(rules[f.rule], f), f.stamp)
            groups.setdefault((f.rule, f.outcome), []).append(item)
    for (name, outcome), items in groups.items():
        title, advice = title_of(rules[name], outcome), rules[name].advice
        yield QueueGroup(
            urgency=outcome,
            tag=OUTCOMES[outcome],
            title=title,
            advice="" if outcome == "not_evaluated" else advice,
            code="",
            rule=name,
            items=items,
        )


def _item(
    batch: BatchResult, sample: str, analyte: str, text: str, stamp: str, reaches: int = 0
) -> QueueItem:
    subject = subject_of(batch, sample, analyte)
    return QueueItem(
        sample=sample, analyte=analyte, subject=subject, text=text, stamp=stamp, reaches=reaches
    )
