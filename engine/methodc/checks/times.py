"""How an objection points at a target's time, and words it."""

from methodc.plan.method import AnyTarget
from methodc.plan.targets import SignalTarget


def window_paths(target: AnyTarget | SignalTarget) -> tuple[str, ...]:
    return f"{target.name}.at", f"{target.name}.window", target.name


def minutes(seconds: float) -> str:
    return f"{seconds / 60:.4g} min"
