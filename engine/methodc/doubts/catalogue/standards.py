"""Doubts about an internal standard. Each reaches all that is measured against it."""

from methodc.doubts.record import DoubtKind, Threshold

STANDARD_LOST = DoubtKind(
    "standard-lost",
    "withheld",
    "An internal standard was not found",
    "The standard {state}, so nothing can be measured against it.",
    "Without its standard a peak gives no concentration, and a missing peak proves nothing, since"
    " the injection may have failed. If the standard's peak is there, `accept` it or set its"
    " `bounds` in the edits table. Otherwise inject again.",
)
STANDARD_AREA = DoubtKind(
    "standard-area",
    "review",
    "An internal standard is far from its usual area",
    "Its area is {share:%} of that in {compared}; {allowed} is expected.",
    "Too much or too little may have been added, another compound may lie under it, or the"
    " injection was poor. Every result that is measured against it is then off by the same"
    " factor. Look at the peak, and inject the extract again.",
    threshold=Threshold("share", high=1.5, low=0.65),
)
STANDARD_RECOVERY = DoubtKind(
    "standard-recovery",
    "review",
    "Little or too much is left of a standard that went through the extraction",
    "It is recovered at {share:%}; {allowed} is expected.",
    "A standard that is added before extraction corrects for ordinary losses. So far off, it was"
    " more likely left out, added twice or interfered with. Look at the peak and the bench sheet,"
    " and extract the sample again if need be.",
    threshold=Threshold("share", high=1.5, low=0.25),
)
STANDARD_RATIO = DoubtKind(
    "standard-ratio",
    "review",
    "An internal standard's ions are not as in the calibration",
    "Its ion {ion} is {ratio:.1f%} of its ion {first}, and {usual:.1f%} in the calibration: a"
    " change of {change:%}, where {allowed} is allowed.",
    "Something probably coelutes with the standard, or its peak is saturated. If that touches its"
    " quantitation ion, every result that is measured against it is wrong. Look at the peak.",
    threshold=Threshold("change", high=0.2),
)
