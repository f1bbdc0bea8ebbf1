"""Facts of a tune, and of a set of replicates."""

from __future__ import annotations

from typing import TYPE_CHECKING

from methodc.doubts.catalogue.runs import NO_TUNE_RUN
from methodc.rules import types
from methodc.rules.facts.base import Scope, fact
from methodc.rules.quantity import Quantity, quantity_or_none

if TYPE_CHECKING:
    from methodc.results.batch import Replicates
    from methodc.results.samples import TuneSpectrum
    from methodc.rules.facts.records import BatchRecords


class TuneFacts(Scope):
    """One `tune` compound in one tune run; `mz(198)` reads its spectrum. A flag goes on all
    results from there to the next tune run."""

    def __init__(self, index: BatchRecords[Scope], sample: str, spectrum: TuneSpectrum) -> None:
        self.index, self.sample_name, self.spectrum = index, sample, spectrum
        labels = {tune.name: tune.label for tune in index.method.tunes}
        label = labels.get(spectrum.tune, spectrum.tune)
        self.detail = label if list(labels.values()).count(label) == 1 else spectrum.tune

    def abundance(self, mass: int) -> float | None:
        scanned = self.spectrum.mass_range
        if scanned is None or not round(scanned[0]) <= mass <= round(scanned[1]):
            return None
        return self.spectrum.abundances.get(mass, 0)

    @fact(types.thing("sample"))
    def sample(self) -> Scope:
        """Its injection."""
        return self.index.samples[self.sample_name]

    @fact(types.TEXT)
    def name(self) -> str:
        """The name of the `tune` block."""
        return self.spectrum.tune

    @fact(types.TRUTH, missing="the tune has no raw run to take a spectrum from")
    def found(self) -> bool | None:
        """Whether its peak was found in full scans. Missing without a readable raw run."""
        refusal = self.spectrum.refusal
        return None if refusal and refusal.code == NO_TUNE_RUN.code else refusal is None

    @fact(types.NUMBER, missing="the tune has no spectrum")
    def base_peak(self) -> int | None:
        """The m/z of its strongest ion."""
        abundances = self.spectrum.abundances
        return max(abundances, key=abundances.__getitem__, default=None)


class ReplicateFacts(Scope):
    """One target in the replicates of one level or parent. A flag goes on each of them."""

    has_target = True

    def __init__(self, index: BatchRecords[Scope], record: Replicates) -> None:
        self.index, self.record = index, record
        self.sample_name, self.target_name = record.name, record.analyte

    def _limit(self, name: str) -> Quantity | None:
        return next(
            (Quantity.of(m.value, m.unit) for m in self.record.limits if m.name == name), None
        )

    @fact(types.thing("analyte"))
    def analyte(self) -> Scope:
        """Its target."""
        return self.index.analytes[self.target_name]

    @fact(types.collection("result"))
    def results(self) -> list[Scope]:
        """The replicates' results, and an unspiked parent's."""
        return [self.index.results[name, self.target_name] for name in self.record.samples]

    @fact(types.TRUTH)
    def spiked(self) -> bool:
        """Whether they have a level."""
        return self.record.level is not None

    @fact(types.IN_SAMPLE)
    def mean(self) -> Quantity | None:
        """Of their results. Missing unless each has one."""
        return quantity_or_none(self.record.mean, self.record.unit)

    @fact(types.PERCENT, missing="not every replicate has a result")
    def rsd(self) -> float | None:
        """The relative standard deviation of their results."""
        return self.record.rsd

    @fact(types.PERCENT, missing="not every replicate has a recovery")
    def recovery(self) -> float | None:
        """Their mean recovery."""
        return self.record.recovery

    @fact(types.IN_SOLUTION)
    def idl(self) -> Quantity | None:
        """The instrument detection limit, for the weakest set that has no parent."""
        return self._limit("idl")

    @fact(types.IN_SAMPLE)
    def mdl(self) -> Quantity | None:
        """The method detection limit, from that set and the blanks."""
        return self._limit("mdl")
