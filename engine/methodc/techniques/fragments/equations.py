"""The masses, offsets and factors of a fragment, from formulas (Hart, Lyon and Tondeur)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from methodc.chemistry import Isotopologue, composition, formula_text, isotopologues, lightest_mass
from methodc.plan.acquisition import Ion
from methodc.plan.interferences import Interference


class Loss(NamedTuple):
    """What a molecule loses in the ion source."""

    halogen: str
    halogens: int
    hydrogens: int = 0

    @property
    def atoms(self) -> int:
        """The number of mass units by which its fragment lies below the lower homolog."""
        return self.halogens + self.hydrogens


LOSSES = {
    **{"Cl": Loss("Cl", 1), "Cl2": Loss("Cl", 2), "HCl": Loss("Cl", 1, 1)},
    **{"Br": Loss("Br", 1), "Br2": Loss("Br", 2), "HBr": Loss("Br", 1, 1)},
}
ROUNDING_PPM = 0.5  # four decimals, or an offset in whole ppm
_SAME_ION_PPM = 10.0
_WIDTH_PER_SIGMA = 2 * math.sqrt(2 * math.log(20))  # at 5 % height, which gives a 10 % valley


def _changed(formula: str, changes: dict[str, int]) -> str | None:
    atoms = dict(composition(formula))
    for symbol, change in changes.items():
        atoms[symbol] = atoms.get(symbol, 0) + change
    return formula_text(atoms) if min(atoms.values()) >= 0 and any(atoms.values()) else None


def source_of(target: str, loss: str) -> str | None:
    """Gives the higher homolog whose fragment lands on this formula."""
    halogen, count, _ = LOSSES[loss]
    return _changed(target, {halogen: count, "H": -count})


@dataclass(frozen=True)
class Fragment:
    """What is left of a source, and the lower homolog that it lands on."""

    formula: str
    target: str
    lost: int  # atoms, and so whole mass units below the target

    @staticmethod
    def of(source: str, loss: str) -> "Fragment | None":
        halogen, count, hydrogens = LOSSES[loss]
        formula = _changed(source, {halogen: -count, "H": -hydrogens})
        target = _changed(source, {halogen: -count, "H": count})
        return Fragment(formula, target, LOSSES[loss].atoms) if formula and target else None

    @property
    def mass(self) -> float:
        return lightest_mass(self.formula)

    def target_line(self, ion: Ion) -> Isotopologue | None:
        """Finds the line of the target's molecular cluster that this exact mass stands for."""
        if ion.mz is None or ion.mz.nominal or ion.precursor:
            return None
        mz = ion.mz.value
        line = _strongest(self.target, round(mz - lightest_mass(self.target)))
        return line if line and abs(_ppm(mz, line.mass)) <= _SAME_ION_PPM else None

    def offset_ppm(self, ions: Sequence[Ion]) -> float:
        """Gives how far the target's channels are above the lines that the monitor mimics."""
        lines = [(i.mz.value, line) for i in ions if i.mz and (line := self.target_line(i))]
        gap = lightest_mass(self.target) - self.mass - self.lost * self._step().mass
        # Channels that are all set off the formula's masses, as by an electron, move the monitor.
        setting = fmean(_ppm(mz, line.mass) for mz, line in lines)
        offset = 1e6 * gap / fmean(line.mass for _, line in lines)
        return offset + (setting if abs(setting) > ROUNDING_PPM else 0.0)

    def monitor(self, offset_ppm: float) -> float:
        return round(self.mass * (1 + offset_ppm * 1e-6), 4)

    def exact_factor(self, line: Isotopologue) -> float:
        """Gives a single loss's factor: its line with one heavy atom more than the target's."""
        same = _strongest(self.formula, line.shift)
        return self._step().abundance * same.abundance if same else 0.0

    def factor_at(self, mz: float, monitor: float, resolution: float) -> float:
        """Gives a channel's signal over the monitor's, for Gaussian mass peaks."""
        sigma, offset = 1e6 / resolution / _WIDTH_PER_SIGMA, _ppm(monitor, self.mass)
        return sum(
            line.abundance * math.exp((offset**2 - _ppm(mz, line.mass) ** 2) / (2 * sigma**2))
            for line in isotopologues(self.formula)
            if line.shift == round(mz - self.mass)
        )

    def _step(self) -> Isotopologue:
        """Gives the main way of being one unit heavier: a 13C, or a 2H if all C is labelled."""
        line = _strongest(self.formula, 1) or Isotopologue(self.mass + _CARBON_STEP, 0.0, 1)
        return line._replace(mass=line.mass - self.mass)


_CARBON_STEP = 1.003355  # for a fragment with no such line, whose factors are then zero


def _strongest(formula: str, shift: int) -> Isotopologue | None:
    lines = (line for line in isotopologues(formula) if line.shift == shift)
    return max(lines, key=lambda line: line.abundance, default=None)


def _ppm(mass: float, reference: float) -> float:
    return 1e6 * (mass / reference - 1)


def is_minor(interference: Interference) -> bool:
    """Says whether it is a loss of HCl or HBr, which is a small part of the whole correction."""
    return bool(interference.loss and LOSSES[interference.loss].hydrogens)


def atoms_lost(interference: Interference) -> int:
    return LOSSES[interference.loss].atoms if interference.loss else 0
