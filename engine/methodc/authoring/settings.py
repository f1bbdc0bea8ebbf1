"""A method as a flat list of settings in a chemist's words, so that two can be compared.

It walks the plan's models. A field that nothing here knows of is still listed, under its own name.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

from pydantic import BaseModel

from methodc.plan.acquisition import Ion, MassTolerance, SimSegment
from methodc.plan.base import Amount, Span
from methodc.plan.expression import Expression
from methodc.plan.index import Anchor
from methodc.plan.method import Level, Method
from methodc.plan.targets import Retention, Target
from methodc.rules.text import written

_SHARES = {"ratio_tolerance", "ratio_margin", "max_lack_of_fit", "min_scatter", "uncertainty"}
_WORDS = {
    "standards": "against",
    "identity": "",
    "properties": "property",
    "patterns": "pattern",
    "terms": "term",
    "constants": "constant",
    "limits": "limit",
    "anchors": "anchor",
    "atoms": "",
}
RULE_WORDS = ("problem", "shows", "advice")
_KINDS = {"indices": "index"}
_FROM_THE_LOSS = {"factors", "monitor_factors", "minor_factors", "resolution_uncertainty"}


@dataclass(frozen=True)
class SettingValue:
    text: str
    value: object  # what is compared, since the text may be rounded
    is_derived: bool = False  # it follows from other settings
    is_default: bool = False


@dataclass
class BlockSettings:
    kind: str
    name: str
    label: str
    is_target: bool = False
    settings: dict[str, SettingValue] = field(default_factory=dict)

    @property
    def title(self) -> str:
        if self.is_target:
            return self.label or self.name
        return f"{self.kind} {self.name}".strip()


def blocks_of(method: Method) -> dict[tuple[str, str], BlockSettings]:
    """Flattens a method into blocks of settings, by family and name.

    All kinds of target are one family.
    """
    whole = BlockSettings("method", "", "")
    blocks = {("method", ""): whole}

    def add(kind: str, model: BaseModel, *apart: str) -> None:
        name, label = getattr(model, "name", ""), getattr(model, "label", "")
        block = BlockSettings(getattr(model, "kind", kind), name, label, isinstance(model, Target))
        block.settings = dict(_fields(model, (), ("name", *apart)))
        blocks["target" if block.is_target else kind, name] = block

    for key, value in method:
        if key not in Method.model_fields:  # a cached property
            continue
        if isinstance(value, BaseModel):
            add(key, value, "segments")
        elif isinstance(value, tuple) and all(hasattr(item, "name") for item in value):
            for item in value:
                apart = ("amounts",) if isinstance(item, Level) else ()
                add(_KINDS.get(key, key.removesuffix("s")), item, *apart)
        elif key == "limits":
            blocks[key, ""] = BlockSettings(key, "", "", settings=dict(_flat(value, ())))
        else:
            whole.settings.update(_flat(value, (key,)))
    for segment in method.acquisition.segments:
        add("segment", segment)
    for level in method.levels:  # with the target, so that one change to `all` is said once
        for name, amount in level.amounts.items():
            blocks["target", name].settings[f"level {level.name}"] = SettingValue(
                str(amount), amount
            )
    return blocks


def _fields(
    model: BaseModel, path: tuple[str, ...], apart: tuple[str, ...] = ()
) -> Iterator[tuple[str, SettingValue]]:
    if isinstance(model, SimSegment):
        times = model.start_s, model.end_s
        yield "window", SettingValue(f"{times[0] / 60:.6g} .. {times[1] / 60:.6g} min", times)
        apart = (*apart, "start_s", "end_s")
    for key, about in type(model).model_fields.items():
        if key in apart:
            continue
        value = getattr(model, key)
        is_derived = (key == "unit" and isinstance(model, Target) and model.kind != "total") or (
            key in _FROM_THE_LOSS and bool(getattr(model, "loss", None))
        )
        is_default = (
            value == about.default
            or key == "kind"
            or (
                key == "label"
                and (isinstance(model, Target) or value == getattr(model, "name", None))
            )
        )
        for name, found in _flat(value, (*path, key)):
            derived, default = found.is_derived or is_derived, found.is_default or is_default
            yield name, SettingValue(found.text, found.value, derived, default)


def _flat(value: object, path: tuple[str, ...]) -> Iterator[tuple[str, SettingValue]]:
    head = _WORDS.get(path[0], path[0]) if path else ""
    rest = [
        _WORDS.get(p, p) if path[0] == "identity" and n == 0 else p for n, p in enumerate(path[1:])
    ]
    name = " ".join(filter(None, [head, *rest]))
    if value is None or (value in ("", ()) and name in RULE_WORDS):
        return
    if isinstance(value, Retention):
        yield "window", SettingValue(_window(value), value.index or value)
        if value.index:
            times = value.model_copy(update={"index": None})
            yield "window in time", SettingValue(_window(times), times, is_derived=True)
    elif isinstance(value, tuple) and value and isinstance(value[0], Anchor):
        for anchor in value:
            yield f"{name} {anchor.target}", SettingValue(_number(anchor.value), anchor.value)
            time = SettingValue(
                f"{anchor.declared_s / 60:.6g} min", anchor.declared_s, is_derived=True
            )
            yield f"time of {anchor.target}", time
    elif isinstance(value, dict):
        for key, item in value.items():
            yield from _flat(item, (*path, key))
    elif isinstance(value, BaseModel) and not isinstance(
        value, Amount | Span | Ion | Expression | MassTolerance
    ):
        yield from _fields(value, path)
    elif isinstance(value, float | int) and name.endswith("_s"):
        yield name.removesuffix("_s"), SettingValue(f"{value / 60:.6g} min", value)
    elif isinstance(value, float | int) and name.endswith("_ppm"):
        yield name.removesuffix("_ppm"), SettingValue(f"{value:.6g} ppm", value)
    elif isinstance(value, float | int) and _is_share(path):
        yield name.removesuffix(" value"), SettingValue(f"{_number(100 * value)} %", value)
    elif path == ("voltage",) and isinstance(value, tuple):
        yield (
            name,
            SettingValue(", ".join(f"{mz:g} -> {v:g} V" for mz, v in value) or "none", value),
        )
    else:
        yield name, SettingValue(_text(value) + " V" * (path == ("voltage",)), value)


def _is_share(path: tuple[str, ...]) -> bool:
    if path[0] in ("identity", "factors"):
        return False
    return path[-1] in _SHARES or path[0] == "uncertainty" or path == ("fraction", "value")


def _number(value: float) -> str:
    return f"{value:.10g}"


def _window(at: Retention) -> str:
    if window := at.index:
        start, expected, end, unit = window.start, window.expected, window.end, window.name
    else:
        start, expected, end, unit = at.start_s / 60, at.expected_s / 60, at.end_s / 60, "min"
    is_centred = abs(start + end - 2 * expected) < 1e-6
    return f"{start:.6g} .. {end:.6g} {unit}" + f" (expected {expected:.6g})" * (not is_centred)


def _text(value: object) -> str:
    match value:
        case Expression():
            return written(value)
        case Ion(abundance=abundance):
            return f"{value}({_number(abundance)})" if abundance else str(value)
        case MassTolerance():
            return f"{_number(value.value)} {value.unit}"
        case bool():
            return str(value).lower()
        case float():
            return _number(value)
        case tuple():
            return ", ".join(map(_text, value)) or "none"
        case str() if " " in value or not value:
            return f'"{value}"'
    return str(value)
