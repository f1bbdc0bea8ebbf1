"""A requirement that can pass and fail, but not as a chemist would mean it to."""

import re
from collections.abc import Iterator

from methodc.checks.check import Check, Objection, Subject
from methodc.checks.conditions import MIRRORED, Reasoner
from methodc.checks.dead_rule import blame, dead, variants
from methodc.plan.expression import Expression
from methodc.plan.rules import Rule

_SPREAD = re.compile(r"(.*_)?(rsd|rse|rpd)")
_LESS_IS_BETTER = ("valley", "lack_of_fit", "amplification")
_MORE_IS_BETTER = ("r2", "points", "levels", "signal_to_noise", "scans")
# Not QC limits: a limit outside these has lost or gained a digit, or is a fraction with a % sign.
_LEAST_R2, _SANE_SPREAD, _SANE_TOP_RECOVERY = 0.5, (0.005, 1.0), (0.2, 5.0)


def _demands(node: Expression) -> Iterator[Expression]:
    """Lists the parts of a condition that must hold.

    One beside `or` may be an exemption, and so face the other way.
    """
    if node.op == "and":
        for part in node.args:
            yield from _demands(part)
    elif node.op == "or" and node.args[0].op == "not" and node.args[0].args[0].name == "detected":
        yield from _demands(node.args[1])
    else:
        yield node


def _wanted(fact: Expression, bound: Expression) -> str | None:
    """Says which way a comparison of this fact should face: "<", ">", or None if not known."""
    words = bound.name.lower().split("_") if bound.op == "limit" else []
    if fact.op == "fact" and (_SPREAD.fullmatch(fact.name) or fact.name in _LESS_IS_BETTER):
        return None if "min" in words else "<"
    if fact.op == "fact" and fact.name in _MORE_IS_BETTER:
        return None if "max" in words else ">"
    if fact.name == "concentration" and (bound.op, bound.name) == ("fact", "highest"):
        return "<"
    return None


def _reversed(rule: Rule) -> Iterator[Objection]:
    sides: list[tuple[Expression, Expression, str]] = []
    for node in _demands(rule.require):
        if node.op in ("<", "<=", ">", ">="):
            left, right = node.args
            sides += [(left, right, node.op), (right, left, MIRRORED[node.op])]
    sides = [s for s in sides if s[1].op in ("number", "limit") or s[1].name == "highest"]
    for fact, bound, op in sides:
        wanted = _wanted(fact, bound)
        is_band = any(other == fact and way[0] == wanted for other, _, way in sides)
        if wanted and op[0] != wanted and not is_band:
            size = "large" if wanted == "<" else "small"
            yield Objection(
                (f"{rule.name}.require",),
                f"rule `{rule.name}` passes only when `{fact.name}` is {size}",
                f"`require` says what is good: write {fact.name} {MIRRORED[op]} ...",
            )


def _lopsided(rule: Rule) -> Iterator[Objection]:
    """Finds proportions like a / b != b / c, as eq 15 of Zeng, Chou and Yu is misprinted."""
    for node in rule.require.walk():
        if node.op in ("==", "!=") and all(side.op == "/" for side in node.args):
            (a, b), (c, d) = (side.args for side in node.args)
            if any(x == y and x.op != "number" for x, y in ((b, c), (a, d))):
                yield Objection(
                    (f"{rule.name}.require",),
                    f"rule `{rule.name}` has one term above one ratio and below the other",
                    "a proportion has four terms; for isomers, write require = distinct_ratios",
                )


def _facts(node: Expression) -> set[str]:
    return {part.name for part in node.walk() if part.op == "fact"} - {"sample"}


def _loosened(rule: Rule) -> Iterator[Objection]:
    for key, node in (("when", rule.when), ("require", rule.require)):
        if node is None or node.op != "or":
            continue
        for one, other in (node.args, node.args[::-1]):
            if key == "when":
                is_odd = _facts(one) == {"type"} and _facts(other) in ({"detected"}, {"status"})
            else:
                is_count = one.op in (">", ">=") and _facts(one) in ({"points"}, {"levels"})
                is_odd = is_count and _facts(other) in ({"rsd"}, {"rse"}, {"r2"})
            if is_odd:
                (first,), (second,) = map(_facts, node.args)
                yield Objection(
                    (f"{rule.name}.{key}",),
                    f"with `or`, either `{first}` or `{second}` is enough for rule `{rule.name}`",
                    "write `and` if both must hold",
                )


def _absurd(node: Expression, reasoner: Reasoner) -> str | None:
    if node.op not in ("in", "<", "<=", ">", ">=") or node.args[0].op != "fact":
        return None
    name = node.args[0].name
    if node.op == "in":
        bounds = reasoner.bounds(node.args[1])
        low, high = _SANE_TOP_RECOVERY
        if (
            bounds
            and name.endswith("recovery")
            and not (low <= bounds[1] <= high and bounds[0] <= 1)
        ):
            return f"{100 * bounds[0]:g} .. {100 * bounds[1]:g} %"
    elif (value := reasoner.constant(node.args[1])) is not None:
        if name == "r2" and value < _LEAST_R2:
            return f"{value:g}"
        if _SPREAD.fullmatch(name) and value and not _SANE_SPREAD[0] <= value <= _SANE_SPREAD[1]:
            return f"{100 * value:g} %"
    return None


def _suspects(subject: Subject, rule: Rule) -> Iterator[Objection]:
    yield from _reversed(rule)
    yield from _lopsided(rule)
    yield from _loosened(rule)
    negated = [node.args[0] for node in rule.require.walk() if node.op == "not"]
    for owner, limits in variants(subject.method, rule):
        reasoner = Reasoner(subject.method, limits)
        for node in (n for n in rule.require.walk() if n not in negated):
            if value := _absurd(node, reasoner):
                yield Objection(
                    blame(subject, f"{rule.name}.require", node, owner),
                    f"{value} is an unlikely limit for `{node.args[0].name}`",
                    "look for a lost or doubled digit, or a fraction written as a percentage",
                )


def _run(subject: Subject) -> Iterator[Objection]:
    for rule in subject.method.rules:
        if (finding := next(_suspects(subject, rule), None)) and not any(dead(subject, rule)):
            yield finding


CHECK = Check("suspect-requirement", "warning", _run, needs_whole=True)
