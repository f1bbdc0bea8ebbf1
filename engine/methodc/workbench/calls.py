"""The functions that the page may call, each with a model of what it is sent."""

import pkgutil
from collections.abc import Callable, Mapping
from functools import cache
from importlib import import_module
from typing import Any, TypeVar, get_type_hints

from pydantic import BaseModel, ConfigDict, ValidationError

from methodc.errors import MethodcError
from methodc.workbench.bench import Workbench

Answer = Mapping[str, object]
Called = TypeVar("Called", bound=Callable[[Workbench, Any], Answer])
_CALLS: dict[str, Callable[[Workbench, Any], Answer]] = {}


class Asked(BaseModel):
    """What the page sends with a call."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, frozen=True)


def call(function: Called) -> Called:
    """Offers a function of the workbench and `asked` to the page, under its own name."""
    _CALLS[function.__name__] = function
    return function


@cache
def calls() -> Mapping[str, Callable[[Workbench, Any], Answer]]:
    package = import_module("methodc.workbench.views")
    for module in pkgutil.iter_modules(package.__path__):
        import_module(f"{package.__name__}.{module.name}")
    return _CALLS


def answer(bench: Workbench, name: str, body: bytes) -> Answer:
    function = calls()[name]
    try:
        asked = get_type_hints(function)["asked"].model_validate_json(body or b"{}")
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(map(str, first["loc"])) or "the request"
        raise MethodcError(f"{place} cannot be used ({first['msg']})") from None
    return function(bench, asked)
