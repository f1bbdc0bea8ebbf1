"""Doubts about a calibration, fitted here or saved."""

from methodc.doubts.record import DoubtKind, Threshold

NO_CURVE = DoubtKind(
    "no-curve",
    "review",
    "A target has no calibration",
    "No calibration run holds it, so it has an area only, and no limit.",
    "No rule on concentrations can judge it, and a non-detect says nothing of how much could be"
    " there. Calibrate it, borrow a `response`, or use a saved calibration that has it.",
    about="target",
)
CURVE_REFUSED = DoubtKind(
    "curve-refused",
    "withheld",
    "A calibration cannot be used",
    {
        "levels": "The {model} calibration needs {needed:#level}, and has {usable} that can be"
        " used.",
        "flat": "The response does not rise with the concentration.",
        "turns": "The quadratic turns over at {turn:.3g} {unit}, inside its range, so one"
        " response could mean two concentrations.",
    },
    "There is no calibration to read results from. Check the standards' levels in the sequence"
    " and their peaks, leave out a bad point with an `exclude` edit, or calibrate again.",
    about="target",
)
CURVE_FALLS = DoubtKind(
    "curve-falls",
    "review",
    "A calibration line falls",
    "The calibration line FALLS as the concentration rises. Do not rely on its results.",
    "The levels are probably in the wrong order, or the wrong peak is taken. It is read all the"
    " same, as vendors' programs read it.",
    about="target",
)
POINT_LEFT_OUT = DoubtKind(
    "point-left-out",
    "review",
    "A calibration point is not in its curve",
    {
        "excluded": "Left out of the calibration by {who}: {why}.",
        "status": "Left out of the calibration, since its status is {status}.",
        "ions": "Left out of the calibration, since it has no known members, or lacks an ion.",
    },
    "The curve rests on the other points, and its range and reporting limit follow them. See that"
    " there is a cause other than a better fit, and that enough levels are left.",
)
ZERO_LEVEL = DoubtKind(
    "zero-level",
    "review",
    "A level of zero is not in its curve",
    {
        "average_rf": "A level of zero gives no response factor.",
        "weighted": "A level of zero has no 1/x weight.",
    },
    "Only an unweighted curve can hold a zero. Make this run a `blank` in the sequence.",
)
ZERO_POINT = DoubtKind(
    "zero-point",
    "review",
    "A calibration point has an area of zero",
    "It is in the fit with an area of zero.",
    "The table's zero is fitted, as vendors fit it, and pulls the curve down. If no peak was seen"
    " at this level, leave the point out with an `exclude` edit.",
)
CALIBRATOR_OFF = DoubtKind(
    "calibrator-off",
    "review",
    "A calibration standard does not read true from its own curve",
    {
        "whole": "It reads {found} {unit} from its own curve, where it holds {held}.",
        "low": "It reads {found} {unit} from its own curve, where it holds {held}, so the curve"
        " is unsure under {below} {unit}.",
    },
    "Its level may be mislabelled, its peak wrong, or the model may not suit the range. Look at"
    " the curve. Correct the level or the peak, or weight the fit. The lowest level is allowed"
    " 5/3 of the threshold, after the 30 and 50 % of EPA 8000D, 11.5.4.1.",
    threshold=Threshold("error", high=0.3),
)
SETS_DISAGREE = DoubtKind(
    "sets-disagree",
    "review",
    "Two rounds of calibration runs disagree, and are pooled",
    "The round from {high} responds {difference:%} more than that from {low}; {allowed} is"
    " allowed. One curve is fitted to them all.",
    "The pooled curve suits the samples after neither round. To read each sample from the round"
    " before it, set `sets = latest` in `calibration`. If a round was bad, take it out.",
    about="target",
    threshold=Threshold("difference", high=0.15),
)
SET_UNSURE = DoubtKind(
    "set-unsure",
    "review",
    "Samples may be read from the wrong round of calibration runs",
    {
        "before": "No calibration run came before {samples}, so the first round is used.",
        "saved": "The saved calibration was made after {samples}.",
        "short": "The round from {name} has {levels:#level}, and replaces one with {earlier}.",
    },
    "With `sets = latest`, each sample is read from the last unbroken round before it. Check the"
    " order of injection. A single standard between samples is usually a `check`.",
    about="target",
)
LIMIT_BELOW_CURVE = DoubtKind(
    "limit-below-curve",
    "review",
    "A reporting limit lies under the lowest standard",
    "The reporting limit is {limit} {unit}, and the lowest standard in the curve is {below}"
    " {unit}.",
    "Nothing shows that the instrument can see or measure so little, so the limit of a non-detect"
    " is not supported, and a low result lacks its J. Raise the `reporting_limit`, or calibrate"
    " lower.",
    about="target",
)
ABOVE_RANGE = DoubtKind(
    "above-range",
    "review",
    "A result is far above the highest standard",
    "It is {share:%} of the highest standard, {highest} {unit} as injected.",
    "The curve is extrapolated, and detectors flatten out. Dilute the extract and inject again.",
    threshold=Threshold("share", high=1.2),
)
OTHER_SOURCE = DoubtKind(
    "other-source",
    "review",
    "Areas and their calibration come from different sources",
    {
        "source": "These areas are from {ours}, and those of the calibration from {theirs}.",
        "ion": "These areas are for ion {ours}, and those of the calibration for {theirs}.",
    },
    "Programs and instruments give areas on different scales: counts × s is sixty times counts ×"
    " min. Take the standards' areas and the samples' from one source.",
    about="batch",
)
SAVED_CALIBRATION = DoubtKind(
    "saved-calibration",
    "info",
    "A saved calibration is used",
    {
        "same": "The calibration is taken from {file}.",
        "changed": "The calibration is taken from {file}. The method has changed since.",
        "run": "That was in the run {run} of the saved calibration.",
    },
    "Its curves are judged by today's rules, and keep the doubts that were left open on them.",
    about="batch",
)
OTHER_INTEGRATOR = DoubtKind(
    "other-integrator",
    "info",
    "A saved calibration was measured by an earlier integrator",
    "The calibration in {file} was made with an earlier integrator, that of methodc 0.1.0. Its"
    " baseline setting is kept for these runs.",
    "Areas of plain peaks agree within a few percent, but long tails end elsewhere. A check"
    " standard shows whether that matters. Run the calibration batch again to measure both alike.",
    about="batch",
)
SECOND_SOURCE_FAILED = DoubtKind(
    "second-source-failed",
    "review",
    "A saved calibration did not pass its second-source check",
    "Its second-source check, {run}, broke the rule {rule} when the calibration was made.",
    "One of the two stocks is off, and it may be the calibration's. Settle that, and calibrate"
    " again if need be.",
    about="target",
)
SAVED_CHANGED = DoubtKind(
    "saved-changed",
    "review",
    "Something that a saved curve depends on has changed",
    {
        "setting": "{setting} was {then} in the saved calibration, and is {now} now.",
        "window": "Its peak was at {rt_s:min} in the saved calibration, outside today's window.",
    },
    "The saved curve may not be the one that today's method would give. A new spiking solution is"
    " a sound reason for another amount. After any other change, or if the old value was a slip,"
    " run the calibration batch again with this method.",
    about="target",
)
CALIBRATION_NOT_USED = DoubtKind(
    "calibration-not-used",
    "review",
    "A calibration was supplied and is not used",
    {
        "own": "The saved calibration is used, and not this batch's own calibration runs.",
        "saved": "This batch's own calibration runs are used, and not the saved calibration.",
    },
    "Only one of the two can apply. Leave out --calibration to use today's standards, or make"
    " them of the type `check` to test the saved curve with them.",
    about="target",
)
