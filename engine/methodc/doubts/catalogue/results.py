"""Doubts about one result or total, and about an analyst's decisions."""

from methodc.doubts.record import DoubtKind

UNCONFIRMED = DoubtKind(
    "unconfirmed",
    "review",
    "A peak is there, but is not confirmed",
    {
        "amount": "A peak that would be {amount} {unit} is not confirmed.",
        "area": "There is a peak, but it is not confirmed.",
    },
    "It may be the target with something under it, or another compound. It is neither a result"
    " nor a non-detect, and in a blank it sets no B. Look at its ions, and `accept` or `reject`"
    " it in the edits table.",
)
NOT_IDENTIFIED = DoubtKind(
    "not-identified",
    "info",
    "A peak breaks a rule of identification",
    "By the rule {rule}: {figures}.",
    "The method does not count such a peak as the target, so it is `unconfirmed`.",
)
BLANK_WITHOUT_STANDARD = DoubtKind(
    "blank-without-standard",
    "review",
    "A method blank lacks its internal standard",
    "The standard {state} in this blank, so its non-detects prove nothing.",
    "The injection may have failed. Inject it again. If it is meant to hold no standard, give it"
    " the type `solvent blank` or `double blank`.",
)
OFF_THE_CURVE = DoubtKind(
    "off-the-curve",
    "withheld",
    "A response is beyond its curve",
    "The response is above the top of the curve. Dilute and run it again.",
    "A quadratic curve levels off, and no concentration gives so large a response.",
)
BELOW_ZERO = DoubtKind(
    "below-zero",
    "info",
    "A peak reads as less than nothing",
    "There is a peak, but the curve reads it as less than nothing.",
    "Its response is under the curve's intercept, so it is a non-detect. The negative value is in"
    " measures.csv.",
)
RESPONSE_SOURCE = DoubtKind(
    "response-source",
    "info",
    "A result does not rest on its own calibration",
    {
        "borrowed": "Quantified with the response of {lender}.",
        "estimated": "Estimated by the model {model}.",
        "scaled": "Scaled by the model {model}.",
        "declared": "The response factors are the method's, and not this batch's.",
        "added": "A recovery standard: this is the amount added, and no measurement.",
    },
    "The method asks for this. The column `basis` says so too.",
)
NO_RECOVERY = DoubtKind(
    "no-recovery",
    "review",
    "A spike or duplicate cannot be compared with its parent",
    {
        "spike": "There is no recovery, since its parent has no result in a like unit.",
        "duplicate": "It cannot be compared with its parent, whose result is in an unlike unit.",
        "step": "There is no recovery from {source}, since the two have no results in a like unit.",
    },
    "Give both the same kind of preparation in the sequence, and settle any doubt on the parent's"
    " peak.",
)
CONGENERS_LOST = DoubtKind(
    "congeners-lost",
    "info",
    "Congeners were lost in a clean-up",
    "Not detected, and so 0 % in the congeners' recovery: {congeners}.",
    "Leaving them out would hide the worst loss.",
)
REPLICATES_INCOMPLETE = DoubtKind(
    "replicates-incomplete",
    "info",
    "Replicates do not give all their figures",
    {
        "results": "Not every replicate has a result in a like unit.",
        "blank": "There is no MDL, since a blank has neither a non-detect nor a result in a like"
        " unit.",
        "no_blanks": "The batch has no method blanks.",
    },
    "Leaving out a replicate or a blank would make the limits look lower than they are.",
)
NO_TOTAL = DoubtKind(
    "no-total",
    "withheld",
    "A total cannot be worked out",
    {
        "lost": "There is no total: {members} could not be measured.",
        "blind": "There is no total: there is no calibration for {members}.",
        "unconfirmed": "There is no total: the unconfirmed peak of {member} has no result.",
        "limit": "There is no total: {member} has no limit to stand in for it.",
        "value": "There is no total: for {member}, {cause}.",
        "unit": "There is no total: its terms are {found}, not {wanted}; check the sample's amount"
        " and volume, and the total's unit.",
    },
    "A sum with a member left out would look right and be too low. Mend the member, or give the"
    " column that the total needs.",
)
TOTAL_TERMS = DoubtKind(
    "total-terms",
    "info",
    "What went into a total",
    {
        "non_detects": "{count:#non-detect} of {members} taken as {taken}.",
        "included": "Not confirmed, and included: {names}.",
        "left_out": "Not confirmed, and counted as not detected: {names}.",
        "default": "Its {column} is {default}, the method's default.",
        "unverified": "It uses an unverified value for {names}.",
    },
    "The total's block in the method says how non-detects and unconfirmed peaks are counted.",
)
EDITED = DoubtKind(
    "edited",
    "info",
    "An analyst overruled the software",
    {
        "bounds": "Bounds set by {who}: {why}.",
        "accept": "Accepted by {who}: {why}.",
        "reject": "Rejected by {who}: {why}.",
        "qualify": "Qualified {qualifier} by {who}: {why}.",
        "count": "{count:#recorded edit} applied.",
    },
    "edits_applied.csv has the values before and after each edit.",
)
REVIEW_IDLE = DoubtKind(
    "review-idle",
    "info",
    "A `reviewed` line does not do all that it could",
    {
        "lapsed": "The review by {who} ({file}, {place}) has lapsed, since the numbers changed.",
        "nothing": "The review by {who} ({file}, {place}) matches no doubt. Copy the doubt's"
        " sample, analyte and stamp from doubts.csv.",
        "no_rule": "The review by {who} ({file}, {place}) matches no broken rule.",
        "unstamped": "The review by {who} ({file}, {place}) has no stamp, so only this output"
        " folder knows which numbers it was for. Add the stamp {stamps:or}.",
    },
    "A review holds for the numbers that were seen. Look again, and write the doubt's `stamp`"
    " from doubts.csv, or the rule's from qc.csv, on a new line.",
    about="batch",
)
NO_NUMBER = DoubtKind(
    "no-number",
    "withheld",
    "A result could not be worked out",
    "No result could be worked out.",
    "The result's note has the cause.",
)
