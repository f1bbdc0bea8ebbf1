"""The true product-ion responses of the members of an isomer group."""

import numpy as np

from methodc import units
from methodc.plan.isomers import Isomer, IsomerGroup
from methodc.readers.run import Floats
from methodc.simulate.conditions import Conditions
from methodc.simulate.recipe import RecipeError

_WEAKER_IONS = (0.2, 0.5)  # of a member's own ion, where nothing says what it gives


def product_responses(member: Isomer, group: IsomerGroup, conditions: Conditions) -> Floats:
    """The area of each product ion for a concentration of 1."""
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
    """A declared factor is relative to the internal standards, if there are any."""
    areas, amounts = [], []
    for name in member.standards:
        standard = conditions.method.target[name]
        if standard.amount and standard.unit and member.unit:
            held = standard.amount.to(standard.unit)
            areas.append(held * conditions.sensitivity(standard))
            amounts.append(units.convert(held, standard.unit, member.unit))
    return sum(areas) / sum(amounts) if areas else 1
