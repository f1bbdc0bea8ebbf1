"""A response model that is used where it may not hold."""

from collections.abc import Iterator

from methodc.checks.check import Check, Objection, Subject
from methodc.techniques.response import models
from methodc.techniques.response.checks.response_model import paths_of, problems
from methodc.techniques.response.domain import distance_from_standard, outside_domain
from methodc.techniques.response.doubts import how_far, why_outside

_OTHER_ION = "quantify on strong molecular ions, or use a model of the whole spectrum"
_HELP = {
    "class": "calibrate it; or calibrate some of its class, and run `methodc derive response`",
    "ion": _OTHER_ION,
    "spectra": _OTHER_ION,
}


def _run(subject: Subject) -> Iterator[Objection]:
    """Objects to a model on SIM data, far from its standard, or outside what it was tested on."""
    method = subject.method
    targets = [t for t in method.targets if t.estimate and not problems(method, t)]
    if targets and method.acquisition.mode == "sim":
        yield Objection(
            paths_of(targets[0]),
            "this method acquires SIM data, and the response model was tested on full scans only",
            "compare it with some calibrated analytes first, by `estimate`",
        )
    for target in targets:
        if far := distance_from_standard(method, target, {}):
            help = f"the nearest declared {far.facts['kind']} is {far.facts['nearest']}"
            help += ", so add a nearer one" * (far.facts["nearest"] == far.facts["reference"])
            yield Objection(paths_of(target), how_far(far), help)
    # A comparison is how a lab finds out whether the model holds, so it is not warned of.
    for target in (t for t in targets if t.estimate and t.estimate.purpose != "compare"):
        # A spectrum that is yet to be measured may still show two ions to lie alike.
        is_open = bool(models.measured_for(method, target))
        found = (
            d
            for d in outside_domain(method, target, {})
            if d.facts["case"] == "class" or not is_open
        )
        if outside := next(found, None):
            yield Objection(
                paths_of(target), why_outside(outside), _HELP[str(outside.facts["case"])]
            )


CHECK = Check("doubtful-estimate", "warning", _run, needs_whole=True, is_secondary=True)
