"""The baseline under each peak, by each of the rules that a method can ask for.

Arrays have a column for each top. Those with two rows are of its front and its back.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from methodc.readers.run import Floats
from methodc.signal.feet import Feet, own_feet, shared_feet
from methodc.signal.flanks import Flanks
from methodc.signal.profile import Profile
from methodc.signal.sheet import OUTWARD, Ints, Walks, ramp, scans
from methodc.signal.tuning import Tuning

# A method's `baseline`, or `sum` for peaks that are added up: as `drop`, with none skimmed.
GroundRule = Literal["auto", "level", "drop", "valley", "sum"]
SHARED = "drop", "sum"

_GOES_ON = 0.05, 0.2  # of the step between a peak's ends: how much further a background must fall
_TOUCHES = 0.005  # of the height
_GENTLE = 2, 3  # powers of e in a width: a tail falls by less, and a Gaussian's flank by more
_FAR = 1.2, 1.8  # widths from a neighbour's top, from which its flank shows which it is


@dataclass(frozen=True)
class Ground:
    end: Ints  # of the peak
    feet: Feet  # where the baseline is read, on this ion and on others
    level: Floats  # of the baseline, at the middle of each foot
    decay: Floats  # per scan: bends the baseline into the exponential of a tail
    skim: Floats  # from 0 to 1, how far the peak is taken to stand on a taller one's tail
    floor: Floats  # the lower foot of its group of fused peaks


class _Background(NamedTuple):
    slope: Floats  # from 0 to 1, how surely the step between a peak's ends is a slope
    tail: Floats  # and how surely a tall neighbour's tail
    decay: Floats


def lay_baselines(
    profile: Profile, flanks: Flanks, rule: NDArray[np.str_], tuning: Tuning
) -> Ground:
    """Lays the baseline under each peak, by that peak's rule.

    Each rule gives a plain baseline, which is raised towards the two feet on a slope or tail.
    """
    feet = own_feet(profile, flanks, flanks.end)
    found = _background(profile, flanks, feet, tuning)
    skim = found.tail * ((rule != "level") & (rule != "sum"))
    follows, decay = np.maximum(skim, found.slope * (rule == "auto")), found.decay
    if (flanks.is_valley & (follows > 0)).any():
        feet = own_feet(profile, flanks, _tangents(profile, flanks, feet, follows, decay))
        decay = _background(profile, flanks, feet, tuning).decay
    end = np.where((rule == "drop") & (flanks.dip != flanks.end), flanks.dip, feet.end)
    group = shared_feet(profile, flanks, feet)
    shared, is_shared = group.line(feet.middle), np.isin(rule, SHARED)
    floor, lower = shared.mean(axis=0), feet.level.min(axis=0)
    plain = np.where(rule == "auto", _under_the_valleys(profile, flanks, feet, floor), lower)
    plain = np.where(is_shared, shared, np.where(rule == "valley", feet.level, plain))
    level = plain + follows * (feet.level - plain)
    is_cut = feet.is_cut.any(axis=0)
    level, follows = np.where(is_cut, plain.min(axis=0), level), follows * ~is_cut
    is_dropped = is_shared & (follows == 0)
    level = np.where(is_dropped, group.level, level)
    return Ground(
        end,
        group.where(is_dropped, feet),
        level,
        decay * (follows > 0),
        skim * ~is_cut,
        group.level.min(axis=0),
    )


def bent(since: Floats, length: Floats, decay: Floats) -> Floats:
    """Gives the share of an exponential rise, from 0 at the start to 1 after `length`.

    With no decay, the rise is a line.
    """
    rate = np.where(np.abs(decay * length) < 1e-9, 1e-9 / length, decay)
    return np.asarray(np.expm1(np.minimum(-rate * since, 50)) / np.expm1(-rate * length))


def _under_the_valleys(profile: Profile, flanks: Flanks, feet: Feet, floor: Floats) -> Floats:
    """Gives the level of each peak's lower end, less what overlapping flanks add to a valley."""
    distance = np.abs(feet.end - flanks.top) / flanks.width
    filled = np.minimum(2 * 0.5 ** (4 * distance**2), 0.7) * flanks.is_valley
    under = feet.level - filled / (1 - filled) * (profile.values[flanks.top] - feet.level)
    return np.asarray(np.minimum(np.maximum(under, floor), feet.level).min(axis=0))


def _background(profile: Profile, flanks: Flanks, feet: Feet, tuning: Tuning) -> _Background:
    """Judges how surely each peak stands on a slope or on a tail, and how that decays.

    A slope goes on beyond both ends of a peak. A tail comes gently down from a tall one.
    """
    sheet, values, tops = profile.sheet, profile.values, np.arange(len(flanks.top))
    row, is_back = sheet.row[flanks.top], (feet.level[1] > feet.level[0]).astype(np.intp)
    high, low, uphill = (is_back, tops), (1 - is_back, tops), 2 * is_back - 1
    step = np.maximum(feet.level[high] - feet.level[low], 1e-9 * flanks.height)
    # Other peaks may stand beyond, so the lowest point is taken, from half a length to a whole.
    outward = sheet.walks(sheet.inside(feet.middle, row), OUTWARD * feet.length)
    is_beyond = outward.distance >= outward.each(outward.length // 2)
    beyond = (
        outward.lowest(np.where(is_beyond, values[outward.places], np.inf)) + profile.quiet[row]
    )
    change = (beyond - feet.level) / step
    falls, rises = -change[low], 2 * change[high]
    goes_on = ramp(falls, *_GOES_ON)
    tilt = profile.tilt[sheet.inside(feet.middle, row)]
    steady = tilt[high] - tilt[low]

    own = np.maximum(values[flanks.top] - feet.level.mean(axis=0), 1e-6 * flanks.height)
    tallness = (values[flanks.fence[high]] - feet.level[high]) / own / tuning.tall_neighbour
    is_tall = ramp(tallness, 0.6, 1.4) * flanks.is_valley[high]
    up = sheet.inside(feet.end[high] + uphill * np.array([[0.5], [1]]) * flanks.width, row)
    near, far = np.maximum(values[up] - feet.level[low], step)
    steepness = np.log(np.maximum(far / near, 1)) / np.maximum(np.abs(up[1] - up[0]), 1)
    is_far = ramp(np.abs(flanks.fence[high] - feet.end[high]) / flanks.width, *_FAR)
    is_gentle = is_far * (1 - ramp(steepness * flanks.width, *_GENTLE))

    # In powers of e from foot to foot. A background bends only as far as both sides bear out.
    rate = -np.log(np.clip(falls, 0.002, 1.5))
    agreed = np.clip(np.log(np.maximum(rises, 0.1)), np.minimum(rate, 0), np.maximum(rate, 0))
    rate = agreed + is_tall * (np.minimum(rate, steepness * feet.length) - agreed)
    return _Background(
        np.maximum(goes_on * ramp(rises, 0, 0.4), ramp(steady / step, 0, 0.7)),
        np.maximum(goes_on, is_gentle) * is_tall,
        -uphill * rate / feet.length,
    )


def _tangents(profile: Profile, flanks: Flanks, feet: Feet, follows: Floats, decay: Floats) -> Ints:
    """Moves each valley end of a peak on a slope out to where its baseline touches the trace.

    On a slope, a peak begins further up than the valley.
    """
    own = np.abs(feet.end - flanks.top)
    room = np.minimum(np.abs(flanks.fence - flanks.top) // 2, scans(1.5 * flanks.width))
    outward = Walks(feet.end, flanks.top + OUTWARD * np.maximum(own, room))
    since = outward.places - outward.each(feet.middle[0])
    rise = outward.each(follows * (feet.level[1] - feet.level[0]))
    net = profile.values[outward.places] - rise * bent(
        since, outward.each(feet.length), outward.each(decay)
    )
    touches = outward.first(net <= outward.each(outward.lowest(net) + _TOUCHES * flanks.height))
    return np.asarray(feet.end + OUTWARD * touches * (flanks.is_valley & (follows > 0)))
