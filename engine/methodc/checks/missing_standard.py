"""A target with no internal standard, where several of its fellows have one."""

from collections.abc import Iterator

from methodc.checks.check import Check, Objection, Subject
from methodc.checks.ladders import named


def without_standard(subject: Subject) -> Iterator[Objection]:
    """Objects to calibrated targets with no `against`, where several others have a standard."""
    targets = subject.method.targets
    fellows = [t for t in targets if t.kind != "standard" and t.calibration]
    fellows = [t for t in fellows if t.standards or not t.estimate]  # response-model says so
    lacking = [t for t in fellows if not t.standards and f"{t.name}.against" not in subject.written]
    standards = [t for t in targets if t.kind == "standard"]
    if lacking and sum(bool(t.standards) for t in fellows) > 1:
        nearest = min(standards, key=lambda s: abs(s.at.expected_s - lacking[0].at.expected_s))
        yield Objection(
            (lacking[0].name,),
            f"there is no `against` for {named(t.name for t in lacking)}, unlike the other targets",
            f"add against = {nearest.name}, or against = none to calibrate externally",
        )


CHECK = Check("missing-standard", "warning", without_standard, needs_whole=True)
