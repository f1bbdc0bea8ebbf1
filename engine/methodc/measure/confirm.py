"""Whether a peak's other ions are in the declared ratios."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from methodc.doubts.catalogue.ratios import ION_DISTURBED, ION_NOT_JUDGED, ION_RATIO, TOO_FEW_IONS
from methodc.doubts.record import Doubt
from methodc.plan.integration import Confirmation
from methodc.plan.targets import PeakTarget
from methodc.results.measurement import IonSignal
from methodc.signal.alongside import integrate_like
from methodc.signal.integrate import Integral
from methodc.signal.peak import Peak
from methodc.signal.trace import Trace
from methodc.tables import ion_ratios

_COVERAGE = 2  # standard uncertainties by which noise widens a tolerance
_ABSENT = 0.1  # of the expected area
_CORE = 0.15  # of the height


@dataclass(frozen=True, slots=True)
class Evidence:
    ions: list[IonSignal]  # the quantitation ion first
    integrals: list[Integral | None]
    confirmed: bool
    doubts: list[Doubt]

    @property
    def verdicts(self) -> list[bool]:
        return [ion.agrees for ion in self.ions if ion.agrees is not None]


def weigh_ions(target: PeakTarget, peak: Peak, traces: Mapping[str, Trace]) -> Evidence:
    """Integrates a target's other ions over a peak, and judges whether their ratios confirm it."""
    main, first = peak.integral, target.ions[0]
    ions = [
        IonSignal(str(first), main.area, apex_s=main.apex_s, signal_to_noise=main.signal_to_noise)
    ]
    integrals: list[Integral | None] = [main]
    doubts = []
    for ion in target.ions[1:]:
        trace = traces.get(str(ion))
        integral = None if trace is None else integrate_like(trace, peak)
        integrals.append(integral)
        expected = ion.ratio_to(first)
        if integral is None:
            ions.append(IonSignal(str(ion), None, expected_ratio=expected))
            doubts.append(ION_NOT_JUDGED(case="not_acquired", ion=str(ion)))
            continue
        ratio = integral.area / main.area if main.area > 0 else None
        agrees = None
        if expected is not None and ratio is not None:
            agrees = _agrees(main, integral, expected, target.confirmation)
            if agrees is False and (core := _core_ratio(main, integral, expected, target)):
                doubts.append(ION_DISTURBED(ion=str(ion), ratio=ratio))
                agrees, ratio = True, core
            elif agrees is None:
                doubts.append(ION_NOT_JUDGED(case="weak", ion=str(ion)))
            elif not agrees:
                doubts.append(
                    ION_RATIO(
                        ion=str(ion), first=str(first), ratio=max(ratio, 0.0), expected=expected
                    )
                )
        seen = integral.signal_to_noise >= ion_ratios.VISIBLE
        ions.append(
            IonSignal(
                str(ion),
                integral.area,
                ratio,
                expected,
                agrees,
                integral.apex_s if seen else None,
                max(integral.signal_to_noise, 0.0),
            )
        )
    verdicts = [ion.agrees for ion in ions if ion.agrees is not None]
    needed = ion_ratios.ions_needed(target.confirmation, len(verdicts))
    confirmed = sum(verdicts) >= needed
    if not confirmed and needed > len(verdicts):
        doubts.append(TOO_FEW_IONS(case="unjudged", needed=needed, judged=len(verdicts)))
    if confirmed and target.confirmation.min_ions == "most" and sum(verdicts) == 1:
        for signal, integral in zip(ions, integrals, strict=True):
            if integral and _grossly_wrong(signal, main, integral, target.confirmation):
                confirmed = False
                doubts.append(TOO_FEW_IONS(case="far_off"))
    return Evidence(ions, integrals, confirmed, doubts)


def _grossly_wrong(ion: IonSignal, main: Integral, other: Integral, limits: Confirmation) -> bool:
    """Says whether a ratio is further off than a library's is, and not through interference."""
    ratio, expected = ion.ratio, ion.expected_ratio
    if ion.agrees is not False or ratio is None or expected is None:
        return False
    doubt = _COVERAGE * math.hypot(other.uncertainty, expected * main.uncertainty) / main.area
    if abs(ratio - expected) < 2 * ion_ratios.tolerance(expected, limits) + doubt:
        return False
    if ratio < expected:
        return ratio + doubt < expected / ion_ratios.GROSS
    # An excess with an apex of its own is another compound's, and says nothing against this one.
    same_apex = abs(other.apex_s - main.apex_s) < 0.25 * main.area / main.height
    return same_apex and ratio - doubt > ion_ratios.GROSS * expected


def _core_ratio(
    main: Integral, other: Integral, expected: float, target: PeakTarget
) -> float | None:
    """The ratio over the peak's top, if the ion follows it there and the ratio agrees.

    Another compound in a long tail, or where the baseline is read, can spoil one ion's area.
    Here the ion is fitted as a multiple of the quantitation ion on a straight line.
    """
    core = main.net >= _CORE * main.height
    times, ours = main.times[core], main.net[core]
    if len(times) < 5:
        return None
    theirs = np.interp(times, other.times, other.net + other.baseline)
    design = np.column_stack((ours / main.height, times - main.apex_s, np.ones(len(times))))
    fit = np.linalg.lstsq(design, theirs)[0]
    height, ratio = float(fit[0]), float(fit[0]) / main.height
    if abs(ratio - other.area / main.area) < 0.2 * abs(ratio):
        return None  # nothing is beside the peak, and a near miss gets no second try
    misfit = float(np.abs(theirs - design @ fit).max())
    follows = height > 5 * other.noise.sigma and misfit < 0.2 * height
    agrees = abs(ratio - expected) <= ion_ratios.tolerance(expected, target.confirmation)
    return ratio if follows and agrees and ratio > _ABSENT * expected else None


def _agrees(main: Integral, other: Integral, expected: float, limits: Confirmation) -> bool | None:
    # An ion that is zero throughout shows no threshold of its own, but the instrument has one.
    threshold = other.noise.threshold or main.noise.threshold * (not np.count_nonzero(other.net))
    scatter = math.hypot(other.uncertainty, expected * main.uncertainty) / main.area
    allowed = ion_ratios.tolerance(expected, limits) + _COVERAGE * scatter
    excess = other.area / main.area - expected
    if excess > allowed:
        return False  # noise hides a weak ion, but cannot make it strong
    if (
        expected * main.height < max(ion_ratios.VISIBLE * other.noise.sigma, 2 * threshold)
        or expected * main.area < ion_ratios.VISIBLE * other.uncertainty
    ):
        return None
    # The margin must not let an ion pass that should be plain to see and is not there.
    absent = other.area < _ABSENT * expected * main.area and limits.ratio_tolerance < 1 - _ABSENT
    if absent and expected * main.height > ion_ratios.PLAIN * max(other.noise.sigma, threshold):
        return False
    if -excess <= allowed:
        return True
    profile = expected * main.net
    lost = np.trapezoid(np.where(profile < threshold, np.maximum(profile, 0), 0), main.times)
    return bool(-excess <= allowed + lost / main.area)
