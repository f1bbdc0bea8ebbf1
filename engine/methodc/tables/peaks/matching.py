"""Joins what a table says to a method's targets and levels."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace

from methodc.doubts.catalogue.inputs import IONS_NOT_LISTED, LEFT_ASIDE, VENDOR_EXCLUDED
from methodc.doubts.record import Doubt
from methodc.plan.method import Method
from methodc.results.measurement import Measurement
from methodc.results.samples import Sample
from methodc.tables.peaks.areas import TargetAreas
from methodc.tables.peaks.compounds import match_compounds
from methodc.tables.peaks.export import Export, ExportedPeak
from methodc.tables.peaks.levels import levels_of
from methodc.tables.peaks.own_columns import with_own_columns
from methodc.tables.peaks.samples import samples_of
from methodc.tables.peaks.wrong_peaks import doubt_wrong_peaks


@dataclass(frozen=True)
class PeakTable:
    format: str
    samples: list[Sample]  # in the table's order
    aliases: dict[str, str]  # a sample's other names, such as its data file's, to its name
    measurements: dict[str, dict[str, Measurement]]  # by sample, then by each target
    dilutions: dict[str, list[float]]  # the factors other than 1 that it states, by sample
    doubts: list[Doubt]  # but for those about one sample or one area
    sheet: str = ""


def match_export(export: Export, method: Method) -> PeakTable:
    """Turns an export into the method's samples, with a measurement of every target in each."""
    compounds, found = match_compounds(export, method), samples_of(export)
    levels = levels_of(export, method, found.samples, compounds.target_of)
    samples, doubts = levels.samples, [*export.doubts, *compounds.doubts, *found.doubts]
    doubts += levels.doubts
    if export.table:
        samples, of_columns = with_own_columns(export.table, samples, method)
        doubts += of_columns

    peaks: dict[str, dict[str, list[ExportedPeak]]] = defaultdict(lambda: defaultdict(list))
    for injection, sample in zip(export.injections, samples, strict=True):
        for peak in injection.peaks:
            if name := compounds.target_of.get(peak.compound):
                peaks[name][sample.name].append(peak)

    measurements: dict[str, dict[str, Measurement]] = {sample.name: {} for sample in samples}
    unjudged, unused, word = [], [], _word_for_no_peak(export)
    for target in method.targets:
        own = peaks[target.name]
        every = [peak for of_sample in own.values() for peak in of_sample]
        areas = TargetAreas(export, target, method.acquisition.tolerance, every, word)
        for sample in samples:
            measured = areas.measure(sample.name, own[sample.name])
            if sample.type == "calibration" and any(peak.excluded for peak in own[sample.name]):
                measured = replace(measured, doubts=[*measured.doubts, VENDOR_EXCLUDED()])
            measurements[sample.name][target.name] = measured
        doubts += areas.doubts
        unjudged += [target.name] * areas.lacks_confirming_ions
        unused += [f"{ion} of {target.name}" for ion in areas.unused_ions]
    doubt_wrong_peaks(method, measurements)
    if unused:
        doubts.append(LEFT_ASIDE(case="ions", ions=unused))
    if unjudged:
        doubts.append(IONS_NOT_LISTED(targets=unjudged))
    return PeakTable(
        export.format, samples, found.aliases, measurements, found.dilutions, doubts, export.sheet
    )


def _word_for_no_peak(export: Export) -> str:
    """What a plain table writes for a non-detect, if it does so more often than it leaves a gap."""
    peaks = (peak for injection in export.injections for peak in injection.peaks)
    words = Counter(peak.area.word for peak in peaks if peak.area.word is not None)
    gaps = words.pop("", 0)
    return (
        words.most_common(1)[0][0]
        if words.total() >= max(gaps, 1) and not export.is_vendors
        else ""
    )
