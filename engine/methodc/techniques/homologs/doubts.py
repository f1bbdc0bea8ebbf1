"""Doubts about the sum of a homolog's peaks."""

from methodc.doubts.record import DoubtKind, Threshold

# `together` is what the unjudged and the rejected peaks could add between them.
_CHANGE = Threshold("together", high=0.2)

NO_ISOMER = DoubtKind(
    "no-isomer",
    "info",
    "No peak in a homolog's window is confirmed",
    {
        "empty": "No peak in the window.",
        "rejected": "No peak in the window is confirmed: {rejected} rejected.",
        "rejected_or_weak": "No peak in the window is confirmed: {rejected} rejected, {weak} too"
        " weak to judge.",
        "weak": "The signal in the window is too weak to judge.",
        "mostly_weak": "Most of the signal in the window is too weak to judge.",
    },
    "The report lists each peak with the reason for its verdict. To overrule one, `accept` it in"
    " the edits table with a start and an end around it.",
)
ISOMERS_UNJUDGED = DoubtKind(
    "isomers-unjudged",
    "review",
    "Peaks that could not be judged are left out of a homolog",
    {
        "detected": "Peaks that could not be judged would add {share:.0f%}.",
        "absent": "Peaks that could not be judged are {share:.0f%} of the signal, and may be"
        " isomers above the detection limit.",
    },
    "Their confirming ions are too weak to tell an isomer from a look-alike, so the sum may be too"
    " low by up to that much. Inject more, or `accept` or `reject` them in the edits table.",
    threshold=_CHANGE,
)
ISOMERS_HIDDEN = DoubtKind(
    "isomers-hidden",
    "review",
    "Rejected peaks could hide isomers",
    {
        "detected": "Rejected peaks are not plainly something else, and could hide isomers that"
        " would add up to {share:.0f%}.",
        "absent": "Rejected peaks are not plainly something else, and could hide isomers, as up to"
        " {share:.0f%} of the signal.",
    },
    "An isomer is rejected if your instrument gives it other ratios than its pattern, or if a"
    " look-alike elutes exactly with it. The figure is the most that could be missing. `accept` the"
    " peaks that you can vouch for, or make your own patterns with `methodc derive patterns`.",
    threshold=_CHANGE,
)
THIN_MATCH = DoubtKind(
    "thin-match",
    "info",
    "A part of a homolog is confirmed on little evidence",
    {
        "one_ion": "{share:.0f%} of the area rests on one confirming ion, the others being weak.",
        "mixture": "{share:.0f%} of the area fits only a mixture of patterns, which an isomer with"
        " a look-alike can imitate.",
    },
    "These peaks match and are counted, but a look-alike would pass more easily than usual. In a"
    " difficult matrix, look at them in the report.",
)
WINDOW_GAP = DoubtKind(
    "window-gap",
    "review",
    "A homolog's window was not all acquired",
    {
        "molecular": "m/z {ion} was acquired over only {share:.0f%} of the window, so isomers may"
        " be missed.",
        "confirming": "m/z {ions} is missing from all or part of the window, where patterns that"
        " list it cannot be judged.",
    },
    "Isomers in that part cannot be found or confirmed, so the sum may be too low. Acquire every"
    " ion of its patterns over the whole window, or narrow the window.",
)
