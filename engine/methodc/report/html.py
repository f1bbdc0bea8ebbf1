"""report.html: one offline file, made from a batch's records alone.

A section is a module in `views`, whose `view(batch, anchors)` returns what to show (or nothing),
and the template of the same name in `templates/sections`. A technique adds the two to SECTIONS.
"""

from collections.abc import Callable
from functools import cache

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
    isomers,
    mixtures,
    peaks,
    qc,
    record,
    replicates,
    results,
    tunes,
    verdict,
)
from methodc.results.batch import BatchResult
from methodc.wording import counted

SECTIONS: tuple[tuple[str, str, Callable[[BatchResult, Anchors], object]], ...] = (
    ("verdict", "Verdict", verdict.view),
    ("results", "Results", results.view),
    ("homologs", "Homologs", homologs.view),
    ("isomers", "Isomers", isomers.view),
    ("fragments", "Fragments", fragments.view),
    ("estimates", "Estimated responses", estimates.view),
    ("mixtures", "Mixtures", mixtures.view),
    ("edits", "Edits", edits.view),
    ("curves", "Calibration", curves.view),
    ("indices", "Retention index", indices.view),
    ("replicates", "Replicates", replicates.view),
    ("tunes", "Tune", tunes.view),
    ("qc", "Quality control", qc.view),
    ("peaks", "Peaks", peaks.view),
    ("record", "Record", record.view),
)


def render_report(batch: BatchResult) -> str:
    anchors = Anchors(batch)
    sections = [(name, title, view(batch, anchors)) for name, title, view in SECTIONS]
    return (
        _environment()
        .get_template("report.html")
        .render(
            batch=batch,
            method=batch.plan.method,
            labels={target.name: target.label for target in batch.plan.method.target.values()},
            anchors=anchors,
            simulated=[sample.name for sample in batch.samples if sample.simulated],
            sections=[(name, title, view) for name, title, view in sections if view],
        )
    )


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
