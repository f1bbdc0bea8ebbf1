"""All of a method that one curve depends on, so that a saved curve can be held against it.

The lists name what no curve reads. A new key of the language therefore counts until it is added
here. Defaults are left out, so that a new key does not outdate the curves saved before it.
"""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from methodc.plan.isomers import IsomerGroup
from methodc.plan.method import Method
from methodc.plan.targets import PeakTarget, SignalTarget, Target

_UNREAD_OF_TARGET: dict[str, Any] = dict.fromkeys(
    (
        *("name", "label", "identity", "limits", "detection_limit", "reporting_limit", "spiked"),
        *("uncertainty", "estimate", "fraction", "voltage", "max_lack_of_fit", "min_scatter"),
        *("at", "ions", "amount", "added"),  # these are taken below, where they count
    ),
    True,
) | {"calibration": {"sets", "response_from"}}
_UNREAD_OF_ACQUISITION = {"segments", "voltage", "dwell_s", "peak_width_s"}
_UNREAD_OF_INTERFERENCE = {"name", "label", "targets", "resolution_uncertainty"}
# With another value for one of these, the curve's numbers mean something else.
_DEFINING = {
    *("kind", "quantitation ions", "standards", "unit", "members", "max_amplification"),
    *("integration.baseline", "calibration", "matching", "homolog patterns", "mixture", "level"),
}


def basis_of(method: Method, name: str, levels: Collection[str]) -> dict[str, str]:
    """By "owner: key". `levels` are those of the curve's points."""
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
    for each in method.interferences:
        if any(owner.name in each.targets for owner in owners):
            taken_off = each.model_dump(exclude=_UNREAD_OF_INTERFERENCE, exclude_defaults=True)
            basis[f"interference {each.name}: correction"] = _text(taken_off)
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
    if target.kind == "homolog":
        settings["homolog patterns"] = _text(settings.pop("patterns"))
    if isinstance(target, SignalTarget):
        settings["quantitation ions"] = sorted(map(str, target.summed_ions))
        settings["ions"] = [f"{i}({i.abundance:g})" if i.abundance else str(i) for i in target.ions]
        window = f"{target.at.start_s / 60:.6g} .. {target.at.end_s / 60:.6g} min"
        if target.kind == "mixture":
            settings["mixture"] = {"window": window, "area": settings.pop("quantify", "total_area")}
        elif not isinstance(target, PeakTarget | IsomerGroup) or target.integration.choose == "all":
            settings["window"] = window  # all that is in it counts
    yield from _flat(settings)
    yield from _amounts(method, target, levels, is_calibrated)


def _amounts(
    method: Method, target: Target, levels: Collection[str], is_calibrated: bool
) -> Iterator[tuple[str, str]]:
    members = target.members if isinstance(target, IsomerGroup) else (target.name,)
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
