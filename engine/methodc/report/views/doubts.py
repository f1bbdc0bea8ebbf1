"""The doubts of a batch, kind by kind, for the verdict."""

from collections import defaultdict
from collections.abc import Iterator

from methodc.doubts.catalogue.runs import UNREADABLE
from methodc.doubts.record import kinds
from methodc.report.anchors import Anchors
from methodc.report.views.concerns import Concern, ConcernLine, subject_of
from methodc.results.batch import BatchResult
from methodc.results.doubts import ListedDoubt

_TAGS = {"withheld": "? withheld", "review": "? review"}


def of_doubts(batch: BatchResult, anchors: Anchors) -> Iterator[Concern]:
    """Groups the batch's doubts into concerns, by code, level and whether they are closed."""
    groups: dict[tuple[str, str, bool], list[ListedDoubt]] = defaultdict(list)
    for listed in batch.doubts:
        doubt = listed.doubt
        if doubt.code != UNREADABLE.code:  # the verdict has those first
            groups[doubt.code, doubt.level, bool(doubt.closed_by)].append(listed)
    reasons = {setting.name: setting.reason for setting in batch.plan.method.doubts}
    for (code, level, is_closed), some in groups.items():
        items = [_item(batch, anchors, listed, reasons.get(listed.setting)) for listed in some]
        title, kind = some[0].doubt.title, kinds().get(code)
        if is_closed:
            yield Concern("edited", "✓ reviewed", title, items, code=code)
        elif level == "info":
            yield Concern("note", "note", title, items, code=code)
        else:
            yield Concern(
                "warn", _TAGS[level], title, items, code=code, advice=kind.advice if kind else ""
            )


def everywhere(batch: BatchResult) -> set[str]:
    """The stamps of the doubts that reach the whole batch. The verdict has them, and no cell."""
    numbers = sum(r.status not in ("error", "not_acquired") for r in batch.results)
    return {d.stamp for d in batch.open_doubts if not d.place and d.results >= numbers > 1}


def _item(
    batch: BatchResult, anchors: Anchors, listed: ListedDoubt, reason: str | None
) -> ConcernLine:
    doubt, asides = listed.doubt, []
    if doubt.closed_by:
        asides.append(f"Reviewed by {doubt.closed_by}.")
    if reason:
        asides.append(f"The method makes it “{doubt.level}”: {reason.rstrip('.')}.")
    if doubt.is_open and listed.results > 1:
        asides.append(f"It reaches {listed.results} results.")
    if doubt.is_open and listed.stamp:
        asides.append(f"Stamp {listed.stamp}.")
    subject = subject_of(batch, doubt.sample, doubt.analyte)
    return ConcernLine(
        subject, listed.message, anchors.place(doubt.sample, doubt.analyte), " ".join(asides)
    )
