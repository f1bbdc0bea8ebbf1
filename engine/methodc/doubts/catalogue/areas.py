"""Doubts about one area in a peak table."""

from methodc.doubts.record import DoubtKind

NO_AREA = DoubtKind(
    "no-area",
    "withheld",
    "The peak table has no usable area",
    {
        "target": "The peak table does not list it for this sample.",
        "ion": "The peak table has no ion {ions}.",
        "negative": "The table gives a negative area, {area}.",
        "formula": "The table has a formula that was never calculated.",
        "word": "The table says `{text}`.",
        "example": "The injection has no `area {target}`.",
    },
    "Nothing is known of it, which is not the same as a non-detect. Export it too, give the"
    " target the table's name as a label or alias, or write N.D. if it was looked for.",
)
FROM_TABLE = DoubtKind(
    "from-table",
    "info",
    "What the peak table says of a peak",
    {
        "zero": "The table gives an area of zero.",
        "word": "The table says `{text}`.",
        "empty": "The table gives no area.",
        "no_peak": "{program} found no peak.",
        "deleted": "The peak was deleted by hand in {program}.",
        "by_hand": "Integrated by hand in {program}.",
        "no_patterns": "The area is the table's; no patterns were matched.",
        "nothing_added": "Ion {ion} has no peak, so it adds nothing to the sum.",
        "outside": "The table's peak, at {rt_s:min}, is outside the method's window.",
    },
    "The other program found and integrated the peaks, and its word is taken.",
)
AREA_MISSING = DoubtKind(
    "area-missing",
    "review",
    "A non-detect looks like a lost area",
    {
        "ion": "Its quantitation ion has no area, but its ion {ion} has an area of {area}.",
        "word": "Its area is an empty cell, where the table writes `{text}` for a non-detect.",
    },
    "A cell may have been cleared by mistake. Put the area back, or write N.D. for each ion.",
)
WRONG_PEAK = DoubtKind(
    "wrong-peak",
    "review",
    "The peak table may have the wrong peak",
    {
        "time": "It is at {rt_s:min}, outside the method's window, and at {usual_s:min} in most"
        " other runs.",
        "shared": "It has the very time and area of {other}.",
    },
    "The other program may have taken a neighbouring peak. Look at it there and export the table"
    " again, or `reject` it in the edits table.",
)
