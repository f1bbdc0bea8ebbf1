"""Joins what a table says to a method's targets and levels."""

from collections import defaultdict
from dataclasses import dataclass, replace

from methodc.plan.method import Method
from methodc.results.measurement import Measurement
from methodc.results.samples import Sample
from methodc.tables.peaks.areas import TargetAreas
from methodc.tables.peaks.compounds import match_compounds
from methodc.tables.peaks.export import Export, Peak
from methodc.tables.peaks.levels import levels_of
from methodc.tables.peaks.samples import samples_of
from methodc.wording import listing


@dataclass(frozen=True)
class PeakTable:
    format: str
    samples: list[Sample]  # in the table's order
    aliases: dict[str, str]  # a sample's other names, such as its data file's, to its name
    measurements: dict[str, dict[str, Measurement]]  # by sample, then by each target
    notes: list[str]  # doubts, for a reviewer to settle
    remarks: list[str]  # plain information


def match_export(export: Export, method: Method) -> PeakTable:
    compounds, found = match_compounds(export, method), samples_of(export)
    levels = levels_of(export, method, found.samples, compounds.target_of)
    samples = [replace(s, level=name) for s, name in zip(found.samples, levels.names, strict=True)]
    notes = [*export.notes, *compounds.notes, *found.notes, *levels.notes]
    remarks = [*export.remarks, *compounds.remarks, *found.remarks, *levels.remarks]

    peaks: dict[str, dict[str, list[Peak]]] = defaultdict(lambda: defaultdict(list))
    excluded = {}
    for injection, sample in zip(export.injections, samples, strict=True):
        for peak in injection.peaks:
            if name := compounds.target_of.get(peak.compound):
                peaks[name][sample.name].append(peak)
                if peak.excluded and sample.type == "calibration":
                    excluded[f"{name} in {sample.name}"] = True

    measurements: dict[str, dict[str, Measurement]] = {sample.name: {} for sample in samples}
    unjudged, unused = [], []
    for target in method.targets:
        own = peaks[target.name]
        every = [peak for of_sample in own.values() for peak in of_sample]
        areas = TargetAreas(export, target, method.acquisition.tolerance, every)
        for name, measured in measurements.items():
            measured[target.name] = areas.measure(name, own[name])
        notes += areas.notes
        remarks += areas.remarks
        unjudged += [target.name] * areas.lacks_confirming_ions
        unused += [f"{ion} of {target.name}" for ion in areas.unused_ions]
    if unused:
        remarks.append(f"These ions are not in the method, so not used: {listing(unused)}.")
    if unjudged:
        remarks.append(f"The table lacks confirming ions of {listing(unjudged)}.")
    if excluded:
        notes.append(f"The vendor's calibration left out {listing(excluded)}; this one does not.")
    return PeakTable(export.format, samples, found.aliases, measurements, notes, remarks)
