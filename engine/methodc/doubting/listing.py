"""Lists each doubt once, at its cause, with the results that it reaches."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from methodc.doubting.policy import Policy
from methodc.doubts.record import LEVELS, Doubt, DoubtLevel
from methodc.results.batch import BatchResult, Result
from methodc.results.doubts import ListedDoubt, stamp_of

_LEAST_FOLDED = 4  # fewer are easier to act on one by one
CauseKey = tuple[str, str, str, str]


@dataclass
class Cause:
    """One doubt, whatever level it has where it arrives."""

    doubt: Doubt
    rows: list[tuple[Result, int]] = field(default_factory=list)  # with its place in their doubts

    @property
    def level(self) -> DoubtLevel:
        levels = [row.doubts[place].level for row, place in self.rows] or [self.doubt.level]
        return max(levels, key=LEVELS.index)


@dataclass
class CauseGroup:
    """The causes that are said in one line."""

    causes: list[Cause]
    sample: str
    analyte: str

    @property
    def results(self) -> list[Result]:
        return list({id(row): row for cause in self.causes for row, _ in cause.rows}.values())

    def stamp(self) -> str:
        """Gives a digest that changes with the doubt's numbers, or those of a result it reaches."""
        numbers = sorted(
            (row.sample, row.analyte, row.status, *map(_rounded, _numbers_of(row)))
            for row in self.results
        )
        return stamp_of((sorted(identity(cause.doubt) for cause in self.causes), numbers))


def identity(doubt: Doubt) -> CauseKey:
    return doubt.code, doubt.sample, doubt.analyte, _content(doubt)


def _content(doubt: Doubt) -> str:
    facts = [(name, _rounded(value)) for name, value in doubt.facts.items() if name != "allowed"]
    return repr((facts, [(cause.code, _content(cause)) for cause in doubt.causes]))


def _rounded(value: object) -> str:
    """Writes a value as text, with fewer digits than those in which two computers may differ."""
    if isinstance(value, list):
        return repr([_rounded(item) for item in value])
    return f"{value:.6g}" if isinstance(value, int | float) else str(value)


def _numbers_of(row: Result) -> tuple[float | None, ...]:
    area = row.measurement.area if row.measurement else None
    return area, row.concentration, row.result, row.reporting_limit


def entries_of(batch: BatchResult, general: Sequence[Doubt], policy: Policy) -> list[CauseGroup]:
    """Groups the batch's doubts by cause, but for the details that stay with single results."""
    causes: dict[CauseKey, Cause] = {}
    known: dict[int, Cause] = {}  # most rows share the very objects

    def cause_of(doubt: Doubt) -> Cause:
        if id(doubt) not in known:
            known[id(doubt)] = causes.setdefault(identity(doubt), Cause(doubt))
        return known[id(doubt)]

    of_samples = (doubt for sample in batch.samples for doubt in sample.doubts)
    of_curves = (doubt for curve in batch.curves for doubt in curve.doubts)
    for doubt in (*general, *of_samples, *of_curves):
        cause_of(doubt)
    for result in batch.results:
        for place, doubt in enumerate(result.doubts):
            if doubt.level != "info" or _level_setting(doubt, policy):
                cause_of(doubt).rows.append((result, place))
    return list(_folded(causes.values()))


def _level_setting(doubt: Doubt, policy: Policy) -> str:
    """Names the method's block that gave a doubt its level, or gives "".

    What a method waves through is listed too.
    """
    block = policy.setting(doubt.code, doubt.analyte, "level")
    return block.name if block and not policy.is_within(doubt, doubt.analyte) else ""


def _folded(causes: Iterable[Cause]) -> Iterator[CauseGroup]:
    """Groups the causes with the very same words about many targets or samples, to be said once."""
    alike = defaultdict(list)
    for cause in causes:
        doubt = cause.doubt
        alike[doubt.code, cause.level, _content(doubt), doubt.closed_by].append(cause)
    for group in alike.values():
        by_sample, by_target = defaultdict(list), defaultdict(list)
        for cause in group:
            by_sample[cause.doubt.sample].append(cause)
            by_target[cause.doubt.analyte].append(cause)
        is_by_sample = len(by_sample) <= len(by_target)
        for name, some in (by_sample if is_by_sample else by_target).items():
            if len(some) >= _LEAST_FOLDED:
                yield CauseGroup(some, name if is_by_sample else "", "" if is_by_sample else name)
            else:
                yield from (CauseGroup([c], c.doubt.sample, c.doubt.analyte) for c in some)


def listed(
    entries: Sequence[CauseGroup], stamps: Sequence[str], policy: Policy
) -> list[ListedDoubt]:
    """Makes the batch's list of doubts, with the open ones first.

    Those about the inputs lead, since they cause others.
    """
    found = []
    for entry, stamp in zip(entries, stamps, strict=True):
        first, doubts = entry.causes[0], [cause.doubt for cause in entry.causes]
        signatures = dict.fromkeys(doubt.closed_by for doubt in doubts)
        doubt = replace(
            first.doubt,
            level=first.level,
            sample=entry.sample,
            analyte=entry.analyte,
            closed_by="; ".join(signatures) if all(signatures) else "",
        )
        differs = any(each.sample != entry.sample for each in doubts)
        among = [each.sample if differs else each.analyte for each in doubts] * bool(doubts[1:])
        setting = _level_setting(first.doubt, policy)
        found.append(ListedDoubt(doubt, len(entry.results), stamp, among, setting))
    return sorted(found, key=_urgency)


def _urgency(listed: ListedDoubt) -> tuple[bool, bool, int]:
    return not listed.doubt.is_open, bool(listed.place), -LEVELS.index(listed.doubt.level)


def link_rows(entries: Sequence[CauseGroup], stamps: Sequence[str]) -> None:
    """Gives the rows their doubts' stamps. Of a doubt about the batch, they keep only the code."""
    for entry, stamp in zip(entries, stamps, strict=True):
        for cause in entry.causes:
            last = linked = None  # most rows share the very object
            for row, place in cause.rows:
                if linked is None or row.doubts[place] is not last:
                    last = row.doubts[place]
                    linked = replace(last, stamp=stamp)
                    if not (last.sample or last.analyte):
                        linked = replace(linked, facts={}, causes=[])
                row.doubts[place] = linked
