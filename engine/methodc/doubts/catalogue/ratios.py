"""Doubts about a peak's confirming ions, in a raw run or a peak table."""

from methodc.doubts.record import DoubtKind

ION_RATIO = DoubtKind(
    "ion-ratio",
    "info",
    "A confirming ion is not in its declared ratio",
    "Ion {ion} is {ratio:.1f%} of ion {first}, where {expected:.1f%} is expected.",
    "Another compound may share one of the two ions, or the declared ratio may be another"
    " instrument's. If too few ions agree, the peak is `unconfirmed`.",
)
ION_NOT_JUDGED = DoubtKind(
    "ion-not-judged",
    "info",
    "A confirming ion could not be judged",
    {
        "weak": "Ion {ion} would be too weak to see, so it was not judged.",
        "not_acquired": "Ion {ion} was not acquired across the peak, so it was not judged.",
        "not_listed": "Ion {ion} has no area in the table, so it was not judged.",
    },
    "The peak's identity rests on its time and its other ions. To insist on a number of ions,"
    " set `min_ions` in `confirmation`.",
)
TOO_FEW_IONS = DoubtKind(
    "too-few-agree",
    "info",
    "Too few confirming ions agree",
    {
        "unjudged": "The method needs {needed} confirming ions to agree, and {judged} could be"
        " judged.",
        "far_off": "That is too far off for one agreeing ion to confirm the peak.",
    },
    "This is why the peak is `unconfirmed`. Look at its ions, and accept or reject it in the"
    " edits table.",
)
ION_DISTURBED = DoubtKind(
    "ion-disturbed",
    "info",
    "Something beside the peak disturbs a confirming ion",
    "Ion {ion} is disturbed beside the peak ({ratio:.1f%} between the bounds), so its ratio was"
    " taken over the top of the peak.",
    "Another compound has this ion, and elutes just before or after. Over the top of the peak the"
    " ion agrees, and it adds nothing to the quantitation ion's area.",
)
