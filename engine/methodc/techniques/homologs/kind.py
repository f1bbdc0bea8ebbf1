"""`homolog` and `matching`."""

from collections import Counter
from collections.abc import Iterator

from methodc.language.context import Context, Values
from methodc.language.declarations import Declaration
from methodc.language.diagnostics import Mistake
from methodc.language.hooks import LanguageHooks
from methodc.language.kinds.compound import IDENTITY_KEYS
from methodc.language.kinds.index import in_time
from methodc.language.kinds.target import AGAINST, LIMIT_KEYS, RESPONSE, shared_fields
from methodc.language.schema import Key, Kind, ValueType
from methodc.language.values.basic import choice, number, only
from methodc.language.values.ions import IONS, mass_of
from methodc.language.values.quantities import percentage
from methodc.language.values.windows import WINDOW
from methodc.plan.acquisition import Ion, Mass
from methodc.plan.method import Level, Method
from methodc.techniques.homologs.plan import Homolog, Matching

HOMOLOG = Kind(
    "homolog",
    "All the isomers in a window that match one of its fragmentation patterns.",
    is_target=True,
    children=("matching", "calibration", "uncertainty", "limits"),
    keys=(
        Key(
            "window",
            WINDOW,
            "A peak belongs if its apex is inside.",
            "window = 19 .. 20.5 min",
            required=True,
        ),
        Key(
            "pattern",
            IONS,
            "The molecular ion and confirming ions of some of its isomers, with their abundances.",
            "pattern B = 142(100), 141(80), 115(30)",
            required=True,
            named=True,
        ),
        Key(
            "molecular_ion",
            ValueType("an m/z", lambda entry, _: mass_of(only(entry))),
            "The ion whose area is summed. Without it, the one that most patterns begin with.",
            "molecular_ion = 141",
        ),
        RESPONSE,
        AGAINST,
        *LIMIT_KEYS,
        *IDENTITY_KEYS,
    ),
)

MATCHING = Kind(
    "matching",
    "When a peak in a homolog's window is one of its isomers.",
    named=False,
    keys=(
        Key(
            "mode",
            choice("adaptive", "literal"),
            "`adaptive` allows for noise, overlapping isomers and matrix signal. `literal` is the"
            " paper's criteria as printed.",
            "mode = literal",
            default="adaptive",
        ),
        Key(
            "ratio_tolerance",
            percentage(),
            "How far a confirming ion's ratio may be from the pattern's, relative to it.",
            "ratio_tolerance = 25 %",
            default="20 %",
        ),
        Key(
            "consecutive_scans",
            number(1, 1000, whole=True),
            "How many scans in a row must match.",
            "consecutive_scans = 3",
            default="4",
        ),
        Key(
            "max_scan_error",
            number(),
            "The largest ΔE of a scan.",
            "max_scan_error = 5",
            default="7",
        ),
        Key(
            "min_q_value",
            number(0, 100),
            "The least Q-value of a peak.",
            "min_q_value = 95",
            default="80",
        ),
        Key(
            "min_signal_to_noise",
            number(),
            "A smaller peak of the molecular ion is no candidate.",
            "min_signal_to_noise = 5",
            default="3",
        ),
    ),
)


def build(context: Context, block: Declaration, levels: list[Level]) -> list[Homolog]:
    """Builds a homolog from its block, with the molecular ion first in each pattern."""
    values = context.values(block)
    matching = context.settings(block, MATCHING)
    written: dict[str, tuple[Ion, ...]] = values.named("pattern")
    firsts = Counter(ions[0].mz for ions in written.values())
    molecular = values.get("molecular_ion") or max(
        firsts, key=lambda mass: (firsts[mass], mass.value if mass else 0), default=None
    )
    patterns = {}
    for name, ions in written.items():
        with context.diagnostics.collecting():
            patterns[name] = _pattern(values, name, ions, molecular)
    values.whole &= len(patterns) == len(written)
    shared = shared_fields(context, block, values, levels)
    target = Homolog(
        **shared,
        ions=(Ion(mz=molecular),),
        at=in_time(context, values, "window"),
        patterns=patterns,
        matching=Matching(**matching.values),
    )
    return [target]


def _pattern(
    values: Values, name: str, ions: tuple[Ion, ...], molecular: Mass | None
) -> tuple[Ion, ...]:
    """Checks a pattern, and gives it with the molecular ion first."""
    span = values.span(f"pattern {name}")
    if len(ions) < 2 or any(not ion.mz or ion.precursor or not ion.abundance for ion in ions):
        message = "a pattern is two or more masses, each with its abundance"
        raise Mistake("bad-pattern", message, span, "write one such as 142(100), 141(80), 115(30)")
    if molecular not in [ion.mz for ion in ions]:
        message = f"pattern {name} lacks the molecular ion, {molecular}"
        raise Mistake("no-molecular-ion", message, span, f"add {molecular}(100), or correct a mass")
    return tuple(sorted(ions, key=lambda ion: ion.mz != molecular))


class HomologLanguage(LanguageHooks):
    kinds = (HOMOLOG, MATCHING)
    builders = {HOMOLOG.name: build}

    def flaws(self, part: object, method: Method) -> Iterator[str]:
        patterns = part.patterns.values() if isinstance(part, Homolog) else ()
        if not all(ions and all(ion.mz and ion.abundance for ion in ions) for ions in patterns):
            yield "a pattern lacks masses or abundances"
