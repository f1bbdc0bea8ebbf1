"""A new text for a method or a sequence: what it changes, and what is wrong with it."""

import difflib
import hashlib
from dataclasses import dataclass
from pathlib import Path

from methodc.authoring.method_changes import method_changes
from methodc.authoring.starters import identifier, variant_heading
from methodc.batch.methods import load_method
from methodc.errors import InputError
from methodc.language.compiler import Compilation, compile_text
from methodc.language.loader import LARGEST_METHOD
from methodc.language.named_files import only_reading
from methodc.plan.method import Method
from methodc.workbench.bench import Workbench
from methodc.workbench.saving import TextFile

_MOST_CHANGES = 200


@dataclass(frozen=True)
class MethodHome:
    """The file that changes to a method go in, and the text that they start from."""

    file: TextFile
    text: str

    @classmethod
    def of(cls, bench: Workbench, method: Path) -> "MethodHome":
        """Gives the method's own file, or a new variant if that is bundled or cannot be written."""
        if method.suffix.lower() != ".meth":
            raise InputError(
                method, "a compiled plan cannot be changed; open its .meth file instead"
            )
        if bench.folders.may_write(method):
            file = TextFile.read(method)
            return cls(file, file.text)
        compilation = load_method(method)
        bench.folders.allow(compilation.files)
        used = compilation.plan_or_raise().method
        path = free_path(bench, f"our_{used.name}", ".meth")
        return cls(TextFile(path, None), variant_heading(used, method.resolve(), path))


def free_path(bench: Workbench, stem: str, ending: str) -> Path:
    """Names a file that is not yet in the output folder, and that no edits there are named for."""
    assert bench.output
    folder = bench.output.resolve()
    taken = {path.name.partition(".")[0].lower() for path in folder.glob("*")}
    return folder / f"{identifier(stem, taken, prefix='m')}{ending}"


def fingerprint_of(file: TextFile) -> str:
    """Tells whether the page's draft was made from the file as it is now."""
    return hashlib.sha256(
        str(file.path).encode("utf-8", "replace") + (file.data or b"")
    ).hexdigest()


def check_unchanged(file: TextFile, seen: str) -> None:
    if fingerprint_of(file) != seen:
        cause = "it was changed meanwhile, and is not overwritten. Keep a copy of what you typed"
        raise InputError(file.path, f"{cause}, and discard it to start again from the file")


def compiled_draft(bench: Workbench, text: str, path: Path) -> Compilation:
    if len(text) > LARGEST_METHOD:
        raise InputError(path, f"a method cannot be larger than {LARGEST_METHOD // 2**20} MB")
    with only_reading(bench.folders.may_read):
        return compile_text(text, path)


def described(file: TextFile, text: str, errors: list[str]) -> dict[str, object]:
    """Describes a draft for the page: its lines that differ, and why it cannot be saved."""
    diff = difflib.unified_diff(file.text.splitlines(), text.splitlines(), lineterm="", n=2)
    return {
        "path": str(file.path.resolve()),
        "isNew": file.data is None,
        "seen": fingerprint_of(file),
        "text": text,
        "diff": list(diff)[2:],
        "errors": errors,
    }


def method_described(
    file: TextFile, text: str, compilation: Compilation, before: Method | None
) -> dict[str, object]:
    """Adds to a method's draft the messages of `check`, and what its changes mean."""
    said = {
        severity: [
            found.render() for found in compilation.diagnostics if found.severity == severity
        ]
        for severity in ("error", "warning")
    }
    plan = compilation.plan
    changes = method_changes(before, plan.method) if before and plan else []
    return described(file, text, said["error"]) | {
        "warnings": said["warning"],
        "changes": [change.text for change in changes[:_MOST_CHANGES]],
    }
