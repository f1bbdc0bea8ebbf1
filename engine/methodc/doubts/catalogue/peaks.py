"""Doubts about one peak in a raw run: whether it is there, whose it is, and its area."""

from methodc.doubts.record import DoubtKind, Threshold

_BOUNDS = "{start_s:min} to {end_s:min}"

# No peak

NOT_ACQUIRED = DoubtKind(
    "not-acquired",
    "withheld",
    "An ion was not acquired where the target elutes",
    {
        "run": "Ion {ions} was not acquired.",
        "span": "Ion {ion} was not acquired from {start_min:.2f} to {end_min:.2f} min.",
        "part": "Ion {ion} was acquired over only part of {start_min:.2f} to {end_min:.2f} min,"
        " and that part has no peak.",
        "apex": "Acquisition of ion {ion} starts or stops at the top of a peak, near {rt_s:min},"
        " so its area cannot be measured.",
        "sum": "Ion {ions} was not acquired across the peak, so the ions cannot be summed.",
        "products": "Not every product ion was acquired across the peak.",
        "bounds": f"Ion {{ion}} was not acquired over all of the set bounds, {_BOUNDS}.",
        "homolog": "m/z {ion} was not acquired in the window.",
        "patterns": "The window has no confirmed peak, and could not all be searched.",
        "candidate": "The peak at {rt_s:min} cannot be judged: an ion of its pattern was not"
        " acquired there.",
        "mixture": "Ion {ion} was not acquired from {start_min:.2f} to {end_min:.2f} min, and the"
        " mixture needs all of its window, {first_min:.2f} to {last_min:.2f} min.",
    },
    "The instrument was not looking, so this is no non-detect. Compare the method's ions and"
    " times with the run's (`methodc check METHOD --against RUN`). Move the SIM or MRM segment"
    " and inject again, or correct the method.",
)
NO_PEAK = DoubtKind(
    "no-peak",
    "info",
    "There is no peak",
    {
        "window": "No peak of ion {ion} from {start_min:.2f} to {end_min:.2f} min is large enough"
        " to count.",
        "bounds": f"There is no area above the baseline between the set bounds, {_BOUNDS}.",
        "taken": "The peak at {rt_s:min} was given to {other}.",
        "order": "The peak at {rt_s:min} is out of elution order, and was not taken.",
        "mixture": "No peak in its window stands out from the noise.",
    },
    "This is why the target is not detected. If you expected it, check its time and ions against"
    " a standard of the same day.",
)
UNDER_SETTING = DoubtKind(
    "under-setting",
    "info",
    "A setting of the method rejects a peak",
    {
        "min_area": "The peak at {rt_s:min} has an area of {value}, under the method's `min_area`"
        " of {setting}.",
        "min_signal_to_noise": "The peak at {rt_s:min} has an S/N of {value}, under the method's"
        " `min_signal_to_noise` of {setting}.",
    },
    "There is a peak, but the method says not to count one so small, and the detection limit"
    " allows for that. To have it measured, lower the setting for this target.",
)
ON_A_FLANK = DoubtKind(
    "on-a-flank",
    "info",
    "A larger peak could hide the target",
    {
        case: f"Its time is on the flank of the peak {whose}at {{rt_s:min}}, which could hide it,"
        " so the detection limit is raised to {share:%} of that peak's area."
        for case, whose in (("declared", "of {other} "), ("unknown", ""))
    },
    "The non-detect holds only down to the raised limit. For a lower one, separate the two peaks"
    " or quantify on an ion that they do not share.",
)
NEAR_MISS = DoubtKind(
    "near-miss",
    "review",
    "A peak that fits the target lies just outside its window",
    {
        "time": "A peak that fits it is at {rt_s:min}, just outside its window.",
        "shifted": "Its own peak may be the one at {rt_s:min}: the peaks on its ion would all fit"
        " their targets if they had shifted alike, one of them out of its window.",
        "mass": "A peak that fits it is at {rt_s:min}, but its ion {ion} is stored as m/z {mz},"
        " just outside the mass window.",
    },
    "The target may be there after all. If times have moved, compare a standard of the same day,"
    " and move or widen `at`. If the mass is off, write it with its decimals and give a"
    " `tolerance`, or calibrate the mass axis. If the peak is another compound, declare it.",
)
SIGNAL_LOST = DoubtKind(
    "signal-lost",
    "review",
    "The signal drops out where the target elutes",
    {
        "window": "The signal drops to zero in {count} scans, from {start_s:min} to {end_s:min},"
        " which could hide a peak.",
    },
    "The instrument recorded nothing there, as when a filament trips or scans are dropped, so"
    " this is no sure non-detect. Inject again.",
)
SPIKE = DoubtKind(
    "spike",
    "info",
    "A spike of one scan was ignored",
    {
        "window": "A one-scan spike at {rt_s:min} is not taken for a peak.",
        "peak": "A one-scan spike at {rt_s:min} was left out of the area.",
    },
    "One scan far above its neighbours is electrical noise, not a compound. If real peaks are so"
    " narrow, scan faster.",
)

# Whose peak it is

EITHER_COMPOUND = DoubtKind(
    "either-compound",
    "review",
    "A peak could be either of two targets",
    {
        "given": "The peak at {rt_s:min} was given to {other}, but could be either compound, or"
        " both unresolved.",
        "kept": "This peak could also be {other}, which has no peak of its own, or both"
        " unresolved.",
    },
    "One peak is in the windows of two targets and has the ions of both, so only its time decides."
    " It matters once the peak lies a good part of the way from one's time to the other's. Compare"
    " its time with a standard of the same day, or spike the extract.",
    threshold=Threshold("toward", high=0.25),
)
RIVAL_PEAK = DoubtKind(
    "rival-peak",
    "review",
    "Another peak fits the target almost as well",
    {
        "close": "Another peak, at {rt_s:min}, fits almost as well.",
        "larger": "A peak at {rt_s:min} is nearer its time and has {share:.0f%} of this area, but"
        " was passed over for its ion ratios.",
    },
    "The wrong peak may have been taken, or the target's peak is split. Look at both, and set"
    " `bounds` in the edits table if need be. If it recurs, narrow the window, add a confirming"
    " ion, or declare the neighbour as a target.",
)
UNCOUNTED_PEAK = DoubtKind(
    "uncounted-peak",
    "review",
    "A comparable peak with the target's ions is not counted",
    "Another peak in the window, at {rt_s:min}, has {share:.0f%} of this area and is not counted.",
    "It may be an isomer, or a part of this compound's peak that a poor injection split off. If it"
    " belongs, set `bounds` around both in the edits table, or use `choose = all`. If not, narrow"
    " the window or declare it as a target.",
)
PEAK_AT_EDGE = DoubtKind(
    "peak-at-edge",
    "info",
    "Another peak in the window is probably another compound",
    "Another peak in the window, at {rt_s:min}, has {share:.0f%} of this area and is not counted.",
    "The peak that was taken is nearer the target's time, and well apart from this one. Declare"
    " the other as a target, so that it can never be taken instead.",
)
STANDARD_SHAPE = DoubtKind(
    "standard-shape",
    "review",
    "An internal standard's peak is split, or not alone",
    {
        "split": "Its peak may be split: another at {rt_s:min} has its ions and {share:.0f%} of"
        " its area, and is not counted.",
        "fused": "It is fused with another compound at {rt_s:min}, which has {share:.0f%} of its"
        " area.",
        "shoulder": "It has a shoulder at {rt_s:min}, which may add {share:.0f%} to its area.",
    },
    "An error in a standard's area goes into every result that is measured against it. A split"
    " peak comes from a poor injection or a damaged inlet: inject again, or set `bounds` around"
    " both parts in the edits table. If another compound interferes, set `bounds` that leave it"
    " out, or quantify the standard on another ion.",
    threshold=Threshold("share", high=0.1),
)
_UNRESOLVED = "so it may be {names} unresolved. The area is that of the whole peak."
UNSURE_IDENTITY = DoubtKind(
    "unsure-identity",
    "info",
    "A peak may be something else, or more than the target",
    {
        "hump": "The signal is {width_s:.0f} s wide, far more than the window, so it may be"
        " background.",
        "spike": "The peak is little more than one scan wide, so it may be only a spike.",
        "shoulder": "The peak at {rt_s:min} has a shoulder that cannot be split off, "
        + _UNRESOLVED,
        "close": "The peak at {rt_s:min} is too wide to tell their times apart, " + _UNRESOLVED,
        "wide": "The peak at {rt_s:min} is {width_s:.1f} s wide where others are {usual_s:.1f} s, "
        + _UNRESOLVED,
        "between": "The peak at {rt_s:min} was given to {other}, but its time could be that of"
        " either compound.",
        "inside": "Its time is well inside the peak at {rt_s:min}, which has the right ratios but"
        " its apex outside the window, so it may be unresolved. The area is that of the whole"
        " peak.",
        "fragment": "The peak has the apex of {other}, and may be a fragment of it.",
    },
    "This is why the peak is `unconfirmed`, unless it is a possible fragment whose ions all agree."
    " Look at it, and accept it, reject it or set its bounds in the edits table.",
)

# Its area

SATURATED = DoubtKind(
    "saturated",
    "review",
    "The detector was saturated",
    {
        "flat": "The top is flat, as when the detector saturates, so the area may be too low.",
        "rounded": "Ion {ion} falls behind ion {other} over the top of the peak, as when the"
        " detector saturates, so the area may be {bias:.0f%} too low or more.",
        "uncorrected": "The uncorrected top is flat, as when the detector saturates.",
        "products": "Ion {ions} has a flat top, which distorts the ratios.",
        "homolog": "The peak at {rt_s:min} looks saturated, so the area may be too low.",
        "mixture": "The detector is saturated, so the areas read low and the width high.",
    },
    "The top of the peak is lost, so its area is too low: an analyte reads low, and whatever is"
    " measured against a saturated standard or calibrator reads high. Dilute and inject again, or"
    " quantify on a weaker ion. Two unresolved peaks can also look like one flat top.",
)
CUT_SHORT = DoubtKind(
    "cut-short",
    "review",
    "Acquisition starts or stops within a peak",
    {
        "peak": "The ion was not acquired over the whole peak, so the area is too low.",
        "homolog": "The peak at {rt_s:min} is cut off where acquisition starts or stops, so the"
        " area may be too low.",
    },
    "A part of the peak was never recorded. Move the boundary of the SIM or MRM segment, or the"
    " solvent delay, and inject again.",
)
AREA_BIASED = DoubtKind(
    "area-biased",
    "review",
    "The area is probably off by a known amount",
    {
        "shoulder": "It has a shoulder at the time of {other}, so the area may be {bias:.0f%} too"
        " high.",
        "stranger": "It has a shoulder at {rt_s:min} that the standards' peaks lack, so the area"
        " may be {bias:.0f%} too high.",
        "member": "The one at {rt_s:min} is not confirmed by itself, and is {bias:.0f%} of the"
        " area.",
    },
    "The figure is an estimate, and the area is not corrected by it. Look at the baseline and the"
    " bounds, and set `bounds` in the edits table if you can place them better.",
    threshold=Threshold("bias", high=0.1),
)
SCANS_BRIDGED = DoubtKind(
    "scans-bridged",
    "review",
    "Scans within a peak were lost, and are filled in",
    "The signal drops to zero in {count} of its scans, from {start_s:min} to {end_s:min}. They are"
    " filled in from the scans beside them, and make up {share:.0f%} of the area.",
    "A straight line stands in for what was lost, so a lost top leaves the area too low. The"
    " instrument dropped the scans, or the ion's mass strayed out of its window. Inject again.",
    threshold=Threshold("share", high=0.1),
)
PEAK_FUSED = DoubtKind(
    "peak-fused",
    "review",
    "A peak is poorly resolved from a neighbour that no target declares",
    "The peak is fused with a neighbour (valley {valley:.0f%}).",
    "The two are parted at a valley of over half their mean height, so much of one's area may go"
    " to the other, or they may be one split peak. Look at it. Separate them better, declare the"
    " neighbour, or report their sum (`choose = all`).",
    threshold=Threshold("valley", high=0.5),
)
PEAK_PARTED = DoubtKind(
    "peak-parted",
    "info",
    "A peak was parted from a neighbour",
    {
        "fitted": "It was parted from its neighbour by fitting both shapes.",
        "fused": "The peak is fused with a neighbour (valley {valley:.0f%}).",
        "skimmed": "It was skimmed off the flank of a larger peak.",
        "no_valley": "There is no valley between this peak and {other}.",
        "shoulder": "A shoulder at the time of {other} was split off.",
    },
    "The area depends on how the two were parted, and its uncertainty allows for that. For a"
    " firmer number, separate them better or quantify on an ion that they do not share.",
)
PEAKS_JOINED = DoubtKind(
    "peaks-joined",
    "info",
    "Several peaks are counted as one",
    "The peaks at {times_s:min} are integrated together.",
    "The method asks for this, with `choose = all` or an isomer group. Narrow the window if one of"
    " them does not belong.",
)
SET_BOUNDS = DoubtKind(
    "set-bounds",
    "info",
    "An analyst set the bounds",
    {
        case: f"Integrated between set bounds, {_BOUNDS}{how}."
        for case, how in (
            ("valley", ""),
            ("high", ", from end to end; a dropped baseline would give {other:.0f%} of this area"),
            ("level", ", above a level baseline"),
            ("drop", ", with perpendiculars to the baseline"),
            ("heights", ", above a baseline at set heights of {heights} counts"),
        )
    },
    "The edits table says who set them and why. Unless it gives another baseline, that joins the"
    " trace at the two bounds, which cuts much off a fused peak. For one, write `bounds drop`.",
)
BOUNDS_REVERSED = DoubtKind(
    "bounds-reversed",
    "withheld",
    "Set bounds are not in order",
    f"The bounds {_BOUNDS} are not in order.",
    "In the edits table, give a start and an end after it.",
)
