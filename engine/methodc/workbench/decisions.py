"""Turns what an analyst decided into lines of the edits table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from methodc.errors import MethodcError
from methodc.results.batch import BatchResult
from methodc.results.edits import Action, Edit
from methodc.tables.numbers import NO_VALUE
from methodc.workbench.table_text import one_line

LONGEST_NAME, LONGEST_REASON = 200, 2000
# An `accept` was for the peak as it was drawn then, so new bounds withdraw it too.
_REPLACES: dict[Action, tuple[Action, ...]] = {
    "bounds": ("bounds", "accept", "reject"),
    "accept": ("reject",),
    "reject": ("bounds", "accept"),
}


@dataclass(frozen=True)
class Author:
    """Who decided, why and when."""

    who: str
    why: str
    when: str

    @classmethod
    def now(cls, who: str, why: str) -> "Author":
        who, why = one_line(who), one_line(why)
        for text, what, most in (
            (who, "your name", LONGEST_NAME),
            (why, "a reason", LONGEST_REASON),
        ):
            if text.casefold() in NO_VALUE:
                raise MethodcError(f"give {what}: every edit says who made it, and why")
            if len(text) > most:
                raise MethodcError(f"{what} can have at most {most:,} characters")
        return cls(who, why, datetime.now().astimezone().isoformat(" ", "seconds"))

    def line(self, sample: str, analyte: str, action: Action) -> Edit:
        return Edit(sample, analyte, action, self.who, self.why, "", "", when=self.when)

    def changing(self, file: str, changes: Sequence[str]) -> Edit:
        """Makes the line that records a change to the method or the sequence."""
        said = one_line("; ".join(changes)) or "its comments or layout"
        short = said[:LONGEST_REASON] + "…" * (len(said) > LONGEST_REASON)
        return replace(self.line("", "", "changed"), change=f"{one_line(file)}: {short}")

    def undoing(self, line: Edit) -> Edit:
        return replace(line, who=self.who, why=self.why, when=self.when, is_undo=True)

    def reversing(self, lines: Sequence[Edit], undone: Sequence[Edit]) -> Iterator[Edit]:
        """Takes an action back: undoes its lines, and writes again the lines that it `undone`."""
        yield from (self.undoing(line) for line in lines if not line.is_undo)
        for line in (line for line in undone if line.action != "signed"):
            yield replace(line, who=self.who, when=self.when)


def in_place_of_earlier(
    line: Edit, standing: Sequence[Edit], author: Author, unedited: BatchResult
) -> list[Edit]:
    """Gives a line after the `undo` of each that it would contradict."""
    own = [each for each in standing if (each.sample, each.analyte) == (line.sample, line.analyte)]
    if line.action != "bounds" and line.start_s is not None and line.end_s is not None:
        meets = (
            e for e in own if (e.start_s or 0) < line.end_s and line.start_s < (e.end_s or 1e9)
        )
        return [*(author.undoing(e) for e in meets if e.action in ("accept", "reject")), line]
    undos = [author.undoing(each) for each in own if each.action in _REPLACES.get(line.action, ())]
    if line.action == "reject" and undos:
        result = next(
            r for r in unedited.results if (r.sample, r.analyte) == (line.sample, line.analyte)
        )
        if not (result.measurement and result.measurement.area):  # only an edit had made it a peak
            return undos
    return [*undos, line]
