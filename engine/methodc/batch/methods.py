"""Finds and loads the method that a command names."""

from pathlib import Path

from methodc.errors import InputError
from methodc.language.compiler import Compilation, compile_text
from methodc.language.loader import LARGEST_METHOD
from methodc.resources import bundled_methods
from methodc.textfiles import read_text
from methodc.wording import suggest

LARGEST_PLAN = 64 * 2**20


def locate_method(name: str | Path) -> Path:
    """Finds a method: the file of that name, or else a bundled one."""
    path, bundled = Path(name), bundled_methods()
    key = str(name).lower().removeprefix("methods.")
    if not path.is_file() and key in bundled:
        return bundled[key]
    if not path.exists() and not path.suffix and len(path.parts) == 1:
        raise InputError(path, f"there is no such file or bundled method; {suggest(key, bundled)}")
    return path


def load_method(
    name: str | Path, allow_library: bool = False, needs_plan: bool = True
) -> Compilation:
    """Loads a method from a .meth file, a compiled plan or a bundled method's name."""
    path = locate_method(name)
    text = read_text(path, LARGEST_PLAN)
    if text.lstrip().startswith("{") and path.suffix.lower() != ".meth":
        from methodc.language.stored_plans import load_plan

        return Compilation(load_plan(text, path), [], (path,))
    if len(text) > LARGEST_METHOD:
        raise InputError(path, f"a method cannot be larger than {LARGEST_METHOD // 2**20} MB")
    return compile_text(text, path, allow_library, needs_plan=needs_plan)
