"""Where the grammar, the standard library and the bundled methods are."""

from pathlib import Path
from typing import Literal

_PACKAGE = Path(__file__).resolve().parent


def data_folder(name: Literal["grammar", "stdlib", "methods"]) -> Path:
    """Finds a folder of bundled data: inside the package in a wheel, at the top of a checkout."""
    packaged = _PACKAGE / "data" / name
    return packaged if packaged.is_dir() else _PACKAGE.parents[1] / name


def bundled_methods() -> dict[str, Path]:
    """Each bundled method's file, by the name that `run`, `demo` and `use methods.` take."""
    return {path.stem: path for path in sorted(data_folder("methods").glob("*/*.meth"))}
