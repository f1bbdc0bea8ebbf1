"""The compiler's front door."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from methodc.checks.catalogue import findings
from methodc.checks.check import Objection, Severity, Subject
from methodc.checks.explanation import codes
from methodc.errors import MethodcError
from methodc.language.assemble import assemble
from methodc.language.context import Context
from methodc.language.diagnostics import Diagnostic, Diagnostics, TooComplex
from methodc.language.examples.build import build_examples
from methodc.language.kinds.catalogue import KINDS
from methodc.language.loader import LARGEST_METHOD, Loader
from methodc.language.own_settings import own_settings
from methodc.language.sizes import check_sizes
from methodc.language.source import Source, SourceSpan
from methodc.language.waivers import apply_waivers
from methodc.plan.bulk import without_collection
from methodc.plan.file import Origin, Plan, Waiver, content_hash
from methodc.plan.method import Method
from methodc.textfiles import read_text
from methodc.wording import counted

# Compares a method with data, and gives each objection with its code.
Comparison = Callable[[Method], Iterable[tuple[str, Objection]]]
_RUN_WAIVER = re.compile(r"waive\s+(run-[a-z-]+)", re.IGNORECASE)


class CompileFailure(MethodcError):
    def __init__(self, diagnostics: list[Diagnostic]) -> None:
        errors = counted(sum(found.severity == "error" for found in diagnostics), "error")
        shown = "\n\n".join(found.render() for found in diagnostics)
        super().__init__(f"{shown}\n\nThe method does not compile: {errors}.")
        self.diagnostics = diagnostics


@dataclass(frozen=True)
class Compilation:
    plan: Plan | None  # None after an error, for a library, and where none was needed
    diagnostics: list[Diagnostic]
    files: tuple[Path, ...]  # all that were read

    def plan_or_raise(self) -> Plan:
        if self.plan is None:
            raise CompileFailure(self.diagnostics)
        return self.plan


def compile_file(path: Path, allow_library: bool = False) -> Compilation:
    return compile_text(read_text(path, LARGEST_METHOD), path, allow_library)


@without_collection()
def compile_text(
    text: str,
    path: Path = Path("method.meth"),
    allow_library: bool = False,
    comparison: Comparison | None = None,
    needs_plan: bool = True,
) -> Compilation:
    """Compiles a method's text, and gives its messages and, if there is one, its plan.

    `path` names the text in messages, and is where `use "file"` looks from.
    """
    diagnostics = Diagnostics(gives_up=True)
    source = Source(path.as_posix(), text, path.name)
    loader = Loader(KINDS, diagnostics)
    try:
        loader.load(source, path)
        paths = {source: path for path, source in loader.paths.items()}
        context = Context(loader.names, diagnostics, paths, loader.uses)
        check_sizes(context)
        method = assemble(context)
        _check_is_method(source, method, context, allow_library)
        _run_checks(method, context, source, comparison)
        examples = build_examples(context, method)
        comments = (comment for file in loader.files for comment in file.comments)
        waived = apply_waivers(comments, source, diagnostics)
    except TooComplex as excess:
        return Compilation(None, [*diagnostics.in_order(), excess.diagnostic], tuple(loader.paths))
    diagnostics.found = [found for found in diagnostics.found if not _awaits_a_run(found)]
    plan = None
    if needs_plan and method.name and not diagnostics.has_errors:
        origins = {span: _origin(span) for span in set(context.places.values())}
        plan = Plan(
            hash=content_hash(method),
            method=method,
            examples=examples,
            origins={path: origins[span] for path, span in sorted(context.places.items())},
            waivers=tuple(
                Waiver(
                    code=found.code, reason=why, message=found.message, origin=_origin(found.span)
                )
                for found, why in waived
            ),
        )
    return Compilation(plan, diagnostics.in_order(), (*loader.paths, *context.libraries))


def _awaits_a_run(found: Diagnostic) -> bool:
    """Says whether an `unused-waiver` is about the waiver of a warning about runs.

    Such a waiver is not unused: another run may need it.
    """
    match = _RUN_WAIVER.search(found.span.text) if found.code == "unused-waiver" else None
    return match is not None and match[1].lower() in codes()


def _origin(span: SourceSpan) -> Origin:
    return Origin(file=span.source.portable_name, line=span.line, text=" ".join(span.text.split()))


def _check_is_method(source: Source, method: Method, context: Context, allow_library: bool) -> None:
    names, diagnostics = context.names, context.diagnostics
    help = 'begin the file with method some_name "Title" { version = "1.0" }'
    start = SourceSpan(source, 0, 0)
    if method.name:
        if not method.targets and not diagnostics.has_errors:
            message = "this method has nothing to measure"
            help = "add an analyte, or `use` a file that has some"
            diagnostics.warn("no-targets", message, context.places["method"], help)
    elif names.may_be_hidden("method") or names.may_be_hidden("version"):
        return
    elif not allow_library or not (names.named or names.single or names.compounds):
        diagnostics.error("no-method", "this file has no `method` block", start, help)
    elif method.targets:
        message = "this file has no `method` block, so it can be used but not run"
        diagnostics.warn("no-method", message, start, help)


def _run_checks(
    method: Method, context: Context, source: Source, comparison: Comparison | None
) -> None:
    blocks = (*context.names.named.values(), *context.names.compounds.values())
    places = {block.path: block.span for block in blocks} | context.places
    settings = own_settings(context)
    subject = Subject(
        method,
        written=frozenset(context.places),
        is_whole=not context.diagnostics.has_errors,
        own=frozenset(path for path, span in places.items() if span.source is source),
        declared={block.path: block.kind.name for block in blocks},
        referred_to=frozenset(context.names.referred_to),
        settings=tuple(settings),
    )
    places |= {setting.path: span for setting, span in settings.items()}

    def report(code: str, finding: Objection, severity: Severity) -> None:
        place = next((places[path] for path in finding.paths if path in places), None)
        context.diagnostics.found.append(
            Diagnostic(
                code,
                finding.message,
                place or SourceSpan(source, 0, 0),
                finding.help,
                finding.severity or severity,
                tuple((label, places[path]) for label, path in finding.related if path in places),
            )
        )

    for check, finding in findings(subject):
        report(check.code, finding, check.severity)
    if comparison and not context.diagnostics.has_errors:
        for code, finding in comparison(method):
            report(code, finding, "warning")
