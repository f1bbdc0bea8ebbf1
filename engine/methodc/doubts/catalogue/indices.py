"""Doubts about a retention index, and the windows that are placed by it."""

from methodc.doubts.record import DoubtKind

INDEX_ABSURD = DoubtKind(
    "index-absurd",
    "withheld",
    "The anchors of a retention index are not where they can be",
    "The index {index} is absurd in this run: {first} is at {first_s:min} and {second} at"
    " {second_s:min}, {stretch:.0f%} of their declared distance.",
    "One anchor is probably the wrong peak, so no window can be placed by this index. Look at the"
    " two anchors, and correct their times in the method.",
    about="injection",
)
ANCHOR_ELSEWHERE = DoubtKind(
    "anchor-elsewhere",
    "info",
    "An anchor of a retention index is not in this run",
    {
        "standards": "The index uses the standards' time for {anchors}, not found in this run.",
        "declared": "The index uses the declared time for {anchors}, not found in this run.",
    },
    "This is usual in a blank or a clean sample. The time is moved by the drift of the anchor's"
    " internal standard, if it has one. If times drift otherwise, check the window in the report.",
)
INDEX_UNANCHORED = DoubtKind(
    "index-unanchored",
    "review",
    "No anchor of a retention index was found",
    "No anchor of its index was found here or in a standard, so the window may be in the"
    " wrong place.",
    "The anchors' declared times are probably not your column's. Amend them, or put a standard that"
    " holds the anchors into the batch.",
)
INDEX_EXTRAPOLATED = DoubtKind(
    "index-extrapolated",
    "info",
    "A window lies beyond the anchors of its index",
    "The window is extrapolated beyond {anchor}.",
    "Its times are less sure than between two anchors. Add an anchor on its far side.",
    about="target",
)
