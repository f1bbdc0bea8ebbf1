"""Renders a lab's template. Runs as a process of its own, which can be stopped whatever it does.

Reads a JSON request, and writes a JSON answer: the page, or a file, a line and a cause.
"""

import json
import os
import re
import sys
import threading
import time
import traceback
import tracemalloc
from collections.abc import Callable, Iterable
from pathlib import Path
from types import FrameType
from typing import Any, NoReturn

from jinja2 import BaseLoader, Environment, StrictUndefined, TemplateNotFound, TemplateSyntaxError
from jinja2.exceptions import SecurityError
from jinja2.runtime import Context
from jinja2.sandbox import ImmutableSandboxedEnvironment

from methodc.errors import InputError
from methodc.report import figures, words
from methodc.textfiles import read_text

LARGEST_TEMPLATE = 8 * 2**20
LARGEST_PAGE = 64 * 2**20
MOST_MEMORY = 512 * 2**20
_INCLUDED = (".html", ".htm", ".css", ".svg", ".j2", ".jinja")
_LONGEST_REPEAT, _MOST_BITS = 100_000, 4096
_TEXT_METHODS = ("startswith", "endswith", "lower", "upper", "strip", "split")
# These would undo the escaping, differ between runs, or pad to any size in one step.
_WITHHELD = ("safe", "urlize", "random", "center", "indent", "wordwrap", "pprint")


class _Beside(BaseLoader):
    def __init__(self, template: Path) -> None:
        self.template = template

    def get_source(
        self, environment: Environment, template: str
    ) -> tuple[str, str, Callable[[], bool] | None]:
        folder = self.template.parent
        if template != self.template.name and (
            re.search(r"[/\\:]", template)
            or not template.lower().endswith(_INCLUDED)
            or (folder / template).resolve().parent != folder.resolve()
            or not (folder / template).is_file()
        ):
            kinds = ", ".join(_INCLUDED)
            raise TemplateNotFound(template, f"`{template}` is no file beside it ({kinds})")
        return read_text(folder / template, LARGEST_TEMPLATE), template, None


class _Sandbox(ImmutableSandboxedEnvironment):
    intercepted_binops = frozenset(("*", "**", "%"))

    def is_safe_attribute(self, obj: Any, attr: str, value: Any) -> bool:
        if isinstance(obj, str | int | float) and attr not in _TEXT_METHODS:
            return False
        return super().is_safe_attribute(obj, attr, value)

    def wrap_str_format(self, value: Any) -> None:
        """Leaves str.format unwrapped, so that it is judged, and refused, like any method."""

    def call_binop(self, context: Context, operator: str, left: Any, right: Any) -> Any:
        if operator == "%" and isinstance(left, str):
            _check_format(left)
        elif isinstance(left, int) and isinstance(right, int):
            bits = left.bit_length() * right if operator == "**" else left.bit_length()
            if bits > _MOST_BITS:
                raise SecurityError("this number is too large")
        elif operator == "*":
            for items, times in ((left, right), (right, left)):
                if isinstance(items, str | list | tuple) and len(items) * times > _LONGEST_REPEAT:
                    raise SecurityError("this repetition is too large")
        return super().call_binop(context, operator, left, right)


def _check_format(pattern: str) -> str:
    if re.search(r"%(\([^)]*\))?[-+ #.\d]{0,20}(\*|\d{4})", pattern):
        raise SecurityError("this format is too wide")
    return pattern


def _environment(template: Path) -> Environment:
    environment = _Sandbox(
        loader=_Beside(template),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: figures.MISSING if value is None else value,
    )
    for name in _WITHHELD:
        del environment.filters[name]
    del environment.globals["lipsum"]
    environment.filters.update(
        figures=figures.significant,
        fixed=figures.fixed,
        unit=words.unit,
        format=lambda pattern, *values: _check_format(pattern) % values,
        # Jinja's own would turn a missing number into 0.
        int=lambda value: int(value),
        float=lambda value: float(value),
    )
    return environment


def _answer(**answer: object) -> NoReturn:
    sys.stdout.write(json.dumps(answer))
    sys.stdout.flush()
    os._exit(0)


def _refuse(cause: str, innermost_first: Iterable[tuple[FrameType, int]]) -> NoReturn:
    for frame, line in innermost_first:
        if template := frame.f_globals.get("__jinja_template__"):
            _answer(cause=cause, file=template.name, line=template.get_corresponding_lineno(line))
        if "__jinja_exception__" in frame.f_globals:  # Jinja has put in the template's own line
            _answer(cause=cause, file=frame.f_code.co_filename, line=line)
    _answer(cause=cause)


def _watch(seconds: float, renderer: int) -> None:
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline and tracemalloc.get_traced_memory()[1] < MOST_MEMORY:
        time.sleep(0.01)
    is_late = time.monotonic() >= deadline
    cause = f"it did not finish in {seconds:g} s" if is_late else "it needs too much memory"
    _refuse(cause, traceback.walk_stack(sys._current_frames()[renderer]))


def _render(path: Path, context: dict[str, object] | None) -> str:
    template = _environment(path).get_template(path.name)
    parts, size = [], 0
    if context is not None:
        stream: Any = template.generate(context)
        for part in stream:
            parts.append(part)
            if (size := size + len(part)) > LARGEST_PAGE:
                # Thrown into the template, so that the message has its line.
                stream.throw(SecurityError(f"the page is over {LARGEST_PAGE // 2**20} MB"))
    return "".join(parts)


def _main() -> None:
    request = json.load(sys.stdin)
    if sys.platform == "linux":
        import resource

        allowed = resource.getrlimit(resource.RLIMIT_AS)[0]
        if not 0 <= allowed < 4 * MOST_MEMORY:
            resource.setrlimit(resource.RLIMIT_AS, (4 * MOST_MEMORY, 4 * MOST_MEMORY))
    tracemalloc.start()
    watch = (request["seconds"], threading.get_ident())
    threading.Thread(target=_watch, args=watch, daemon=True).start()
    try:
        html = _render(Path(request["template"]), request["context"])
    except TemplateSyntaxError as error:
        _answer(cause=error.message, file=error.name, line=error.lineno)
    except InputError as error:
        _answer(cause=error.cause, file=Path(error.file).name)
    except Exception as error:
        causes = {MemoryError: "it needs too much memory", RecursionError: "it nests too deeply"}
        cause = causes.get(type(error)) or str(error)[:300].replace("'dict object'", "this item")
        _refuse(cause, reversed(list(traceback.walk_tb(error.__traceback__))))
    tracemalloc.stop()
    _answer(html=html)


if __name__ == "__main__":
    _main()
