"""The settings that decide how peaks are found and integrated, each with its reason.

A width is a peak's width at half height. None of these is a key of the language, since no lab
should have to tune them. docs/validation.md has the figures that they give.
"""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Tuning:
    # In widths. A strong peak is smoothed lightly, which keeps its valleys.
    light_smoothing: float = 0.11
    # In widths. Near the noise a trace is smoothed by this much, which finds the weakest peaks.
    heavy_smoothing: float = 0.3
    # In standard deviations of the smoothed trace. Noise seldom makes a valley this deep, or a
    # top this high.
    certainty: float = 4.5
    # Of the height. A peak ends where the trace rises again by this much, and passes over less.
    least_rise: float = 0.005
    # Of the lower top. Two tops high on one peak, with less of a dip between, are one ragged top.
    ragged_dip: float = 0.15
    # Of the height. A tail is followed down to here, which leaves out about as much of the area.
    foot: float = 0.003
    # In widths. A tail may go this far whatever its shape, and a front half as far, since real
    # peaks have feet that their upper flanks do not foretell.
    least_reach: float = 3.0
    # Times the height. Beside a neighbour this tall, a peak may stand on that one's tail.
    tall_neighbour: float = 3.0
    # Of the area. A fit that would change less leaves the customary split at the valley alone.
    unfair_split: float = 0.03
    # Of the signal. Real peaks differ from any formula by about this much, so a fit that leaves
    # no more is as good as can be had, and calls for no further peak.
    shape_error: float = 0.02


TUNING = Tuning()
