"""Completes each extract's preparation: its basis, and the masses that it was spiked with."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from methodc import units
from methodc.doubts.catalogue.injections import INFERRED, SPIKED_NOT_APPLIED
from methodc.plan.base import Amount
from methodc.plan.method import Method
from methodc.results.samples import Sample


def with_preparation(method: Method, samples: Sequence[Sample]) -> list[Sample]:
    by_name = {sample.name: sample for sample in samples}
    masses = {target.name: target.spiked for target in method.targets if target.spiked}
    return [_with_masses(_with_moisture(sample, by_name), masses) for sample in samples]


def is_weighed(sample: Sample) -> bool:
    return sample.sample_amount is not None and sample.sample_amount.dimension == units.MASS


def _with_moisture(sample: Sample, by_name: Mapping[str, Sample]) -> Sample:
    """Gives a weighed spike, duplicate or replicate with no moisture that of its parent.

    It is another portion of its parent, and so just as wet.
    """
    if sample.moisture is not None or not is_weighed(sample):
        return sample
    origin, seen = sample, {sample.name}
    while origin.moisture is None and origin.type in ("spike", "duplicate", "replicate"):
        if origin.parent not in by_name or origin.parent in seen:
            break
        origin = by_name[origin.parent or ""]
        seen.add(origin.name)
    if origin.moisture is None:
        return sample
    sources = sample.sources | {"moisture": f"its parent, {origin.name}"}
    inherited = replace(sample, moisture=origin.moisture, sources=sources)
    return inherited.doubted(
        INFERRED(case="moisture", moisture=origin.moisture, parent=origin.name)
    )


def _with_masses(sample: Sample, masses: Mapping[str, Amount]) -> Sample:
    """Gives an extract the method's spiked masses, except where it states its own.

    A mass needs a volume to be a concentration, so without one the masses are not applied.
    """
    if sample.is_extract and sample.extract_volume:
        return replace(sample, spiked={**masses, **sample.spiked}) if masses else sample
    if sample.spiked:
        doubt = SPIKED_NOT_APPLIED(
            case="volume" if sample.is_extract else "solution",
            targets=list(sample.spiked),
            role=(sample.role or sample.type).replace("_", " "),
        )
        return replace(sample, spiked={}).doubted(doubt)
    return sample.doubted(INFERRED(case="amount")) if masses and sample.is_extract else sample
