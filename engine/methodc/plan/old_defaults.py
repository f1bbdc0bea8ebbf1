"""A method as release 0.1.0 compiled it, when `baseline` was `drop` unless it said otherwise."""

from collections.abc import Collection

from methodc.plan.method import AnyTarget, Method
from methodc.plan.targets import SignalTarget, Target


def baseline_of(target: Target | None) -> str | None:
    settings = target.peak_settings if isinstance(target, SignalTarget) else None
    return settings.baseline if settings else None


def with_drops(method: Method, names: Collection[str]) -> Method:
    """Gives the method with `baseline = drop` in place of `auto` in the named targets."""
    if not names:
        return method
    targets = tuple(_dropped(t) if t.name in names else t for t in method.targets)
    fields = {name: getattr(method, name) for name in Method.model_fields}
    return Method(**fields | {"targets": targets})


def _dropped(target: AnyTarget) -> AnyTarget:
    if target.peak_settings is None or baseline_of(target) != "auto":
        return target
    integration = target.peak_settings.model_copy(update={"baseline": "drop"})
    return target.model_copy(update={"integration": integration})
