"""Says what a target lacks for a setting to have an effect on it."""

from collections.abc import Iterator
from functools import cached_property

from methodc.checks.check import Setting, Subject
from methodc.checks.hooks import Lack, check_hooks
from methodc.checks.missing_standard import without_standard
from methodc.plan.expression import Expression
from methodc.plan.targets import PeakTarget, SignalTarget, Target
from methodc.plan.totals import Total
from methodc.rules.facts.scopes import SCOPES

NO_LEVELS = Lack(
    "the method has no levels, so it gives only areas",
    "add the calibration solutions, such as level L1 { all = 1 ug/mL }, or remove this",
)
_REFERENCE = Lack(
    "a standard with no `against` gets no result of its own",
    "move it to the analytes, or remove it",
)
_STANDARD = Lack("a standard always has an average response factor", "remove it")
_BORROWED = Lack("the response is borrowed", "set it on the target that lends it, or remove it")
_ESTIMATED = Lack("the response comes from a model", "remove it, or remove `response`")
_AVERAGE_RF = Lack("the model is `average_rf`", "remove it, or add model = linear")
_ONE_ION = Lack("there is only one ion", "add the other ions to `ions`, or remove this")
_NO_RATIO = Lack(
    "no ion has an abundance to be judged by",
    "give the abundances, as in ions = 178(100), 176(20), or remove this",
)
_NO_STANDARD = Lack("there is no internal standard to follow", "add `against`, or remove this")
_INDEXED = Lack("a window in an index follows its anchors", "remove it")
_NO_AMOUNT = Lack(
    "there is no `amount`", "add the amount that each sample is given, or remove this"
)
_AS_ZERO = Lack("non-detects count as zero", "remove it, or write non_detects = half_limit")
_NOT_READ = Lack(
    "no rule reads this limit there", "check the rule's `each` and `over`, or remove this"
)
_OF_RESULTS = ("detection_limit", "reporting_limit")
_AS_AVERAGE_RF = ("1/x^2", "1/x2", "forced")  # the regression that it equals


def ratios_of(target: PeakTarget) -> int:
    """Counts the confirming ions that have a ratio to be judged by."""
    return sum(ion.ratio_to(target.ions[0]) is not None for ion in target.ions[1:])


class Lacks:
    """Gives None where a setting has an effect, and where another check names the cause."""

    def __init__(self, subject: Subject) -> None:
        self._subject, self._method = subject, subject.method
        self.hooks = check_hooks(subject)

    def of(self, setting: Setting, target: Target) -> Lack | None:
        match setting.block, setting.key:
            case "calibration", _:
                return self._for_curve(setting, target)
            case "confirmation", _ if isinstance(target, PeakTarget):
                return self._for_confirming(setting, target)
            case "uncertainty", _:
                return self.for_result(target)
            case "limits", name:
                return None if self._reads_limit(name, target) else _NOT_READ
            case "integration", "follow_drift" if isinstance(target, SignalTarget):
                return self._for_drift(target)
            case "", _:
                return self._for_own_key(setting, target)
        return None

    def for_result(self, target: Target) -> Lack | None:
        """Says why a target never gets a concentration."""
        if not target.is_measured:
            return _REFERENCE
        if self._method.levels or not target.needs_levels:
            return None  # one that the levels leave out is an `uncalibrated-analyte`
        return NO_LEVELS

    def _for_curve(self, setting: Setting, target: Target) -> Lack | None:
        shapes_curve = setting.key in ("model", "weight", "origin")
        if target.response:
            return self.for_result(target) or _BORROWED
        if target.is_estimated:
            return _ESTIMATED
        if lack := self.for_result(target):
            return lack
        if not shapes_curve or setting.word in ("average_rf", *_AS_AVERAGE_RF):
            return None
        if target.kind == "standard":
            return _STANDARD
        return _AVERAGE_RF if target.calibration and target.calibration.terms == 1 else None

    def _for_confirming(self, setting: Setting, target: PeakTarget) -> Lack | None:
        if ratios_of(target):
            return None
        if isinstance(target.confirmation.min_ions, int) and target.confirmation.min_ions:
            return None  # it is `never-confirmed`
        if setting.key == "unconfirmed" and target.name in self._otherwise_confirmed:
            return None
        return _NO_RATIO if target.ions[1:] else _ONE_ION

    def _for_drift(self, target: SignalTarget) -> Lack | None:
        if target.at.index:
            return _INDEXED
        return None if target.standards or self._misses_standard else _NO_STANDARD

    def _for_own_key(self, setting: Setting, target: Target) -> Lack | None:
        for hooks in self.hooks:
            if lack := hooks.lack(setting, target):
                return lack
        match setting.key:
            case key if key in _OF_RESULTS or any(h.needs_results(key) for h in self.hooks):
                return self.for_result(target)
            case "quantify" if setting.word == "sum" and isinstance(target, PeakTarget):
                return None if target.ions[1:] else _ONE_ION
            case "added" if not target.amount:
                return _NO_AMOUNT
            case "estimate" if setting.word != "none" and target.estimate:
                return _ESTIMATED if target.estimate.purpose == "replace" else None
            case "limit" if isinstance(target, Total) and target.non_detects == "zero":
                return _AS_ZERO
        return None

    @cached_property
    def _misses_standard(self) -> bool:
        return any(without_standard(self._subject))

    @cached_property
    def _otherwise_confirmed(self) -> set[str]:
        """The targets that a rule or a correction can leave unconfirmed."""
        method = self._method
        names = {name for each in method.monitors for name in each.targets}
        for rule in (rule for rule in method.rules if rule.identifies):
            names.update(method.target if rule.over is None else rule.over)
        return names

    def _reads_limit(self, name: str, target: Target) -> bool:
        subject, path = self._subject, f"limits.{name}"
        if path in subject.referred_to:
            return True
        if name not in self._limit_readers:
            return path in subject.own  # then it is an `unused-declaration`
        rows = (target.name, *target.member_names)
        return not self._limit_readers[name].isdisjoint(rows)

    @cached_property
    def _limit_readers(self) -> dict[str, set[str]]:
        """Maps each limit to the targets whose own value of it can be read."""
        method, readers = self._method, dict[str, set[str]]()
        for rule in method.rules:
            seen = self.looked_at(rule.each)
            seen = seen if rule.over is None else seen.intersection(rule.over)
            for part in filter(None, (rule.when, rule.require, *rule.shows)):
                for name, is_of_item in _limits_in(part):
                    readers.setdefault(name, set()).update(method.target if is_of_item else seen)
        for total in method.totals:
            for name, _ in _limits_in(total.value):
                readers.setdefault(name, set()).update(method.target)
        return readers

    def looked_at(self, each: str) -> set[str]:
        """Names the targets that a rule of this scope can be about."""
        targets = self._method.target.values()
        if each in ("standard", "total"):
            return {target.name for target in targets if target.kind == each}
        if each == "ion":
            return {t.name for t in self._method.targets if len(t.extracted_ions) > 1}
        return {t.name for t in targets if t.is_measured and SCOPES[each].has_target}


def _limits_in(node: Expression, is_of_item: bool = False) -> Iterator[tuple[str, bool]]:
    """Gives each limit that is read, and whether that is for the items of a collection."""
    if node.op == "limit":
        yield node.name, is_of_item
    for argument in node.args:
        yield from _limits_in(argument, is_of_item or node.op == "over")
