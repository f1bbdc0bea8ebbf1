"""A variant of a method, with the times and ion ratios of a run of a standard."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np

from methodc.authoring.locating import Location, Sighting, locate
from methodc.authoring.starters import (
    decimal,
    quoted,
    segment_line,
    span,
    variant_heading,
    window_at,
)
from methodc.errors import InputError
from methodc.language.compiler import compile_text
from methodc.plan.method import Method
from methodc.plan.targets import PeakTarget, Retention, SignalTarget
from methodc.readers.registry import read_run
from methodc.readers.run import Run
from methodc.wording import listing

_SAME_MASS = 0.5


def variant_from_run(method: Method, source: Path, run_path: Path, output: Path | None) -> str:
    """Writes the text of a variant that amends a method to what a run of a standard shows."""
    head = variant_heading(method, source, output)
    run = read_run(run_path)
    locations = locate(method, run)
    if not any(target.ions[0].mz for target in method.targets if target.name in locations):
        raise InputError(source, "no target has an ion to be found by; amend the times by hand")
    remark, lines = amendments(method, run, run_path.name, locations)
    return _compiling(head + remark, lines, output)


def amendments(
    method: Method, run: Run, run_name: str, locations: Mapping[str, Location]
) -> tuple[str, list[str]]:
    """Gives a comment on the run, and the lines that put a method's targets at these locations."""
    found = {name: place.peak for name, place in locations.items() if place.peak}
    moved = _moved_windows(method, found)
    simulated = ", a simulated run" * run.simulated
    remark = (
        f"\n# From {quoted(run_name)}{simulated}: {len(found)} of {len(locations)} found."
        "\n# Isomers are named in the method's order of elution. Check that yours is the same.\n"
    )
    lines = [_line(target, locations.get(target.name), moved) for target in method.targets]
    segments = list(_segment_lines(method, run, moved))
    return remark, [*filter(None, lines), *[""] * bool(segments), *segments]


def _moved_windows(method: Method, found: Mapping[str, Sighting]) -> dict[str, Retention]:
    """Gives the new window of each target that was found, or whose index was."""
    moved = {}
    for target in method.targets:
        at = target.at
        if at.index:
            index = method.index[at.index.name]
            if all(anchor.target in found for anchor in index.anchors):
                times = [found[anchor.target].apex_s for anchor in index.anchors]
                moved[target.name] = index.in_time(at.index, times)
        elif peak := found.get(target.name):
            apex_s, half = peak.apex_s, (at.end_s - at.start_s) / 2
            moved[target.name] = Retention(
                expected_s=apex_s, start_s=apex_s - half, end_s=apex_s + half
            )
    return moved


def _line(target: SignalTarget, place: Location | None, moved: Mapping[str, Retention]) -> str:
    at, title = target.at, f"{target.kind} {target.name}"
    if place is None:
        return (
            "" if at.index else f"# TODO {title}: set its window, now {span(at.start_s, at.end_s)}"
        )
    if place.peak is None:
        kept = (
            "its window follows the index"
            if at.index
            else f"it stays at {at.expected_s / 60:.2f} min"
        )
        return f"# TODO {title}: {place.doubt}; {kept}"
    apex_s, settings, remark = place.peak.apex_s, [], ""
    if not at.index:
        settings.append(f"at = {window_at(at, apex_s)}")
        remark = f"  # was {at.expected_s / 60:.2f} min"
    elif (window := moved.get(target.name)) and not window.start_s <= apex_s <= window.end_s:
        return f"# TODO {title}: its ions are at {apex_s / 60:.3f} min, outside its index window"
    listed = list(zip(map(str, target.ions[1:]), place.peak.ratios, strict=True))
    ratios = [*((ion, ratio) for ion, ratio in listed if ratio), *place.peak.others]
    lacking = [ion for ion, ratio in listed if not ratio]
    # With `quantify = sum`, another list of ions would be another area.
    is_amendable = isinstance(target, PeakTarget) and not (lacking and target.quantify == "sum")
    if is_amendable and ratios:
        ions = (f"{ion}({_rounded(r)})" for ion, r in ((str(target.ions[0]), 100), *ratios))
        settings.append(f"ions = {', '.join(ions)}")
    if is_amendable and ratios and lacking:
        taken = listing(ion for ion, _ in place.peak.others)
        remark += f"{';' if remark else '  #'} TODO check it: the run lacks m/z {listing(lacking)}"
        remark += f", and has {taken} there" * bool(place.peak.others)
    elif remark and (lacking or not ratios):
        remark += "; TODO check it: confirming ions are lacking"
    return f"amend {title} {{ {'; '.join(settings)} }}{remark}" if settings else ""


def _rounded(ratio: float) -> str:
    return decimal(ratio, 0 if ratio >= 20 else 1 if ratio >= 1 else 6)


def _segment_lines(method: Method, run: Run, moved: Mapping[str, Retention]) -> Iterator[str]:
    segments = method.acquisition.segments
    acquired = _acquired_segments(method, run)
    if segments and not acquired and not moved:
        yield "# TODO the SIM segments keep the method's times"
    elif segments:
        yield (
            "# As the run acquired them." if acquired else "# Moved with the peaks that were found."
        )
        for part in segments:
            edges = (_moved_edge(method, edge, moved) for edge in (part.start_s, part.end_s))
            yield segment_line(part.name, *(acquired.get(part.name) or edges))


def _acquired_segments(method: Method, run: Run) -> dict[str, tuple[float, float]]:
    """Gives the run's own times, if its SIM segments are the method's one for one."""
    declared = method.acquisition.segments
    for stream in run.spectra:
        if stream.kind != "sim" or len(stream.segments) != len(declared):
            continue
        pairs = list(zip(declared, stream.segments, strict=True))
        if all(
            any(abs(mz - ion.mz.value) < _SAME_MASS for mz in held.ions)
            for part, held in pairs
            for ion in part.ions
            if ion.mz
        ):
            times = np.append(stream.times, stream.times[-1]).tolist()
            return {part.name: (times[held.first], times[held.stop]) for part, held in pairs}
    return {}


def _moved_edge(method: Method, edge_s: float, moved: Mapping[str, Retention]) -> float:
    """Gives the new time of a segment's edge, once the targets' windows have moved.

    It stays between the same neighbours as before, and clear of their windows if there is room.
    """
    pairs = [(t.at, moved[t.name]) for t in method.targets if t.name in moved]
    knots = np.array(sorted((old.expected_s, new.expected_s) for old, new in pairs))
    shifts = np.maximum.accumulate(knots[:, 1]) - knots[:, 0]
    time_s = edge_s + float(np.interp(edge_s, knots[:, 0], shifts))
    low = max((new.end_s + 0.1 for old, new in pairs if old.end_s <= edge_s), default=0)
    high = min((new.start_s - 0.1 for old, new in pairs if old.start_s >= edge_s), default=np.inf)
    return max(min(max(time_s, low), high) if low <= high else time_s, 0)


def _compiling(head: str, lines: list[str], output: Path | None) -> str:
    """Joins the variant's text, with the amendments that would not compile turned into comments.

    Targets left at their old times can contradict the new.
    """
    path = output or Path("new method.meth")

    def text_of(body: list[str]) -> str:
        return "\n".join([head, *body, ""])

    def compiles(body: list[str]) -> bool:
        return compile_text(text_of(body), path).plan is not None

    def put_off(line: str) -> str:
        return f"# TODO conflicts with what is not yet amended: {line}"

    if compiles(lines):
        return text_of(lines)
    body = [put_off(line) if line.startswith("amend acquisition") else line for line in lines]
    if compiles(body):
        return text_of(body)
    body = [put_off(line) if line.startswith("amend") else line for line in lines]
    pending = [[index for index, line in enumerate(lines) if line != body[index]]]
    while pending:  # by halves, since a large method is slow to compile
        part = pending.pop()
        trial = [lines[index] if index in part else line for index, line in enumerate(body)]
        if compiles(trial):
            body = trial
        elif len(part) > 1:
            pending += [part[: len(part) // 2], part[len(part) // 2 :]]
    return text_of(body)
