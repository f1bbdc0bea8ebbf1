"""The limits on ion ratios that a peak table and a raw run have in common."""

import math

from methodc.plan.integration import Confirmation

VISIBLE = 3  # an ion expected at a lower S/N may well be unseen
PLAIN = 10  # and one expected at a higher S/N must be there, whatever the margin
GROSS = 2  # times the expected ratio, or that much under it


def tolerance(expected: float, limits: Confirmation) -> float:
    return max(limits.ratio_tolerance * expected, limits.ratio_margin)


def ions_needed(limits: Confirmation, judged: int) -> int:
    if limits.min_ions == "all":
        return judged
    return math.ceil(judged / 2) if limits.min_ions == "most" else limits.min_ions
