"""What a sample holds beside the targets: other peaks, look-alikes and an unresolved hump."""

import math
from collections.abc import Iterator

from methodc.plan.targets import SignalTarget
from methodc.simulate.components import Component
from methodc.simulate.conditions import Conditions, shares
from methodc.simulate.recipe import ExtraPeak, LookAlikes, Matrix, RecipeError
from methodc.simulate.responses import spectrum_of

_LOOK_ALIKE_RATIOS = (0.05, 0.45)  # of the target's own


def matrix_components(matrix: Matrix, scale: float, conditions: Conditions) -> Iterator[Component]:
    """Yields a matrix's extra peaks, look-alikes and hump, with their areas times `scale`."""
    for peak in matrix.peaks:
        yield conditions.peak(peak.name, _apex_s(peak, conditions), peak.area * scale, peak.ions)
    for target in conditions.method.targets:
        if wanted := matrix.look_alikes.get(target.name):
            yield from _look_alikes(target, wanted, scale, conditions)
    if hump := matrix.hump:
        sigma_s = 60 * hump.sigma_min
        area = hump.height * sigma_s * math.sqrt(2 * math.pi) * conditions.gain * scale
        yield Component("hump", 60 * hump.at_min, area, shares(hump.ions), sigma_s)


def _apex_s(peak: ExtraPeak, conditions: Conditions) -> float:
    if peak.at_min is not None:
        return conditions.drifted(60 * peak.at_min)
    ((index, value),) = peak.at_index.items()
    return conditions.time_at(index, value)


def _look_alikes(
    target: SignalTarget, wanted: LookAlikes, scale: float, conditions: Conditions
) -> Iterator[Component]:
    """Yields peaks that have a target's first ion, but too little of its other ions.

    They fall anywhere in the window, and so at times on a true peak.
    """
    if target.ions[0].mz is None:
        raise RecipeError(f"`{target.name}` has no ion for a look-alike to share", "look_alikes")
    random = conditions.random_for(f"like {target.name}")
    models = sorted(target.ion_lists.items())
    for share in random.dirichlet([4] * wanted.peaks):
        first, *others = spectrum_of(models[random.integers(len(models))][1]).items()
        ions = {
            mz: min(percent, 100) * random.uniform(*_LOOK_ALIKE_RATIOS) for mz, percent in others
        }
        apex_s = conditions.time_within(target.at, random.uniform(0.05, 0.95))
        area = wanted.area * share * scale
        yield conditions.peak(f"like {target.name}", apex_s, area, ions | dict([first]))
