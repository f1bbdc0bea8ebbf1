"""report.html: one offline file, made from a batch's records alone.

A section is a module in `views`, whose `view(batch, anchors)` returns what to show (or nothing),
and the template of the same name in `templates/sections`. Techniques add theirs by `hooks`.
What the panel shows of one result is packed by `views.panel`, and drawn by `templates/scripts`.
"""

import hashlib
from base64 import b64encode
from collections.abc import Callable, Iterator
from functools import cache, cached_property
from importlib.resources import files
from typing import cast

from jinja2 import ChoiceLoader, Environment, PackageLoader, PrefixLoader, StrictUndefined

from methodc.report import figures, words
from methodc.report.anchors import Anchors
from methodc.report.hooks import folder_of, report_hooks
from methodc.report.views import (
    curves,
    edits,
    indices,
    injections,
    qc,
    record,
    replicates,
    results,
    trends,
    tunes,
    verdict,
)
from methodc.report.views.panel.details import packed_details
from methodc.results.batch import BatchResult
from methodc.wording import counted

Section = tuple[str, str, Callable[[BatchResult, Anchors], object]]  # its anchor, title and view

# The techniques' sections stand between these two.
_FIRST_SECTIONS: tuple[Section, ...] = (
    ("verdict", "Verdict", verdict.view),
    ("results", "Results", results.view),
    ("edits", "Edits", edits.view),
)
_LATER_SECTIONS: tuple[Section, ...] = (
    ("curves", "Calibration", curves.view),
    ("trends", "Trends", trends.view),
    ("indices", "Retention index", indices.view),
    ("replicates", "Replicates", replicates.view),
    ("tunes", "Tune", tunes.view),
    ("qc", "Quality control", qc.view),
    ("injections", "Injections", injections.view),
    ("record", "Record", record.view),
)
_SCRIPTS = ("data", "plot", "edit", "panel", "table", "findings", "print")
_USUAL_TEMPLATES = (
    *("report", "parts", "chart", "sections/verdict", "sections/results"),
    *("sections/curves", "sections/qc", "sections/injections", "sections/record"),
)


def prepare_report() -> Iterator[None]:
    """Compiles, one at a step, the templates that nearly every report needs."""
    for name in _USUAL_TEMPLATES:
        yield
        _environment().get_template(f"{name}.html")


def render_report(batch: BatchResult) -> str:
    anchors, environment = Anchors(batch), _environment()
    techniques = [hooks(batch) for hooks in report_hooks() if hooks.section]
    views = {name: view(batch, anchors) for name, _, view in (*_FIRST_SECTIONS, *_LATER_SECTIONS)}
    first, later = (
        [(name, title, f"sections/{name}.html", views[name]) for name, title, _ in some]
        for some in (_FIRST_SECTIONS, _LATER_SECTIONS)
    )
    own = [
        (*hooks.section, f"{folder_of(type(hooks))}/section.html", hooks.view(anchors))
        for hooks in techniques
        if hooks.section
    ]
    sections = [*first, *own, *later]
    labels = {target.name: target.label for target in batch.plan.method.target.values()}
    panels = [
        (hooks, _Macros(f"{folder_of(type(hooks))}/panel.html", labels)) for hooks in techniques
    ]
    script = _script()
    return environment.get_template("report.html").render(
        batch=batch,
        method=batch.plan.method,
        labels=labels,
        anchors=anchors,
        simulated=[sample.name for sample in batch.samples if sample.simulated],
        sections=[section for section in sections if section[-1]],
        details=packed_details(
            batch, anchors, cast(results.ResultsShown, views["results"]), panels
        ),
        script=script,
        script_hash=b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


class _Macros:
    """The macros of a template, which is compiled only if one is used."""

    def __init__(self, template: str, labels: dict[str, str]) -> None:
        self._template, self._labels = template, labels

    @cached_property
    def _module(self) -> object:
        return _environment().get_template(self._template).make_module({"labels": self._labels})

    def __getattr__(self, name: str) -> object:
        return getattr(self._module, name)


@cache
def _script() -> str:
    folder = files("methodc.report") / "templates" / "scripts"
    parts = ((folder / f"{name}.js").read_text(encoding="utf-8") for name in _SCRIPTS)
    return '"use strict";\n' + "\n".join(parts)


@cache
def _environment() -> Environment:
    folders = (folder_of(hooks) for hooks in report_hooks() if hooks.section)
    own = {folder: PackageLoader(folder) for folder in folders}
    environment = Environment(
        loader=ChoiceLoader([PackageLoader("methodc.report"), PrefixLoader(own)]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.filters.update(
        figures=figures.significant,
        fixed=figures.fixed,
        plain=figures.plain,
        minutes=figures.minutes,
        percent=figures.percent,
        unit=words.unit,
        counted=counted,
    )
    environment.globals.update(
        STATUSES=words.STATUSES,
        OUTCOMES=words.OUTCOMES,
        TERMS=words.TERMS,
    )
    for hooks in report_hooks():
        environment.globals.update(hooks.words)
    return environment
