"""Doubts about the statistics of a mixture."""

from methodc.doubts.record import DoubtKind, Threshold

_FAINT = "Many peaks are near the noise, so components are missed and the mean area is high."
_UNLIKE = (
    "The statistics give fewer components than there are peaks, so the count is too low and the"
    " mean area too high. The peaks differ too much in width."
)

NO_STATISTICS = DoubtKind(
    "no-statistics",
    "withheld",
    "A mixture has too few scans for its statistics",
    {
        "short": "Its window has {scans} scans, and the statistics need {needed}.",
        "narrow": "The signal is spikes, or peaks that are too narrow for the scan rate.",
    },
    "Widen the window, or scan faster and inject again.",
)
MIXTURE_WINDOW = DoubtKind(
    "mixture-window",
    "info",
    "A mixture's window holds something to know of",
    {
        "standard": "The peak of {standard} is left out, with anything under it.",
        "cut": "An end of the window cuts through a peak.",
    },
    "The standards are measured over the same window, so this largely cancels. If you can, end the"
    " window on the baseline, and choose a standard that elutes outside it.",
)
ROUGH_STATISTICS = DoubtKind(
    "rough-statistics",
    "info",
    "A mixture is not as its statistics assume",
    {
        "few": "With only {count:#peak}, the statistics say little.",
        "crowded": "The window is crowded, so the components read low and the mean area high.",
        "alike": "The peaks are of like height, so the components read up to a fifth high.",
        "overshadowed": "Tall peaks hide small ones, so the components read low.",
        "even": "The peaks are evenly spaced, so the components read high and the width low.",
        "faint": _FAINT,
        "unlike": _UNLIKE,
        "dominant": "The peak at {rt_s:min} outweighs the rest, so the width is mostly its own.",
    },
    "The statistics assume many peaks, at random times and clear of the noise. The total area does"
    " not depend on that, but the number of components and the mean area do.",
)
BASELINE_UNSEEN = DoubtKind(
    "baseline-unseen",
    "review",
    "A mixture's baseline is hidden by its peaks",
    "The signal seldom returns to the baseline, or wanders there, so the area may be"
    " {share:.0f%} too low or more.",
    "Look at the baseline in the report. Add only the ions of the compounds that you want, or end"
    " the window where the signal is at its baseline. A broad hump is counted as background.",
    threshold=Threshold("share", high=0.1),
)
MEAN_AREA_BIASED = DoubtKind(
    "mean-area-biased",
    "review",
    "A mixture is quantified by a mean area that is biased",
    {"faint": _FAINT, "unlike": _UNLIKE},
    "The bias differs from sample to sample, so calibration does not remove it. Inject more, leave"
    " the solvent out of the window, or compare the result with that of `quantify = total_area`.",
)
