"""Fewer levels than a curve's model, or a rule on it, needs."""

from collections import defaultdict
from collections.abc import Iterator

from methodc.checks.check import Check, Objection, Subject
from methodc.checks.conditions import Reasoner, limits_read
from methodc.checks.ladders import ladders, named
from methodc.checks.suspect_level import level_slips
from methodc.plan.method import Method
from methodc.plan.rules import Rule
from methodc.plan.targets import Member, Target
from methodc.wording import counted


def _breaks(method: Method, rule: Rule, target: Target, count: int) -> bool:
    assert target.calibration
    free = Reasoner(method, target.limits)
    bound = Reasoner(method, target.limits, target, most_levels=count)
    applies = rule.when is None or bound.outcomes(rule.when) == {True}
    return applies and True in free.outcomes(rule.require) - bound.outcomes(rule.require)


def _run(subject: Subject) -> Iterator[Objection]:
    method = subject.method
    if level_slips(method):
        return
    short: dict[tuple[str, int, int], list[str]] = defaultdict(list)
    curves: list[tuple[Target, int]] = []
    for name, rungs in ladders(method).items():
        target = method.target[name]
        if not target.calibration or target.amount or isinstance(target, Member):
            continue
        powers = target.calibration.powers
        count = len({rung.size for rung in rungs if rung.size or 0 in powers})
        if 0 < count < len(powers):
            short[target.calibration.model, len(powers), count].append(name)
        elif count:
            curves.append((target, len(rungs)))
    for (model, needed, count), names in short.items():
        yield Objection(
            (f"{names[0]}.calibration.model", names[0]),
            f"a {model} curve needs {needed} levels, but has {count} for {named(names)}",
            "add levels, or choose a simpler model",
        )
    for rule in (r for r in method.rules if r.each == "calibration" and not short):
        if not any(n.op == "fact" and n.name in ("points", "levels") for n in rule.require.walk()):
            continue
        read, verdicts, failing = limits_read(rule), {}, []
        sets = [node.names for node in rule.nodes() if node.op == "member"]
        for target, count in curves:
            if rule.over is None or target.name in rule.over:
                own = tuple(target.limits.get(name) for name in read)
                case = (count, target.calibration, own, tuple(target.name in s for s in sets))
                if case not in verdicts:
                    verdicts[case] = _breaks(method, rule, target, count)
                failing += [(target.name, count)] * verdicts[case]
        if failing:
            count = min(count for _, count in failing)
            names = [name for name, own_count in failing if own_count == count]
            paths = (f"{rule.name}.require", *(level.name for level in method.levels))
            yield Objection(
                (*(path for path in paths if path in subject.own), *paths),
                f"rule `{rule.name}` asks for more than the {counted(count, 'level')}"
                f" of {named(names)}",
                "add levels or lower the limit; if repeat injections give the points, waive this",
            )
            return


CHECK = Check("too-few-levels", "warning", _run, needs_whole=True)
