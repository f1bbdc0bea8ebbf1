"""How one result came about, step by step, with the line of the method behind each step.

Every number is read from the batch's records and none is worked out again here, so the lines
cannot disagree with results.csv.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator

from methodc.plan.file import Origin
from methodc.plan.targets import SignalTarget, Target
from methodc.plan.totals import Total
from methodc.report.figures import FULL_DIGITS, fixed, minutes, significant
from methodc.report.hooks import DerivationStep, report_hooks
from methodc.report.words import ACTIONS, STATUSES, TERMS, curve_model, equation, policy, unit
from methodc.results.batch import BatchResult, Result
from methodc.results.edits import AppliedEdit, State

_LIMIT_BASES = {
    "noise": "from this run's noise",
    "partners": "beside its partners in this peak",
    "declared": "from the method",
}


def derivation(batch: BatchResult, result: Result) -> list[DerivationStep]:
    """Lists the steps by which one result came about. For many, make one `Derivations`."""
    return Derivations(batch).of(result)


class Derivations:
    """A batch, indexed so that the cost of a derivation does not grow with it."""

    def __init__(self, batch: BatchResult) -> None:
        method = batch.plan.method
        self._targets, self._origins = method.target, batch.plan.origins
        self._samples = {sample.name: sample for sample in batch.samples}
        counts = Counter(curve.analyte for curve in batch.curves)
        self._curves = {
            c.key: f"{curve_model(c)}: {equation(c)}" + f" ({c.title})" * (counts[c.analyte] > 1)
            for c in batch.curves
            if c.fit
        }
        self._groups = {member.name: member.group for member in method.members}
        self._matrices = {(m.group, m.calibration_set): m for m in batch.matrices}
        self._edits: dict[tuple[str, str], list[AppliedEdit]] = defaultdict(list)
        for applied in batch.edits:
            self._edits[applied.edit.sample, applied.edit.analyte].append(applied)
        self._techniques = [hooks(batch) for hooks in report_hooks()]

    def of(self, result: Result) -> list[DerivationStep]:
        target = self._targets[result.analyte]
        return [
            *self._area(target, result),
            *(line for hooks in self._techniques for line in hooks.after_area(target, result)),
            *self._edited(result),
            *self._response(target, result),
            *(line for hooks in self._techniques for line in hooks.after_response(target, result)),
            *self._concentration(target, result),
            *self._terms(target, result),
            *self._prepared(target, result),
            *self._limits(target, result),
            *self._uncertainty(target, result),
        ]

    def _origin(self, name: str, *keys: str) -> Origin | None:
        for key in keys:
            if origin := self._origins.get(f"{name}.{key}"):
                return origin
        return self._origin(self._groups[name], *keys) if name in self._groups else None

    def _area(self, target: Target, result: Result) -> Iterator[DerivationStep]:
        measured = result.measurement
        if measured is None:
            return
        if measured.window_s:
            text = f"{minutes(measured.window_s[0])} – {minutes(measured.window_s[1])} min"
            if measured.rt_s is not None:
                text += f"; apex at {minutes(measured.rt_s)} min"
            yield DerivationStep("Window", text, self._origin(target.name, "at", "window"))
        origin = self._origin(target.name, "ions", "pattern") or self._origins.get(target.name)
        if measured.area is None:
            text = f"None: {STATUSES[measured.status]}"
            if measured.detectable_area is not None:
                text += f". The smallest detectable area is {significant(measured.detectable_area)}"
            yield DerivationStep("Area", text, origin)
            return
        text = significant(measured.area, FULL_DIGITS)
        if target.name in self._groups:
            text += f", its share of the peak of {self._targets[self._groups[target.name]].label}"
        elif said := "".join(hooks.area_words(target, result) for hooks in self._techniques):
            text += f" counts × s, {said}"
        elif shape := measured.shape:
            text += " counts × s"
            if isinstance(target, SignalTarget) and target.kind in ("analyte", "standard"):
                text += f" on {' + '.join(map(str, target.summed_ions))}"
            baseline = "curved" if shape.skim else "straight"
            text += f", {minutes(shape.start_s)} – {minutes(shape.end_s)} min, {baseline} baseline"
        elif measured.candidates:
            counted = sum(bool(peak.counted_area) for peak in measured.candidates)
            text += f" counts × s; peaks counted: {counted} of {len(measured.candidates)}"
        if measured.signal_to_noise is not None:
            text += f"; S/N {significant(measured.signal_to_noise)}"
        yield DerivationStep("Area", text, origin)

    def _edited(self, result: Result) -> Iterator[DerivationStep]:
        for applied in self._edits.get((result.sample, result.analyte), ()):
            edit = applied.edit
            text = f"{ACTIONS[edit.action]} by {edit.who}: {edit.why} ({edit.file}, {edit.place})"
            yield DerivationStep("Edit", f"{text}. With no edits: {_state(applied.before)}")

    def _response(self, target: Target, result: Result) -> Iterator[DerivationStep]:
        sample = self._samples[result.sample]
        for name in (name for name in (target.name, *target.standards) if name in sample.spiked):
            diluted = f", diluted × {sample.dilution:g}" if sample.dilution else ""
            text = unit(f"{sample.spiked[name]} in {sample.extract_volume}") + diluted
            is_methods = sample.spiked[name] == self._targets[name].spiked
            origin = self._origin(name, "spiked") if is_methods else None
            yield DerivationStep("Spiked", f"{self._targets[name].label}: {text}", origin)
        if result.standard_area is None or result.standard_amount is None:
            return
        names = ", ".join(self._targets[name].label for name in target.standards)
        area = significant(result.standard_area, FULL_DIGITS)
        amount = significant(result.standard_amount, FULL_DIGITS)
        mean = "mean " if target.standards[1:] else ""
        text = f"{names}: {mean}area {area} for {amount} {unit(target.unit or result.unit)}"
        yield DerivationStep("Standard", text.strip(), self._origin(target.name, "against"))
        if result.response is not None and result.measurement and result.measurement.area:
            own = significant(result.measurement.area, FULL_DIGITS)
            text = f"{own} × {amount} ÷ {area} = {significant(result.response, FULL_DIGITS)}"
            yield DerivationStep("Response", text, self._origin(target.against or "", "amount"))

    def _concentration(self, target: Target, result: Result) -> Iterator[DerivationStep]:
        name, lender = target.name, target.response
        matrix = self._matrices.get((self._groups.get(name, name), result.calibration_set))
        how = f"A response of {significant(result.response, FULL_DIGITS)} reads"
        if matrix and matrix.factors:
            for member, row in zip(matrix.members, matrix.factors, strict=True):
                if name in (member, matrix.group):
                    pairs = zip(matrix.ions, row, strict=True)
                    factors = ", ".join(f"{significant(f, 4)} on {ion}" for ion, f in pairs)
                    text = f"{self._targets[member].label} responds by {factors}"
                    yield DerivationStep(
                        "Model", text, self._origin(matrix.group, "members", "ions")
                    )
            how = "The responses of the group's ions give"
        elif result.basis != "estimated" and (
            curve := self._curves.get((lender or name, result.calibration_set))
        ):
            if lender:
                text = f"Borrowed from {self._targets[lender].label}"
                yield DerivationStep("Curve", text, self._origin(name, "response"))
            yield DerivationStep("Curve", curve, self._origin(lender or name, "calibration.model"))
        if result.concentration is not None and not isinstance(target, Total):
            text = (
                f"{significant(result.concentration, FULL_DIGITS)} {unit(result.unit)} as injected"
            )
            is_read = result.basis and (matrix or result.response is not None)
            yield DerivationStep("Concentration", f"{how} {text}" if is_read else text)

    def _terms(self, target: Target, result: Result) -> Iterator[DerivationStep]:
        if not isinstance(target, Total):
            return
        origin = self._origin(target.name, "value", "over") or self._origins.get(target.name)
        yield DerivationStep("Total", policy(target), origin)
        for term in result.terms:
            value = f"{significant(term.value, FULL_DIGITS)} {unit(result.result_unit)}".strip()
            label = self._targets[term.analyte].label
            yield DerivationStep("Term", f"{label} adds {value} ({TERMS[term.basis]})")

    def _prepared(self, target: Target, result: Result) -> Iterator[DerivationStep]:
        if result.preparation:
            steps = " ".join(
                step.text if step.name == "unit" else f"{step.text} ({step.name.replace('_', ' ')})"
                for step in result.preparation
            )
            converted = result.preparation[-1].name == "unit"
            origin = self._origin("reporting", "units") if converted else None
            known = self._samples[result.sample].sources
            sources = dict.fromkeys(known[s.name] for s in result.preparation if s.name in known)
            yield DerivationStep(
                "Preparation", unit(steps) + f", from {'; '.join(sources)}" * bool(sources), origin
            )
        text = STATUSES[result.status]
        if result.result is not None:
            value = f"{significant(result.result, FULL_DIGITS)} {unit(result.result_unit)}".strip()
            text = value if result.status == "detected" else f"{value}, {text}"
        elif result.status == "detected" and target.is_measured:
            text = "detected, with no concentration in the sample"
        yield DerivationStep("Result", text)
        if result.recovery is not None:
            text = f"{fixed(result.recovery)} %"
            if result.expected is not None:
                text += f" of {significant(result.expected, FULL_DIGITS)} {unit(target.unit or '')}"
            yield DerivationStep("Recovery", text.strip(), self._origin(target.name, "amount"))
        if result.rpd is not None:
            yield DerivationStep(
                "Duplicate", f"Differs from its parent by {fixed(result.rpd)} % (RPD)"
            )

    def _limits(self, target: Target, result: Result) -> Iterator[DerivationStep]:
        shown = unit(result.result_unit)
        if result.detection_limit is not None:
            text = f"{significant(result.detection_limit)} {shown}"
            if result.detection_limit_basis:
                text += f", {_LIMIT_BASES[result.detection_limit_basis]}"
            yield DerivationStep(
                "Detection limit", text, self._origin(target.name, "detection_limit")
            )
        if result.reporting_limit is not None:
            text = f"{significant(result.reporting_limit)} {shown}"
            yield DerivationStep(
                "Reporting limit", text, self._origin(target.name, "reporting_limit")
            )

    def _uncertainty(self, target: Target, result: Result) -> Iterator[DerivationStep]:
        # Points that lie exactly on their curve leave only rounding error, which is no estimate.
        if not result.uncertainty or result.uncertainty <= 1e-12 * abs(result.result or 0):
            return
        text = f"{significant(result.uncertainty, 2)} {unit(result.result_unit)} (k = 1)"
        if parts := sorted(result.budget.items(), key=lambda part: -part[1]):
            sizes = (f"{name.replace('_', ' ')} {significant(size, 2)}" for name, size in parts)
            text += f", adding in quadrature: {', '.join(sizes)}"
        keys = (f"uncertainty.{name}" for name in target.uncertainty)
        yield DerivationStep("Uncertainty", text, self._origin(target.name, *keys))


def _state(state: State) -> str:
    area, result = (
        significant(state.area, FULL_DIGITS),
        significant(state.result, FULL_DIGITS),
    )
    return f"{STATUSES[state.status]}, area {area}, result {result}"
