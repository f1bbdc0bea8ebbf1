"""Doubts about the correction of a peak for the fragments of a heavier compound."""

from methodc.doubts.record import DoubtKind, Threshold

_SPAN = "{start_min:.2f} to {end_min:.2f} min"
_OBSTACLES = {
    "ambiguous": "the monitor {monitor} cannot be used",
    "scans": "the offset monitor {monitor} needs a SIM channel, and this run has scans",
    "missing": f"the monitor {{monitor}} was not acquired over all of {_SPAN}",
    "offset_missing": "the monitor {monitor}, with its offset of {offset_ppm:+.1f} ppm, was not"
    f" acquired over all of {_SPAN}",
    "saturated": f"the monitor {{monitor}} is saturated within {_SPAN}",
    "cut": "the monitor was not acquired over the whole peak",
}
NOT_CORRECTED = DoubtKind(
    "not-corrected",
    "review",
    "A declared correction for fragments could not be made",
    {
        case: f"Not corrected for fragments, so it may be too high: {obstacle}."
        for case, obstacle in _OBSTACLES.items()
    },
    "The area still holds any fragment of the heavier compound, so it is an upper limit. Acquire"
    " the monitor ion over the whole window, or dilute if it is saturated, and inject again.",
)
PARTLY_CORRECTED = DoubtKind(
    "partly-corrected",
    "review",
    "A declared loss of HCl or HBr could not be taken off",
    "Not corrected for the loss of {loss}, since its monitor {monitor} was not acquired. The"
    " other fragments were {share:.0f%} of the area, so it may be too high.",
    "The other corrections were made. What is left can be half of what they took off,"
    " where the source has no more than one ortho chlorine. Add the monitor to the SIM program.",
    threshold=Threshold("share", high=0.1),
)
UNDER_FRAGMENTS = DoubtKind(
    "under-fragments",
    "review",
    "A non-detect lies under fragments that could hide a reportable amount",
    "Fragments of a heavier compound could hide up to {limit:.3g} {unit}, which is over the"
    " reporting limit.",
    "What is left after the correction is within its uncertainty. Report the raised limit, or part"
    " the two compounds on another column or by a clean-up.",
)
FRAGMENTS_REMOVED = DoubtKind(
    "fragments-removed",
    "info",
    "Fragments of a heavier compound were taken off",
    {
        "share": "Fragments were {share:.0f%} of the area, and were taken off.",
        "all": "No peak is left once fragments are taken off.",
        "within": "What remains is within the uncertainty of the correction.",
    },
    "The method's `interference` asks for this. The uncertainty and the detection limit allow for"
    " it, and measures.csv has the area before it.",
)
CORRECTION_UNCERTAIN = DoubtKind(
    "correction-uncertain",
    "review",
    "The area rests on a factor that is known only roughly",
    "It is uncertain by {share:.0f%}, as a loss of two atoms was taken off with a factor that"
    " rests on the declared resolution.",
    "Check that the method's resolution is the instrument's on that day. Better, measure the"
    " factor with a standard of the heavier compound, and declare it.",
    threshold=Threshold("share", high=0.1),
)
OVERCORRECTED = DoubtKind(
    "overcorrected",
    "review",
    "Too much may have been taken off for fragments",
    "The corrected trace dips below its baseline, so too much may have been taken off. Check the"
    " monitor for another compound, and the factor.",
    "A real peak may have been shrunk or removed. Compare the corrected and uncorrected traces in"
    " the report, and check the factor with a standard of the heavier compound alone.",
)
CORRECTION_UNCONFIRMED = DoubtKind(
    "correction-unconfirmed",
    "info",
    "The correction for fragments may be why a peak is not confirmed",
    {
        "dip": "About {share:.0f%} of the area lies in a dip that the correction made.",
        "no_factor": "Ion {ions} has no factor, and still holds any fragment.",
    },
    "Compare the corrected and uncorrected traces in the report. Give each of the target's ions a"
    " factor, and check the factors with a standard of the heavier compound alone.",
)


NO_TRACES = DoubtKind(
    "no-traces",
    "review",
    "Fragments could not be taken off an area",
    "Not corrected for fragments, so it may be too high: the area comes from a peak table or an"
    " edit, and the correction needs the run's traces.",
    "Run the method on the raw files. If the other program has made the correction, drop the"
    " method's `interference` blocks.",
    about="injection",
)
