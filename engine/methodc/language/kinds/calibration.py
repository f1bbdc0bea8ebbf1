"""`calibration`: for the whole method, or nested in a group or analyte."""

from collections.abc import Sequence

from methodc.language.context import Context, Values
from methodc.language.declarations import Declaration
from methodc.language.diagnostics import Mistake
from methodc.language.schema import Key, Kind
from methodc.language.source import Source
from methodc.language.values.basic import choice
from methodc.plan.targets import CalibrationSettings, Target

CALIBRATION = Kind(
    "calibration",
    "The curve that is fitted to the calibration runs.",
    named=False,
    keys=(
        Key(
            "model",
            choice("average_rf", "linear", "quadratic"),
            "The mean response factor, or a least-squares curve.",
            "model = linear",
            default="average_rf",
        ),
        Key(
            "weight",
            choice("none", "1/x", "1/x^2", also={"1": "none", "1/x2": "1/x^2"}),
            "The weight of each point of a least-squares curve.",
            "weight = 1/x",
            default="none",
        ),
        Key(
            "origin",
            choice("free", "forced"),
            "Whether a least-squares curve must pass through zero.",
            "origin = forced",
            default="free",
        ),
        Key(
            "sets",
            choice("pooled", "latest"),
            "With several rounds of calibration runs: one curve through them all, or for each"
            " sample the round before it.",
            "sets = latest",
            default="pooled",
        ),
        Key(
            "response_from",
            choice("calibration", "check"),
            "With `check`, each check standard that holds the target gives its response factor"
            " to the injections after it.",
            "response_from = check",
            default="calibration",
        ),
    ),
)
_OF_AVERAGE_RF = {"weight": "1/x^2", "origin": "forced"}  # the regression that it equals


def settings_of(context: Context, target: Declaration) -> CalibrationSettings:
    """Gives a target's calibration settings, without those that its model cannot use."""
    # A standard has one amount in every vial, which determines a response factor and no curve.
    is_standard = target.kind.name == "standard"
    values = context.settings(target, CALIBRATION)
    values.insist_whole()
    if is_standard or values.get("model", "average_rf") == "average_rf":
        if is_standard:
            context.forget(f"{target.name}.calibration.model")
        for key in _OF_AVERAGE_RF:
            context.forget(f"{target.name}.calibration.{key}")
        return CalibrationSettings(**values.values | _OF_AVERAGE_RF | {"model": "average_rf"})
    if values.get("response_from") == "check":
        if _is_overruled(context, values):
            context.diagnostics.warn(
                "curve-without-check",
                "this curve takes the place of `response_from = check`, so no check updates it",
                values.span("model"),
                "keep model = average_rf for those targets, or amend their `response_from`",
                ("set here", values.span("response_from")),
            )
            context.forget(f"{target.name}.calibration.response_from")
            return CalibrationSettings(**values.values | {"response_from": "calibration"})
        message = f"a check gives one response factor, and `{target.name}` has a curve"
        help = "use model = average_rf for it, or response_from = calibration"
        raise Mistake("wrong-value", message, values.span("response_from"), help)
    return CalibrationSettings(**values.values)


def _is_overruled(context: Context, values: Values) -> bool:
    """Whether the model comes from another file, which that of `response_from` does not use."""
    is_same_file = values.span("model").source is values.span("response_from").source
    return not is_same_file and not context.is_left_behind(values, "model", "response_from")


def check_block(context: Context, block: Declaration) -> None:
    """Checks a `calibration` block for a missing `model`, and for keys that it would ignore.

    Weights beside `average_rf` would be ignored. Those that another block gave are let be.
    """
    entries = block.entries
    model = entries.get("model")
    if model is None and block.parent is None and not block.damaged and set(entries) != {"sets"}:
        message = "`calibration` has no `model`"
        raise Mistake("missing-key", message, block.span, "add a line such as model = linear")
    if model and context.read(CALIBRATION.key["model"], model) == "average_rf":
        help = "remove it, unless a nested `calibration` with a curve relies on it"
        _warn_of_curve_keys(context, block, model.span.source, help)


def check_nested(context: Context, targets: Sequence[Target]) -> None:
    """Warns of a nested weight or origin that only meets an outer `average_rf`, so is ignored."""
    models = {t.name: t.calibration.model for t in targets if t.calibration}
    for owner in context.names.named.values():
        block = owner.child(CALIBRATION.name)
        if block and "model" not in block.entries:
            met = {models[name] for name in context.names.members(owner) if name in models}
            if met == {"average_rf"}:
                _warn_of_curve_keys(context, block, block.span.source, "add model = linear here")


def _warn_of_curve_keys(context: Context, block: Declaration, source: Source, help: str) -> None:
    for key, implied in _OF_AVERAGE_RF.items():
        entry = block.entries.get(key)
        if entry and entry.span.source is source:
            value = context.read(CALIBRATION.key[key], entry)
            if isinstance(value, str) and value != implied:
                message = f"`{key}` has no effect on `average_rf`"
                context.diagnostics.warn("no-effect", message, entry.key.span, help)
