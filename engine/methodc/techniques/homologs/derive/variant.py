"""Writes a method that amends another with the patterns and windows of a run or a library."""

from pathlib import Path

from methodc.authoring.starters import quoted, variant_heading
from methodc.errors import InputError
from methodc.language.msp import read_library
from methodc.plan.method import Method
from methodc.readers.registry import read_run
from methodc.techniques.homologs.derive.from_library import from_library
from methodc.techniques.homologs.derive.from_run import from_run
from methodc.techniques.homologs.plan import Homolog

_OF_A_RUN = """\
# Each peak is taken for a member because it is near one of the method's patterns, and in or near
# its window. Use a source whose peaks you know. A ratio's ± is its standard uncertainty."""
_OF_A_LIBRARY = """\
# A library's instrument is not yours, and it gives no windows. A run of your own is better."""


def variant_with_patterns(
    method: Method, path: Path, source: Path, output: Path | None, replaces: bool
) -> str:
    """Gives the text of the variant. `path` is the method's file, and `source` a run or library."""
    if not any(isinstance(target, Homolog) for target in method.targets):
        raise InputError(path, "this method has no `homolog`, so there are no patterns to derive")
    head = f"{variant_heading(method, path, output)}\n# From {quoted(source.name)}"
    if source.suffix.lower() == ".msp":
        found = list(from_library(method, read_library(source)))
        head += f".\n{_OF_A_LIBRARY}"
        why_none = "no entry has the formula of a homolog of the method"
    else:
        run = read_run(source)
        found = list(from_run(method, run))
        head += f"{', a simulated run' * run.simulated}.\n{_OF_A_RUN}"
        why_none = (
            "no clear peak in or near a homolog's window is like one of its patterns; if your times"
            " are not the method's, amend those of the index's anchors or the windows first"
        )
    if not any(each.is_usable for derived in found for each in derived.proposals):
        raise InputError(source, f"there is nothing to derive: {why_none}")
    blocks = ["\n".join(derived.lines(replaces)) for derived in found]
    return "\n\n".join([head, *blocks]) + "\n"
