"""What an analyst has said of broken rules, and the qualifiers that they have set themselves."""

from collections.abc import Sequence

from methodc.doubts.catalogue.results import EDITED, REVIEW_IDLE
from methodc.doubts.record import Doubt
from methodc.results.batch import BatchResult
from methodc.results.doubts import Review
from methodc.results.edits import Edit


def review_findings(batch: BatchResult, lines: Sequence[Edit]) -> list[Doubt]:
    """Marks the broken rules that were reviewed, and returns what is to be said of the lines."""
    places: dict[tuple[str, str, str], list[int]] = {}
    for n, finding in enumerate(batch.qc if lines else ()):
        if finding.outcome != "pass":
            places.setdefault((finding.rule, finding.sample, finding.analyte), []).append(n)
    idle = []
    for line in lines:
        named = places.get((line.rule, line.sample, line.analyte), [])
        closed = [n for n in named if batch.qc[n].stamp == line.stamp]
        for n in closed:
            batch.qc[n].closed_by = line.signature
        batch.reviews.append(Review(line, [line.stamp], len(closed)))
        if not closed:
            case = "lapsed" if named else "no_rule"
            idle.append(REVIEW_IDLE(case=case, who=line.who, file=line.file, place=line.place))
    return idle


def add_qualifiers(batch: BatchResult, lines: Sequence[Edit]) -> None:
    """Gives results an analyst's qualifiers. An empty sample or analyte stands for all."""
    batch.qualifications = list(lines)
    by_place: dict[tuple[str, str], list[Edit]] = {}
    for line in lines:
        by_place.setdefault((line.sample, line.analyte), []).append(line)
    for result in batch.results if lines else ():
        own = (result.sample, result.analyte), (result.sample, ""), ("", result.analyte)
        for line in (line for place in own for line in by_place.get(place, ())):
            result.qualifiers = sorted({*result.qualifiers, line.qualifier})
            why = line.why.rstrip(".")
            result.add(EDITED(case="qualify", who=line.who, why=why, qualifier=line.qualifier))
