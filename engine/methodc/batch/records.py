"""A measured run as JSON, and back exactly as it was.

Pydantic's validation would turn a 0 into 0.0, which is written differently in a table. So numbers
are left as JSON gives them, and only the containers are rebuilt, from the type annotations.
"""

from collections.abc import Callable
from dataclasses import is_dataclass
from datetime import datetime
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

from pydantic_core import from_json, to_json

from methodc.doubts.record import Doubt
from methodc.measure.run import MeasuredRun

_Builder = Callable[[Any], Any]


def run_to_json(run: MeasuredRun) -> bytes:
    return to_json(run, inf_nan_mode="constants")


def run_from_json(text: bytes) -> MeasuredRun:
    run: MeasuredRun = _builder(MeasuredRun)(from_json(text))
    return run


def _same(value: Any) -> Any:
    return value


def _doubt(value: dict[str, Any]) -> Doubt:
    value["causes"] = list(map(_doubt, value["causes"]))
    return Doubt(**value)


@cache
def _builder(kind: Any) -> _Builder:
    origin, arguments = get_origin(kind), get_args(kind)
    if kind in (str, float, int, bool, NoneType) or origin is Literal:
        return _same
    if kind is datetime:
        return datetime.fromisoformat
    if kind is Doubt:
        return _doubt
    if isinstance(kind, type) and is_dataclass(kind):
        hints = get_type_hints(kind).items()
        nested = {name: _builder(hint) for name, hint in hints if _builder(hint) is not _same}
        return lambda value: kind(**value | {name: b(value[name]) for name, b in nested.items()})
    parts = [_builder(argument) for argument in arguments if argument is not ...]
    if origin in (Union, UnionType):
        if all(part is _same for part in parts):
            return _same
        if arguments[1:] == (NoneType,):
            return lambda value: None if value is None else parts[0](value)
    if origin is list:
        return _same if parts[0] is _same else lambda value: list(map(parts[0], value))
    if origin is tuple and ... in arguments:
        return lambda value: tuple(map(parts[0], value))
    if origin is tuple:
        return lambda value: tuple(part(item) for part, item in zip(parts, value, strict=True))
    if origin is dict and arguments[0] in (str, int):
        return lambda value: {arguments[0](key): parts[1](item) for key, item in value.items()}
    raise NotImplementedError(f"a {kind} cannot be read from the cache")
