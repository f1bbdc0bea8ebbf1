"""`mixture`."""

from collections.abc import Iterator

from methodc.language.context import Context
from methodc.language.declarations import Declaration
from methodc.language.hooks import LanguageHooks
from methodc.language.kinds.compound import IDENTITY_KEYS
from methodc.language.kinds.index import in_time
from methodc.language.kinds.target import AGAINST, LIMIT_KEYS, shared_fields
from methodc.language.schema import Key, Kind
from methodc.language.values.basic import choice
from methodc.language.values.ions import IONS
from methodc.language.values.references import TARGETS
from methodc.language.values.windows import WINDOW
from methodc.plan.method import Level, Method
from methodc.techniques.mixtures.plan import Mixture

MIXTURE = Kind(
    "mixture",
    "All the peaks in a window, described and quantified as a whole.",
    is_target=True,
    children=("calibration", "uncertainty", "limits"),
    keys=(
        Key(
            "ions",
            IONS,
            "Added into one trace; `tic` for the total or a detector.",
            "ions = 326, 360",
            required=True,
        ),
        Key("window", WINDOW, "Where the mixture elutes.", "window = 30 .. 50 min", required=True),
        Key(
            "quantify",
            choice("total_area", "mean_area"),
            "Which area gives its result. Added peaks inflate the mean area less.",
            "quantify = mean_area",
            default="total_area",
        ),
        Key(
            "congeners",
            TARGETS,
            "Those whose own recoveries are averaged beside the mixture's. Without it, every"
            " native analyte in the window.",
            "congeners = pyrene, chrysene",
        ),
        AGAINST,
        *LIMIT_KEYS,
        *(key for key in IDENTITY_KEYS if key.name != "formula"),
    ),
)


def build(context: Context, block: Declaration, levels: list[Level]) -> list[Mixture]:
    values = context.values(block)
    shared = shared_fields(context, block, values, levels)
    return [
        Mixture(
            **shared,
            **values.pick("ions", "quantify", "congeners"),
            at=in_time(context, values, "window"),
        )
    ]


class MixtureLanguage(LanguageHooks):
    kinds = (MIXTURE,)
    builders = {MIXTURE.name: build}

    def flaws(self, part: object, method: Method) -> Iterator[str]:
        if isinstance(part, Mixture) and not set(part.congeners) <= method.target.keys():
            yield "it names an unknown congener"
