"""A level that does not fit among its fellows: a slip of a digit, a unit or a copied line."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise

from methodc.checks.check import Check, Objection, Subject
from methodc.checks.impossible_amount import is_impossible
from methodc.checks.ladders import Rung, ladders, size_of
from methodc.plan.method import Method

_MEANT_AS_ZERO = re.compile(r"zero|blank|blk|(?<![\d_])0+$|_0+$", re.IGNORECASE)
_FAR = 100  # no calibration steps so far, when its other steps are ten times smaller
_HELP = "compare its number and unit with the solution's record"
Ladders = dict[str, list[Rung]]
Slip = tuple[str, Objection]  # the level, and what is wrong with it


@lru_cache(maxsize=1024)  # every target asks about the same few levels
def _numbered(level: str) -> tuple[str, float] | None:
    """Splits a level's name into its series and its number. None if it ends in no number.

    `L20` is 20 of the series `L`; `CS0_2` is 0.2 of `CS`; `G1_20` is 20 of `G1_`.
    """
    if match := re.fullmatch(r"(\D*)0[_p](\d+)", level):
        return match[1], float(f"0.{match[2]}")
    if match := re.fullmatch(r"(.*?)(\d+(?:p\d+)?)", level):
        return match[1], float(match[2].replace("p", "."))
    return None


def _series(rungs: Sequence[Rung]) -> Iterator[list[tuple[float, Rung]]]:
    by_stem = defaultdict(list)
    for rung in rungs:
        if rung.size and (parts := _numbered(rung.level)):
            by_stem[parts[0]].append((parts[1], rung))
    return (sorted(found, key=lambda pair: pair[0]) for found in by_stem.values())


def _odd_one(ratios: Sequence[float], least: int) -> int | None:
    """The place of the one ratio that differs, if at least `least` others agree."""
    for usual in ratios[:2]:
        odd = [i for i, ratio in enumerate(ratios) if abs(ratio / usual - 1) > 0.15]
        if len(odd) == 1 and len(ratios) > least:
            rest = [ratio for i, ratio in enumerate(ratios) if i != odd[0]]
            return odd[0] if max(rest) < 1.02 * min(rest) else None
    return None


def _slip(target: str, rung: Rung, why: str) -> Slip:
    message = f"level `{rung.level}` has {rung.amount}, {why}"
    return rung.level, Objection((f"{rung.level}.{target}",), message, _HELP)


def _zeros(method: Method) -> Iterator[Slip]:
    for level in method.levels:
        is_meant = _MEANT_AS_ZERO.search(level.name) or _MEANT_AS_ZERO.search(level.label)
        if level.amounts and not is_meant and not any(a.value for a in level.amounts.values()):
            target, amount = next(iter(level.amounts.items()))
            yield _slip(target, Rung(level.name, amount, 0), "but is not named as a zero or blank")


def _misnamed(found: Ladders) -> Iterator[Slip]:
    for target, rungs in found.items():
        for series in _series(rungs):
            # L1, L2, L3 only count the levels.
            if series[-1][0] > len(series) + 3 and series[0][0]:
                least = 2 if sum(n == rung.amount.value for n, rung in series) > 1 else 3
                odd = _odd_one([rung.size / number for number, rung in series], least)
                if odd is not None:
                    number, other = series[odd - 1]
                    value = other.amount.value * series[odd][0] / number
                    why = f"but its name suggests {value:g} {other.amount.unit}"
                    yield _slip(target, series[odd][1], why)


def _twins(method: Method) -> Iterator[Slip]:
    """Finds levels that have the same amounts as an earlier one of their series.

    Only within a series: a check standard is often a calibration level under another name.
    """
    first: dict[object, str] = {}
    for level in method.levels:
        if level.amounts and (parts := _numbered(level.name)):
            sizes = tuple((name, size_of(amount)) for name, amount in level.amounts.items())
            if (twin := first.setdefault((parts[0], sizes), level.name)) != level.name:
                target, amount = next(iter(level.amounts.items()))
                yield _slip(target, Rung(level.name, amount, 0), f"and is the same as `{twin}`")


def _out_of_order(found: Ladders) -> Iterator[Slip]:
    for target, rungs in found.items():
        for series in (s for s in _series(rungs) if len(s) >= 4):
            steps = [rung for _, rung in series]
            if _is_ordered(steps):
                continue
            culprits = [r for r in steps if _is_ordered([o for o in steps if o is not r])]
            if culprits:
                usual = Counter(r.amount.unit for r in steps)
                culprit = min(culprits, key=lambda r: usual[r.amount.unit])
                yield _slip(target, culprit, "which is out of order with the levels beside it")


def _is_ordered(rungs: Sequence[Rung]) -> bool:
    sizes = [rung.size for rung in rungs]
    return sizes in (sorted(sizes), sorted(sizes, reverse=True))


def _far_off(found: Ladders) -> Iterator[Slip]:
    for target, rungs in found.items():
        steps = sorted({r.size: r for r in rungs if r.size}.values(), key=lambda r: r.size)
        gaps = [high.size / low.size for low, high in pairwise(steps)]
        if len(gaps) > 1:
            for rung, gap, rest in (
                (steps[0], gaps[0], gaps[1:]),
                (steps[-1], gaps[-1], gaps[:-1]),
            ):
                if gap >= max(_FAR, 10 * max(rest)):
                    yield _slip(target, rung, f"a factor of {gap:.0f} from the nearest other level")


def _out_of_proportion(found: Ladders) -> Iterator[Slip]:
    """Finds a level at which a target breaks its ratio to the other targets.

    Levels are diluted from one stock, so two targets keep their ratio.
    """
    kinds: dict[tuple[tuple[str, float], ...], list[str]] = defaultdict(list)
    for target, rungs in found.items():
        kinds[tuple((r.level, r.size) for r in rungs if r.size)].append(target)
    by_count = sorted(kinds, key=lambda kind: (-len(kind), -len(kinds[kind])))
    for kind in by_count[1:]:
        usual, target = dict(by_count[0]), kinds[kind][0]
        for series in _series(found[target]):
            rungs = [rung for _, rung in series if rung.level in usual]
            odd = _odd_one([rung.size / usual[rung.level] for rung in rungs], 4)
            if odd is not None:
                why = f"out of the proportion to `{kinds[by_count[0]][0]}` that the others keep"
                yield _slip(target, rungs[odd], why)


def _odd_unit(method: Method, found: Ladders) -> Iterator[Slip]:
    """Finds an amount that is far from the rest of its level, and alone in its unit.

    This is for a target with one level, which has no ladder to be compared with.
    """
    for level in method.levels:
        amounts = {name: a for name, a in level.amounts.items() if a.value}
        written = Counter(amount.unit for amount in set(amounts.values()))
        if len(written) != 2 or min(written.values()) > 1 or max(written.values()) < 3:
            continue
        (usual, _), (rare, _) = written.most_common()
        target, amount = next(item for item in amounts.items() if item[1].unit == rare)
        others = [a for a in amounts.values() if a.unit == usual]
        if len(found[target]) == 1 and amount.dimension == others[0].dimension:
            sizes, size = [size_of(a) for a in others], size_of(amount)
            if not min(sizes) / 10 < size < max(sizes) * 10:
                why = f"far from the rest of it, which is in {usual}"
                yield _slip(target, Rung(level.name, amount, size), why)


def level_slips(method: Method) -> list[Objection]:
    """Lists the slips of the first test that finds any, since one slip upsets several tests."""
    if any(is_impossible(a) for level in method.levels for a in level.amounts.values()):
        return []
    found = ladders(method)
    for test in (
        _zeros(method),
        _misnamed(found),
        _twins(method),
        _out_of_order(found),
        _far_off(found),
        _out_of_proportion(found),
        _odd_unit(method, found),
    ):
        if slips := dict(reversed(list(test))):
            return list(slips.values())
    return []


def _run(subject: Subject) -> list[Objection]:
    return level_slips(subject.method)


CHECK = Check("suspect-level", "warning", _run, needs_whole=True)
