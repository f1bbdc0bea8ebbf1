"""The limits and the words for ion ratios that a peak table and a raw run have in common."""

import math

from methodc.plan.acquisition import Ion
from methodc.plan.integration import Confirmation

VISIBLE = 3  # an ion expected at a lower S/N may well be unseen
PLAIN = 10  # and one expected at a higher S/N must be there, whatever the margin
GROSS = 2  # times the expected ratio, or that much under it

TOO_FAR_OFF = "That is too far off for one agreeing ion to confirm the peak."


def tolerance(expected: float, limits: Confirmation) -> float:
    return max(limits.ratio_tolerance * expected, limits.ratio_margin)


def ions_needed(limits: Confirmation, judged: int) -> int:
    if limits.min_ions == "all":
        return judged
    return math.ceil(judged / 2) if limits.min_ions == "most" else limits.min_ions


def too_weak_note(ion: Ion) -> str:
    return f"Ion {ion} would be too weak to see, so it was not judged."


def wrong_ratio_note(ion: Ion, first: Ion, ratio: float, expected: float) -> str:
    return (
        f"Ion {ion} is {100 * ratio:.1f} % of ion {first}, "
        f"where {100 * expected:.1f} % is expected."
    )


def too_few_note(needed: int, judged: int) -> str:
    return f"The method needs {needed} confirming ions to agree, and {judged} could be judged."
