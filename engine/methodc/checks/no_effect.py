"""A setting in the method's own file that reaches no target on which it has an effect."""

from collections import defaultdict
from collections.abc import Iterator

from methodc import units
from methodc.checks.check import Check, Objection, Setting, Subject
from methodc.checks.hooks import OVERRIDDEN, Idle, Lack
from methodc.checks.lacks import NO_LEVELS, Lacks
from methodc.checks.ladders import named
from methodc.plan.method import Method
from methodc.wording import listing

_MOST_SHOWN = 5
_NOMINAL = Lack(
    "every m/z is a whole number, which always covers −0.3 to +0.7",
    "write the masses with decimals, or remove this",
)
_NO_SEGMENT = Lack("there is no `segment` to judge by it", "declare the segments, or remove this")
_BY_MOLES = Lack(
    "results by mass and by moles do not convert", "give it a unit like that of the levels"
)
_NO_TARGET = Lack("it names no target", "name some targets, or remove the block")
_NOTHING_TO_JUDGE = {
    "standard": Lack("the method has no standard", "correct `each`, or remove the rule"),
    "total": Lack("the method has no total", "correct `each`, or remove the rule"),
    "ion": Lack("no target has a confirming ion", "add the ions, or remove the rule"),
    "tune": Lack("the method has no `tune` block", "declare one, or remove the rule"),
}


def _of_targets(method: Method, lacks: Lacks, setting: Setting) -> Iterator[Idle]:
    what = f"`{setting.key}`"
    found = {}
    for name in setting.targets:
        if name not in method.target or not (lack := lacks.of(setting, method.target[name])):
            return
        found[name] = lack
    is_required = setting.is_general and (setting.block, setting.key) == ("calibration", "model")
    if is_required and method.levels:
        return
    if not found:
        yield Idle(setting.path, what, _why_untaken(method, setting))
    elif NO_LEVELS in found.values():
        yield Idle(setting.path, what, NO_LEVELS)
    else:
        # What is written for many targets is seldom meant for their standards and borrowers.
        targets = (method.target[name] for name in found)
        lack = found[min(targets, key=lambda t: (t.kind == "standard", bool(t.response))).name]
        yield Idle(setting.path, what, lack, tuple(n for n in found if found[n] == lack))


def _why_untaken(method: Method, setting: Setting) -> Lack:
    kinds = setting.takers
    if not kinds or any(target.kind in kinds for target in method.targets):
        return OVERRIDDEN
    instead = "; for single peaks, use `confirmation`" * ("analyte" not in kinds)
    return Lack(f"the method has no {listing(kinds, 'or')}", f"remove this block{instead}")


def _of_techniques(method: Method, lacks: Lacks) -> Iterator[Idle]:
    return (idle for hooks in lacks.hooks for idle in hooks.idle())


def _of_acquisition(method: Method, lacks: Lacks) -> Iterator[Idle]:
    acquisition = method.acquisition
    ions = [ion for target in method.targets for ion in target.extracted_ions]
    ions += [ion for segment in acquisition.segments for ion in segment.ions]
    ions += [monitor.ion for monitor in method.monitors]
    if all(mass.nominal for ion in ions for mass in (ion.mz, ion.precursor) if mass):
        yield Idle("acquisition.tolerance", "`tolerance`", _NOMINAL)
    if not acquisition.segments:
        yield Idle("acquisition.dwell", "`dwell`", _NO_SEGMENT)


def _of_reporting(method: Method, lacks: Lacks) -> Iterator[Idle]:
    quantified = [target for target in method.targets if not lacks.for_result(target)]
    own = {bool(units.unit(target.unit).dimension.moles) for target in quantified if target.unit}
    wanted = {bool(units.unit(unit).dimension.moles) for unit in method.reporting.units}
    if not quantified and not method.levels:
        yield Idle("reporting.unit", "`unit`", NO_LEVELS)
    elif own and not own & wanted:
        yield Idle("reporting.unit", "`unit`", _BY_MOLES)


def _of_blocks(method: Method, lacks: Lacks) -> Iterator[Idle]:
    for doubt in method.doubts:
        if doubt.over == ():
            yield Idle(f"{doubt.name}.over", f"doubt `{doubt.name}`", _NO_TARGET)
    for rule in method.rules:
        path, what = f"{rule.name}.each", f"rule `{rule.name}`"
        if rule.each not in _NOTHING_TO_JUDGE or rule.over is not None:
            continue  # an idle `over` is a `dead-rule`
        if not (method.tunes if rule.each == "tune" else lacks.looked_at(rule.each)):
            yield Idle(path, what, _NOTHING_TO_JUDGE[rule.each])


def _run(subject: Subject) -> Iterator[Objection]:
    method, lacks = subject.method, Lacks(subject)
    if not method.name or not method.targets:  # a library is there for others to use
        return
    found = [idle for each in subject.settings for idle in _of_targets(method, lacks, each)]
    for search in (_of_acquisition, _of_techniques, _of_reporting, _of_blocks):
        found += [idle for idle in search(method, lacks) if idle.path in subject.own]
    by_cause: dict[tuple[Lack, tuple[str, ...]], list[Idle]] = defaultdict(list)
    for idle in found:
        by_cause[idle.lack, idle.targets].append(idle)
    for (lack, targets), (first, *others) in by_cause.items():
        where = f" on {named(targets)}" * bool(targets)
        yield Objection(
            (first.path,),
            f"{first.what} has no effect{where}: {lack.cause}",
            lack.help,
            related=tuple(("nor has this", other.path) for other in others[:_MOST_SHOWN]),
        )


CHECK = Check("no-effect", "warning", _run, needs_whole=True)
