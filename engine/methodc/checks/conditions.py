"""Which outcomes a condition can have, with no data.

A quantity that is compared with constants is tried at, between and beyond them, inside its known
range. Any other comparison is tried as true and as false. So an outcome may be found that no batch
gives, but none is missed.
"""

import math
import operator
from collections.abc import Callable, Hashable, Mapping, Sequence
from itertools import pairwise, product
from typing import Any

from methodc import units
from methodc.checks.ladders import size_of
from methodc.plan.base import Amount, Span
from methodc.plan.expression import Expression
from methodc.plan.method import Method
from methodc.plan.rules import Rule
from methodc.plan.targets import Target

Interval = tuple[float, float]
Test = Callable[[Sequence[Any]], bool]  # of a case: one value for each unknown
COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
}
MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}
_ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
_ANY, _POSITIVE, _SHARE = (-math.inf, math.inf), (0.0, math.inf), (0.0, 1.0)
_RANGES: dict[str, Interval] = {
    "r2": (-math.inf, 1.0),
    **dict.fromkeys(("moisture", "fit_probability", "confirmed_share"), _SHARE),
    **dict.fromkeys(("rejected_share", "too_weak_share"), _SHARE),
    **dict.fromkeys(("rsd", "rse", "rpd", "points", "levels", "scans", "width"), _POSITIVE),
    **dict.fromkeys(("rt", "tailing", "valley", "signal_to_noise", "dilution"), _POSITIVE),
    **dict.fromkeys(("lowest", "highest", "expected", "uncertainty", "lack_of_fit"), _POSITIVE),
    **dict.fromkeys(("detection_limit", "reporting_limit", "amplification"), _POSITIVE),
    **dict.fromkeys(("scan_ratio_rsd", "level_ratio_rsd", "peak_count", "components"), _POSITIVE),
}
_MOST_CASES = 2000
_OTHER = "\0"  # a text that the condition does not mention


def limits_read(rule: Rule) -> list[str]:
    return sorted({node.name for node in rule.nodes() if node.op == "limit"})


def is_own_fact(node: Expression, *names: str) -> bool:
    return node.op == "fact" and node.name in names and node.args[0].op == "self"


class Reasoner:
    """With a `target`, conditions are about its calibration, of at most `most_levels`."""

    def __init__(
        self,
        method: Method,
        limits: Mapping[str, Amount | Span] | None = None,
        target: Target | None = None,
        most_levels: float = math.inf,
    ) -> None:
        self._limits = {**method.limits, **(limits or {})}
        self._target, self._most_levels = target, most_levels
        self._unknowns: dict[Hashable, int] = {}
        self._values: dict[int, set[Any]] = {}
        self._ranges: dict[int, Interval] = {}

    def outcomes(self, condition: Expression) -> set[bool]:
        self._unknowns, self._values, self._ranges = {}, {}, {}
        test = self._test(condition)
        trials = [self._trials(key) for key in self._unknowns.values()]
        if math.prod(map(len, trials)) > _MOST_CASES:
            return {True, False}
        found: set[bool] = set()
        for case in product(*trials):
            found.add(test(case))
            if len(found) == 2:
                break
        return found

    def constant(self, node: Expression) -> float | None:
        """Works out an expression that needs no data, in base units (100 % is 1). Else None."""
        amount = self._limits.get(node.name) if node.op == "limit" else node.amount
        if isinstance(amount, Amount):
            return size_of(amount)
        if node.op == "negate" and (value := self.constant(node.args[0])) is not None:
            return -value
        if node.op in _ARITHMETIC:
            left, right = map(self.constant, node.args)
            if left is not None and right is not None and (right or node.op != "/"):
                return units.tidy(_ARITHMETIC[node.op](left, right))
        if node.op == "/" and node.args[0] == node.args[1]:
            return 1.0
        return None

    def bounds(self, node: Expression) -> Interval | None:
        if node.op == "limit" and isinstance(span := self._limits.get(node.name), Span):
            return size_of(span.low), size_of(span.high)
        if node.op in ("..", "±"):
            first, second = map(self.constant, node.args)
            if first is not None and second is not None:
                half = second * abs(first) if node.name == "%" else second
                return (first, second) if node.op == ".." else (first - half, first + half)
        return None

    def _range(self, node: Expression) -> Interval:
        if is_own_fact(node, "points", "levels"):
            return 0, self._most_levels
        if node.op == "fact":
            return _RANGES.get(node.name, _ANY)
        if node.op == "mz" or (node.op, node.name) == ("over", "share"):
            return _SHARE
        if (node.op, node.name) in (("call", "abs"), ("call", "sqrt"), ("over", "count")):
            return _POSITIVE
        if node.op in ("*", "/", "+") and all(self._range(a)[0] >= 0 for a in node.args):
            return _POSITIVE
        return _ANY

    def _key(self, unknown: Hashable) -> int:
        """Gives an unknown its place in a case. Hashing an expression for every case is slow."""
        return self._unknowns.setdefault(unknown, len(self._unknowns))

    def _trials(self, key: int) -> list[Any]:
        if key not in self._ranges:
            return list(self._values[key])
        low, high = self._ranges[key]
        marks = sorted({low, high, *(x for x in self._values[key] if low <= x <= high)})
        return [*marks, *((a + b) / 2 for a, b in pairwise(marks) if math.isfinite(a + b))]

    def _number(self, node: Expression, against: Expression, *marks: float) -> int:
        # A result may be compared with mg/kg and with ug/L, which are not on one scale.
        read = (self._limits.get(n.name) if n.op == "limit" else n.amount for n in against.walk())
        ends = (a.high if isinstance(a, Span) else a for a in read if a)
        key = self._key((node, frozenset(end.dimension for end in ends) - {units.NONE}))
        self._values.setdefault(key, set()).update(marks)
        self._ranges[key] = self._range(node)
        return key

    def _text(self, node: Expression, words: set[str]) -> Test:
        if self._target and self._target.calibration and is_own_fact(node, "model"):
            return _always(self._target.calibration.model in words)
        key = self._key(node)
        self._values.setdefault(key, {_OTHER}).update(words)
        return lambda case: case[key] in words

    def _test(self, node: Expression) -> Test:
        if node.op == "truth":
            return _always(node.name == "true")
        if self._target and is_own_fact(node, "from_check"):  # it has the levels' curve too
            return _always(False)
        if node.op in ("and", "or", "not") or (node.op, node.name) == ("call", "if"):
            parts = [self._test(argument) for argument in node.args]
            if node.op == "not":
                return lambda case: not parts[0](case)
            if node.op == "call":
                return lambda case: parts[1 if parts[0](case) else 2](case)
            join = all if node.op == "and" else any
            return lambda case: join(part(case) for part in parts)
        if self._target and node.op == "member":
            return _always(self._target.name in node.names)
        if self._target and node.name in ("is_native", "is_standard", "is_surrogate"):
            return _always(node.name == "is_native")
        if test := self._within(node) if node.op == "in" else self._comparison(node):
            return test
        key = self._key(node)
        self._values[key] = {True, False}
        return lambda case: bool(case[key])

    def _within(self, node: Expression) -> Test | None:
        left, right = node.args
        if right.op == "list" and all(item.op == "text" for item in right.args):
            return self._text(left, {item.name for item in right.args})
        if bounds := self.bounds(right):
            key, (low, high) = self._number(left, right, *bounds), bounds
            return lambda case: bool(low <= case[key] <= high)
        return None

    def _comparison(self, node: Expression) -> Test | None:
        if node.op not in COMPARISONS:
            return None
        (left, right), op = node.args, str(node.op)
        if left == right:
            return _always(COMPARISONS[op](0, 0))
        if left.op == "text" or self.constant(right) is None:
            left, right, op = (
                (left, right, op) if right.op == "text" else (right, left, MIRRORED[op])
            )
        if right.op == "text":
            equal = self._text(left, {right.name})
            return lambda case: equal(case) == (op == "==")
        if (mark := self.constant(right)) is None:
            return None
        if (fixed := self.constant(left)) is not None:
            # A limit against a number is a switch that another method may set otherwise.
            is_switch = any(part.op == "limit" for part in node.walk())
            return None if is_switch else _always(COMPARISONS[op](fixed, mark))
        key = self._number(left, right, mark)
        return lambda case: COMPARISONS[op](case[key], mark)


def _always(outcome: bool) -> Test:
    return lambda _: outcome
