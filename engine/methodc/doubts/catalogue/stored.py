"""The sentences of results that were stored before doubts had codes."""

from methodc.doubts.record import DoubtKind

NOTE = DoubtKind(
    "earlier-note",
    "info",
    "A note from methodc 0.1",
    "{text}",
    "These results were written by methodc 0.1, whose notes had no codes. Each is shown as it was,"
    " and counts towards the verdict as it did then. Run the batch again to have it examined for"
    " today's doubts.",
)
