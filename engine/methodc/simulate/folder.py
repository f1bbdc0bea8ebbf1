"""Writes a simulated batch, replacing only files that an earlier simulation left unchanged."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path

from methodc.errors import InputError
from methodc.report.folder import write_files

MANIFEST = "simulated.json"
_FORMAT = "methodc-simulated"


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def simulated_files(folder: Path) -> dict[str, str]:
    """The SHA-256 of each file that was simulated into this folder, by name."""
    try:
        manifest = json.loads((folder / MANIFEST).read_bytes())
        return dict(manifest["files"]) if manifest["format"] == _FORMAT else {}
    except (OSError, ValueError, KeyError, TypeError):
        return {}


def _is_unchanged(path: Path, digest: str | None) -> bool:
    try:
        return digest is not None and _digest(path.read_bytes()) == digest
    except OSError:
        return False


def write_batch(files: Mapping[str, bytes], folder: Path) -> None:
    """Writes the files and their manifest, replacing only unedited simulated files."""
    if folder.exists() and not folder.is_dir():
        raise InputError(folder, "this is a file, and the simulated runs need a folder")
    earlier = simulated_files(folder)
    foreign = [name for name in files if not _is_unchanged(folder / name, earlier.get(name))]
    for name in foreign if earlier else [*foreign, MANIFEST]:
        if (folder / name).exists():
            cause = "methodc did not simulate this file, or it was edited; choose another folder"
            raise InputError(folder / name, cause)
    digests = earlier | {name: _digest(content) for name, content in files.items()}
    manifest = json.dumps({"format": _FORMAT, "files": digests}, indent=1).encode()
    write_files({folder / name: data for name, data in {**files, MANIFEST: manifest}.items()})
