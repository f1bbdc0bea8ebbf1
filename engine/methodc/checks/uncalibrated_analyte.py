"""An analyte that no level names, in a method that calibrates the others."""

from collections.abc import Iterator

from methodc.checks.check import Check, Objection, Subject
from methodc.checks.ladders import ladders, named


def _run(subject: Subject) -> Iterator[Objection]:
    method = subject.method
    held = set(ladders(method))
    anchors = {anchor.target for index in method.indices for anchor in index.anchors}
    markers = anchors - {target.response for target in method.targets}  # only there to be found
    lacking = [
        t.name
        for t in method.targets
        if t.kind != "standard" and t.name not in held | markers
        if not (t.amount or t.response or t.estimate)
        if t.needs_levels and held.isdisjoint(t.member_names)
    ]
    if held and lacking:
        yield Objection(
            (lacking[0],),
            f"no level holds {named(lacking)}, so there will be areas but no concentrations",
            "add a concentration to the levels, or borrow a calibration with response = ...",
        )


CHECK = Check("uncalibrated-analyte", "warning", _run, needs_whole=True)
