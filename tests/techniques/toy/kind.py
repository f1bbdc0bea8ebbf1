from methodc.language.hooks import LanguageHooks
from methodc.language.kinds.index import in_time
from methodc.language.kinds.target import shared_fields
from methodc.language.schema import Key, Kind
from methodc.language.values.basic import number
from methodc.language.values.ions import IONS
from methodc.language.values.windows import WINDOW
from tests.techniques.toy.plan import Slice

SLICE = Kind(
    "slice",
    "All the signal between two times.",
    is_target=True,
    children=("calibration",),
    keys=(
        Key("ions", IONS, "The first is added up.", "ions = 57", required=True),
        Key("window", WINDOW, "Where.", "window = 2 .. 3 min", required=True),
        Key("scale", number(), "What its results are multiplied by.", "scale = 2", default="1"),
    ),
)


def build(context, block, levels):
    values = context.values(block)
    shared = shared_fields(context, block, values, levels)
    return [Slice(**shared, **values.pick("ions", "scale"), at=in_time(context, values, "window"))]


class SliceLanguage(LanguageHooks):
    kinds = (SLICE,)
    builders = {SLICE.name: build}
