"""Doubts about what an injection is, and how it was prepared."""

from methodc.doubts.record import DoubtKind, Threshold

PREPARATION_MISSING = DoubtKind(
    "preparation-missing",
    "review",
    "A sample lacks preparation that its neighbours have",
    "It has no {columns:or}, unlike {others}.",
    "Its results leave out that step, and can be a thousand times off in the same unit. Fill in"
    " the cell, or add the sample to the sequence. For an undiluted sample, write 1.",
    about="injection",
)
WET_WEIGHT = DoubtKind(
    "wet-weight",
    "review",
    "A sample is by wet weight among dry weights",
    "No moisture is given, so this is not by dry weight, unlike {others}.",
    "Its results and limits look like the others' and are too low beside them. Give its moisture,"
    " or 0 if it was dried before weighing.",
    about="injection",
)
PREPARATION_ODD = DoubtKind(
    "preparation-odd",
    "review",
    "A weight, volume or factor looks like a slip",
    {
        "unlike": "Its {column} is {value}, where the other samples have about {usual}.",
        "absurd": "Its {column} is {bound}. Is the column's unit right?",
        "kind": "Its sample_amount is {value}, where others of its prep_batch have {usual}.",
        "fraction": "Its moisture is {value:%}, where others have about {usual:%}.",
        "dilution": "A dilution of {value} lowers its results; tenfold is written 10.",
        "moisture": "Every moisture is under 1 %. If they are fractions, write 18 for 0.18.",
    },
    "Its results are scaled by it. Check the number and its unit against the bench sheet.",
    about="injection",
)
MOISTURES_DIFFER = DoubtKind(
    "moistures-differ",
    "review",
    "Two portions of one sample have different moistures",
    "{samples} are portions of one sample, and have moistures of {moistures:%}.",
    "One of the two is probably a slip, and its results are scaled by it. A spike or duplicate"
    " with an empty cell takes its parent's moisture.",
    about="batch",
)
PREPARATION_INCOMPLETE = DoubtKind(
    "preparation-incomplete",
    "withheld",
    "The preparation does not lead to a result",
    {
        "volume": "The levels are in {unit}, so a sample_amount needs an extract_volume too.",
        "mass": "A dry weight needs a sample_amount that is a mass.",
        "not_per_volume": "The levels are in {unit}, not per volume, so an extract_volume does"
        " not apply.",
    },
    "There is a concentration as injected, and none in the sample. Complete the sample's row of"
    " the sequence.",
    about="injection",
)
UNIT_NOT_REACHED = DoubtKind(
    "unit-not-reached",
    "review",
    "Results are not in the method's reporting unit",
    "The method reports in {wanted:or}, and the preparation of these samples gives {unit}.",
    "Their weights or volumes are probably missing. Give them in a sequence, or add this unit to"
    " the method's `reporting`.",
    about="batch",
)
INPUT_MISSING = DoubtKind(
    "input-missing",
    "review",
    "A sample has the method's default where its neighbours have a value",
    "It has no {column}, unlike {others}, so the method's default of {default} is used.",
    "Totals and rules that read this column rest on the default. Fill in the cell.",
    about="injection",
)
SPIKED_NOT_APPLIED = DoubtKind(
    "spiked-not-applied",
    "review",
    "A spiked mass cannot be applied",
    {
        "volume": "It states a spiked mass of {targets}, but no extract_volume to hold it.",
        "solution": "It states a spiked mass of {targets}, but it is a {role} and no extract.",
    },
    "The standard is taken at its `amount`. Give the extract's volume, or empty the cell.",
    about="injection",
)
INFERRED = DoubtKind(
    "inferred",
    "info",
    "Something about an injection was worked out",
    {
        "second_source": "By its name, it is taken for the second-source check (type ICV).",
        "solvent_blank": "It has no preparation, so it is taken for an instrument blank.",
        "moisture": "Its moisture of {moisture:%} is that of its parent, {parent}.",
        "amount": "It has no extract_volume, so what is spiked is taken at its `amount`.",
    },
    "If that is wrong, state it in the sequence.",
    about="injection",
)
QC_NOT_JUDGED = DoubtKind(
    "qc-not-judged",
    "review",
    "A QC sample cannot be judged",
    {
        "level": "It is a {type} with no level of the method, so nothing says what it should read.",
        "parent": "It is a {type} with no parent, so there is nothing to compare it with.",
        "named": "It names no parent, so it is taken for a control sample, but by its name it is a"
        " spike of {parent}.",
        "empty_level": "Its level {level} holds none of the method's analytes.",
        "control": "It is a laboratory control sample, but its parent {parent} is no blank.",
        "spiked_twin": "It has a level, so it duplicates a spike, but its parent {parent} is none.",
        "other_level": "It duplicates the spike {parent}, but not at that spike's level.",
        "unused_level": "It has the level {level}, but as a {type} it is not held to one.",
        "unused_parent": "It names the parent {parent}, but a {type} is not compared with one.",
    },
    "It would count as the batch's QC without having been tested. Give it its `type`, `level`"
    " and `parent` in the sequence.",
    about="injection",
)
CHECK_OFF = DoubtKind(
    "check-off",
    "review",
    "A whole check standard reads far from its level",
    "Its targets read a median of {share:%} of the level {level}; {allowed} is expected.",
    "It may be another level than the sequence says. If it is not, the calibration no longer"
    " holds: calibrate again, and inject the samples again.",
    about="injection",
    threshold=Threshold("share", high=1.5, low=0.65),
)
CHECK_UNJUDGED = DoubtKind(
    "check-unjudged",
    "review",
    "A target reads far off in a check standard, and no rule judges that",
    "It reads {share:%} of its true value in this check; {allowed} is expected.",
    "What is read from this target's curve may be as far off. Look at the peak, and calibrate"
    " again if it is sound. A rule on `recovery` takes the place of this doubt.",
    threshold=Threshold("share", high=1.5, low=0.65),
)
RECOVERY_ODD = DoubtKind(
    "recovery-odd",
    "review",
    "What was added to a sample is recovered far too high or too low",
    {
        "surrogates": "Its surrogates read a median of {share:%}; {allowed} is expected.",
        "level": "Its targets read a median of {share:%} of level {level}; {allowed} is expected.",
    },
    "A wrong dilution, extract volume or level does this, and so does a failed extraction. The"
    " sample's other results are then off as well. Check its row of the sequence against the bench"
    " sheet.",
    about="injection",
    threshold=Threshold("share", high=2, low=0.25),
)
PREP_BATCH_ALONE = DoubtKind(
    "prep-batch-alone",
    "review",
    "Samples and their QC are in different preparation batches",
    {
        "samples": "The prep_batch `{name}` of {samples} has no method blank or control sample."
        " Those here are in {others}.",
        "controls": "No sample has the prep_batch `{name}` of {controls}.",
    },
    "If the name is a slip, samples escape the flags of their own blank and spikes."
    " Correct it. If their QC was injected in another batch, review it there.",
    about="batch",
)
ORDER_UNSURE = DoubtKind(
    "order-unsure",
    "review",
    "The order of injection is not sure",
    "There is no injection time for {untimed}, so the rows' order is used, but the other times"
    " put {early} before {late}.",
    "The order decides which check and calibration govern a sample. Give every injection its"
    " time in `acquired`, or put the rows in the order of injection.",
    about="batch",
)
