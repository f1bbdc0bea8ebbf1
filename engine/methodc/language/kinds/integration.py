"""`integration` and `confirmation`: for the whole method, or nested in a group or target."""

from methodc.language.kinds.limits import or_limit
from methodc.language.schema import Key, Kind
from methodc.language.values.basic import YES_OR_NO, choice, number, or_word
from methodc.language.values.quantities import percentage

INTEGRATION = Kind(
    "integration",
    "How peaks are found and integrated.",
    named=False,
    keys=(
        Key(
            "min_signal_to_noise",
            number(),
            "A smaller peak is not detected.",
            "min_signal_to_noise = 10",
            default="3",
        ),
        Key(
            "min_area",
            number(),
            "A smaller peak, in counts × s, is not detected.",
            "min_area = 500",
            default="0",
        ),
        Key(
            "smoothing",
            or_word(number(1, 101, whole=True), auto="auto"),
            "Scans to smooth over when finding peaks. Areas always come from the raw points.",
            "smoothing = 5",
            default="auto",
        ),
        Key(
            "baseline",
            choice("auto", "level", "drop", "valley"),
            "`level` is level with the peak's lower end. `auto` is too, but follows a background"
            " that plainly slopes. `drop` is one line under fused peaks, with perpendiculars"
            " between them. `valley` joins each peak's own two ends.",
            "baseline = valley",
            default="auto",
        ),
        Key(
            "choose",
            choice("best", "nearest", "largest", "all"),
            "Which peak in the window is the target. `best` weighs ions, time and size. `all`"
            " adds up every peak that no other target claims, for congeners reported together.",
            "choose = largest",
            default="best",
        ),
        Key(
            "follow_drift",
            YES_OR_NO,
            "Whether the window moves with the target's internal standard.",
            "follow_drift = no",
            default="yes",
        ),
    ),
)

CONFIRMATION = Kind(
    "confirmation",
    "When confirming ions identify a peak. A ratio agrees if it is within either tolerance.",
    named=False,
    keys=(
        Key(
            "ratio_tolerance",
            or_limit(percentage(1000)),
            "Relative to the declared ratio: 20 % of a declared 50 allows 40 to 60.",
            "ratio_tolerance = 20 %",
            default="30 %",
        ),
        Key(
            "ratio_margin",
            or_limit(percentage(1000)),
            "In points of the quantitation ion: 20 % on a declared 50 allows 30 to 70.",
            "ratio_margin = 0 %",
            default="5 %",
            widens="ratio_tolerance",
        ),
        Key(
            "min_ions",
            or_word(number(whole=True), all="all", most="most"),
            "How many confirming ions must agree. `most` is at least half of those judged.",
            "min_ions = all",
            default="most",
        ),
        Key(
            "unconfirmed",
            choice("withhold", "report"),
            "Whether a peak that is not confirmed still gets a concentration.",
            "unconfirmed = report",
            default="withhold",
        ),
    ),
)
