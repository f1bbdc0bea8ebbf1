"""Doubts about a response factor that a model estimates."""

from methodc.doubts.record import Doubt, DoubtKind, Threshold
from methodc.doubts.sentences import fill

_WHY_NONE = {
    "fraction": "no full-scan run of this batch gives the ion fraction of {names:or}; declare it,"
    " or read it from a library",
    "term": "the term `{term}` of `{model}` gives no factor (it is {value})",
    "term_missing": "the term `{term}` of `{model}` gives no factor ({missing})",
    "product": "the terms of `{model}` multiply to {product:g}",
}
NO_ESTIMATE = DoubtKind(
    "no-estimate",
    "withheld",
    "A model gives no response factor",
    {case: f"There is no response factor: {why}." for case, why in _WHY_NONE.items()},
    "The target has an area, but no concentration. Give the model what it lacks, or calibrate the"
    " target with a standard.",
    about="target",
)


def why_no_estimate(refusal: Doubt) -> str:
    """Words the cause of a `no-estimate` as a clause, for another message."""
    return fill(_WHY_NONE[str(refusal.facts["case"])], refusal.facts)


UNVERIFIED_INPUT = DoubtKind(
    "unverified-input",
    "info",
    "An estimate uses a value that nobody has checked",
    {
        "cross_sections": "The cross-section coefficients are unverified.",
        "property": "The {property} of {owner} is unverified.",
    },
    "Check the value against its source, and then take off its `unverified` mark.",
    about="target",
)
_FAR = {
    case: f"{{name}} is far from {{reference}}: {gap}"
    for case, gap in {
        "mass": "a factor of {mass_ratio:.3g} in m/z",
        "time": "{gap_min:.3g} min in retention",
        "both": "a factor of {mass_ratio:.3g} in m/z and {gap_min:.3g} min in retention",
        "mean": "a factor of {mass_ratio:.3g} in the mean m/z of its spectrum",
    }.items()
}
FAR_FROM_STANDARD = DoubtKind(
    "far-from-standard",
    "review",
    "A target is too unlike the compound that its estimate is relative to",
    {
        case: f"The model may not hold, since {far}; the nearest declared {{kind}} is {{nearest}}."
        for case, far in _FAR.items()
    },
    "The model knows nothing of losses in the inlet or of the tune's bias by mass, which cancel"
    " only between like compounds. The result may be off by more than its stated uncertainty. Use"
    " the nearest standard, or add a nearer one.",
    about="target",
)


def how_far(doubt: Doubt) -> str:
    """Words the cause of a `far-from-standard` as a clause, for another message."""
    return fill(_FAR[str(doubt.facts["case"])], doubt.facts)


_OUTSIDE = {
    "class": "{name} is {kind}, and the model was tested on {tested}",
    "ion": "m/z {ion} of {name} is not a strong molecular ion, and its spectrum is not shown to be"
    " like that of {other}",
    "spectra": "the ions of {name} and {other} lie so differently in their spectra that the choice"
    " of ion moves the estimate by a factor of {factor:.2g}",
}
_RANGE = "The scan range, m/z {low:.0f} to {high:.0f},"
OUTSIDE_MODEL = DoubtKind(
    "outside-model",
    "review",
    "The compound or the data are not of the kind that the model was tested on",
    {
        "sim": "These are SIM data, and the model was tested on full scans only.",
        "top": f"{_RANGE} cuts off the top of the spectrum of {{name}}.",
        "bottom": f"{_RANGE} probably cuts off light fragments of {{name}}.",
        **{case: f"The model may not hold, since {why}." for case, why in _OUTSIDE.items()},
    },
    "The estimate may be off by more than its stated uncertainty. Acquire full scans that cover"
    " the whole spectrum, and quantify on the molecular ion, or use a model of the whole"
    " spectrum. For other classes of compound, calibrate some and run `methodc derive response`.",
    about="target",
)


def why_outside(doubt: Doubt) -> str:
    """Words the cause of an `outside-model` about a compound as a clause, for another message."""
    return fill(_OUTSIDE[str(doubt.facts["case"])], doubt.facts)


FRACTION_DISTURBED = DoubtKind(
    "fraction-disturbed",
    "review",
    "Another compound may spoil a measured ion fraction",
    {
        "coeluting": "Something coelutes with {name}, so its ion fraction is less sure.",
        "shared": "{name} elutes with {others}, whose ions are counted in its spectrum, so its ion"
        " fraction is too low.",
        "odd": "The ion fraction of {name} is {here:%} here and {usual:%} in the batch, so"
        " something may coelute with it.",
    },
    "The estimate is in proportion to the fraction. Look at the peak's spectrum, and declare the"
    " fraction from a clean run or a library.",
    threshold=Threshold("share", high=0.1),
)
_UNMEASURABLE = {
    "no_scans": "the run has no full scans there, and SIM data hold no spectrum",
    "saturated": "the peak is saturated",
    "weak": "the peak is too weak to show its minor ions",
    "foreign": "most of the ion current there is another compound's",
    "few_scans": "too few scans show its ion",
}
FRACTION_UNMEASURED = DoubtKind(
    "fraction-unmeasured",
    "info",
    "An ion fraction could not be measured in this run",
    {
        **{c: f"Its ion fraction cannot be measured: {why}." for c, why in _UNMEASURABLE.items()},
        "borrowed": "The ion fraction of {name} is from the batch's other runs.",
    },
    "The median of the batch's other runs is used, and of its standard solutions if they have it."
    " If no run gives it, declare the fraction or read it from a library.",
)
