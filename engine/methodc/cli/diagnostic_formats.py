"""Diagnostics for people, scripts, GitHub's annotations and code-scanning tools."""

import json
from collections.abc import Callable
from pathlib import Path
from urllib.parse import quote

from methodc.checks.explanation import codes, explanation
from methodc.language.diagnostics import Diagnostic
from methodc.language.source import SourceSpan
from methodc.version import __version__
from methodc.wording import counted


def _text(diagnostics: list[Diagnostic]) -> str:
    if not diagnostics:
        return "No problems found."
    errors = sum(found.severity == "error" for found in diagnostics)
    tally = f"{counted(errors, 'error')}, {counted(len(diagnostics) - errors, 'warning')}."
    first = min(diagnostics, key=lambda found: found.severity != "error")
    tally += f" For the reason and an example: methodc explain {first.code}"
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


def _sarif_place(span: SourceSpan) -> dict[str, object]:
    path = Path(span.source.name)
    end_line, end_column = span.source.position(span.end)
    region = {"startLine": span.line, "startColumn": span.column}
    place = {
        "artifactLocation": {
            "uri": path.as_uri() if path.is_absolute() else quote(span.source.name)
        },
        "region": region | {"endLine": end_line, "endColumn": end_column},
    }
    return {"physicalLocation": place}


def _sarif_rule(code: str) -> dict[str, object]:
    if code not in codes():
        return {"id": code}
    about = explanation(code)
    return {
        "id": code,
        "shortDescription": {"text": about.title},
        "fullDescription": {"text": about.why},
        "help": {"text": about.as_text(), "markdown": about.as_markdown()},
    }


def _sarif(diagnostics: list[Diagnostic]) -> str:
    used = sorted({found.code for found in diagnostics})

    def result(found: Diagnostic) -> dict[str, object]:
        related = [
            {"id": number, "message": {"text": label}} | _sarif_place(span)
            for number, (label, span) in enumerate(found.related)
        ]
        return {
            "ruleId": found.code,
            "ruleIndex": used.index(found.code),
            "level": found.severity,
            "message": {"text": f"{found.message}; {found.help}"},
            "locations": [_sarif_place(found.span)],
            "relatedLocations": related,
        }

    rules = [_sarif_rule(code) for code in used]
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
