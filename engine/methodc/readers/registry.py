"""Finding runs, and reading one whatever its format."""

import hashlib
import re
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Protocol, cast

import numpy as np

from methodc.errors import InputError, MethodcError
from methodc.readers.extensions import FORMATS
from methodc.readers.invariants import check_run
from methodc.readers.run import Run
from methodc.readers.unsupported import advice, vendor_advice

# What a file browser leaves behind in a folder that was only looked at.
_CLUTTER = {"thumbs.db", "desktop.ini", ".ds_store"}


class Reader(Protocol):
    def recognises(self, path: Path) -> bool: ...

    def read(self, path: Path) -> Run: ...


def read_run(path: Path) -> Run:
    """Reads and checks a whole run in any supported format, or raises InputError."""
    with _as_input_error(path), np.errstate(all="ignore"):
        path.stat()
        if not path.is_file() and not path.is_dir():
            raise InputError(path, "this is neither a file nor a folder")
        reader = _reader_for(path)
        if reader is None:
            raise InputError(path, advice(path))
        run = reader.read(path)
        check_run(run, path)
    return run


def is_run(path: Path) -> bool:
    """Says whether a path is an instrument run.

    A damaged or unsupported run counts too, so that it is reported and not passed over.
    """
    if path.name.startswith("._"):  # macOS keeps a file's metadata under such a name
        return False
    try:
        if not path.is_file() and not path.is_dir():
            return False
        if _extension(path) in FORMATS.values():
            return True
        return _reader_for(path) is not None or vendor_advice(path) is not None
    except InputError:
        return True
    except OSError:
        return _extension(path) in FORMATS.values()


def find_runs(folder: Path) -> list[Path]:
    """The runs directly in a folder, with run2 before run10."""
    with _as_input_error(folder):
        return sorted(filter(is_run, folder.iterdir()), key=_natural_order)


def run_name(path: Path) -> str:
    """The name without its extension: `x.mzML.gz` gives `x`, and `std 0.5.D` gives `std 0.5`."""
    name = _uncompressed(path)
    return name.stem if re.fullmatch(r"\.[A-Za-z][A-Za-z0-9]{0,5}", name.suffix) else name.name


def fingerprint(path: Path) -> str:
    """A file's SHA-256, in hexadecimal.

    For a folder, the SHA-256 of one UTF-8 line `<the file's SHA-256>  <relative/name>\\n` for
    each file in it, sorted by name. Thumbs.db, desktop.ini and .DS_Store are left out.
    """
    with _as_input_error(path):
        if not path.is_dir():
            return _file_hash(path)
        files = {
            file.relative_to(path).as_posix(): file
            for file in path.rglob("*")
            if file.is_file() and file.name.lower() not in _CLUTTER
        }
        listing = "".join(f"{_file_hash(files[name])}  {name}\n" for name in sorted(files))
        return hashlib.sha256(listing.encode("utf-8", "surrogatepass")).hexdigest()


def _file_hash(path: Path) -> str:
    path.stat()
    if not path.is_file():  # opening a pipe or a device could wait for ever
        raise InputError(path, "this is neither a file nor a folder")
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _uncompressed(path: Path) -> Path:
    return Path(path.stem if path.suffix.lower() == ".gz" else path.name or path.resolve().name)


def _extension(path: Path) -> str:
    return _uncompressed(path).suffix.lower()


def _reader_for(path: Path) -> Reader | None:
    if path.is_dir() and vendor_advice(path):  # Bruker's folders are also called .d
        return None
    extension = _extension(path)
    for name in sorted(FORMATS, key=lambda name: FORMATS[name] != extension):
        reader = cast(Reader, import_module(f"methodc.readers.{name}"))
        if reader.recognises(path):
            return reader
    return None


def _natural_order(path: Path) -> tuple[list[str | int], str]:
    parts = re.split(r"(\d+)", run_name(path).casefold())
    return [int(part) if i % 2 else part for i, part in enumerate(parts)], path.name


@contextmanager
def _as_input_error(path: Path) -> Iterator[None]:
    try:
        yield
    except (MethodcError, ImportError):
        raise
    except FileNotFoundError as error:
        raise InputError(error.filename or path, "there is no such file or folder") from error
    except PermissionError as error:
        cause = "it cannot be opened. Another program may be using it, or you may lack permission"
        raise InputError(error.filename or path, cause) from error
    except OSError as error:
        raise InputError(path, f"it cannot be read ({error.strerror or error})") from error
    except MemoryError as error:
        raise InputError(path, "it is damaged, or too large for this computer's memory") from error
    except Exception as error:
        # Damage can surface anywhere in a decoder; one run must not end a batch.
        cause = f"the run is damaged and cannot be read ({error}). Copy or export it again"
        raise InputError(path, cause) from error
