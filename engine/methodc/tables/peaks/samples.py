"""A table's injections as samples: their names, types and times."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import datetime

from methodc.errors import InputError
from methodc.results.samples import SAMPLE_TYPES, Sample, SampleType
from methodc.tables.dates import DateError, read_dates
from methodc.tables.headers import squeezed
from methodc.tables.peaks.export import Export, Injection, file_stem
from methodc.tables.sequence import sample_type
from methodc.wording import listing, suggest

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

UNAPPLIED_DILUTIONS = "The table's dilution factors are not applied"


@dataclass
class Samples:
    samples: list[Sample] = field(default_factory=list)  # one for each injection, with no level
    aliases: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def samples_of(export: Export) -> Samples:
    found = Samples()
    names, times = _names(export.injections, found), _times(export, found)
    for injection, name, time in zip(export.injections, names, times, strict=True):
        type = _type(export, injection, found)
        found.samples.append(Sample(name, type, file=injection.file or None, acquired_at=time))
    found.aliases = _aliases(export.injections, names)
    diluted = [
        f"{name} ({factor:g})"
        for injection, name in zip(export.injections, names, strict=True)
        for factor in sorted(set(injection.dilutions) - {0, 1})
    ]
    if diluted:
        found.notes.append(
            f"{UNAPPLIED_DILUTIONS}: {listing(diluted)}. Only those in a sequence are."
        )
    if not export.is_vendors:
        found.notes += _spelt_two_ways(names)
    found.notes = list(dict.fromkeys(found.notes))
    return found


def _names(injections: list[Injection], found: Samples) -> list[str]:
    """A name that repeats gets its data file, and if that repeats too, a count."""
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
        found.remarks.append(f"Samples that share a name are told apart as {listing(renamed)}.")
    for (file, _), users in runs.items():
        if file and users[1:]:
            found.notes.append(f"{listing(users)} have the same data file, and each is counted.")
    return names


def _spelt_two_ways(names: list[str]) -> list[str]:
    alike = defaultdict(list)
    for name in names:
        alike[name.casefold().replace(" ", "")].append(f"`{name}`")
    return [
        f"{listing(same)} are read as different samples." for same in alike.values() if same[1:]
    ]


def _aliases(injections: list[Injection], names: list[str]) -> dict[str, str]:
    owners = defaultdict(set)
    for injection, name in zip(injections, names, strict=True):
        for other in (injection.file, file_stem(injection.file), *injection.other_names):
            owners[other].add(name)
    # A shared name in the table must not come to mean just one of its samples.
    taken = {"", *names, *(injection.name for injection in injections)}
    return {word: min(of) for word, of in owners.items() if len(of) == 1 and word not in taken}


def _type(export: Export, injection: Injection, found: Samples) -> SampleType:
    word = injection.type or "sample"
    if type := sample_type(word) or _VENDORS_TYPES.get(squeezed(word)):
        return type
    if not export.is_vendors:
        cause = f"`{word}` is not a sample type; {suggest(word, SAMPLE_TYPES)}"
        raise InputError(export.path, cause, injection.place)
    found.notes.append(f"The table's sample type `{word}` is not known, and is read as `sample`.")
    return "sample"


def _times(export: Export, found: Samples) -> list[datetime | None]:
    try:
        return read_dates([injection.acquired for injection in export.injections])
    except DateError as error:
        if not export.is_vendors:
            raise InputError(
                export.path, str(error), export.injections[error.index].place
            ) from None
        cause = str(error).partition(";")[0]
        found.remarks.append(f"The table's times are not used, since {cause}.")
        return [None] * len(export.injections)
