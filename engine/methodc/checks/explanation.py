"""Why each message matters, from the files in explanations/: for `explain`, SARIF and the docs."""

import textwrap
from dataclasses import dataclass, field
from pathlib import Path

from methodc import registry
from methodc.errors import MethodcError
from methodc.wording import closest

_WIDTH = 96
_INTRODUCTION = """# Checks

Every message of `methodc check`, by its code. `methodc explain CODE` prints the same text.
[The language](language.md#messages-and-waivers) says how to waive a warning. Codes that begin with
`run-` come from [`check --against`](reviewing.md#comparing-a-method-with-a-run).

This page is generated from the `checks/explanations/` folders by
`METHODC_UPDATE_GOLDEN=1 pytest tests/checks/test_explanations.py`."""


@dataclass(frozen=True)
class Explanation:
    code: str
    title: str
    why: str
    avoid: str
    prefer: str
    files: dict[str, str] = field(default_factory=dict)  # that lie beside the examples, by name
    run: str = ""  # in words, the run that the examples are compared with

    def _examples(self) -> list[tuple[str, str]]:
        beside = [(f"With this in {name}", text) for name, text in self.files.items()]
        examples = [*beside, ("Avoid", self.avoid), ("Prefer", self.prefer)]
        return [(heading, text.strip("\n")) for heading, text in examples]

    def _prose(self) -> list[str]:
        paragraphs = [self.why, *([f"In the example, {self.run}"] if self.run else [])]
        return [textwrap.fill(text, _WIDTH, break_on_hyphens=False) for text in paragraphs]

    def as_text(self) -> str:
        examples = (f"{head}:\n{textwrap.indent(text, '    ')}" for head, text in self._examples())
        return "\n\n".join([f"{self.code}: {self.title}", *self._prose(), *examples])

    def as_markdown(self) -> str:
        examples = (f"{head}:\n\n```text\n{text}\n```" for head, text in self._examples())
        return "\n\n".join([f"**{self.title}**", *self._prose(), *examples])


def _files() -> dict[str, Path]:
    homes = (__file__, *(package.__file__ or "" for package in registry.modules("checks")))
    folders = (Path(home).with_name("explanations") for home in homes)
    return {path.stem: path for folder in folders for path in folder.glob("*.toml")}


def codes() -> list[str]:
    return sorted(_files())


def explanation(code: str) -> Explanation:
    """Loads the explanation of a message's code. An unknown code raises MethodcError."""
    if code not in codes():
        near = closest(code, codes()) or next((c for c in codes() if code and code in c), None)
        hint = f"did you mean `{near}`?" if near else "`methodc explain` lists them"
        raise MethodcError(f"there is no message with the code `{code}`; {hint}")
    import tomllib  # late: a check that finds nothing needs none

    fields = tomllib.loads(_files()[code].read_text(encoding="utf-8"))
    fields["why"] = " ".join(fields["why"].split())
    return Explanation(code, **fields)


def checks_page() -> str:
    """The text of docs/checks.md."""
    every = [explanation(code) for code in codes()]
    rows = (f"| [`{each.code}`](#{each.code}) | {each.title} |" for each in every)
    table = "\n".join(["| Code | Means |", "|---|---|", *rows])
    sections = (f"## {each.code}\n\n{each.as_markdown()}" for each in every)
    return "\n\n".join([_INTRODUCTION, table, *sections]) + "\n"
