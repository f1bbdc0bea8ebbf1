"""What each injection is for, and whether a QC sample can be judged."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from methodc.doubts.catalogue.injections import INFERRED, QC_NOT_JUDGED
from methodc.doubts.record import Doubt
from methodc.plan.method import Method
from methodc.results.measurement import Measured
from methodc.results.order import in_order_of_injection
from methodc.results.samples import Role, Sample
from methodc.tables.headers import squeezed

_SECOND_SOURCE = re.compile(r"(?<![a-z])(icv|(second|2nd)[\W_]*source)(?![a-z])", re.IGNORECASE)
_SPIKE_OF = re.compile(r"(.+?)(msd?|spk|spiked?|lfmd?)[\W_\d]*", re.IGNORECASE)


def with_roles(method: Method, samples: Sequence[Sample], measured: Measured) -> list[Sample]:
    """Gives each sample its role, with doubts where that is inferred or its QC cannot be judged."""
    by_name = {sample.name: sample for sample in samples}
    solvents = _solvent_blanks(method, samples, measured)
    resolved = []
    for sample in samples:
        parent = by_name.get(sample.parent or "")
        role, doubts = _role(sample, by_name, solvents), list(_faults(method, sample, parent))
        is_guessed = role == "control_spike" and sample.role is None and parent is None
        if is_guessed and (namesake := _namesake(sample, samples)):
            doubts.append(QC_NOT_JUDGED(case="named", parent=namesake))
        if role in ("second_source", "solvent_blank") and sample.role is None:
            doubts.append(INFERRED(case=role))
        resolved.append(replace(sample, role=role).doubted(*doubts))
    return resolved


def is_prepared(sample: Sample) -> bool:
    return bool(sample.prep_batch or sample.sample_amount or sample.extract_volume)


def _role(sample: Sample, by_name: Mapping[str, Sample], solvents: set[str]) -> Role:
    parent = by_name.get(sample.parent or "")
    if sample.type == "blank":
        return sample.role or ("solvent_blank" if sample.name in solvents else "method_blank")
    if sample.type == "check":
        return sample.role or ("second_source" if _SECOND_SOURCE.search(sample.name) else "check")
    if sample.type == "spike":
        return "matrix_spike" if parent and parent.type != "blank" else "control_spike"
    if sample.type == "duplicate" and parent and parent.type == "spike":
        return _role(parent, by_name, solvents)
    return sample.type


def _namesake(spike: Sample, samples: Sequence[Sample]) -> str | None:
    """The field sample that a spike is named after, as `soil 3 MS` is."""
    found = _SPIKE_OF.fullmatch(spike.name)
    stem = squeezed(found[1]) if found else None
    return next((s.name for s in samples if s.type == "sample" and squeezed(s.name) == stem), None)


def _solvent_blanks(method: Method, samples: Sequence[Sample], measured: Measured) -> set[str]:
    """The blanks that show no sign of having been extracted with the samples."""
    added = [target for target in method.targets if target.amount]
    extracted = [t for t in added if t.kind != "standard" or t.added == "before_dilution"]
    has_prepared = any(map(is_prepared, samples))
    has_method_blank = any(
        s.type == "blank" and (is_prepared(s) or s.role == "method_blank") for s in samples
    )
    # Before any standard, a blank only shows that the instrument is fit to be calibrated.
    is_early, found = any(sample.type == "calibration" for sample in samples), set()
    for sample in in_order_of_injection(samples):
        is_early &= sample.type not in ("calibration", "check")
        if sample.type != "blank" or sample.error or is_prepared(sample):
            continue
        seen = {t.name for t in added if measured[sample.name][t.name].status == "detected"}
        is_unlike = has_method_blank or (has_prepared and extracted)
        lacks_surrogates = seen.isdisjoint(target.name for target in extracted)
        if is_early or (added and not seen) or (is_unlike and lacks_surrogates):
            found.add(sample.name)
    return found


def _faults(method: Method, sample: Sample, parent: Sample | None) -> Iterator[Doubt]:
    """Doubts a QC sample that would count as such without having been tested, and says why."""
    is_spike_duplicate = sample.type == "duplicate" and parent and parent.type == "spike"
    level = method.level.get(sample.level or "")
    if sample.type in ("calibration", "check", "spike") and level is None:
        yield QC_NOT_JUDGED(case="level", type=sample.type)
    elif level and not any(method.target[name].is_measured for name in level.amounts):
        yield QC_NOT_JUDGED(case="empty_level", level=level.name)
    elif parent and is_spike_duplicate and sample.level != parent.level:
        yield QC_NOT_JUDGED(case="other_level", parent=parent.name)
    elif parent and sample.type == "duplicate" and level and not parent.level:
        yield QC_NOT_JUDGED(case="spiked_twin", parent=parent.name)
    if parent is None:
        if sample.type == "duplicate" or sample.role == "matrix_spike":
            yield QC_NOT_JUDGED(case="parent", type=(sample.role or sample.type).replace("_", " "))
    elif sample.role == "control_spike" and parent.type != "blank":
        yield QC_NOT_JUDGED(case="control", parent=parent.name)
    elif sample.type not in ("spike", "duplicate", "replicate") and not _has_steps(method):
        yield QC_NOT_JUDGED(case="unused_parent", parent=parent.name, type=sample.type)


def _has_steps(method: Method) -> bool:
    """Says whether a target is followed through a clean-up, whose steps name their parents."""
    return any(target.follows_steps for target in method.targets)
