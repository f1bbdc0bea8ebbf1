"""Runs an example as a batch, with its areas read as those of a peak table are."""

from dataclasses import replace
from pathlib import Path
from typing import cast

from methodc.batch.injections import Injection
from methodc.batch.inputs import Inputs
from methodc.batch.pipeline import run_batch
from methodc.doubts.catalogue.areas import NO_AREA
from methodc.plan.examples import Example, ExampleInjection, GivenPeak
from methodc.plan.file import Plan
from methodc.plan.method import AnyTarget, Method
from methodc.results.batch import BatchResult
from methodc.results.measurement import Measure, Measurement
from methodc.results.samples import Sample, SampleType
from methodc.tables.peaks.areas import TargetAreas
from methodc.tables.peaks.export import Area, Export, ExportedPeak
from methodc.tables.sequence import default_inputs


def run_example(plan: Plan, example: Example) -> BatchResult:
    method, file = plan.method, Path(example.file)
    export = Export(file, "example", [], is_vendors=False)
    injections = [
        Injection(
            _sample(method, given),
            (file, f"line {example.line}"),
            measurements={
                target.name: _measurement(method, export, target, given.peaks.get(target.name))
                for target in method.targets
            },
        )
        for given in example.injections
    ]
    return run_batch(plan, Inputs(injections))


def _sample(method: Method, given: ExampleInjection) -> Sample:
    return Sample(
        given.name,
        cast(SampleType, given.type),
        level=given.level,
        dilution=given.dilution,
        extract_volume=given.extract_volume,
        sample_amount=given.sample_amount,
        moisture=given.moisture,
        parent=given.parent,
        prep_batch=given.prep_batch,
        inputs=default_inputs(method) | given.inputs,
        acquired_at=given.acquired,
        sources=dict.fromkeys(given.inputs, "the example"),
    )


def _measurement(
    method: Method, export: Export, target: AnyTarget, given: GivenPeak | None
) -> Measurement:
    if given is None:
        return Measurement("not_acquired", doubts=[NO_AREA(case="example", target=target.name)])
    if all(area is None for area in given.areas):
        return Measurement("not_detected")
    ions = [str(ion) for ion in target.ions] if len(given.areas) > 1 else [""]
    peaks = [
        ExportedPeak(target.name, "", Area("detected" if area else "not_detected", area), ion)
        for ion, area in zip(ions, given.areas, strict=True)
    ]
    peaks[0] = replace(peaks[0], rt_s=given.rt_s, signal_to_noise=given.signal_to_noise)
    measured = TargetAreas(export, target, method.acquisition.tolerance, peaks).measure("", peaks)
    if given.fraction is None:
        return measured
    return replace(measured, measures=[Measure("ion_fraction", 100 * given.fraction, "%")])
