"""Watches each internal standard's area and ion ratios, whatever rules the method has."""

from collections.abc import Iterator, Mapping, Sequence
from statistics import median

from methodc.doubting.policy import Policy
from methodc.doubts.catalogue.standards import STANDARD_AREA, STANDARD_RATIO, STANDARD_RECOVERY
from methodc.doubts.record import Doubt
from methodc.plan.targets import Target
from methodc.quantify.hooks import ResultTable
from methodc.quantify.solutions import area_for_its_amount
from methodc.results.batch import BatchResult, Result
from methodc.results.curves import Reference
from methodc.results.order import in_order_of_injection
from methodc.results.samples import Sample

_LEAST_FOR_A_MEDIAN = 3
# A ratio that noise alone could move by the threshold says nothing.
_LEAST_SIGNAL_TO_NOISE = 30
_LEAST_CHANGE = 0.02  # of the quantitation ion


def doubt_standards(batch: BatchResult, rows: ResultTable, policy: Policy) -> None:
    """Doubts each internal standard's area and ion ratios, in the injections where it matters."""
    method, samples = batch.plan.method, in_order_of_injection(batch.samples)
    users: dict[str, list[str]] = {}
    for target in method.targets:
        for name in target.standards:
            users.setdefault(name, []).append(target.name)
    for name, dependants in users.items():
        watched = [s for s in samples if _matters(s, rows[s.name], name, dependants)]
        _watch(batch, method.target[name], watched, rows, policy)


def _matters(sample: Sample, row: Mapping[str, Result], name: str, dependants: list[str]) -> bool:
    """Says whether a standard's peak in this injection is to be watched.

    A solvent blank need hold no standard, unless something in it is measured against one.
    """
    peak = row[name].measurement
    if not (peak and peak.area) or sample.type == "tune":
        return False
    return sample.role != "solvent_blank" or any(row[n].concentration for n in dependants)


def _watch(
    batch: BatchResult,
    standard: Target,
    samples: Sequence[Sample],
    rows: ResultTable,
    policy: Policy,
) -> None:
    areas = {
        s.name: area_for_its_amount(batch.plan.method, standard, s, peak.area or 0)
        for s in samples
        if (peak := rows[s.name][standard.name].measurement)
    }
    in_batch = median(areas.values()) if len(areas) >= _LEAST_FOR_A_MEDIAN else None
    check: tuple[float, Doubt | None] | None = None  # the latest one's area, and its own doubt

    def beyond(doubt: Doubt, sample: Sample) -> Doubt | None:
        placed = doubt.at(sample.name, standard.name)
        return None if policy.is_within(doubt, standard.name) else policy.settled(placed)

    for sample in samples:
        result, area = rows[sample.name][standard.name], areas[sample.name]
        reference = batch.references_for(sample).get(standard.name)
        usual = (reference.usual_area or reference.area) if reference else in_batch
        doubt = None
        if sample.is_extract and (standard.standards or standard.name in sample.spiked):
            share = result.recovery / 100 if result.recovery else usual and area / usual
            doubt = beyond(STANDARD_RECOVERY(share=share), sample) if share else None
        elif usual:
            compared = "the calibration" if reference else "the batch's other runs"
            doubt = beyond(STANDARD_AREA(share=area / usual, compared=compared), sample)
            # The instrument may have drifted since. The check then bears the doubt, once.
            if doubt and check and sample.type not in ("calibration", "check"):
                since = STANDARD_AREA(share=area / check[0], compared="the check")
                doubt = doubt if beyond(since, sample) else check[1]
        if sample.type in ("calibration", "check"):
            check = (area, doubt) if sample.type == "check" else None
        ratios = (beyond(each, sample) for each in _changed_ratios(result, reference))
        for found in filter(None, (doubt, *ratios)):
            result.receive(found)


def _changed_ratios(result: Result, reference: Reference | None) -> Iterator[Doubt]:
    if not (reference and result.measurement and result.status == "detected"):
        return
    ions, known = result.measurement.ions, reference.usual_ratios or reference.ratios
    for ion in ions[1:]:
        usual = known.get(ion.ion)
        if not usual or ion.ratio is None or abs(ion.ratio - usual) < _LEAST_CHANGE:
            continue
        if ion.signal_to_noise is None or ion.signal_to_noise >= _LEAST_SIGNAL_TO_NOISE:
            # Either way up, so that a quarter more of either ion is the same change.
            change = max(ion.ratio, usual) / max(min(ion.ratio, usual), usual / 100) - 1
            yield STANDARD_RATIO(
                ion=ion.ion, first=ions[0].ion, ratio=ion.ratio, usual=usual, change=change
            )
