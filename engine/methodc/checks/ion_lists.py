"""Every list of ions that a target declares, with its place and its formula."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from methodc.checks.check import Objection, Subject
from methodc.checks.in_turn import CheckSearch
from methodc.chemistry import cluster, composition, nominal_mass
from methodc.plan.acquisition import Ion, Mass, MassTolerance
from methodc.plan.method import Method
from methodc.plan.targets import SignalTarget

_HIGH_RESOLUTION = 0.05  # Da: a tolerance below this is meant to part ions of one nominal mass
_HEAVIEST = 3000  # no such compound passes a GC, and its fine structure takes long to work out


@dataclass(frozen=True)
class IonList:
    target: SignalTarget
    key: str
    ions: tuple[Ion, ...]
    formula: str | None
    tolerance: MassTolerance

    @property
    def paths(self) -> tuple[str, ...]:
        return f"{self.target.name}.{self.key}", self.target.name

    @property
    def formula_place(self) -> tuple[tuple[str, str], ...]:
        return (("the formula", f"{self.target.name}.formula"),)

    @property
    def source_masses(self) -> list[Mass]:
        """The masses of the ions that leave the source: a transition's is its precursor."""
        return [mass for ion in self.ions if (mass := ion.precursor or ion.mz)]

    def is_exact(self, mass: Mass) -> bool:
        return not mass.nominal and self.tolerance.at(mass.value) < _HIGH_RESOLUTION


def formula_of(method: Method, target: SignalTarget) -> str | None:
    formula = target.identity.formula
    if target.member_names:
        known = [f for name in target.member_names if (f := method.target[name].identity.formula)]
        agree = known and all(composition(f) == composition(known[0]) for f in known)
        formula = known[0] if agree else None
    return formula if formula and nominal_mass(formula) <= _HEAVIEST else None


def lists_of(method: Method, target: SignalTarget) -> list[IonList]:
    formula, tolerance = formula_of(method, target), method.acquisition.tolerance
    return [
        IonList(target, key, ions, formula, tolerance) for key, ions in target.ion_lists.items()
    ]


def each_list(judge: Callable[[IonList], Iterator[Objection]]) -> CheckSearch:
    """Makes a search that judges each list of ions, and gives each target's first objection.

    What a group gives to many targets is judged once.
    """

    def search(subject: Subject, blamed: frozenset[str]) -> Iterator[Objection]:
        sound: set[object] = set()
        for target in subject.method.targets:
            for each in () if target.name in blamed else lists_of(subject.method, target):
                if (key := (target.kind, each.formula, each.ions)) in sound:
                    continue
                if finding := next(judge(each), None):
                    yield finding
                    break
                sound.add(key)

    return search


def shift_of(mass: Mass, formula: str) -> int:
    """Counts the whole mass units above the lightest molecular ion; negative for a fragment."""
    lightest, nominal = cluster(formula)[0][0], nominal_mass(formula)
    if not mass.nominal:
        return round(mass.value - lightest)
    # A nominal mass is the sum of mass numbers until the mass defect nears a whole unit.
    return int(mass.value) - (nominal if -0.5 < lightest - nominal < 0.7 else round(lightest))


def seen_shifts(formula: str, least: float = 0.003) -> list[int]:
    return sorted(shift for shift, (_, share) in cluster(formula).items() if share >= least)
