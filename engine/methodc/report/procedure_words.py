"""A method's settings and expressions, in the words of a written procedure."""

from collections.abc import Collection, Iterable, Iterator

from methodc.doubts.record import kinds
from methodc.plan.acquisition import Ion
from methodc.plan.base import Frozen, Span
from methodc.plan.doubts import DoubtSetting
from methodc.plan.expression import Expression
from methodc.plan.method import Method
from methodc.plan.rules import Rule
from methodc.plan.targets import Identity, Retention, Target
from methodc.report.hooks import report_hooks
from methodc.rules.text import written

MODES = {
    "scan": "Full scan",
    "sim": "Selected ion monitoring",
    "mrm": "Multiple reaction monitoring",
}
EFFECTS = {"fail": "The batch fails", "warn": "The batch needs review"}
NON_DETECTS = {"zero": "As zero", "half_limit": "At half the {} limit", "limit": "At the {} limit"}
_MODELS = {
    "average_rf": "Average response factor: y = RF × x",
    "linear": "Straight line: y = {}b × x",
    "quadratic": "Quadratic: y = {}b × x + c × x²",
}
_SETS = {
    "pooled": "all the calibration runs of the batch, together",
    "latest": "the latest round of calibration runs before the sample",
}
_DOUBT_LEVELS = {
    "info": "it is only recorded",
    "review": "the result needs review",
    "withheld": "no number is given",
}
_RELATIONS = {
    **{"<": "is below", "<=": "is at most", ">": "is above", ">=": "is at least"},
    **{"==": "is", "!=": "is not", "in": "is within"},
}
_SHARES = (
    "ratio_tolerance",
    "ratio_margin",
    "max_lack_of_fit",
    "min_scatter",
    "uncertainty",
    "rf_uncertainty",
)
_SPELT = {"min": "minimum", "max": "maximum", "rt": "retention", "rf": "response factors"}


def value(thing: object, unit: str = "") -> str:
    """Words a setting's value. `unit` is added only after a float."""
    match thing:
        case None:
            return ""
        case bool():
            return "yes" if thing else "no"
        case float():
            return f"{thing:.12g}{unit}"
        case dict():
            return "; ".join(f"{key} = {value(item)}" for key, item in thing.items())
        case tuple():
            return ", ".join(map(value, thing))
    return str(thing).replace("_", " ")


def settings(block: Frozen, only: Collection[str] | None = None) -> str:
    """Words a block's settings, one on each line.

    They come from the block's own fields, so that a new setting cannot be left out.
    """
    lines = []
    for name, setting in block:
        if name in type(block).model_fields and (only is None or name in only) and setting != {}:
            text = value(setting, " s" * name.endswith("_s"))
            title = " ".join(_SPELT.get(word, word) for word in name.removesuffix("_s").split("_"))
            lines.append(f"{title}: {f'{100 * setting:g} %' if name in _SHARES else text}")
    return "\n".join(lines)


def ions(listed: Iterable[Ion]) -> str:
    return ", ".join(
        str(ion).replace(" -> ", "→") + (f"\u00a0({ion.abundance:g})" if ion.abundance else "")
        for ion in listed
    )


def window(at: Retention | None) -> str:
    if at is None:
        return "Anywhere in the run"
    if index := at.index:
        return f"{index.name} index {index.start:g} to {index.end:g}"
    return f"{at.expected_s / 60:.3f} min ({at.start_s / 60:.3f} to {at.end_s / 60:.3f})"


def properties(identity: Identity) -> str:
    return "; ".join(
        f"{name} = {amount}" + " (unverified)" * (name in identity.unverified)
        for name, amount in identity.properties.items()
    )


def amount(target: Target) -> str:
    if target.spiked:
        return f"{target.spiked} in each sample, before extraction; {target.amount} in standards"
    return f"{target.amount}, added {target.added.replace('_', ' ')}" if target.amount else ""


def effects(rule: Rule) -> str:
    """Says what has happened when a rule is broken, and what follows from it."""
    follows = (
        "The peak is not confirmed" * rule.identifies,
        EFFECTS.get(rule.otherwise or ""),
        rule.flag and f"Flag {rule.flag}",
    )
    return f"“{rule.problem}”\n" * bool(rule.problem) + "; ".join(filter(None, follows))


def doubt_title(doubt: DoubtSetting) -> str:
    kind = kinds().get(doubt.code)
    return f"{kind.title} ({doubt.code})" if kind else doubt.code


def doubt_change(doubt: DoubtSetting) -> str:
    """Says what a method changes in a doubt, beside the program's own setting."""
    kind, lines = kinds().get(doubt.code), []
    if doubt.threshold:
        start = "within" if isinstance(doubt.threshold, Span) else "up to"
        usual = f" (otherwise {kind.threshold})" if kind else ""
        lines.append(f"No doubt {start} {str(doubt.threshold).replace('..', 'to')}{usual}")
    if doubt.level:
        usual = f" (otherwise {_DOUBT_LEVELS[kind.level]})" if kind else ""
        lines.append(_DOUBT_LEVELS[doubt.level].capitalize() + usual)
    return "\n".join(lines)


def response_runs(target: Target) -> str:
    """Says which calibration runs or checks a sample is read from."""
    if not (curve := target.calibration):
        return ""
    if curve.response_from == "check":
        return f"The latest check standard that holds it. With none: {_SETS[curve.sets]}"
    return _SETS[curve.sets].capitalize()


def calibration(method: Method, target: Target) -> str:
    """Says how a target is calibrated."""
    if not target.is_measured:
        return "Only a reference for other targets"
    parts, curve = [], target.calibration
    if target.response:
        parts.append(f"Uses the calibration of {method.target[target.response].label}")
    elif curve and not target.is_estimated:
        parts.append(_MODELS[curve.model].format("a + " * (curve.origin == "free")))
        if curve.model != "average_rf":
            parts.append("unweighted" if curve.weight == "none" else f"weighted {curve.weight}")
    parts += filter(None, (hooks.calibration_words(method, target) for hooks in report_hooks()))
    if getattr(target, "quantify", "") == "sum":
        parts.append("on the sum of its ions")
    return ", ".join(parts) or "Not calibrated"


def formulas(method: Method) -> Iterator[tuple[str, str]]:
    """Lists the formulas that lead from an area to a result in this method, each with its title."""
    yield "Area", "Counts × s above the baseline, of the first ion unless stated otherwise"
    if any(target.standards for target in method.targets):
        yield "Response y, with an internal standard", "area × standard's amount / standard's area"
    if any(target.is_measured and not target.standards for target in method.targets):
        yield "Response y, without an internal standard", "area"
    yield "Concentration x", "The x at which the calibration gives y"
    yield (
        "Result",
        "x × dilution × extract volume / (sample amount × (1 − moisture)), with the factors that"
        " the sequence gives. In y, the amount of a standard that is added before dilution"
        " is divided by the dilution",
    )
    if any(target.spiked for target in method.targets):
        yield (
            "Amount of what is spiked before extraction",
            "spiked mass / (extract volume × dilution), in place of its amount in the standards",
        )
    if method.reporting.units:
        yield "Reporting units", ", ".join(method.reporting.units)


def in_words(expression: Expression, method: Method) -> str:
    """Words an expression: logic and comparisons become words, and arithmetic stays a formula."""
    op, args = expression.op, expression.args
    if op in ("and", "or"):
        return f" {op} ".join(
            f"({in_words(a, method)})" if a.op in {"and", "or"} - {op} else in_words(a, method)
            for a in args
        )
    if op == "not":
        if args[0].op == "fact":
            return f"not {written(args[0])}"
        return f"not ({in_words(args[0], method)})"
    if op in _RELATIONS:
        relation = "is one of" if args[1].op == "list" else _RELATIONS[op]
        left, right = (written(_with_limits(a, method)).replace(" .. ", " to ") for a in args)
        return f"{left} {relation} {right}"
    return written(_with_limits(expression, method))


def _with_limits(expression: Expression, method: Method) -> Expression:
    if expression.op != "limit":
        args = tuple(_with_limits(argument, method) for argument in expression.args)
        return expression.model_copy(update={"args": args})
    name = expression.name
    if name not in method.limits:
        text = f"the target's limit “{name}”"
    elif any(name in target.limits for target in method.target.values()):
        text = f"{method.limits[name]} (or the target's own “{name}”)"
    else:
        text = str(method.limits[name])
    return Expression(op="self", name=text)  # written as it stands
