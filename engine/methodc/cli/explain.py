"""`methodc explain`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

import typer

from methodc.cli.options import load_results
from methodc.cli.terminal import say
from methodc.doubts.record import kinds
from methodc.errors import InputError, MethodcError
from methodc.wording import closest, listing, suggest


def explain(
    what: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[CODE... | RESULTS SAMPLE ANALYTE]",
            help="A message's code, or one result. With neither, lists the codes.",
        ),
    ] = None,
) -> None:
    """Say what a message of `check` or a doubt means, or how a result was worked out."""
    from methodc.checks.explanation import codes, explanation

    if not what:
        titles = {code: explanation(code).title for code in codes()}
        titles |= {code: f"Doubt: {kind.title}" for code, kind in kinds().items()}
        width = max(map(len, titles))
        say("\n".join(f"{code:{width}}  {title}" for code, title in titles.items()))
        return
    first = what[0]
    is_path = Path(first).exists() or Path(first).name != first or first.lower().endswith(".json")
    if _code(first) not in (*codes(), *kinds()) and (is_path or len(what) == 3):
        if len(what) != 3:
            raise MethodcError(
                "give results, a sample and an analyte; put quotes round a name that has spaces"
            )
        _explain_result(Path(first), what[1], what[2])
        return
    say("\n\n\n".join(_explained(_code(word)) for word in what))


def _explained(code: str) -> str:
    from methodc.checks.explanation import codes, explanation
    from methodc.doubts.manual import explained

    if code in kinds():
        return explained(kinds()[code])
    if code not in codes() and (near := closest(code, [*codes(), *kinds()])) in kinds():
        raise MethodcError(f"there is no message with the code `{code}`; did you mean `{near}`?")
    return explanation(code).as_text()


def _explain_result(source: Path, sample: str, analyte: str) -> None:
    from methodc.report.derivation import derivation
    from methodc.report.words import STATUSES

    batch, path = load_results(source)
    labels = {name: target.label for name, target in batch.plan.method.target.items()}
    sample = _chosen(path, "sample", sample, {s.name: s.name for s in batch.samples})
    analyte = _chosen(path, "analyte", analyte, labels)
    result = next((r for r in batch.results if (r.sample, r.analyte) == (sample, analyte)), None)
    if result is None:
        raise InputError(path, f"`{sample}` has no result for `{analyte}`")
    rows = []
    for line in derivation(batch, result):
        rows += [(line.step, line.text), *[("", f"({line.source})")] * bool(line.source)]
    listed = {each.stamp: each.message for each in batch.doubts if each.stamp and not each.place}
    for doubt in result.doubts:
        text = result.note_on(doubt) if doubt.facts else listed.get(doubt.stamp, doubt.message)
        rows.append((f"Doubt {doubt.code}" if doubt.is_open else "Note", text))
    rows += [("Qualifiers", " ".join(result.qualifiers))] * bool(result.qualifiers)
    binding = batch.binding_rules
    for finding in batch.qc:
        is_about = finding.sample in ("", sample) and finding.analyte in ("", analyte)
        is_about &= finding.calibration_set in ("", result.calibration_set)
        if is_about and finding.outcome != "pass":
            is_flag = finding.outcome == "warn" and finding.rule not in binding
            outcome = "flag" if is_flag else finding.outcome.replace("_", " ")
            rows.append((f"QC {outcome}", f"{finding.rule}: {finding.message}"))
    say(" ".join(f"{labels[analyte]} in {sample}: {STATUSES[result.status]}".split()))
    width = max((len(step) for step, _ in rows), default=0)
    for step, text in rows:
        say(f"  {step:{width}}  {text}".replace("\n", " "))


def _chosen(path: Path, noun: str, word: str, labels: Mapping[str, str]) -> str:
    """Finds the name that a word means: itself, or the one name or label like it but for case."""
    if word in labels:
        return word
    key = word.strip().casefold()
    near = [name for name, label in labels.items() if key in (name.casefold(), label.casefold())]
    if len(near) > 1:
        raise InputError(path, f"`{word}` could be {listing((f'`{n}`' for n in near), 'or')}")
    if not near:
        known = dict.fromkeys([*labels, *labels.values()])
        raise InputError(path, f"there is no {noun} called `{word}`; {suggest(word, known)}")
    return near[0]


def _code(word: str) -> str:
    """Normalises a typed code, even `error[reversed-range]:` as pasted from a message."""
    return word.lower().rpartition("[")[2].strip("]: ").replace("_", "-")
