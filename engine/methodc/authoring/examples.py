"""Holds what an example's batch gives against what the example expects."""

from dataclasses import dataclass

from methodc import units
from methodc.authoring.example_batch import run_example
from methodc.language.examples.figures import figure_name
from methodc.plan.base import Span
from methodc.plan.examples import Example, Expectation
from methodc.plan.file import Plan
from methodc.report.tables import measure_rows
from methodc.results.batch import BatchResult, RuleOutcome

_WORST_FIRST = ("fail", "warn", "not_evaluated", "pass")
_DUST = 1e-9  # relative: arithmetic must not fail a value that lies on an end of its range


@dataclass(frozen=True)
class Failure:
    example: Example
    injection: str  # empty for the batch as a whole
    expectation: Expectation
    found: str
    why: str

    def render(self, file: str) -> str:
        wanted = self.expectation
        where = f", injection {self.injection}" if self.injection else ""
        expected = str(wanted.within or ", ".join(wanted.words) or "none")
        about = f" for {wanted.target}" if wanted.rule and wanted.target else ""
        lines = [
            f"FAILED example {self.example.name}{where}",
            f"  {file}:{wanted.line}",
            f"  {wanted.line} | {wanted.text}",
            f"  expected: {expected}{about}",
            f"  found:    {self.found}",
        ]
        return "\n".join(lines + [f"  note:     {self.why}"] * bool(self.why))


def expectations_in(example: Example) -> list[tuple[str, Expectation]]:
    """Lists an example's expectations in the order written, each with its injection's name."""
    found = [(i.name, wanted) for i in example.injections for wanted in i.expectations]
    found += [("", wanted) for wanted in example.expectations]
    return sorted(found, key=lambda pair: pair[1].line)


def failures_of(plan: Plan, example: Example) -> list[Failure]:
    judge, failures = _Judge(example, run_example(plan, example)), []
    for injection, wanted in expectations_in(example):
        holds, found, why = judge.judge(injection, wanted)
        if not holds:
            failures.append(Failure(example, injection, wanted, found, why))
    return failures


class _Judge:
    def __init__(self, example: Example, batch: BatchResult) -> None:
        self._batch, method = batch, batch.plan.method
        self._results = {(result.sample, result.analyte): result for result in batch.results}
        self._figures = _figures(batch)
        self._given = {
            given.name: {
                "",
                *given.peaks,
                *(member.name for member in method.members if member.group in given.peaks),
                *(total.name for total in method.totals),
            }
            for given in example.injections
        }
        self._given[""] = set().union(*self._given.values())

    def judge(self, injection: str, wanted: Expectation) -> tuple[bool, str, str]:
        """Judges an expectation: whether it holds, what was found, and what the engine says."""
        result = self._results.get((injection, wanted.target))
        problems = (c.problem for c in self._batch.curves if c.analyte == wanted.target)
        why = result.note if result else next(problems, "")
        words: tuple[str, ...]
        if wanted.what == "outcome":
            worst = self._worst(injection, wanted)
            words = (worst.outcome,) if worst else ()
            why = "The rule applies to nothing here."
            why = ": ".join(filter(None, [worst.analyte, worst.message])) if worst else why
        elif wanted.what == "status":
            words = (result.status,) if result else ()
        elif wanted.what == "flag":
            words = tuple(sorted(set(result.qualifiers))) if result else ()
        elif figure := self._figures.get((injection, wanted.target, wanted.what)):
            return _lies_in(figure, wanted.within), _shown(figure, wanted.within), why
        else:
            return wanted.within is None, f"none ({result.status})" if result else "none", why
        return words == wanted.words, ", ".join(words) or "none", why

    def _worst(self, injection: str, wanted: Expectation) -> RuleOutcome | None:
        """Finds the worst outcome of the expected rule, for the named target or those given.

        An example gives a few targets, and what a rule makes of the rest is not its concern.
        """
        findings = (
            finding
            for finding in self._batch.qc
            if finding.rule == wanted.rule
            and injection in ("", finding.sample)
            and (
                finding.analyte == wanted.target
                if wanted.target
                else finding.analyte in self._given.get(finding.sample, self._given[""])
            )
        )
        return min(findings, key=lambda found: _WORST_FIRST.index(found.outcome), default=None)


def _figures(batch: BatchResult) -> dict[tuple[str, str, str], tuple[float, str]]:
    """Maps injection, target and name to each figure of measures.csv and results.csv, with unit."""
    rows = list(measure_rows(batch))
    for result in batch.results:
        row = result.sample, result.analyte
        rows.append((*row, "concentration", result.concentration, result.unit))
        for name in ("result", "uncertainty", "detection_limit", "reporting_limit"):
            rows.append((*row, name, getattr(result, name), result.result_unit))
    return {
        (str(sample), str(target), figure_name(str(name))): (float(value), str(unit))
        for sample, target, name, value, unit in rows
        if value is not None
    }


def _in_unit_of(figure: tuple[float, str], within: Span | None) -> float | None:
    value, unit = figure
    if within and units.find_unit(unit) and units.are_alike(unit, within.low.unit):
        return units.convert(value, unit, within.low.unit)
    return None


def _lies_in(figure: tuple[float, str], within: Span | None) -> bool:
    value = _in_unit_of(figure, within)
    if value is None or within is None:
        return False
    low, high = within.low.value, within.high.to(within.low.unit)
    return low - _DUST * abs(low) <= value <= high + _DUST * abs(high)


def _shown(figure: tuple[float, str], within: Span | None) -> str:
    value = _in_unit_of(figure, within)
    if value is not None and within:
        return f"{value:.8g} {within.low.unit}".strip()
    return f"{figure[0]:.8g} {figure[1]}".strip() + ", in an unlike unit" * bool(within)
