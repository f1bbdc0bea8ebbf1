"""`reporting` and `uncertainty`."""

from methodc.language.context import Context
from methodc.language.schema import Key, Kind
from methodc.language.values.quantities import CONTENT_UNITS, percentage
from methodc.plan.method import Reporting

REPORTING = Kind(
    "reporting",
    "How results are stated.",
    named=False,
    keys=(
        Key(
            "unit",
            CONTENT_UNITS,
            "The unit of `result`. Each sample gets the first that its preparation converts to,"
            " and otherwise keeps its own.",
            "unit = ug/kg, ug/L",
        ),
    ),
)

UNCERTAINTY = Kind(
    "uncertainty",
    "Relative standard uncertainties that a batch cannot show by itself.",
    named=False,
    keys=(
        Key(
            "repeatability",
            percentage(),
            "Of one injection. It replaces the scatter about the curve, and a single-point"
            " calibration has no uncertainty without it.",
            "repeatability = 4 %",
        ),
    ),
    other_keys=Key(
        "NAME", percentage(1000), "A further part of the budget.", "stock_solution = 2 %"
    ),
)


def build(context: Context) -> Reporting:
    block = context.names.single.get("reporting")
    return Reporting(units=context.values(block).get("unit", ())) if block else Reporting()
