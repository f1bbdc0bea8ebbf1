import numpy as np

from methodc.measure.hooks import MeasureHooks
from methodc.results.measurement import Measure, Measurement
from tests.techniques.toy.doubts import SLICED


class SliceMeasuring(MeasureHooks):
    def measure(self, targets, measured):
        return {target.name: self._sum(target) for target in targets if target.kind == "slice"}

    def _sum(self, target):
        trace = self.given.traces[str(target.ions[0])]
        inside = (trace.times >= target.at.start_s) & (trace.times <= target.at.end_s)
        times, values = trace.times[inside], trace.values[inside]
        if (area := float(np.trapezoid(values - values.min(), times))) <= 0:
            return Measurement("not_detected")
        measures = [Measure("slice_floor", float(values.min()), "counts")]
        return Measurement("detected", [SLICED(scans=len(times))], area=area, measures=measures)
