"""Doubts about a peak whose area depends on the way of measuring, or that is unusual."""

from methodc.doubts.record import DoubtKind, Threshold

AREAS_DISAGREE = DoubtKind(
    "areas-disagree",
    "review",
    "Other ways of measuring a peak give another area",
    {
        case: f"{how}, so the area is uncertain by {{spread:.0f%}}."
        for case, how in (
            ("fit", "A fit of the peak's shape gives {other:.0f%} of this area"),
            ("valley", "A baseline from valley to valley gives {other:.0f%} of this area"),
            ("plain", "Bounds at the first valley on each side give {other:.0f%} of this area"),
            ("curve", "A baseline that is a little less curved gives {other:.0f%} of this area"),
            ("unsure", "A fit cannot tell the peak well from what lies under and beside it"),
        )
    },
    "The peak has a shoulder, a close neighbour or an uneven background, and analysts would differ"
    " on it too. The disagreement is part of the result's uncertainty. Look at the baseline and"
    " the bounds, and set `bounds` in the edits table if you can place them better.",
    threshold=Threshold("spread", high=0.12),
)
UNUSUAL_WIDTH = DoubtKind(
    "unusual-width",
    "review",
    "A peak is wider or narrower than in the standards",
    "The peak is {width_s:.1f} s wide at half height, and {usual_s:.1f} s in the standards.",
    "A wider peak may hold a second compound, or the matrix has overloaded the column. A narrower"
    " one is probably something else. Compare it with a standard of the same day.",
    threshold=Threshold("departure", high=0.3),
)
UNUSUAL_TIME = DoubtKind(
    "unusual-time",
    "review",
    "A peak is not at its time in the standards",
    {
        case: f"The peak is {{off_s:.1f}} s {word} than the standards and this run's drift put it."
        for case, word in (("late", "later"), ("early", "earlier"))
    },
    "It is inside its window, but far enough off to be another compound. A threshold of 100 % is"
    " one width of the peak at half height. Spike the extract to see whether the matrix moves the"
    " target so far.",
    threshold=Threshold("departure", high=1.0),
)
UNUSUAL_RATIO = DoubtKind(
    "unusual-ratio",
    "review",
    "A peak's ion ratios are not those of the standards",
    "Ion {ion} is {ratio:.1f%} of the quantitation ion, and {usual:.1f%} in the standards.",
    "The ratios are within the method's tolerance, but none is as this instrument gave it for the"
    " standards. If they are low, another compound may add to the quantitation ion, and the result"
    " is too high.",
    threshold=Threshold("departure", high=0.2),
)
