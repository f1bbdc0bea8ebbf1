"""The true product-ion responses of the members of an isomer group."""

import numpy as np

from methodc import units
from methodc.plan.isomers import Isomer
from methodc.plan.targets import Target
from methodc.readers.run import Floats
from methodc.simulate.components import Contribution
from methodc.simulate.conditions import Conditions
from methodc.simulate.hooks import SimulateHooks
from methodc.simulate.recipe import RecipeError
from methodc.simulate.responses import signal_of
from methodc.simulate.vial import Vial
from methodc.techniques.isomers.plan import IsomerGroup

_WEAKER_IONS = (0.2, 0.5)  # of a member's own ion, where nothing says what it gives


class IsomerSimulation(SimulateHooks):
    def contribution(
        self, target: Target, vial: Vial, conditions: Conditions
    ) -> Contribution | None:
        if not isinstance(target, Isomer):
            return None
        return _member(target, vial.separate[target.name], conditions)


def _member(target: Isomer, concentration: float, conditions: Conditions) -> Contribution:
    group, own = conditions.method.target[target.group], conditions.own(target.name)
    assert isinstance(group, IsomerGroup)
    responses = product_responses(target, group, conditions)
    if not concentration or not (total := float(responses.sum())):
        return Contribution()
    ions = dict(zip(map(signal_of, group.ions), 100 * responses / responses.max(), strict=True))
    apex_s = conditions.expected_s(group.at) + own.shift_s
    peak = conditions.peak(
        target.name, apex_s, concentration * responses.max(), own.other_ions | ions
    )
    return Contribution((peak,), float(peak.area * total / responses.max()), apex_s)


def product_responses(member: Isomer, group: IsomerGroup, conditions: Conditions) -> Floats:
    """Gives the area of each product ion for a concentration of 1."""
    own, sensitivity = conditions.own(member.name), conditions.sensitivity(member)
    if own.products:
        if len(own.products) != len(group.ions) or not any(own.products):
            cause = f"give one abundance for each of the {len(group.ions)} products, not all zero"
            raise RecipeError(cause, f"targets.{member.name}.products")
        return np.asarray(np.array(own.products) / 100 * sensitivity)
    if factors := group.rf.get(member.name):
        return np.asarray(
            np.array(factors) * (own.response or 1) * _of_standards(member, conditions)
        )
    if pattern := group.patterns.get(member.name):
        return np.asarray(np.array(pattern) / max(pattern) * sensitivity)
    shares = conditions.random_for(member.name).uniform(*_WEAKER_IONS, len(group.ions))
    shares[group.members.index(member.name)] = 1
    return shares * sensitivity


def _of_standards(member: Isomer, conditions: Conditions) -> float:
    """Gives the internal standards' area for a unit of their amount, or 1 if there are none.

    A declared factor is relative to the internal standards, if there are any.
    """
    areas, amounts = [], []
    for name in member.standards:
        standard = conditions.method.target[name]
        if standard.amount and standard.unit and member.unit:
            held = standard.amount.to(standard.unit)
            areas.append(held * conditions.sensitivity(standard))
            amounts.append(units.convert(held, standard.unit, member.unit))
    return sum(areas) / sum(amounts) if areas else 1
