"""`check --against`: what a real run shows to be wrong with a method."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from methodc.authoring.against_ions import acquisition_findings
from methodc.authoring.against_peaks import peak_findings
from methodc.authoring.trial import Coded, Trial
from methodc.batch.methods import LARGEST_PLAN, load_method, locate_method
from methodc.checks.check import Objection
from methodc.errors import InputError
from methodc.language.compiler import compile_text
from methodc.language.diagnostics import Diagnostic, Diagnostics
from methodc.language.loader import LARGEST_METHOD
from methodc.language.source import Source, SourceSpan
from methodc.plan.file import Origin, Plan
from methodc.plan.method import Method
from methodc.readers.registry import find_runs, is_run, read_run
from methodc.readers.run import Run
from methodc.textfiles import read_text

NamedRuns = Sequence[tuple[str, Run]]


def read_runs(paths: Sequence[Path]) -> NamedRuns:
    for path in paths:
        if path.is_dir() and not is_run(path) and (inside := find_runs(path)):
            raise InputError(path, f"this is a folder of runs; name one, such as {inside[0].name}")
    return [(path.name, read_run(path)) for path in dict.fromkeys(paths)]


def compare(method: Method, runs: NamedRuns) -> list[Coded]:
    """Tries a method on each run, and lists the objections with their codes.

    Errors come first, since a line shows only the first message with each code.
    """
    found = [each for name, run in runs for each in _findings(Trial(method, run, name))]
    return sorted(found, key=lambda each: each[1].severity != "error")


def _findings(trial: Trial) -> Iterator[Coded]:
    yield from acquisition_findings(trial)
    yield from peak_findings(trial)


def check_against(name: str, runs: NamedRuns) -> list[Diagnostic]:
    """All of a method's messages: its own, and those from the runs."""
    path = locate_method(name)
    if path.suffix.lower() != ".meth" and read_text(path, LARGEST_PLAN).lstrip().startswith("{"):
        plan = load_method(path).plan_or_raise()
        found = compare(plan.method, runs)
        return Diagnostics([_in_plan(plan, path, *each) for each in found]).in_order()
    text = read_text(path, LARGEST_METHOD)
    return compile_text(text, path, True, lambda method: compare(method, runs)).diagnostics


def _in_plan(plan: Plan, path: Path, code: str, finding: Objection) -> Diagnostic:
    """Turns an objection into a message that points at a value's origin in a compiled plan.

    A plan keeps the file, line and text of each value, which is enough to point at.
    """
    origins = (plan.origins[each] for each in finding.paths if each in plan.origins)
    origin = next(origins, Origin(file=path.as_posix(), line=1, text=""))
    text = "\n" * (origin.line - 1) + origin.text
    span = SourceSpan(Source(origin.file, text, origin.file), origin.line - 1, len(text))
    return Diagnostic(code, finding.message, span, finding.help, finding.severity or "warning")
