"""An exact mass that the formula does not give, with or without the electron."""

from collections.abc import Iterator
from functools import cache

from methodc.checks import impossible_formula, overlapping_ions
from methodc.checks.check import Check, Objection
from methodc.checks.in_turn import in_turn
from methodc.checks.ion_lists import IonList, each_list, seen_shifts, shift_of
from methodc.chemistry import ELECTRON, HYDROGEN, cluster, isotopologues, parts_between
from methodc.plan.acquisition import Mass

_MOST_PPM = 10  # however wide the tolerance, a mass that was calculated is this close


@cache
def _lines(formula: str) -> dict[int, list[float]]:
    """The lines of the molecular cluster that one would monitor, strongest first, by shift."""
    lines = {}
    for shift in seen_shifts(formula):
        own = sorted(
            (line for line in isotopologues(formula) if line.shift == shift),
            key=lambda line: -line.abundance,
        )
        lines[shift] = [line.mass for line in own if line.abundance >= 0.05 * own[0].abundance]
        lines[shift].append(cluster(formula)[shift][0])  # what lower resolution sees
    return lines


def _is_given(formula: str, mass: Mass, slack: float) -> bool:
    lines, shift = _lines(formula), shift_of(mass, formula)
    if shift >= 0:
        known = [*lines.get(shift, ()), *(m + HYDROGEN for m in lines.get(shift - 1, ()))]
        known += [m - HYDROGEN for m in lines.get(shift + 1, ()) if shift % 2]
        return any(abs(m - mass.value) <= slack for m in known)
    return any(
        any(parts_between(formula, z * (mass.value - slack), z * (mass.value + slack)))
        for z in (1, 2)
    )


def _one_slip_apart(a: str, b: str) -> bool:
    if len(a) != len(b):
        short, long = sorted((a, b), key=len)
        return any(long[:i] + long[i + 1 :] == short for i in range(len(long)))
    differing = sum(x != y for x, y in zip(a, b, strict=True))
    return differing == 1 or (differing == 2 and sorted(a) == sorted(b))


def _meant(formula: str, mass: Mass) -> float | None:
    lines = _lines(formula)
    for strongest, *_ in lines.values():
        texts = (f"{strongest - electron:.4f}" for electron in (0, ELECTRON))
        if any(_one_slip_apart(f"{mass.value:.4f}", text) for text in texts):
            return strongest
    if (shift := shift_of(mass, formula)) >= 0:
        return lines[shift][0] if shift in lines else None
    near = parts_between(formula, mass.value - 0.1, mass.value + 0.1)
    return min(near, key=lambda part: abs(part - mass.value), default=None)


def _judge(each: IonList) -> Iterator[Objection]:
    if not (formula := each.formula):
        return
    for mass in (m for ion in each.ions for m in (ion.precursor, ion.mz) if m and each.is_exact(m)):
        rounding = 0.5 * 10.0 ** -len(str(mass).partition(".")[2])
        slack = min(each.tolerance.at(mass.value), mass.value * _MOST_PPM * 1e-6 + rounding)
        is_adduct = shift_of(mass, formula) > max(_lines(formula)) + 1 and each.ions[0].precursor
        if is_adduct or _is_given(formula, mass, slack + ELECTRON):
            continue
        help = "correct the mass or the formula"
        if meant := _meant(formula, mass):
            help = f"did you mean {meant:.4f} ({meant - ELECTRON:.4f} less the electron)?"
        message = f"no ion of {formula} has the exact mass {mass}"
        yield Objection(each.paths, message, help, related=each.formula_place)


CHECK = Check(
    "wrong-exact-mass",
    "warning",
    in_turn(each_list(_judge), impossible_formula.CHECK, overlapping_ions.CHECK),
    needs_whole=True,
)
