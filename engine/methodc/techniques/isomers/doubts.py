"""Doubts about sharing one peak among coeluting isomers."""

from methodc.doubts.record import DoubtKind

INSEPARABLE = DoubtKind(
    "inseparable",
    "info",
    "Why isomers cannot be told apart",
    {
        "dead": "The response of {members} does not rise with the concentration.",
        "same": "Their product ions are in proportions that do not tell them apart.",
        "alike": "Their ion ratios are so alike that an error in an area grows {gain:.3g} times,"
        " and max_amplification is {most:g}.",
        "curve": "{member} has no curve.",
        "no_runs": "No calibration run has known members and an area for every product ion.",
        "unfixed": "The calibration runs do not fix each member's response: they need more"
        " levels, of single members or of mixtures in different proportions.",
        "absent": "No usable calibration run holds {members}.",
        "uncalibrated": "No calibration run holds them.",
        "ions": "Not every product ion has an area.",
        "unconfirmed": "Their peak is not confirmed.",
        "scatter": "The scatter is too large to say which of them this peak is.",
        "misfit": "The members leave {share:.2g%} of the ions unexplained, so something else is"
        " in the peak.",
        "negative": "No mixture of them has these ion ratios ({member} would be far below zero),"
        " so something else is in the peak, or the response has changed.",
    },
    "Choose product ions whose ratios differ more, calibrate with each member alone, or report"
    " the sum.",
)
SUM_ONLY = DoubtKind(
    "sum-only",
    "info",
    "Isomers are given only as their sum",
    {
        "group": "Its members cannot be told apart.",
        "member": "Not told apart; see the sum, {group}.",
        "assumed": "The sum assumes that the members respond as the standards do.",
        "range": "As injected, the sum is from {low:.3g} to {high:.3g} {unit}, by which member it"
        " is.",
    },
    "The members have the status `error`, so that no total takes one for zero. The group's row"
    " has the sum.",
)
UNMIXED = DoubtKind(
    "unmixed",
    "info",
    "How a peak was shared among isomers",
    {
        "zero": "Its share of the peak, {share:.2g} {unit}, cannot be told from zero.",
        "partners": "Worked out with the estimate for {partners} as it is, not as zero.",
        "scatter": "The members leave {share:.2g%} of the ions unexplained, which is more than"
        " scatter would.",
    },
    "The unconstrained estimates and the lack of fit are in measures.csv.",
)
