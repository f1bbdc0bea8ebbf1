"""A response model that is used where it may not hold."""

from collections.abc import Iterator

from methodc.checks.check import Check, Objection, Subject
from methodc.techniques.response import models
from methodc.techniques.response.checks.response_model import paths_of, problems
from methodc.techniques.response.doubts import how_far


def _run(subject: Subject) -> Iterator[Objection]:
    method = subject.method
    targets = [t for t in method.targets if t.estimate and not problems(method, t)]
    if targets and method.acquisition.mode == "sim":
        yield Objection(
            paths_of(targets[0]),
            "this method acquires SIM data, and the response model was tested on full scans only",
            "compare it with some calibrated analytes first, by `estimate`",
        )
    for target in targets:
        if far := models.distance_from_standard(method, target):
            help = f"the nearest declared {far.facts['kind']} is {far.facts['nearest']}"
            help += ", so add a nearer one" * (far.facts["nearest"] == far.facts["reference"])
            yield Objection(paths_of(target), how_far(far), help)


CHECK = Check("doubtful-estimate", "warning", _run, needs_whole=True, is_secondary=True)
