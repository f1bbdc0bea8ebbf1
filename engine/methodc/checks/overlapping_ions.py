"""Two ions of one list whose mass windows take in the same signal."""

from collections.abc import Iterator
from itertools import combinations

from methodc.checks import wrong_ion_form
from methodc.checks.check import Check, Objection
from methodc.checks.in_turn import in_turn
from methodc.checks.ion_lists import IonList, each_list
from methodc.plan.acquisition import Ion, Mass, MassTolerance


def _overlap(a: Mass | None, b: Mass | None, tolerance: MassTolerance) -> bool:
    if a is None or b is None:
        return a is b
    lows, highs = zip(a.window(tolerance), b.window(tolerance), strict=True)
    return bool(max(lows) < min(highs) - 1e-9)


def overlap(a: Ion, b: Ion, tolerance: MassTolerance) -> bool:
    """Says whether two ions take in some of the same signal."""
    return _overlap(a.mz, b.mz, tolerance) and _overlap(a.precursor, b.precursor, tolerance)


def _judge(each: IonList) -> Iterator[Objection]:
    for a, b in combinations(each.ions, 2):
        if overlap(a, b, each.tolerance):
            message = f"the mass windows of {a} and {b} overlap, so they are not two ions"
            yield Objection(each.paths, message, "correct or remove one, or narrow the `tolerance`")


CHECK = Check("overlapping-ions", "warning", in_turn(each_list(_judge), wrong_ion_form.CHECK))
