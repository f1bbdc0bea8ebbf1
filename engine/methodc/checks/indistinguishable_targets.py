"""Two targets on one ion at one time, which would both be given the same peak."""

from collections.abc import Iterator

from methodc.checks import duplicate_pattern, odd_window
from methodc.checks.finding import Check, Finding, Subject
from methodc.checks.in_turn import in_turn
from methodc.checks.times import window_paths
from methodc.plan.isomers import IsomerGroup
from methodc.plan.targets import PeakTarget, SignalTarget

_SAME_S = 0.5


def _search(subject: Subject, blamed: frozenset[str]) -> Iterator[Finding]:
    latest: dict[object, SignalTarget] = {}
    for target in sorted(subject.method.targets, key=lambda target: target.at.expected_s):
        if target.name in blamed or not isinstance(target, PeakTarget | IsomerGroup):
            continue
        ions = frozenset(map(str, target.summed_ions))
        other, latest[ions] = latest.get(ions), target
        if other and target.at.expected_s - other.at.expected_s < _SAME_S:
            yield Finding(
                (*window_paths(target), other.name),
                f"`{target.name}` and `{other.name}` are both on {target.ions[0]} at the same time",
                "correct a time or an ion; if they coelute, declare one analyte, or `isomers`",
                related=(("the other", f"{other.name}.at"),),
            )


CHECK = Check(
    "indistinguishable-targets",
    "warning",
    in_turn(_search, odd_window.CHECK, duplicate_pattern.CHECK),
    needs_whole=True,
)
