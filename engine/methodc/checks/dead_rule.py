"""A rule whose outcome is settled before any data is read."""

from collections.abc import Iterator

from methodc.checks.check import Check, Objection, Subject
from methodc.checks.conditions import COMPARISONS, Reasoner, is_own_fact, limits_read
from methodc.plan.base import Amount, Span
from methodc.plan.expression import Expression
from methodc.plan.method import Method
from methodc.plan.rules import Rule

Limits = dict[str, Amount | Span]
_TEXT = "compare it with what the fact can be: r2 is at most 1, and a spread is never negative"
_JOINED = "look at each `and`, `or`, `<` and `>`; between two bounds, write x in low .. high"
_ABOUT_SURROGATES = ("is_surrogate", "is_native", "is_standard", "known", "name")


def variants(method: Method, rule: Rule) -> list[tuple[str, Limits]]:
    """Lists the sets of limits that a rule can meet, each with where it is written.

    The method's limits come first, then each different set of exceptions.
    """
    read = limits_read(rule)
    found: dict[object, tuple[str, Limits]] = {(): ("limits", {})}
    for target in method.target.values():
        if target.limits and (rule.over is None or target.name in rule.over):
            own = {name: target.limits[name] for name in read if name in target.limits}
            found.setdefault(tuple(own.items()), (f"{target.name}.limits", own))
    return list(found.values())


def blame(subject: Subject, written: str, node: Expression, owner: str) -> tuple[str, ...]:
    """Lists the paths to point at: the limit in one comparison, or else the condition.

    Those in the author's own file come first.
    """
    limits = [n.name for n in node.walk() if n.op == "limit" and node.op not in ("and", "or")]
    paths = (*(f"{place}.{name}" for place in (owner, "limits") for name in limits), written)
    return (*(path for path in paths if path in subject.own), *paths)


def _settled(subject: Subject, rule: Rule, owner: str, reasoner: Reasoner) -> Iterator[Objection]:
    for key, whole in (("when", rule.when), ("require", rule.require)):
        if whole is None or whole.op == "truth":  # `require = false` flags wherever `when` holds
            continue
        for node in reversed(list(whole.walk())):  # parts before what holds them
            is_joined = node.op in ("and", "or")
            if not (is_joined or node is whole or node.op in COMPARISONS or node.op == "in"):
                continue
            outcomes = reasoner.outcomes(node)
            # A part that is always true may be a bound that a limit of 0 switches off.
            is_harmless = outcomes == {True} and node.op != "or" and node is not rule.require
            if len(outcomes) == 2 or is_harmless:
                continue
            if node is not whole:
                what = f"has a part that is {'always' if True in outcomes else 'never'} true"
            elif key == "when":
                what = f"has a `when` that is {'always' if True in outcomes else 'never'} true"
            else:
                what = f"can never {'fail' if True in outcomes else 'pass'}"
            help = _JOINED if is_joined else _TEXT
            if not is_joined and len(node.args) == 2 and node.args[0] == node.args[1]:
                help = "both sides are the same: correct one of them"
            paths = blame(subject, f"{rule.name}.{key}", node, owner)
            yield Objection(paths, f"rule `{rule.name}` {what}", help)
    if rule.when and rule.require.op != "truth":
        broken = Expression(op="and", args=(rule.when, Expression(op="not", args=(rule.require,))))
        if reasoner.outcomes(broken) == {False}:
            message = f"rule `{rule.name}` applies only where it passes"
            yield Objection((f"{rule.name}.when",), message, "take the requirement out of `when`")


def _idle(subject: Subject, rule: Rule) -> Iterator[Objection]:
    if rule.over is None or f"{rule.name}.over" not in subject.own:
        return
    targets = [subject.method.target[name] for name in rule.over if name in subject.method.target]
    if rule.each in ("standard", "total"):
        targets = [t for t in targets if t.kind == rule.each]
    elif rule.each != "ion":
        targets = [t for t in targets if t.is_measured]
    if not targets:
        message = f"nothing in `over` has a {rule.each} for rule `{rule.name}` to look at"
        yield Objection((f"{rule.name}.over",), message, "correct `over` or `each`")


def _recovery_of_blanks(method: Method, rule: Rule) -> Iterator[Objection]:
    if rule.each != "result" or not rule.when:
        return
    if not any(is_own_fact(node, "recovery") for node in rule.require.walk()):
        return
    if any(node.op == "member" or node.name in _ABOUT_SURROGATES for node in rule.nodes()):
        return
    if any(method.target[name].amount for name in rule.over or () if name in method.target):
        return
    for fact in (n for n in rule.when.walk() if n.op == "fact" and n.name in ("type", "role")):
        blanks = (Expression(op="text", name=w) for w in ("blank", "method_blank", "solvent_blank"))
        is_blank = Expression(op="in", args=(fact, Expression(op="list", args=tuple(blanks))))
        other = Expression(op="and", args=(rule.when, Expression(op="not", args=(is_blank,))))
        if Reasoner(method).outcomes(other) == {False}:
            yield Objection(
                (f"{rule.name}.when",),
                f"rule `{rule.name}` asks for a recovery in blanks, to which nothing is added",
                "apply it to checks or spikes, or limit it to surrogates with `over`",
            )


def dead(subject: Subject, rule: Rule) -> Iterator[Objection]:
    """Finds the ways in which a rule is settled without data. The first is the one to report."""
    method = subject.method
    yield from _idle(subject, rule)
    for owner, limits in variants(method, rule):
        yield from _settled(subject, rule, owner, Reasoner(method, limits))
    yield from _recovery_of_blanks(method, rule)


def _run(subject: Subject) -> Iterator[Objection]:
    for rule in subject.method.rules:
        if finding := next(dead(subject, rule), None):
            yield finding


CHECK = Check("dead-rule", "warning", _run, needs_whole=True)
