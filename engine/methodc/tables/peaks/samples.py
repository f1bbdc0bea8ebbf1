"""A table's injections as samples: their names, types and times."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from datetime import datetime

from methodc.doubts.catalogue.inputs import LEFT_ASIDE, MATCHED, SAME_DATA, TYPE_UNKNOWN
from methodc.doubts.record import Doubt
from methodc.errors import InputError
from methodc.results.samples import SAMPLE_TYPES, AreaSource, Sample, SampleType
from methodc.tables.dates import DateError, read_dates
from methodc.tables.headers import squeezed
from methodc.tables.peaks.export import Export, ExportedInjection, file_stem
from methodc.tables.sequence import sample_type, stated_role
from methodc.wording import suggest

_VENDORS_TYPES: dict[str, SampleType] = {
    "solvent": "blank",
    "qualitycontrol": "check",
    "control": "check",
    "responsecheck": "check",
    "spiked": "spike",
    "matrixspikedup": "spike",
    "unspiked": "sample",
    "matrix": "sample",
    "matrixdup": "sample",
}


@dataclass
class Samples:
    samples: list[Sample] = field(default_factory=list)  # one for each injection, with no level
    aliases: dict[str, str] = field(default_factory=dict)
    dilutions: dict[str, list[float]] = field(default_factory=dict)  # other than 1, by sample
    doubts: list[Doubt] = field(default_factory=list)


def samples_of(export: Export) -> Samples:
    """Makes a sample of each injection, with a unique name, a type and a time, but no level."""
    found = Samples()
    names, times = _names(export.injections, found), _times(export, found)
    source = AreaSource("table", export.format, export.area_unit)
    for injection, name, time in zip(export.injections, names, times, strict=True):
        stated = [
            column for column, value in (("type", injection.type), ("acquired", time)) if value
        ]
        sample = Sample(
            name,
            file=injection.file or None,
            acquired_at=time,
            area_source=source,
            sources=dict.fromkeys(stated, f"{export.path.name}, {injection.place}"),
        )
        found.samples.append(_typed(export, injection, sample))
        if factors := sorted(set(injection.dilutions) - {0, 1}):
            found.dilutions[name] = factors
    found.aliases = _aliases(export.injections, names)
    return found


def _names(injections: list[ExportedInjection], found: Samples) -> list[str]:
    """Gives each injection a unique name, and notes renamed ones and shared files in `found`.

    A name that repeats gets its data file, and if that repeats too, a count.
    """
    uses = Counter(injection.name for injection in injections)
    taken = {name for name, count in uses.items() if count == 1}
    names, renamed, repeats = [], [], Counter[str]()
    runs: dict[tuple[str, str], list[str]] = defaultdict(list)
    for injection in injections:
        name, stem = injection.name, file_stem(injection.file)
        if uses[name] > 1:
            name = base = f"{name} ({stem})" if stem and stem != file_stem(name) else name
            while name in taken:
                repeats[base] += 1
                name = f"{base} #{repeats[base] + 1}"
            taken.add(name)
            renamed.append(name)
        names.append(name)
        runs[injection.file, injection.acquired].append(name)
    if renamed:
        found.doubts.append(MATCHED(case="renamed", names=renamed))
    for (file, _), users in runs.items():
        if file and users[1:]:
            found.doubts.append(SAME_DATA(case="file", samples=users))
    return names


def _aliases(injections: list[ExportedInjection], names: list[str]) -> dict[str, str]:
    owners = defaultdict(set)
    for injection, name in zip(injections, names, strict=True):
        for other in (injection.file, file_stem(injection.file), *injection.other_names):
            owners[other].add(name)
    # A shared name in the table must not come to mean just one of its samples.
    taken = {"", *names, *(injection.name for injection in injections)}
    return {word: min(of) for word, of in owners.items() if len(of) == 1 and word not in taken}


def _typed(export: Export, injection: ExportedInjection, sample: Sample) -> Sample:
    word = injection.type or "sample"
    if type := sample_type(word) or _VENDORS_TYPES.get(squeezed(word)):
        role = "solvent_blank" if squeezed(word) == "solvent" else stated_role(word)
        return replace(sample, type=type, role=role)
    if not export.is_vendors:
        cause = f"`{word}` is not a sample type; {suggest(word, SAMPLE_TYPES)}"
        raise InputError(export.path, cause, injection.place)
    return sample.doubted(TYPE_UNKNOWN(word=word))


def _times(export: Export, found: Samples) -> list[datetime | None]:
    try:
        return read_dates([injection.acquired for injection in export.injections])
    except DateError as error:
        if not export.is_vendors:
            raise InputError(
                export.path, str(error), export.injections[error.index].place
            ) from None
        cause = str(error).partition(";")[0]
        found.doubts.append(LEFT_ASIDE(case="times", cause=cause))
        return [None] * len(export.injections)
