"""Holds each sample's preparation against that of the others, where a slip shows."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from statistics import median_low

from methodc import units
from methodc.doubts.catalogue.injections import (
    INPUT_MISSING,
    MOISTURES_DIFFER,
    PREPARATION_MISSING,
    PREPARATION_ODD,
    UNIT_NOT_REACHED,
    WET_WEIGHT,
)
from methodc.doubts.record import Doubt
from methodc.plan.base import Amount
from methodc.plan.method import Method
from methodc.quantify.preparation import PreparationError, prepare
from methodc.resolve.preparation import is_weighed
from methodc.results.measurement import Measurement
from methodc.results.samples import Sample

SampleDoubts = Iterator[tuple[Sample, Doubt]]
_OF_THE_FIELD = ("sample", "duplicate", "matrix_spike")  # a blank or control is clean and dry
_LEAST_NEIGHBOURS = 3  # for one sample to be the odd one out
_ALIKE = 2  # within this factor, the others agree
_SLIPPED = 7  # a decimal point or a unit moves a number by at least ten, less its own scatter
_SAME_MOISTURE = 0.05  # two portions of one sample agree within five points
_MOIST = 0.05  # among such samples, one under 1 % is out of place
_NAMED = 2


def with_neighbour_doubts(
    method: Method, samples: Sequence[Sample], measured: Mapping[str, Mapping[str, Measurement]]
) -> list[Sample]:
    """Adds doubts to the samples whose preparation is odd or incomplete beside the others'."""
    natives = [target.name for target in method.targets if target.amount is None]
    prepared = [sample for sample in samples if sample.is_extract]
    # A clean blank has no number for a missing step to spoil.
    extracts = [
        sample
        for sample in prepared
        if sample.type != "blank" or any(measured[sample.name][n].area for n in natives)
    ]
    field = [sample for sample in extracts if sample.role in _OF_THE_FIELD]
    doubts: dict[str, list[Doubt]] = defaultdict(list)
    for sample, doubt in (
        *_missing_steps([s for s in extracts if _units_reached(method, s) is not None], prepared),
        *_missing_dilutions(field),
        *_wet_weights(field),
        # A spiked mass bears its volume out, or shows it up by its recovery.
        *(found for found in _odd_amounts(prepared, "extract_volume") if not found[0].spiked),
        *_odd_kinds(field, prepared),
        *_absurd_amounts(prepared),
        *_odd_moistures(field),
        *(_odd_amounts(field, "sample_amount") or _odd_amounts(prepared, "sample_amount")),
        *_odd_factors(samples),
        *_defaults(method, field),
    ):
        if not (doubt.code == PREPARATION_ODD.code and PREPARATION_ODD.is_in(doubts[sample.name])):
            doubts[sample.name].append(doubt)
    return [sample.doubted(*doubts[sample.name]) for sample in samples]


def _some_of(samples: Sequence[Sample]) -> list[str]:
    more = [f"{len(samples) - _NAMED} more"] * (len(samples) > _NAMED)
    return [*(sample.name for sample in samples[:_NAMED]), *more]


def _missing_steps(extracts: Sequence[Sample], neighbours: Sequence[Sample]) -> SampleDoubts:
    having = {
        column: [sample for sample in neighbours if getattr(sample, column)]
        for column in ("extract_volume", "sample_amount")
    }
    for sample in extracts:
        lacking = [c for c, others in having.items() if others and not getattr(sample, c)]
        # Replicates of a standard solution, as for a detection limit, were never extracted.
        is_solution = sample.type == "replicate" and not sample.parent and len(lacking) == 2
        if lacking and not is_solution:
            yield sample, PREPARATION_MISSING(columns=lacking, others=_some_of(having[lacking[0]]))


def _missing_dilutions(samples: Sequence[Sample]) -> SampleDoubts:
    """Doubts an empty dilution where the sequence seems meant to state every one.

    Most sequences fill in only the diluted samples. One that writes 1 fills in them all.
    """
    stated = [sample for sample in samples if sample.dilution is not None]
    is_filled = any(sample.dilution == 1 for sample in stated)
    is_lone = len(stated) == len(samples) - 1 and (is_filled or len(stated) >= _LEAST_NEIGHBOURS)
    if is_lone or (is_filled and len(stated) > len(samples) / 2):
        for sample in (sample for sample in samples if sample.dilution is None):
            yield sample, PREPARATION_MISSING(columns=["dilution"], others=_some_of(stated))


def _wet_weights(samples: Sequence[Sample]) -> SampleDoubts:
    if dry := [sample for sample in samples if sample.moisture is not None]:
        for sample in samples:
            if sample.moisture is None and is_weighed(sample):
                yield sample, WET_WEIGHT(others=_some_of(dry))


def _odd_amounts(samples: Sequence[Sample], column: str) -> list[tuple[Sample, Doubt]]:
    found = []
    alike: dict[units.Dimension, list[tuple[float, Sample]]] = defaultdict(list)
    for sample in samples:
        amount: Amount | None = getattr(sample, column)
        if amount:
            alike[amount.dimension].append((amount.in_base_units, sample))
    for sized in alike.values():
        usual = median_low(size for size, _ in sized)
        near = [sample for size, sample in sized if 1 / _ALIKE <= size / usual <= _ALIKE]
        far = [sample for size, sample in sized if not 1 / _SLIPPED < size / usual < _SLIPPED]
        # Several that are far off are another kind of sample.
        if len(near) >= _LEAST_NEIGHBOURS and len(far) == 1:
            value, others = (str(getattr(sample, column)) for sample in (far[0], near[0]))
            doubt = PREPARATION_ODD(case="unlike", column=column, value=value, usual=others)
            found.append((far[0], doubt))
    return found


def _odd_kinds(samples: Sequence[Sample], prepared: Sequence[Sample]) -> SampleDoubts:
    """Doubts one volume among the weights of a preparation batch, or the reverse."""
    together: dict[str, list[Sample]] = defaultdict(list)
    for sample in prepared:
        if sample.prep_batch and sample.sample_amount:
            together[sample.prep_batch].append(sample)
    for members in together.values():
        few, many = sorted(
            ([s for s in members if is_weighed(s) == w] for w in (True, False)), key=len
        )
        if len(few) == 1 and len(many) >= _LEAST_NEIGHBOURS and few[0] in samples:
            value, usual = (str(each[0].sample_amount) for each in (few, many))
            yield few[0], PREPARATION_ODD(case="kind", value=value, usual=usual)


def _absurd_amounts(samples: Sequence[Sample]) -> SampleDoubts:
    """Doubts an extract volume or a sample's weight that is outside fixed bounds.

    A wrong unit in a heading makes every sample wrong alike, so that none stands out.
    """
    for sample in samples:
        volume = sample.extract_volume.to("mL") if sample.extract_volume else 1
        weight = sample.sample_amount.to("g") if sample.sample_amount and is_weighed(sample) else 1
        for column, is_absurd, bound in (
            ("extract_volume", volume < 0.005, "under 5 uL"),
            ("extract_volume", volume > 250, "over 250 mL"),
            ("sample_amount", weight > 2000, "over 2 kg"),
        ):
            if is_absurd:
                yield sample, PREPARATION_ODD(case="absurd", column=column, bound=bound)


def _odd_moistures(samples: Sequence[Sample]) -> SampleDoubts:
    """Doubts a moisture written as a fraction, or that leaves far less dry matter than others."""
    stated = [(sample, sample.moisture) for sample in samples if sample.moisture]
    usual = median_low(value for _, value in stated) if len(stated) > _LEAST_NEIGHBOURS else 0
    for sample, value in stated if usual > _MOIST else ():
        if value < 0.01 or (1 - usual) / (1 - value) > _SLIPPED:
            yield sample, PREPARATION_ODD(case="fraction", value=value, usual=usual)


def _odd_factors(samples: Sequence[Sample]) -> SampleDoubts:
    moist = [sample for sample in samples if sample.moisture]
    if all((sample.moisture or 0) < 0.01 for sample in moist):
        yield from ((sample, PREPARATION_ODD(case="moisture")) for sample in moist)
    for sample in samples:
        if sample.dilution is not None and sample.dilution < 1:
            yield sample, PREPARATION_ODD(case="dilution", value=sample.dilution)


def _defaults(method: Method, samples: Sequence[Sample]) -> SampleDoubts:
    for own in (own for own in method.inputs if own.default is not None and own.type == "number"):
        stated = [sample for sample in samples if own.name in sample.sources]
        for sample in samples if stated else ():
            if own.name not in sample.sources:
                others, default = _some_of(stated), str(own.default)
                yield sample, INPUT_MISSING(column=own.name, others=others, default=default)


def _units_reached(method: Method, sample: Sample) -> list[str] | None:
    """Lists the units that a sample's results would be in.

    None if its preparation leads to no result, which is said on its results.
    """
    in_use = {target.unit for target in method.targets if target.unit and target.amount is None}
    try:
        return sorted(prepare(sample, unit, method.reporting.units).unit for unit in in_use)
    except PreparationError:
        return None


def doubt_reporting_unit(method: Method, samples: Sequence[Sample]) -> Iterator[Doubt]:
    """Doubts the samples that cannot be stated in any unit that the method asks for."""
    wanted, missed = method.reporting.units, defaultdict(list)
    for sample in samples if wanted else ():
        if sample.role in _OF_THE_FIELD and not PREPARATION_MISSING.is_in(sample.doubts):
            reached = _units_reached(method, sample)
            if reached and set(reached).isdisjoint(wanted):
                missed[reached[0]].append(sample.name)
    for unit, names in missed.items():
        yield UNIT_NOT_REACHED(wanted=list(wanted), unit=unit, samples=names)


def doubt_moistures(samples: Sequence[Sample]) -> Iterator[Doubt]:
    moistures = {sample.name: sample.moisture for sample in samples}
    for sample in (s for s in samples if s.type in ("spike", "duplicate")):
        ours, theirs = sample.moisture, moistures.get(sample.parent or "")
        if ours is None or theirs is None:
            continue
        if sample.parent and abs(ours - theirs) > _SAME_MOISTURE:
            yield MOISTURES_DIFFER(samples=[sample.parent, sample.name], moistures=[theirs, ours])
