"""Joins sequences, peak tables and runs into one list of injections."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath

from methodc.batch.overriding import overridden
from methodc.batch.paths import find_beside, was_moved
from methodc.doubts.catalogue.injections import QC_NOT_JUDGED
from methodc.doubts.catalogue.inputs import (
    DILUTION_NOT_APPLIED,
    INPUTS_DISAGREE,
    NOT_IN_SEQUENCE,
    RUNS_MOVED,
)
from methodc.doubts.record import Doubt
from methodc.errors import InputError, raise_all
from methodc.plan.method import Method
from methodc.readers.registry import run_name
from methodc.results.measurement import Measurement
from methodc.results.samples import Sample
from methodc.tables import sequence
from methodc.tables.peaks import PeakTable
from methodc.textfiles import Spellings, name_key
from methodc.wording import listing, suggest


@dataclass(frozen=True)
class Injection:
    sample: Sample
    origin: tuple[Path, str]  # the file and place that declare it
    path: Path | None = None
    measurements: dict[str, Measurement] | None = None  # from a peak table, in place of a run


def join_injections(
    method: Method,
    sequences: Sequence[sequence.Sequence],
    tables: Sequence[tuple[Path, PeakTable]],
    runs: Sequence[Path],
) -> tuple[list[Injection], list[Doubt]]:
    """Joins the sequences, peak tables and runs into injections.

    It also gives the peak tables' doubts, under the names that their samples now have.
    """
    listed = [(found.path, row) for found in sequences for row in found.rows]
    from_tables: dict[str, Injection] = {}
    aliases: dict[str, str] = {}
    for path, table in tables:
        aliases |= table.aliases
        for sample in table.samples:
            sample = replace(sample, inputs=sequence.default_inputs(method) | sample.inputs)
            injection = Injection(sample, (path, ""), None, table.measurements[sample.name])
            if (first := from_tables.setdefault(sample.name, injection)) is not injection:
                raise InputError(path, f"{first.origin[0]} has a sample called `{sample.name}` too")

    injections, taken = [], {}
    known = Spellings(from_tables), Spellings(aliases)
    own_names = {row.sample.name for _, row in listed}
    for path, row in listed:
        name = _name_in_table(row.sample, known, aliases)
        if name != row.sample.name and name in own_names and name in from_tables:
            name = name if name_key(name) != name_key(row.sample.name) else None  # `a` beside `A`
        if name is None or name in taken:
            run = find_beside(path.parent, row.sample.file) if row.sample.file else None
            injections.append(Injection(row.sample, (path, row.place), run))
        else:
            table_row = from_tables[name]
            sample = overridden(table_row.sample, row.sample, table_row.origin[0].name)
            taken[name] = Injection(sample, (path, row.place), None, table_row.measurements)
            injections.append(taken[name])
    if len(taken) < len(from_tables):
        # The sequence only corrects some of the table's rows, so the table's order stands.
        in_table = [taken.get(name, injection) for name, injection in from_tables.items()]
        injections = in_table + [i for i in injections if i.measurements is None]
    renamed = {name: injection.sample.name for name, injection in taken.items()}
    factors = {renamed.get(n, n): (p, f) for p, table in tables for n, f in table.dilutions.items()}
    injections = [_with_dilution(i, factors) for i in _with_runs(method, injections, runs)]
    injections = _with_unlisted(injections)
    injections = [_without_stale_level(injection) for injection in injections]
    names = Spellings(injection.sample.name for injection in injections)
    injections = [_with_parent(injection, names) for injection in injections]
    _check_columns(sequences, injections, bool(tables))
    _check(injections, list(from_tables))
    doubts = [_renamed(doubt, renamed) for _, table in tables for doubt in table.doubts]
    return injections, doubts


def _renamed(doubt: Doubt, names: Mapping[str, str]) -> Doubt:
    samples = [names.get(name, name) for name in doubt.names("samples")]
    return replace(doubt, facts=doubt.facts | {"samples": samples}) if samples else doubt


def moved_runs(injections: Sequence[Injection]) -> list[Doubt]:
    """Remarks on the runs that were found beside the table, and not at their written path.

    It refuses two paths that would come to mean one run.
    """
    first: dict[Path, str] = {}
    for injection in injections:
        written, path = injection.sample.file, injection.path
        if written and path and was_moved(written, path):
            other = first.setdefault(path, written)
            if PureWindowsPath(other) != PureWindowsPath(written):
                cause = f"`{written}` and `{other}` are not there, and both would be `{path.name}`"
                raise InputError(injection.origin[0], cause, injection.origin[1])
    return [RUNS_MOVED(files=list(first.values()))] if first else []


def _without_stale_level(injection: Injection) -> Injection:
    """Takes the level off a peak table's sample whose type has none, with a doubt.

    A peak table may keep a level on a row whose type has since been changed.
    """
    sample = injection.sample
    if sample.level and sample.type in ("sample", "blank", "tune") and not injection.origin[1]:
        doubt = QC_NOT_JUDGED(case="unused_level", level=sample.level, type=sample.type)
        return replace(injection, sample=replace(sample, level=None).doubted(doubt))
    return injection


def _with_parent(injection: Injection, names: Spellings) -> Injection:
    sample = injection.sample
    if sample.parent and (parent := names.find(sample.parent)):
        return replace(injection, sample=replace(sample, parent=parent))
    return injection


def _name_in_table(
    sample: Sample, known: tuple[Spellings, Spellings], aliases: dict[str, str]
) -> str | None:
    for word in (sample.name, PureWindowsPath(sample.file or "").stem):
        # A sample's own name comes before another's alias, in whatever spelling.
        if name := known[0].find(word):
            return name
        if alias := known[1].find(word):
            return aliases[alias]
    return None


def _with_runs(
    method: Method, injections: list[Injection], runs: Sequence[Path]
) -> list[Injection]:
    """Gives each run to the row that waits for it by name, or adds it as a new sample.

    A run that a sequence already covers, by file or by name, is not a second sample.
    """
    listed = {i.path.resolve() for i in injections if i.path and i.path.exists()}
    waiting = {
        injection.sample.name: index
        for index, injection in enumerate(injections)
        if injection.path is None and injection.measurements is None
    }
    names, exact = Spellings(waiting), set(map(run_name, runs))
    for path in runs:
        if path.resolve() in listed:
            continue
        listed.add(path.resolve())
        name = run_name(path)
        if (alike := names.find(name)) in waiting and alike not in exact:
            name = alike or name
        if name in waiting:
            row = injections[index := waiting.pop(name)]
            injections[index] = Injection(replace(row.sample, file=path.name), row.origin, path)
        else:
            injections.append(
                Injection(
                    Sample(name, file=path.name, inputs=sequence.default_inputs(method)),
                    (path, ""),
                    path,
                )
            )
    return injections


def _with_dilution(
    injection: Injection, factors: Mapping[str, tuple[Path, list[float]]]
) -> Injection:
    """Doubts a sample whose peak table states dilution factors that it lacks or contradicts.

    A peak table's factors are in doubt until the sample has a dilution of its own.
    """
    sample = injection.sample
    if sample.name not in factors:
        return injection
    table, stated = factors[sample.name]
    if sample.dilution is None:
        sample = sample.doubted(DILUTION_NOT_APPLIED(file=table.name, factors=stated))
    elif not (
        any(math.isclose(sample.dilution, factor) for factor in (*stated, math.prod(stated)))
        or INPUTS_DISAGREE.is_in(sample.doubts)
    ):
        ours, file = sample.dilution, table.name
        sample = sample.doubted(
            INPUTS_DISAGREE(column="dilution", ours=ours, theirs=stated, file=file)
        )
    return replace(injection, sample=sample)


def _with_unlisted(injections: list[Injection]) -> list[Injection]:
    """Doubts the injections of no stated type that a sequence leaves out.

    Where a sequence says what most injections are, one that it leaves out may be anything.
    """
    typed = sum(bool(i.origin[1]) and "type" in i.sample.sources for i in injections)
    unknown = [i for i in injections if not i.origin[1] and "type" not in i.sample.sources]
    listed = sum(bool(injection.origin[1]) for injection in injections)
    if not typed or len(unknown) >= listed:
        return injections
    names = {injection.sample.name for injection in unknown}
    return [
        replace(i, sample=i.sample.doubted(NOT_IN_SEQUENCE(file=i.origin[0].name)))
        if i.sample.name in names
        else i
        for i in injections
    ]


def _check_columns(
    sequences: Sequence[sequence.Sequence], injections: list[Injection], has_tables: bool
) -> None:
    """Refuses a sequence that lacks a `file` column, in one message and not one for each row."""
    lacking = {i.origin[0] for i in injections if not i.path and i.measurements is None}
    for found in sequences:
        if found.path in lacking and not (found.has_files or has_tables):
            titles = listing(f"`{title}`" for title in found.titles)
            cause = (
                f"its headings are {titles}, and none is `file`. Give the column of data files that"
                " heading, or name the runs or a peak table beside the sequence"
            )
            if not any(i.path for i in injections if i.origin[0] == found.path):
                raise InputError(found.path, cause)


def _check(injections: list[Injection], in_tables: list[str]) -> None:
    first: dict[str, Injection] = {}
    names = dict.fromkeys(injection.sample.name for injection in injections)
    errors = []
    for injection in injections:
        sample, (file, place) = injection.sample, injection.origin
        earlier = first.setdefault(sample.name, injection)
        has_data = injection.path or injection.measurements is not None
        if earlier is not injection:
            cause = f"{earlier.origin[0]} has a sample called `{sample.name}` too; rename one"
        elif not has_data and sample.type == "tune":
            cause = f"the tune `{sample.name}` needs its raw run; name that in the column `file`"
        elif not has_data and in_tables:
            cause = (
                f"the peak table has no sample `{sample.name}`; {suggest(sample.name, in_tables)}"
            )
        elif not has_data:
            cause = f"the sample `{sample.name}` has no file"
        elif sample.type in ("calibration", "check") and sample.level is None and place:
            cause = f"a {sample.type} needs a level, and `{sample.name}` has none"
        elif sample.type in ("sample", "blank", "tune") and sample.level and place:
            types = listing(("calibration", "check", "spike"), "or")
            cause = f"a {sample.type} has no level; remove `{sample.level}`, or make it a {types}"
        elif sample.parent and (sample.parent not in names or sample.parent == sample.name):
            help = suggest(sample.parent, [name for name in names if name != sample.name])
            cause = f"its parent `{sample.parent}` is not another sample; {help}"
        else:
            continue
        if not has_data and re.fullmatch(r"[\d.,]+(E\+\d+)?|\d\d?-\w{3}|\w{3}-\d\d", sample.name):
            cause += " (Excel changes names such as 007 and 3-4, unless the column is text)"
        errors.append(InputError(file, cause, place))
        if len(errors) == sequence.MOST_ERRORS:
            break
    raise_all(errors)
