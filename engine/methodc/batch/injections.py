"""Joins sequences, peak tables and runs into one list of injections."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path, PureWindowsPath

from methodc.batch.paths import find_beside, was_moved
from methodc.errors import InputError, raise_all
from methodc.plan.method import Method
from methodc.readers.registry import run_name
from methodc.results.measurement import Measurement
from methodc.results.samples import Sample
from methodc.tables import sequence
from methodc.tables.peaks import PeakTable
from methodc.textfiles import Names, name_key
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
    notes: list[str],
) -> list[Injection]:
    listed = [(found.path, row) for found in sequences for row in found.rows]
    from_tables: dict[str, Injection] = {}
    aliases: dict[str, str] = {}
    for path, table in tables:
        aliases |= table.aliases
        for sample in table.samples:
            sample = replace(sample, inputs=sequence.default_inputs(method))
            injection = Injection(sample, (path, ""), None, table.measurements[sample.name])
            if (first := from_tables.setdefault(sample.name, injection)) is not injection:
                raise InputError(path, f"{first.origin[0]} has a sample called `{sample.name}` too")

    injections, taken = [], {}
    known = Names(from_tables), Names(aliases)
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
            sample = _overridden(table_row.sample, row)
            taken[name] = Injection(sample, (path, row.place), None, table_row.measurements)
            injections.append(taken[name])
    if len(taken) < len(from_tables):
        # The sequence only corrects some of the table's rows, so the table's order stands.
        in_table = [taken.get(name, injection) for name, injection in from_tables.items()]
        injections = in_table + [i for i in injections if i.measurements is None]
    injections = [
        _with_level(injection, notes) for injection in _with_runs(method, injections, runs)
    ]
    names = Names(injection.sample.name for injection in injections)
    injections = [_with_parent(injection, names) for injection in injections]
    _check(injections, list(from_tables))
    return injections


def moved_runs(injections: Sequence[Injection]) -> list[str]:
    """A remark on the runs found beside the table. Two paths must not come to mean one run."""
    first: dict[Path, str] = {}
    for injection in injections:
        written, path = injection.sample.file, injection.path
        if written and path and was_moved(written, path):
            other = first.setdefault(path, written)
            if PureWindowsPath(other) != PureWindowsPath(written):
                cause = f"`{written}` and `{other}` are not there, and both would be `{path.name}`"
                raise InputError(injection.origin[0], cause, injection.origin[1])
    remark = (
        f"Not found as written, so taken from the sequence's folder: {listing(first.values())}."
    )
    return [remark] if first else []


def _with_parent(injection: Injection, names: Names) -> Injection:
    sample = injection.sample
    if sample.parent and (parent := names.find(sample.parent)):
        return replace(injection, sample=replace(sample, parent=parent))
    return injection


def _name_in_table(
    sample: Sample, known: tuple[Names, Names], aliases: dict[str, str]
) -> str | None:
    for word in (sample.name, PureWindowsPath(sample.file or "").stem):
        # A sample's own name comes before another's alias, in whatever spelling.
        if name := known[0].find(word):
            return name
        if alias := known[1].find(word):
            return aliases[alias]
    return None


def _overridden(vendors: Sample, row: sequence.SequenceRow) -> Sample:
    """The sequence's word wins wherever it has one."""
    own = row.sample
    given = {f.name: getattr(own, f.name) for f in fields(own)}
    given = {name: value for name, value in given.items() if value not in (None, [], "")}
    if not row.has_type:
        del given["type"]
    elif own.type in ("sample", "blank", "tune", "duplicate") and own.level is None:
        given["level"] = None
    return replace(vendors, **given)


def _with_runs(
    method: Method, injections: list[Injection], runs: Sequence[Path]
) -> list[Injection]:
    """A run that a sequence already covers, by file or by name, is not a second sample."""
    listed = {i.path.resolve() for i in injections if i.path and i.path.exists()}
    waiting = {
        injection.sample.name: index
        for index, injection in enumerate(injections)
        if injection.path is None and injection.measurements is None
    }
    names, exact = Names(waiting), set(map(run_name, runs))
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


def _with_level(injection: Injection, notes: list[str]) -> Injection:
    """A vendor's table is not ours to mend, so what it leaves open is a doubt and no refusal."""
    sample = injection.sample
    if injection.measurements is None or injection.origin[1]:
        return injection
    if sample.type in ("calibration", "check") and sample.level is None:
        opening = (
            f"{injection.origin[0].name} gives no level of the method for these; a sequence can:"
        )
        index = next((i for i, note in enumerate(notes) if note.startswith(opening)), None)
        if index is None:
            notes.append(f"{opening} {sample.name}")
        else:
            notes[index] += f", {sample.name}"
    if sample.type in ("sample", "blank", "tune"):
        return replace(injection, sample=replace(sample, level=None))
    return injection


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
        elif not has_data and in_tables:
            cause = (
                f"the peak table has no sample `{sample.name}`; {suggest(sample.name, in_tables)}"
            )
        elif not has_data:
            cause = f"the sample `{sample.name}` has no file"
        elif sample.type in ("calibration", "check") and sample.level is None and place:
            cause = f"a {sample.type} needs a level, and `{sample.name}` has none"
        elif sample.type in ("sample", "blank", "tune") and sample.level:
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
