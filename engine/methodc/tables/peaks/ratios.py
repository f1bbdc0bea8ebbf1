"""Whether a table's ions are in the declared ratios.

The limits are those of a raw run, without its allowance for noise, which a table does not give.
"""

from dataclasses import replace

from methodc.doubts.catalogue.ratios import ION_NOT_JUDGED, ION_RATIO, TOO_FEW_IONS
from methodc.doubts.record import Doubt
from methodc.plan.integration import Confirmation
from methodc.plan.targets import PeakTarget
from methodc.results.measurement import IonSignal
from methodc.tables import ion_ratios


def judge_ratios(
    target: PeakTarget, signals: list[IonSignal], comparable: bool
) -> tuple[list[IonSignal], bool, list[Doubt]]:
    """The ions with their ratios, whether they confirm the peak, and why not.

    They are not `comparable` if the first is another ion than the method's.
    """
    main, first, limits = signals[0], target.ions[0], target.confirmation
    judged, doubts = [main], []
    for ion, signal in zip(target.ions[1:], signals[1:], strict=True):
        expected = ion.ratio_to(first)
        ratio = agrees = None
        if comparable and signal.area is not None and main.area:
            ratio = signal.area / main.area
        if ratio is not None and expected is not None:
            agrees = _agrees(ratio, expected, main.signal_to_noise, limits)
            if agrees is None:
                doubts.append(ION_NOT_JUDGED(case="weak", ion=str(ion)))
            elif not agrees:
                doubts.append(
                    ION_RATIO(ion=str(ion), first=str(first), ratio=ratio, expected=expected)
                )
        judged.append(replace(signal, ratio=ratio, expected_ratio=expected, agrees=agrees))
    verdicts = [signal.agrees for signal in judged if signal.agrees is not None]
    needed = ion_ratios.ions_needed(limits, len(verdicts))
    if needed > len(verdicts):
        doubts.append(TOO_FEW_IONS(case="unjudged", needed=needed, judged=len(verdicts)))
    confirmed = sum(verdicts) >= needed
    is_slim = confirmed and limits.min_ions == "most" and sum(verdicts) == 1
    if is_slim and any(_is_far_too_weak(signal, limits) for signal in judged):
        confirmed = False
        doubts.append(TOO_FEW_IONS(case="far_off"))
    return judged, confirmed, doubts


def _agrees(ratio: float, expected: float, sn: float | None, limits: Confirmation) -> bool | None:
    excess, allowed = ratio - expected, ion_ratios.tolerance(expected, limits) * (1 + 1e-12)
    if sn is not None and excess <= allowed:
        if expected * sn < ion_ratios.VISIBLE:
            return None
        if ratio == 0 and expected * sn > ion_ratios.PLAIN and limits.ratio_tolerance < 1:
            return False
    return abs(excess) <= allowed


def _is_far_too_weak(signal: IonSignal, limits: Confirmation) -> bool:
    """Says whether an ion is far under its expected ratio.

    An excess may be another compound's, but nothing explains such a lack.
    """
    ratio, expected = signal.ratio, signal.expected_ratio
    if signal.agrees is not False or ratio is None or expected is None:
        return False
    allowed = ion_ratios.tolerance(expected, limits)
    return ratio < expected / ion_ratios.GROSS and expected - ratio >= 2 * allowed
