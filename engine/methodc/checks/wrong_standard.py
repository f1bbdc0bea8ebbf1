"""An analyte whose internal standard breaks the pattern that the rest of the method keeps."""

import re
from collections.abc import Iterator

from methodc.checks.check import Check, Objection, Subject
from methodc.checks.ladders import named
from methodc.plan.targets import SignalTarget

_LABEL = re.compile(r"_?(?:l|d\d+|13c\d*)$", re.IGNORECASE)
_TIMES_FURTHER, _FURTHER_S = 3, 120


def _gap_s(one: SignalTarget, other: SignalTarget) -> float:
    return abs(one.at.expected_s - other.at.expected_s)


def misassigned(subject: Subject) -> Iterator[Objection]:
    """Objects to analytes whose standard is not their labelled form, or is far from the nearest.

    It does so only if they all have the same standard, and are fewer than half of the analytes.
    """
    targets = subject.method.targets
    analytes = [t for t in targets if t.kind != "standard" and t.standards and not t.response]
    in_use = {name for t in analytes for name in t.standards}
    for_recovery = {name for t in targets if t.kind == "standard" for name in t.standards} - in_use
    standards = {t.name: t for t in targets if t.kind == "standard" and t.name not in for_recovery}
    labelled = {_LABEL.sub("", name): name for name in standards if _LABEL.search(name)}
    strays = []
    # A whole window has no one time, and doubtful-estimate judges the standard of an estimate.
    peaks = (t for t in analytes if t.form != "window" and not t.estimate)
    for analyte in (t for t in peaks if len(t.standards) == 1):
        own = standards[analyte.standards[0]]
        nearest = min(standards.values(), key=lambda s: _gap_s(s, analyte))
        gap, least = _gap_s(own, analyte), _gap_s(nearest, analyte)
        if labelled.get(analyte.name, own.name) != own.name:
            strays.append((analyte.name, own.name, labelled[analyte.name]))
        elif gap > max(_TIMES_FURTHER * least, least + _FURTHER_S):
            strays.append((analyte.name, own.name, nearest.name))
    # Strays of several standards show a method that assigns them by chemistry, not by retention.
    if len({own for _, own, _ in strays}) == 1 and 2 * len(strays) < len(analytes):
        name, used, better = strays[0]
        yield Objection(
            (f"{name}.against",),
            f"`{used}` is the standard of {named(s[0] for s in strays)}, but `{better}` is closer",
            f"write against = {better}, or waive this with the reason for the choice",
        )


CHECK = Check("wrong-standard", "warning", misassigned, needs_whole=True, is_secondary=True)
