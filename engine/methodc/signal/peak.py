"""One peak of a trace, with its area."""

import math
from dataclasses import dataclass

from methodc.readers.run import Floats
from methodc.signal.baseline import Bounds
from methodc.signal.integrate import Integral
from methodc.signal.stretch import Stretch


@dataclass(frozen=True, slots=True)
class Parts:
    """The fitted shapes by which a peak was parted from its neighbours. Its own is the first."""

    times: Floats
    shapes: Floats


@dataclass(frozen=True, slots=True, eq=False)
class Peak:
    bounds: Bounds
    integral: Integral
    stretch: Stretch
    width_s: float  # at half height, or a guess where neighbours hide that
    top_s: float = math.nan  # of the smoothed trace
    reach_s: tuple[float, float] | None = None  # of its flanks from the apex, were it alone
    valley: float | None = None  # the higher valley to a fused neighbour, over the mean height
    skimmed: bool = False  # off the tail or the front of a larger peak
    truncated: bool = False  # acquisition starts or ends on a flank
    apex_cut: bool = False  # or at the top, so that the area means nothing
    floor: float = -math.inf  # the lower foot of its group of fused peaks
    parts: Parts | None = None
    members: tuple["Peak", ...] = ()  # of several peaks taken as one, the tallest first

    @property
    def apex_s(self) -> float:
        return self.integral.apex_s

    def reaches(self, time_s: float) -> bool:
        """Whether a time is on its flanks, where a shoulder may have ended it early."""
        widths = abs(time_s - self.apex_s) / self.width_s
        if widths < 2 or self.bounds.start_s < time_s < self.bounds.end_s:
            return True
        first, last = sorted(map(self.stretch.index, (time_s, self.apex_s)))
        lowest = self.stretch.values[first : last + 1].min() - self.integral.baseline.min()
        return bool(widths < 5 and lowest > 0.01 * self.integral.height)
