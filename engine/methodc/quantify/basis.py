"""All of a method that one curve depends on, so that a saved curve can be held against it.

The lists name what no curve reads. A new key of the language therefore counts until it is added
here. Defaults are left out, so that a new key does not outdate the curves saved before it.
"""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from methodc.plan.method import TARGET_MODELS, Method
from methodc.plan.targets import SignalTarget, Target
from methodc.quantify.hooks import quantify_hooks

_UNREAD_OF_TARGET: dict[str, Any] = dict.fromkeys(
    (
        *("name", "label", "identity", "limits", "detection_limit", "reporting_limit", "spiked"),
        *("uncertainty", "estimate", "fraction", "voltage"),
        *(name for model in TARGET_MODELS for name in model.unread_by_curves),
        *("at", "ions", "amount", "added"),  # these are taken below, where they count
    ),
    True,
) | {"calibration": {"sets", "response_from"}}
_UNREAD_OF_ACQUISITION = {"segments", "voltage", "dwell_s", "peak_width_s"}
# With another value for one of these, the curve's numbers mean something else.
_DEFINING = {
    *("kind", "quantitation ions", "standards", "unit", "integration.baseline"),
    *("calibration", "level"),
    *(name for model in TARGET_MODELS for name in model.defining),
}


def basis_of(method: Method, name: str, levels: Collection[str]) -> dict[str, str]:
    """Gives the settings that a target's curve depends on, as texts by "owner: key".

    `levels` are those of the curve's points.
    """
    target = method.target[name]
    owners = (target, *(method.target[standard] for standard in target.standards))
    basis = {
        f"{owner.name}: {key}": value
        for owner in owners
        for key, value in _of_target(method, owner, levels, owner is target)
    }
    acquisition = method.acquisition.model_dump(
        exclude=_UNREAD_OF_ACQUISITION, exclude_defaults=True
    )
    basis |= {f"acquisition: {key}": value for key, value in _flat(acquisition)}
    for hooks in quantify_hooks():
        basis |= {key: _text(value) for key, value in hooks.basis(method, owners)}
    return basis


def is_defining(key: str) -> bool:
    """Whether a curve cannot be used at all once this entry of its basis has changed."""
    setting = key.partition(": ")[2]
    return setting in _DEFINING or setting.partition(".")[0] in _DEFINING


def _of_target(
    method: Method, target: Target, levels: Collection[str], is_calibrated: bool
) -> Iterator[tuple[str, str]]:
    settings = target.model_dump(exclude=_UNREAD_OF_TARGET, exclude_defaults=True)
    if not is_calibrated:  # how a standard is itself measured does not reach its analytes
        settings = {k: v for k, v in settings.items() if k not in ("standards", "calibration")}
    if isinstance(target, SignalTarget):
        settings["quantitation ions"] = sorted(map(str, target.summed_ions))
        settings["ions"] = [f"{i}({i.abundance:g})" if i.abundance else str(i) for i in target.ions]
        window = f"{target.at.start_s / 60:.6g} .. {target.at.end_s / 60:.6g} min"
        settings = target.curve_basis(settings, window)
    yield from _flat(settings)
    yield from _amounts(method, target, levels, is_calibrated)


def _amounts(
    method: Method, target: Target, levels: Collection[str], is_calibrated: bool
) -> Iterator[tuple[str, str]]:
    members = target.member_names or (target.name,)
    needs_amount = False
    for level in levels:
        if level not in method.level:
            continue
        listed = [method.level[level].amounts.get(member) for member in members]
        needs_amount |= not any(listed)
        if any(listed):
            key = f"level.{level}" if is_calibrated else f"amount in level {level}"
            unit = target.unit or ""
            yield key, ", ".join(f"{a.to(unit):.10g} {unit}" if a else "none" for a in listed)
    if target.amount and needs_amount:
        yield "amount", str(target.amount)
        yield "added", target.added


def _flat(settings: Mapping[str, object], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in settings.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield prefix + key, _text(value)


def _text(value: object) -> str:
    if isinstance(value, dict):
        return "; ".join(f"{key} {_text(item)}" for key, item in value.items())
    if isinstance(value, list | tuple):
        return ", ".join(map(_text, value))
    return f"{value:.10g}" if isinstance(value, float) else str(value)
