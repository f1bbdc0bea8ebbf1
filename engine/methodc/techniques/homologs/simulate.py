"""The isomers of a homolog, as a simulated run shows them."""

import tomllib
from functools import cache
from pathlib import Path

import numpy as np

from methodc.plan.targets import Target
from methodc.simulate.components import Contribution
from methodc.simulate.conditions import Conditions
from methodc.simulate.hooks import SimulateHooks
from methodc.simulate.responses import spectrum_of
from methodc.simulate.vial import Vial
from methodc.techniques.homologs.plan import Homolog

_SIGMAS_PER_ISOMER = 12
_MOST_ISOMERS = 10  # unless the recipe asks for more
_ISOMER_SPREAD = 0.6  # the standard deviation of the logarithm of their amounts


class HomologSimulation(SimulateHooks):
    def contribution(
        self, target: Target, vial: Vial, conditions: Conditions
    ) -> Contribution | None:
        if not isinstance(target, Homolog):
            return None
        return _isomers(target, vial.separate[target.name], conditions)


def _isomers(target: Homolog, concentration: float, conditions: Conditions) -> Contribution:
    """Makes the peaks of a homolog's isomers, spread over its window.

    Each isomer has the same place, share and spectrum in every sample of a batch.
    """
    if not concentration:
        return Contribution()
    own = conditions.own(target.name)
    random, at = conditions.random_for(target.name), target.at
    room = (at.end_s - at.start_s) / (_SIGMAS_PER_ISOMER * conditions.sigma_s(at.expected_s))
    most = _isomer_counts().get(str(target.nominal_masses[0]), _MOST_ISOMERS)
    count = own.isomers or int(np.clip(room, 1, most))
    positions = (np.arange(count) + random.uniform(0.2, 0.8, count)) / count
    amounts = random.lognormal(0, _ISOMER_SPREAD, count)
    areas = concentration * conditions.sensitivity(target) * amounts / amounts.sum()
    patterns = np.resize(random.permutation(sorted(target.patterns)), count)
    peaks = []
    for position, area, pattern in zip(positions, areas, patterns, strict=True):
        molecular, *others = spectrum_of(target.patterns[pattern]).items()
        scattered = {mz: percent * random.lognormal(0, own.ratio_rsd) for mz, percent in others}
        ions = own.other_ions | scattered | dict([molecular])
        apex_s = conditions.time_within(at, position)
        peaks.append(conditions.peak(f"{target.name} {pattern}", apex_s, area, ions))
    return Contribution(tuple(peaks), float(sum(peak.area for peak in peaks)))


@cache
def _isomer_counts() -> dict[str, int]:
    return tomllib.loads(Path(__file__).with_name("isomer_counts.toml").read_text(encoding="utf-8"))
