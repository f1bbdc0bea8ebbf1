"""A labelled compound that is not expected beside its native."""

from collections.abc import Iterator

from methodc.checks import indistinguishable_targets
from methodc.checks.check import Check, Objection, Subject
from methodc.checks.in_turn import in_turn
from methodc.checks.labels import LABEL
from methodc.checks.times import minutes, window_paths
from methodc.plan.targets import PeakTarget

_DEUTERIUM = (20.0, 0.03)  # the most that a label moves a peak: in s, or as a share of its time
_CARBON = (10.0, 0.005)


def _search(subject: Subject, blamed: frozenset[str]) -> Iterator[Objection]:
    peaks = {t.name: t for t in subject.method.targets if isinstance(t, PeakTarget)}
    moved: set[str] = set()
    for name, labelled in peaks.items():
        label, native = LABEL.search(name), peaks.get(LABEL.sub("", name))
        if not label or not native or {name, native.name} & blamed:
            continue
        least, share = _DEUTERIUM if "d" in label[0].lower() else _CARBON
        gap = abs(labelled.at.expected_s - native.at.expected_s)
        indices = {t.at.index.name for t in (labelled, native) if t.at.index}
        if gap > max(least, share * native.at.expected_s) and not indices & moved:
            moved |= indices  # one wrong anchor moves every window of its index
            yield Objection(
                (*window_paths(labelled), native.name, *indices),
                f"`{name}` is expected {minutes(gap)} from `{native.name}`, its native",
                "a label moves a peak by seconds: correct one of the two times",
                related=(("the native", f"{native.name}.at"),),
            )


CHECK = Check(
    "far-from-native",
    "warning",
    in_turn(_search, indistinguishable_targets.CHECK),
    needs_whole=True,
)
