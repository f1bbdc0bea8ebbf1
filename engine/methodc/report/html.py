"""report.html: one offline file, made from a batch's records alone.

A section is a module in `views`, whose `view(batch, anchors)` returns what to show (or nothing),
and the template of the same name in `templates/sections`. Techniques add theirs by `hooks`.
What the panel shows of one result is packed by `views.panel`, and drawn by `templates/scripts`.
"""

import hashlib
from base64 import b64encode
from collections.abc import Callable, Iterator, Sequence
from functools import cache, cached_property
from importlib.resources import files

from jinja2 import ChoiceLoader, Environment, PackageLoader, PrefixLoader, StrictUndefined

from methodc.report import figures, words
from methodc.report.anchors import Anchors
from methodc.report.hooks import ReportHooks, folder_of, report_hooks
from methodc.report.views import (
    chromatograms,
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
from methodc.report.views.panel.details import Details
from methodc.results.batch import BatchResult, Result
from methodc.results.signing import NO_AUTHENTICATION
from methodc.wording import counted

Section = tuple[str, str, Callable[[BatchResult, Anchors], object]]  # its anchor, title and view

# The techniques' sections stand between these two.
_FIRST_SECTIONS: tuple[Section, ...] = (
    ("verdict", "Verdict", verdict.view),
    ("results", "Results", results.view),
    ("chromatograms", "Chromatograms", chromatograms.view),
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
_SHARED_SCRIPTS = ("data", "plot", "peak", "evidence", "tiles", "table")
_SCRIPTS = ("blocks", "edit", "panel", "chromatograms", "findings", "print")
_USUAL_TEMPLATES = (
    *("report", "parts", "chart", "sections/verdict", "sections/results"),
    *("sections/chromatograms", "sections/curves", "sections/qc", "sections/injections"),
    "sections/record",
)


def prepare_report() -> Iterator[None]:
    """Compiles, one at a step, the templates that nearly every report needs."""
    for name in _USUAL_TEMPLATES:
        yield
        _environment().get_template(f"{name}.html")


class ReportParts:
    """The parts of one batch's report, each made when it is first wanted."""

    def __init__(self, batch: BatchResult) -> None:
        self.batch, self.anchors = batch, Anchors(batch)
        self.labels = {target.name: target.label for target in batch.plan.method.target.values()}

    @cached_property
    def table(self) -> results.ResultsShown:
        return results.view(self.batch, self.anchors)

    @cached_property
    def cells(self) -> results.CellMaker:
        return results.CellMaker(self.batch, self.anchors)

    @cached_property
    def _by_id(self) -> dict[str, Result]:
        return {self.anchors.cell(r.sample, r.analyte): r for r in self.batch.results}

    def cells_with(self, ids: Sequence[str]) -> list[results.ResultCell]:
        """Makes only these cells of the table, of those that there are."""
        return [self.cells.of(self._by_id[id]) for id in ids if id in self._by_id]

    @cached_property
    def _techniques(self) -> list[tuple[ReportHooks, object]]:
        """The techniques that have a section, each with its view, on which its panels rest."""
        made = (hooks(self.batch) for hooks in report_hooks() if hooks.section)
        return [(hooks, hooks.view(self.anchors)) for hooks in made]

    @cached_property
    def details(self) -> Details:
        panels = [
            (hooks, _Macros(f"{folder_of(type(hooks))}/panel.html", self.labels))
            for hooks, _ in self._techniques
        ]
        return Details(self.batch, self.anchors, panels)

    def rendered(self, template: str, **names: object) -> str:
        """Fills one of the report's templates."""
        shared = {"batch": self.batch, "labels": self.labels, "anchors": self.anchors}
        return _environment().get_template(template).render(shared | names)

    def page(self) -> str:
        def viewed(some: Sequence[Section]) -> Iterator[tuple[str, str, str, object]]:
            for name, title, view in some:
                shown = self.table if view is results.view else view(self.batch, self.anchors)
                yield name, title, f"sections/{name}.html", shown

        own = (
            (*hooks.section, f"{folder_of(type(hooks))}/section.html", view)
            for hooks, view in self._techniques
            if hooks.section
        )
        sections = [*viewed(_FIRST_SECTIONS), *own, *viewed(_LATER_SECTIONS)]
        script = shared_script() + _read("scripts", _SCRIPTS, "js")
        return self.rendered(
            "report.html",
            method=self.batch.plan.method,
            simulated=[sample.name for sample in self.batch.samples if sample.simulated],
            sections=[section for section in sections if section[-1]],
            details=self.details.packed(self.table),
            style=shared_style() + _read("styles", ("print",), "css"),
            textures=textures(),
            script=script,
            script_hash=script_hash(script),
        )


def render_report(batch: BatchResult) -> str:
    return ReportParts(batch).page()


def shared_script() -> str:
    """The scripts that draw a batch, in the report and in the workbench."""
    return '"use strict";\n' + _read("scripts/shared", _SHARED_SCRIPTS, "js")


def shared_style() -> str:
    return _read("styles", ("page", "charts", "review", "tiles"), "css")


def textures() -> str:
    """The patterns with which the shared styles fill some peaks."""
    return _read(".", ("textures",), "html")


def script_hash(script: str) -> str:
    """Names a script as a Content-Security-Policy does."""
    return b64encode(hashlib.sha256(script.encode()).digest()).decode()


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
def _read(folder: str, names: tuple[str, ...], ending: str) -> str:
    paths = (files("methodc.report") / f"templates/{folder}/{name}.{ending}" for name in names)
    return "".join(path.read_text(encoding="utf-8") + "\n" for path in paths)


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
        NO_AUTHENTICATION=NO_AUTHENTICATION,
    )
    for hooks in report_hooks():
        environment.globals.update(hooks.words)
    return environment
