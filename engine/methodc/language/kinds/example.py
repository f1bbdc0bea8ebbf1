"""`example` and `injection`. They are built after the method, in language/examples/."""

from typing import get_args

from methodc.language.schema import Key, Kind
from methodc.language.values import expected
from methodc.language.values.basic import TEXT, choice, number
from methodc.language.values.chemistry import NUMBER_OR_TEXT
from methodc.language.values.quantities import TIME, percentage
from methodc.language.values.references import reference
from methodc.results.measurement import Status
from methodc.results.samples import SAMPLE_TYPES

_OUTCOME = Key(
    "outcome",
    expected.OUTCOMES,
    "Expects a rule's worst outcome, or that for some targets: `fail(pyrene)`.",
    "outcome check_standard = pass",
    named=True,
)

EXAMPLE = Kind(
    "example",
    "A test of the method, which `methodc test` runs: see [examples](examples.md).",
    keys=(Key("source", TEXT, "Where its numbers come from.", 'source = "Table 4"'), _OUTCOME),
    other_keys=Key(
        "MEASURE",
        expected.FIGURE,
        "Expects a measure of a target's calibration.",
        "rsd pyrene = 4.2 %",
        named=True,
    ),
    children=("injection",),
)

COLUMNS = (
    Key("type", choice(*SAMPLE_TYPES), "As in a sequence.", "type = check", default="sample"),
    Key("level", reference("level"), "As in a sequence.", "level = L1"),
    Key("dilution", number(least=1e-9), "10 for tenfold.", "dilution = 10"),
    Key("extract_volume", expected.VOLUME, "As in a sequence.", "extract_volume = 1 mL"),
    Key("sample_amount", expected.MASS_OR_VOLUME, "As in a sequence.", "sample_amount = 10 g"),
    Key("moisture", percentage(99.999), "Of the wet weight.", "moisture = 20 %"),
    Key("parent", expected.LOCAL_NAME, "Another injection of the example.", "parent = soil"),
    Key("prep_batch", expected.LOCAL_NAME, "As in a sequence.", 'prep_batch = "A"'),
    Key("acquired", expected.MOMENT, "When it was injected.", 'acquired = "2025-03-14 09:30"'),
)

PEAK_KEYS = (
    Key(
        "area",
        expected.AREAS,
        "Gives the area of a target, of each in a group, or of `all`.",
        "area pyrene = 79450",
        named=True,
    ),
    Key("rt", TIME, "Gives a peak's retention time.", "rt pyrene = 12.02 min", named=True),
    Key(
        "signal_to_noise",
        number(),
        "Gives a peak's signal to noise.",
        "signal_to_noise pyrene = 12",
        named=True,
    ),
    Key(
        "fraction",
        percentage(),
        "Gives a peak's ion fraction, where the method has `fraction = measured`.",
        "fraction pyrene = 23.7 %",
        named=True,
    ),
)

INJECTION = Kind(
    "injection",
    "One row of an example's sequence, with its areas and what is expected of them.",
    keys=(
        *COLUMNS,
        Key("input", NUMBER_OR_TEXT, "Gives an `input`.", "input toc = 4.1 %", named=True),
        *PEAK_KEYS,
        Key(
            "result",
            expected.FIGURE,
            "Expects the result of a target or total, in the original sample.",
            "result pyrene = 66 ug/mL ± 1 %",
            named=True,
        ),
        Key(
            "concentration",
            expected.FIGURE,
            "Expects a concentration in the injected solution.",
            "concentration pyrene = 33.0 ug/mL",
            named=True,
        ),
        Key(
            "status",
            choice(*get_args(Status)),
            "Expects a status.",
            "status pyrene = not_detected",
            named=True,
        ),
        Key(
            "flag",
            expected.FLAGS,
            "Expects these qualifiers, and no others.",
            'flag pyrene = "E"',
            named=True,
        ),
        _OUTCOME,
    ),
    other_keys=Key(
        "MEASURE",
        expected.FIGURE,
        "Expects a measure of a target or total.",
        "recovery pyrene = 85 %",
        named=True,
    ),
    top_level=False,
)
