"""Diagnostics for people, scripts, GitHub's annotations and code-scanning tools."""

import json
from collections.abc import Callable
from urllib.parse import quote

from methodc.language.diagnostics import Diagnostic
from methodc.version import __version__
from methodc.wording import counted


def _text(diagnostics: list[Diagnostic]) -> str:
    if not diagnostics:
        return "No problems found."
    errors = sum(found.severity == "error" for found in diagnostics)
    tally = f"{counted(errors, 'error')}, {counted(len(diagnostics) - errors, 'warning')}."
    return "\n\n".join([*(found.render() for found in diagnostics), tally])


def _json(diagnostics: list[Diagnostic]) -> str:
    return json.dumps([found.as_json() for found in diagnostics], indent=2)


def _github(diagnostics: list[Diagnostic]) -> str:
    def escaped(text: str, special: str = "") -> str:
        return "".join(f"%{ord(c):02X}" if c in "%\r\n" + special else c for c in text)

    return "\n".join(
        f"::{d.severity} file={escaped(d.span.source.name, ':,')},line={d.span.line},"
        f"col={d.span.column},title={d.code}::{escaped(f'{d.message}; {d.help}')}"
        for d in diagnostics
    )


def _sarif(diagnostics: list[Diagnostic]) -> str:
    def result(found: Diagnostic) -> dict[str, object]:
        end_line, end_column = found.span.source.position(found.span.end)
        region = {"startLine": found.span.line, "startColumn": found.span.column}
        place = {
            "artifactLocation": {"uri": quote(found.span.source.name)},
            "region": region | {"endLine": end_line, "endColumn": end_column},
        }
        return {
            "ruleId": found.code,
            "level": found.severity,
            "message": {"text": f"{found.message}; {found.help}"},
            "locations": [{"physicalLocation": place}],
        }

    rules = [{"id": code} for code in sorted({found.code for found in diagnostics})]
    run = {
        "tool": {"driver": {"name": "methodc", "version": __version__, "rules": rules}},
        "columnKind": "unicodeCodePoints",
        "results": [result(found) for found in diagnostics],
    }
    schema = "https://json.schemastore.org/sarif-2.1.0.json"
    return json.dumps({"$schema": schema, "version": "2.1.0", "runs": [run]}, indent=2)


FORMATS: dict[str, Callable[[list[Diagnostic]], str]] = {
    "text": _text,
    "json": _json,
    "github": _github,
    "sarif": _sarif,
}
