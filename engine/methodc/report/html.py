"""report.html: one offline file, made from a batch's records alone.

A section is a module in `views`, whose `view(batch, anchors)` returns what to show (or nothing),
and the template of the same name in `templates/sections`. A technique adds the two to SECTIONS.
What the panel shows of one result is packed by `views.panel`, and drawn by `templates/scripts`.
"""

import hashlib
from base64 import b64encode
from collections.abc import Callable, Iterator
from functools import cache
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined

from methodc.report import figures, words
from methodc.report.anchors import Anchors
from methodc.report.views import (
    curves,
    edits,
    estimates,
    fragments,
    homologs,
    indices,
    injections,
    isomers,
    mixtures,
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

SECTIONS: tuple[tuple[str, str, Callable[[BatchResult, Anchors], object]], ...] = (
    ("verdict", "Verdict", verdict.view),
    ("results", "Results", results.view),
    ("edits", "Edits", edits.view),
    ("homologs", "Homologs", homologs.view),
    ("isomers", "Isomers", isomers.view),
    ("fragments", "Fragments", fragments.view),
    ("estimates", "Estimated responses", estimates.view),
    ("mixtures", "Mixtures", mixtures.view),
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
    *("report", "techniques", "parts", "chart", "sections/verdict", "sections/results"),
    *("sections/curves", "sections/qc", "sections/injections", "sections/record"),
)


def prepare_report() -> Iterator[None]:
    """Compiles, one at a step, the templates that nearly every report needs."""
    for name in _USUAL_TEMPLATES:
        yield
        _environment().get_template(f"{name}.html")


def render_report(batch: BatchResult) -> str:
    anchors, environment = Anchors(batch), _environment()
    views = {name: view(batch, anchors) for name, _, view in SECTIONS}
    labels = {target.name: target.label for target in batch.plan.method.target.values()}
    plots = environment.get_template("techniques.html").make_module({"labels": labels})
    script = _script()
    return environment.get_template("report.html").render(
        batch=batch,
        method=batch.plan.method,
        labels=labels,
        anchors=anchors,
        simulated=[sample.name for sample in batch.samples if sample.simulated],
        sections=[(name, title, views[name]) for name, title, _ in SECTIONS if views[name]],
        details=packed_details(batch, anchors, views, plots),
        script=script,
        script_hash=b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


@cache
def _script() -> str:
    folder = files("methodc.report") / "templates" / "scripts"
    parts = ((folder / f"{name}.js").read_text(encoding="utf-8") for name in _SCRIPTS)
    return '"use strict";\n' + "\n".join(parts)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("methodc.report"),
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
        VERDICTS=words.VERDICTS,
        HOMOLOG_MEASURES=words.HOMOLOG_MEASURES,
    )
    return environment
