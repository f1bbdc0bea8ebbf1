"""The spectra that the tune rules judged."""

from dataclasses import dataclass

from methodc.report.anchors import Anchors
from methodc.report.charts.axis import Axis
from methodc.report.charts.chart import Chart
from methodc.report.views.qc import exceptions_by_subject
from methodc.results.batch import BatchResult, RuleOutcome
from methodc.results.samples import Sample, TuneSpectrum

_LISTED = 12  # the strongest masses


@dataclass(frozen=True, slots=True)
class TuneShown:
    label: str
    measured: TuneSpectrum
    chart: Chart | None
    strongest: list[tuple[int, float]]


@dataclass(frozen=True, slots=True)
class TuneRun:
    sample: Sample
    spectra: list[TuneShown]
    exceptions: list[RuleOutcome]


def view(batch: BatchResult, anchors: Anchors) -> list[TuneRun]:
    """Gives each tune run with its spectra and the outcomes that did not pass."""
    labels = {tune.name: tune.label for tune in batch.plan.method.tunes}
    findings = [f for some in exceptions_by_subject(batch, "tune").values() for f in some]
    return [
        TuneRun(
            sample,
            [_spectrum(labels[tune.tune], tune) for tune in sample.tunes],
            [finding for finding in findings if finding.sample == sample.name],
        )
        for sample in batch.samples
        if sample.tunes
    ]


def _spectrum(label: str, tune: TuneSpectrum) -> TuneShown:
    if not tune.abundances:
        return TuneShown(label, tune, None, [])
    x = Axis.around("m/z", [*tune.abundances, *(tune.mass_range or ())], 0.02)
    y = Axis("% of the base peak", 0, 105)
    chart = Chart(f"Spectrum of {label}", x, y)
    for mass, abundance in tune.abundances.items():
        chart.bar(mass, abundance, "s0", (x.high - x.low) / 250, f"m/z {mass}: {abundance:.3g} %")
    strongest = sorted(tune.abundances.items(), key=lambda pair: -pair[1])[:_LISTED]
    return TuneShown(label, tune, chart, sorted(strongest))
