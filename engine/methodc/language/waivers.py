"""`# waive CODE: reason` at the end of a line silences that warning there."""

import re
from collections.abc import Iterable

from methodc.language.diagnostics import Diagnostic, Diagnostics
from methodc.language.source import Source, SourceSpan

_WAIVER = re.compile(r"#\s*waive\s+([a-z]+(?:-[a-z0-9]+)+)\b\s*:?\s*(.*)", re.IGNORECASE)


def apply_waivers(
    comments: Iterable[SourceSpan], root: Source, diagnostics: Diagnostics
) -> list[tuple[Diagnostic, str]]:
    """Takes the waived warnings out of `diagnostics`, and returns them with their reasons."""
    waived = []
    had_errors = diagnostics.has_errors
    waivers = [(c, match) for c in comments if (match := _WAIVER.search(c.text))]
    by_line: dict[tuple[str, Source, int], list[Diagnostic]] = {}
    for found in diagnostics.in_order():
        by_line.setdefault((found.code, found.span.source, found.span.line), []).append(found)
    gone: set[tuple[str, SourceSpan]] = set()
    for comment, match in waivers:
        code, reason = match[1].lower(), match[2].strip()
        here = by_line.get((code, comment.source, comment.line), [])
        gone |= {(found.code, found.span) for found in here if found.severity == "warning"}
        if not reason:
            help = f"write # waive {code}: why it is acceptable"
            diagnostics.error("bad-waiver", "a waiver needs a reason", comment, help)
        elif any(found.severity == "error" for found in here):
            help = "mend the error, and remove the waiver"
            diagnostics.error("bad-waiver", "an error cannot be waived", comment, help)
        elif here:
            waived += [(found, reason) for found in here]
        elif not had_errors and comment.source is root:
            message = f"this line has no `{code}` warning to waive"
            diagnostics.warn("unused-waiver", message, comment, "remove the waiver")
    diagnostics.found = [d for d in diagnostics.found if (d.code, d.span) not in gone]
    return waived
