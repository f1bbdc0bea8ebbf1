"""Turns a target that is one peak into a component."""

from collections.abc import Sequence

from methodc.plan.targets import PeakTarget, Target
from methodc.simulate.components import Contribution, Signal
from methodc.simulate.conditions import Conditions
from methodc.simulate.recipe import RecipeError
from methodc.simulate.responses import signal_of, spectrum_of, true_spectrum


def one_peak(target: PeakTarget, concentration: float, conditions: Conditions) -> Contribution:
    """Makes a single-peak target's component at a concentration, with its true area and time."""
    if not concentration:
        return Contribution()
    own, listed = conditions.own(target.name), spectrum_of(target.ions)
    area = concentration * conditions.sensitivity(target)
    apex_s = conditions.expected_s(target.at) + own.shift_s
    ions, share = own.other_ions | listed, 1.0
    if target.ions[0].mz is None:
        ions = as_total_current(target, ions, apex_s, conditions)
    else:
        ions = true_spectrum(target, conditions.recipe)
        share = sum(listed.values()) / 100 if target.quantify == "sum" else 1
    peak = conditions.peak(target.name, apex_s, area, ions)
    return Contribution((peak,), peak.area * share, peak.apex_s)


def as_total_current(
    target: Target, ions: dict[Signal, float], apex_s: float, conditions: Conditions
) -> dict[Signal, float]:
    """Scales ions so that what is acquired of them adds up to 100 %.

    With no ions, it gives a flat spectrum.
    """
    channels = conditions.program.channels_at(apex_s)
    ions = ions or dict.fromkeys(map(signal_of, channels.ions), 1.0)
    seen = float(channels.shares(tuple(ions.items())).sum())
    if not seen:
        raise RecipeError(f"none of the ions of `{target.name}` is acquired where it elutes")
    return {signal: 100 * abundance / seen for signal, abundance in ions.items()}


def sum_of(members: Sequence[Contribution]) -> Contribution:
    """Adds up the members of a shared peak. Its time is the members' mean, by area."""
    area = sum(member.area for member in members)
    moment = sum(member.area * (member.rt_s or 0) for member in members)
    return Contribution((), area, moment / area if area else None)
