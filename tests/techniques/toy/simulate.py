from methodc.simulate.components import Contribution
from methodc.simulate.hooks import SimulateHooks
from methodc.simulate.responses import spectrum_of


class SliceSimulation(SimulateHooks):
    def contribution(self, target, vial, conditions):
        if target.kind != "slice":
            return None
        half = vial.separate[target.name] * conditions.sensitivity(target) / 2
        times = (conditions.time_within(target.at, place) for place in (0.3, 0.7))
        peaks = [conditions.peak(target.name, t, half, spectrum_of(target.ions)) for t in times]
        return Contribution(tuple(peaks), sum(peak.area for peak in peaks))
