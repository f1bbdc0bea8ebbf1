"""Closes the doubts that an analyst has reviewed, for as long as their numbers stay the same."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from methodc.doubting.listing import Cause, CauseGroup, identity
from methodc.doubts.catalogue.results import REVIEW_IDLE
from methodc.doubts.record import Doubt
from methodc.results.batch import BatchResult, Result
from methodc.results.doubts import Review
from methodc.results.edits import Edit

Remembered = Mapping[
    tuple[str, ...], list[str]
]  # the stamps of lines that have none, by `line_key`


def line_key(edit: Edit) -> tuple[str, ...]:
    """Gives the key by which a review's line is known again, wherever it has moved in its table."""
    return edit.sample, edit.analyte, edit.code, edit.who, edit.why, edit.when


def apply_reviews(
    batch: BatchResult,
    entries: Sequence[CauseGroup],
    stamps: Sequence[str],
    lines: Sequence[Edit],
    remembered: Remembered,
) -> list[Doubt]:
    """Closes doubts on the batch's records, and returns what is to be said of the lines."""
    stamped = [(e, stamp) for e, stamp in zip(entries, stamps, strict=True) if stamp]
    calibrators = {sample.name for sample in batch.samples if sample.type == "calibration"}
    idle: list[tuple[str, Review]] = []
    for line in lines:
        matched = [(e, s) for e, s in stamped if any(_names(line, e, c) for c in e.causes)]
        seen = [line.stamp] if line.stamp else remembered.get(line_key(line))
        seen = seen or [stamp for _, stamp in matched]
        closed = [entry for entry, stamp in matched if stamp in seen]
        for entry in closed:
            for cause in entry.causes:
                _close(line, entry, cause, calibrators)
        batch.reviews.append(review := Review(line, seen, len(closed)))
        if not closed:
            idle.append(("lapsed" if matched else "nothing", review))
        elif not line.stamp:
            idle.append(("unstamped", review))
    _close_at_sources(batch, entries)
    return [
        REVIEW_IDLE(
            case=case, who=r.edit.who, file=r.edit.file, place=r.edit.place, stamps=r.stamps
        )
        for case, r in idle
    ]


def _is_at_cause(line: Edit, entry: CauseGroup, cause: Cause) -> bool:
    """Whether the line names where the doubt arises. With a code, an empty cell stands for any."""
    doubt, place = cause.doubt, (line.sample, line.analyte)
    if place in ((entry.sample, entry.analyte), (doubt.sample, doubt.analyte)):
        return True
    is_wider = line.sample in ("", doubt.sample) and line.analyte in ("", doubt.analyte)
    is_narrowed = line.stamp or (line.code and any(place))
    return bool(is_narrowed) and is_wider


def _is_row(line: Edit, row: Result) -> bool:
    return (line.sample, line.analyte) == (row.sample, row.analyte)


def _names(line: Edit, entry: CauseGroup, cause: Cause) -> bool:
    if line.code not in ("", cause.doubt.code):
        return False
    return _is_at_cause(line, entry, cause) or any(_is_row(line, row) for row, _ in cause.rows)


def _close(line: Edit, entry: CauseGroup, cause: Cause, calibrators: set[str]) -> None:
    """Closes a doubt with a review's signature.

    At its cause a doubt is closed for all that it reaches, and at a result for that one.
    """
    signature = line.signature

    def close(rows: Sequence[tuple[Result, int]]) -> None:
        for row, place in rows:
            if not row.doubts[place].closed_by:
                row.doubts[place] = replace(row.doubts[place], closed_by=signature)

    named = [(row, place) for row, place in cause.rows if _is_row(line, row)]
    close(named)
    # Totals follow their members, and nobody releases a standard or a calibration run.
    left = [
        row
        for row, place in cause.rows
        if row.doubts[place].is_open
        and row.kind not in ("total", "standard")
        and row.sample not in calibrators
    ]
    if _is_at_cause(line, entry, cause) or (named and not left):
        close(cause.rows)
        cause.doubt = replace(cause.doubt, closed_by=cause.doubt.closed_by or signature)


def _close_at_sources(batch: BatchResult, entries: Sequence[CauseGroup]) -> None:
    """Closes reviewed doubts on the curves and samples, so that a saved calibration keeps them."""
    causes = (cause.doubt for entry in entries for cause in entry.causes)
    closed = {identity(doubt): doubt.closed_by for doubt in causes if doubt.closed_by}
    lists = [*(curve.doubts for curve in batch.curves), *(s.doubts for s in batch.samples)]
    for doubts in lists if closed else ():
        for place, doubt in enumerate(doubts):
            doubts[place] = replace(doubt, closed_by=closed.get(identity(doubt), ""))
