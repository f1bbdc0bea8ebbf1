"""Loads a compiled plan. Anybody can reseal one, so what the engine relies on is checked again."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from methodc import units
from methodc.checks.graphs import cycles
from methodc.chemistry import check_formula
from methodc.doubts.record import kinds
from methodc.errors import InputError
from methodc.language.hooks import language_hooks
from methodc.language.sizes import MOST_OF_A_KIND, MOST_TARGETS
from methodc.language.stored_expressions import StoredExpressions
from methodc.plan.acquisition import Ion, Mass
from methodc.plan.base import Amount, Frozen, Span
from methodc.plan.doubts import DoubtSetting
from methodc.plan.file import Plan, plan_from_json
from methodc.plan.method import Method
from methodc.plan.rules import Rule
from methodc.plan.targets import Identity, Retention, Target
from methodc.plan.totals import Input, Total
from methodc.rules.facts.scopes import RULE_SCOPES

_LARGEST_NUMBER = 1e60  # a method's numbers stop at 1e30, and units scale them


def load_plan(text: str, path: Path) -> Plan:
    """Reads a plan's JSON, and checks again what the engine relies on. Raises InputError."""
    plan = plan_from_json(text, path)
    method = plan.method

    @contextmanager
    def at(place: str) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            cause = f"this plan is not valid ({error}); compile the .meth file again"
            raise InputError(path, cause, place) from None

    with at("method"):
        _check_whole(method)
    expressions = StoredExpressions(method)
    for place, part in _parts(plan, ""):
        with at(place.removeprefix(".")):
            _check_value(part)
            if isinstance(part, Target):
                _check_target(part, method)
            elif isinstance(part, Rule):
                _need(part.each in RULE_SCOPES, f"a rule cannot be about each `{part.each}`")
                _need(set(part.over or ()) <= method.target.keys(), "it names an unknown target")
                for condition in filter(None, (part.when, part.require)):
                    expressions.check(condition, part.each, "truth")
                for shown in part.shows:
                    if shown.is_any:
                        expressions.check(shown, part.each, "truth")
                    else:
                        expressions.check_shown(shown, part.each)
                _need(not (part.identifies and part.rules_used()), "it cannot identify a peak")
            elif isinstance(part, DoubtSetting):
                _check_doubt(part)
            if isinstance(part, Total):
                expressions.check(part.value, "result", "number")
            for hooks in language_hooks():
                for flaw in hooks.flaws(part, method):
                    raise ValueError(flaw)
                for expression, scope in hooks.expressions(part):
                    expressions.check(expression, scope, "number")
    return plan


def _need(holds: object, cause: str) -> None:
    if not holds:
        raise ValueError(cause)


def _parts(value: object, place: str) -> Iterator[tuple[str, object]]:
    """Walks every model and number in a value, with its place, each after those inside it."""
    if isinstance(value, Frozen):
        for name in type(value).model_fields:
            if name != "origins":
                yield from _parts(getattr(value, name), f"{place}.{name}")
    elif isinstance(value, Mapping | tuple):
        for key, item in value.items() if isinstance(value, Mapping) else enumerate(value):
            yield from _parts(item, f"{place}.{key}")
    if isinstance(value, Frozen | float | int):
        yield place, value


def _check_whole(method: Method) -> None:
    _need(len(method.targets) <= MOST_TARGETS, f"it has more than {MOST_TARGETS} targets")
    for kind in ("rules", "levels", "groups", "totals", "inputs", "indices"):
        names = [block.name for block in getattr(method, kind)]
        _need(len(names) <= MOST_OF_A_KIND, f"it has more than {MOST_OF_A_KIND} {kind}")
        _need(len(set(names)) == len(names), f"two of its {kind} have one name")
    standards = {name: set(t.depends_on) for name, t in method.target.items()}
    for graph in (standards, {rule.name: rule.rules_used() for rule in method.rules}):
        if cycle := next(cycles(graph), None):
            raise ValueError(f"`{cycle[0]}` depends on itself")
    for symbol in method.reporting.units:
        units.unit(symbol)
    listed = sorted((t.name, name) for t in method.targets for name in t.member_names)
    _need(listed == sorted((m.group, m.name) for m in method.members), "its members do not match")
    for level in method.levels:
        for name, amount in level.amounts.items():
            target = method.target[name]
            is_like = target.response or units.are_alike(amount.unit, target.unit or "")
            _need(is_like and amount.value >= 0, f"`{name}` cannot be {amount} in a level")


def _check_value(part: object) -> None:
    match part:
        case float() | int():
            is_usable = not part or 1 / _LARGEST_NUMBER < abs(part) < _LARGEST_NUMBER
            _need(is_usable, "this number is beyond any use")
        case Amount() | Input():
            units.unit(part.unit)
        case Span():
            _need(part.low.to(part.high.unit) <= part.high.value, "a range ends before it starts")
        case Mass():
            _need(part.value <= 200_000, f"there is no ion at m/z {part.value:g}")
        case Ion():
            _need(part.mz or not part.precursor, "a transition has no product")
        case Retention():
            _need(part.start_s <= part.end_s, "a window ends before it starts")
        case Identity(formula=str(formula)):
            check_formula(formula)


def _check_doubt(setting: DoubtSetting) -> None:
    _need(setting.code in kinds(), f"there is no doubt with the code `{setting.code}`")
    kind, threshold = kinds()[setting.code], setting.threshold
    _need(not setting.level or kind.level != "withheld", "the level of this doubt is fixed")
    if threshold:
        ends = (threshold.low, threshold.high) if isinstance(threshold, Span) else (threshold,)
        _need(kind.threshold and all(end.unit == "%" for end in ends), "this is no threshold")


def _check_target(target: Target, method: Method) -> None:
    unit = units.unit(target.unit or "").symbol
    if target.amount:
        _need(target.amount.value > 0, "its amount is not above zero")
        is_like = target.response or target.estimate or units.are_alike(target.amount.unit, unit)
        _need(is_like, "its amount does not suit its unit")
    if target.spiked:
        per_volume = target.spiked.dimension.times(units.VOLUME, -1)
        suits = target.amount and target.amount.dimension == per_volume
        _need(suits and target.spiked.value > 0, "its spiked mass does not suit its amount")
    for least in filter(None, (target.detection_limit, target.reporting_limit)):
        _need(not unit or units.are_alike(least.unit, unit), "a limit does not suit its unit")
    for name in target.standards:
        _need(method.target[name].amount, f"its standard `{name}` has no amount")
    if target.response:
        _need(not method.target[target.response].response, "it borrows a borrowed response")
    for name, limit in target.limits.items():
        general = method.limits.get(name, limit)
        _need(type(limit) is type(general), f"its limit `{name}` is unlike the method's")
    if isinstance(target, Total):
        _need(target.over, "it has nothing to add up")
        _need(not any(isinstance(method.target[n], Total) for n in target.over), "it adds a total")
