"""A doubt follows the arithmetic, from its cause to every result that rests on it."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from methodc.doubting.curves import doubt_curve, has_range
from methodc.doubting.peaks import as_info, doubt_peak, doubt_reading
from methodc.doubting.policy import Policy
from methodc.doubting.recoveries import doubt_recoveries, doubt_unjudged, judged_roles
from methodc.doubting.standards import doubt_standards
from methodc.doubts.catalogue.curves import POINT_LEFT_OUT, ZERO_LEVEL
from methodc.doubts.catalogue.results import NO_NUMBER, UNCONFIRMED
from methodc.doubts.catalogue.stored import NOTE
from methodc.doubts.record import Doubt, kinds
from methodc.results.batch import BatchResult, Result
from methodc.results.curves import Curve

_NO_NUMBER = ("error", "not_acquired")
_NOT_IN_THE_FIT = (POINT_LEFT_OUT.code, ZERO_LEVEL.code)


class Spreading:
    """One batch's doubts, in the order of its arithmetic. `general` are about the batch."""

    def __init__(self, batch: BatchResult, general: Sequence[Doubt]) -> None:
        self._batch, self._method = batch, batch.plan.method
        self.policy = policy = Policy(self._method)
        self.general = [policy.settled(doubt) for doubt in general]
        self._rows: dict[str, dict[str, Result]] = defaultdict(dict)
        for result in batch.results:
            self._rows[result.sample][result.analyte] = result
        batch.samples = [
            replace(s, doubts=[policy.settled(doubt) for doubt in s.doubts]) for s in batch.samples
        ]
        self._samples = {sample.name: sample for sample in batch.samples}

    def over_results(self) -> None:
        """Raises the doubts of the results, spreads them, and withholds numbers where they say so.

        It comes before totals, which must not add a number that is withheld.
        """
        for result in self._batch.results:
            target, sample = self._method.target[result.analyte], self._samples[result.sample]
            if result.doubts or result.status == "not_confirmed":
                doubt_peak(self.policy, target, sample, result)
        doubt_standards(self._batch, self._rows, self.policy)
        self._from_standards_and_groups()
        for sample in self._batch.samples:
            sample.doubts.extend(
                doubt_recoveries(self._method, sample, self._rows[sample.name], self.policy)
            )
        self._from_inputs(self._batch.results)
        self._from_curves()
        self._from_blanks_and_parents()
        self._withhold(self._batch.results)

    def over_totals(self) -> None:
        totals = [result for result in self._batch.results if result.kind == "total"]
        members = {total.name: total.over for total in self._method.totals}
        for total in totals:
            row = self._rows[total.sample]
            own = [self.policy.settled(doubt) for doubt in total.doubts]
            total.doubts = []
            for name in members[total.analyte]:
                self._pass_on(row[name].doubts, total, to_any=True)
            # A member that is lost has a cause of its own, which need not be said twice.
            is_explained = any(doubt.level == "withheld" for doubt in total.doubts)
            total.doubts[:0] = [as_info(doubt) if is_explained else doubt for doubt in own]
        self._from_inputs(totals)
        self._withhold(totals)
        lost = {id(result) for result in self._batch.lost_results}
        for result in self._batch.results:
            if result.status in _NO_NUMBER:
                _match_loss(result, id(result) in lost)

    def _pass_on(self, doubts: Iterable[Doubt], result: Result, to_any: bool = False) -> None:
        if to_any or result.status not in _NO_NUMBER:
            for doubt in doubts:
                if doubt.level != "info":
                    result.receive(self.policy.for_row(doubt, result.analyte))

    def _from_standards_and_groups(self) -> None:
        """Passes doubts from standards to their analytes, and from groups to their members.

        Only a standard's own peak counts: its recovery standard is not in its analytes.
        """
        sources = [(t.name, t.standards) for t in self._method.targets if t.standards]
        for row in self._rows.values():
            for name, standards in sources:
                for standard in standards:
                    own = (d for d in row[standard].doubts if d.analyte == standard and d.sample)
                    self._pass_on(filter(_has_a_number, own), row[name])
            for member in self._method.members:
                self._pass_on(row[member.group].doubts, row[member.name], to_any=True)

    def _from_inputs(self, results: Sequence[Result]) -> None:
        scopes = [(d, set(d.names("samples")), set(d.names("analytes"))) for d in self.general]
        by_sample = {
            name: [
                *((doubt, set[str]()) for doubt in sample.doubts if doubt.level != "info"),
                *(
                    (doubt, {doubt.analyte} - {""} or analytes)
                    for doubt, samples, analytes in scopes
                    if doubt.level != "info" and (not samples or name in samples)
                ),
            ]
            for name, sample in self._samples.items()
            if sample.type != "tune"
        }
        for result in results:
            for doubt, analytes in by_sample.get(result.sample, ()):
                if not analytes or result.analyte in analytes:
                    self._pass_on([doubt], result)

    def _from_curves(self) -> None:
        curves = {curve.key: curve for curve in self._batch.curves}
        for curve in curves.values():
            doubt_curve(self._method, curve, self._samples, self.policy)
            for point in () if curve.saved else curve.used:
                doubts = self._rows[point.sample][curve.analyte].doubts
                of_point = (
                    d for d in doubts if d.level != "info" and (d.sample or d.names("samples"))
                )
                curve.doubts.extend(d for d in of_point if d not in curve.doubts)
        self._from_checks(curves)
        readers = defaultdict(list)
        ranged = {key: has_range(curve) for key, curve in curves.items()}
        for result in self._batch.results:
            if read_from := curves.get(self._batch.curve_key(result)):
                target, sample = self._method.target[result.analyte], self._samples[result.sample]
                doubt_reading(self.policy, target, sample, result, read_from, ranged)
                readers[read_from.key].append(result)
        for curve in curves.values():
            curve.doubts[:] = [self._from_curve(d, curve, readers[curve.key]) for d in curve.doubts]

    def _from_checks(self, curves: Mapping[tuple[str, str], Curve]) -> None:
        judged = judged_roles(self._method)
        for sample in (sample for sample in self._batch.samples if sample.role not in judged):
            for result, doubt in doubt_unjudged(sample, self._rows[sample.name], self.policy):
                checked = curves.get(self._batch.curve_key(result))
                if checked and not any(each.is_open for each in checked.doubts):
                    result.receive(doubt)
                    checked.doubts.append(doubt)

    def _from_curve(self, doubt: Doubt, curve: Curve, readers: Sequence[Result]) -> Doubt:
        is_own_point = doubt.sample and not curve.saved and doubt.analyte == curve.analyte
        point = self._rows[doubt.sample][curve.analyte] if is_own_point else None
        if point and doubt.code == POINT_LEFT_OUT.code and point.review:  # its cause is said
            return as_info(doubt)
        reached = [result for result in readers if _is_reached(result, doubt)]
        # A weak low end is no matter until a sample is read from it.
        is_low_end = doubt.number("below") is not None
        if is_low_end and not any(self._samples[r.sample].is_extract for r in reached):
            return as_info(doubt)
        for result in reached:
            self._pass_on([doubt], result)
        if point:
            point.receive(doubt)
        return doubt

    def _from_blanks_and_parents(self) -> None:
        in_blanks = {
            name: [
                (analyte, doubt)
                for analyte, result in self._rows[name].items()
                if self._method.target[analyte].amount is None
                for doubt in result.doubts
                if doubt.code == UNCONFIRMED.code
                and (doubt.sample, doubt.analyte) == (name, analyte)
            ]
            for name, sample in self._samples.items()
            if sample.type == "blank"
        }
        for sample in (s for s in self._samples.values() if s.is_extract and s.type != "blank"):
            row = self._rows[sample.name]
            for analyte, doubt in (found for name in sample.blanks for found in in_blanks[name]):
                if row[analyte].concentration is not None:
                    self._pass_on([doubt], row[analyte])
        for sample in (s for s in self._samples.values() if s.parent):
            for name, result in self._rows[sample.name].items():
                is_compared = result.recovery is not None or result.rpd is not None
                if is_compared and self._method.target[name].amount is None:
                    parents = self._rows[sample.parent or ""][name].doubts
                    self._pass_on(filter(_has_a_number, parents), result)

    @staticmethod
    def _withhold(results: Iterable[Result]) -> None:
        """Takes the numbers from those that the method wants withheld."""
        for result in results:
            is_withheld = any(d.level == "withheld" and _has_a_number(d) for d in result.doubts)
            if is_withheld and result.status not in _NO_NUMBER:
                result.status, result.measures, result.budget, result.terms = "error", [], {}, []
                result.concentration = result.result = result.uncertainty = None
                result.recovery = result.rpd = None
                result.detection_limit = result.reporting_limit = None


def _has_a_number(doubt: Doubt) -> bool:
    """Says whether a doubt is of a kind that leaves its result a number.

    It is false for the kinds that the arithmetic itself gives up on, and so has passed on already.
    """
    kind = kinds().get(doubt.code)
    return kind is not None and kind is not NOTE and kind.level != "withheld"


def _is_reached(result: Result, doubt: Doubt) -> bool:
    if doubt.code in _NOT_IN_THE_FIT:
        return False
    if (below := doubt.number("below")) is not None:
        return result.status == "not_detected" or (result.concentration or below) < below
    if doubt.analyte and (samples := doubt.names("samples")):
        return result.sample in samples
    # One wrong point moves what is read from the curve, and leaves a non-detect as it is.
    return result.status != "not_detected" or not doubt.sample


def _match_loss(result: Result, is_lost: bool) -> None:
    """Makes a row with no number `withheld` exactly if it should have had one."""
    if not is_lost:
        result.doubts = [as_info(d) if d.level == "withheld" else d for d in result.doubts]
        if result.kind == "total":  # nor does anything else reach what does not apply
            result.doubts = [doubt for doubt in result.doubts if doubt.level == "info"]
    elif not any(doubt.level == "withheld" for doubt in result.doubts):
        unexplained = NO_NUMBER().at(result.sample, result.analyte)
        result.doubts.append(unexplained)
