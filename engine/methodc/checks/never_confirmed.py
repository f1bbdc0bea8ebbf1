"""A target that must have more agreeing ions than it has ions to judge."""

from collections.abc import Iterator

from methodc.checks.check import Check, Objection, Subject
from methodc.checks.lacks import ratios_of
from methodc.checks.ladders import named
from methodc.plan.targets import PeakTarget
from methodc.wording import counted


def _run(subject: Subject) -> Iterator[Objection]:
    lines = (s for s in subject.settings if (s.block, s.key) == ("confirmation", "min_ions"))
    written_at = {name: line.path for line in lines for name in line.targets}
    short: dict[tuple[str, int], list[PeakTarget]] = {}
    for target in subject.method.targets:
        if isinstance(target, PeakTarget):
            needed, ions = target.confirmation.min_ions, f"{target.name}.ions"
            if isinstance(needed, int) and needed > ratios_of(target):
                path = written_at.get(target.name) or (ions if ions in subject.own else "")
                short.setdefault((path, needed), []).append(target)
    for (path, needed), targets in short.items():
        counts = set(map(ratios_of, targets))
        has = "at most " * (len(counts) > 1) + counted(max(counts), "confirming ion")
        yield Objection(
            (path or f"{targets[0].name}.confirmation.min_ions",),
            f"{named(t.name for t in targets)} can never be confirmed: `min_ions` is {needed},"
            f" with {has if max(counts) else 'no confirming ion'} to judge",
            "add ions with their abundances, as in ions = 178(100), 176(20), or lower `min_ions`",
        )


CHECK = Check("never-confirmed", "warning", _run, needs_whole=True)
