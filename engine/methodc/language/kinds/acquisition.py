"""`acquisition` and its SIM `segment`s."""

from typing import Any

from methodc.language.context import Context
from methodc.language.schema import Key, Kind
from methodc.language.values.basic import choice, number
from methodc.language.values.ions import IONS
from methodc.language.values.quantities import MASS_TOLERANCE, TIME, TIME_RANGE
from methodc.language.values.voltages import RAMP
from methodc.plan.acquisition import Acquisition, SimSegment

_TIMING = (
    Key("dwell", TIME, "For `check`: the time spent on each ion in a cycle.", "dwell = 0.05 s"),
    Key("peak_width", TIME, "For `check`: the narrowest peak, at its base.", "peak_width = 6 s"),
)

ACQUISITION = Kind(
    "acquisition",
    "How the instrument acquires its data.",
    named=False,
    children=("segment",),
    keys=(
        Key(
            "mode",
            choice("scan", "sim", "mrm"),
            "Which data to use when a run holds more than one kind.",
            "mode = sim",
            default="scan",
        ),
        Key(
            "tolerance",
            MASS_TOLERANCE,
            "The half width of the window around an m/z that is written with decimals.",
            "tolerance = 10 ppm",
            default="0.3 Da",
        ),
        Key("resolution", number(100), "Resolving power, at 10 % valley.", "resolution = 10000"),
        Key(
            "voltage",
            RAMP,
            "For a response model: the ion offset voltage, straight between these masses.",
            "voltage = 50 -> 4.5 V, 500 -> 5.8 V",
        ),
        *_TIMING,
    ),
)

SEGMENT = Kind(
    "segment",
    "One time segment of a SIM or MRM program. Analysis always uses what a run really holds.",
    top_level=False,
    keys=(
        Key("window", TIME_RANGE, "When it is acquired.", "window = 8 .. 14.5 min", required=True),
        Key("ions", IONS, "What it monitors.", "ions = 128, 129, 136", required=True),
        *_TIMING,
    ),
)


def build(context: Context) -> Acquisition:
    """Builds the acquisition and its segments. With no such block, the mode is scan."""
    block = context.names.single.get("acquisition")
    if block is None:
        return Acquisition(mode="scan")
    segments = []
    for child in block.children:
        values = context.values(child)
        if values.whole:
            start, end = values.get("window")
            fields = values.pick("ions") | _timing(values.values)
            segments.append(SimSegment(name=child.name, start_s=start, end_s=end, **fields))
    segments.sort(key=lambda segment: (segment.start_s, segment.name))
    values = context.values(block)
    fields = values.pick("mode", "tolerance", "resolution", "voltage") | _timing(values.values)
    return Acquisition(**{"mode": "scan"} | fields, segments=tuple(segments))


def _timing(values: dict[str, Any]) -> dict[str, Any]:
    return {f"{key.name}_s": values.get(key.name) for key in _TIMING}
