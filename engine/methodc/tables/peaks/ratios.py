"""Whether a table's ions are in the declared ratios.

The limits are those of a raw run, without its allowance for noise, which a table does not give.
"""

import math
from dataclasses import replace

from methodc.plan.integration import Confirmation
from methodc.plan.targets import PeakTarget
from methodc.results.measurement import IonSignal

_VISIBLE = 3  # an ion expected at a lower S/N may well be unseen
_PLAIN = 10  # and one expected at a higher S/N must be there, whatever the margin
_GROSS = 2


def judge_ratios(
    target: PeakTarget, signals: list[IonSignal], comparable: bool
) -> tuple[list[IonSignal], bool, list[str]]:
    """The ions with their ratios, whether they confirm the peak, and why not.

    They are not `comparable` if the first is another ion than the method's.
    """
    main, first, limits = signals[0], target.ions[0], target.confirmation
    judged, notes = [main], []
    for ion, signal in zip(target.ions[1:], signals[1:], strict=True):
        expected = ion.abundance / first.abundance if ion.abundance and first.abundance else None
        ratio = agrees = None
        if comparable and signal.area is not None and main.area:
            ratio = signal.area / main.area
        if ratio is not None and expected is not None:
            agrees = _agrees(ratio, expected, main.signal_to_noise, limits)
            if agrees is None:
                notes.append(f"Ion {ion} would be too weak to see, so it was not judged.")
            elif not agrees:
                notes.append(
                    f"Ion {ion} is {100 * ratio:.1f} % of ion {first}, "
                    f"where {100 * expected:.1f} % is expected."
                )
        judged.append(replace(signal, ratio=ratio, expected_ratio=expected, agrees=agrees))
    verdicts = [signal.agrees for signal in judged if signal.agrees is not None]
    shares = {"all": len(verdicts), "most": math.ceil(len(verdicts) / 2)}
    needed = shares[limits.min_ions] if isinstance(limits.min_ions, str) else limits.min_ions
    if needed > len(verdicts):
        notes.append(
            f"The method needs {needed} confirming ions to agree, "
            f"and {len(verdicts)} could be judged."
        )
    confirmed = sum(verdicts) >= needed
    is_slim = confirmed and limits.min_ions == "most" and sum(verdicts) == 1
    if is_slim and any(_is_far_too_weak(signal, limits) for signal in judged):
        confirmed = False
        notes.append("That is too far off for one agreeing ion to confirm the peak.")
    return judged, confirmed, notes


def _tolerance(expected: float, limits: Confirmation) -> float:
    return max(limits.ratio_tolerance * expected, limits.ratio_margin)


def _agrees(ratio: float, expected: float, sn: float | None, limits: Confirmation) -> bool | None:
    excess, allowed = ratio - expected, _tolerance(expected, limits) * (1 + 1e-12)
    if sn is not None and excess <= allowed:
        if expected * sn < _VISIBLE:
            return None
        if ratio == 0 and expected * sn > _PLAIN and limits.ratio_tolerance < 1:
            return False
    return abs(excess) <= allowed


def _is_far_too_weak(signal: IonSignal, limits: Confirmation) -> bool:
    """An excess may be another compound's, but nothing explains such a lack."""
    ratio, expected = signal.ratio, signal.expected_ratio
    if signal.agrees is not False or ratio is None or expected is None:
        return False
    return ratio < expected / _GROSS and expected - ratio >= 2 * _tolerance(expected, limits)
