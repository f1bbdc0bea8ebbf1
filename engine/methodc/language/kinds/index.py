"""`index`."""

from itertools import pairwise

from methodc import units
from methodc.language.context import Context, Values
from methodc.language.declarations import Declaration
from methodc.language.diagnostics import AlreadyReported, Mistake
from methodc.language.schema import Key, Kind
from methodc.language.source import SourceSpan
from methodc.language.syntax import Name
from methodc.language.values.basic import choice, number
from methodc.language.values.quantities import TIME
from methodc.language.values.references import is_dropped
from methodc.plan.index import Anchor, Index
from methodc.plan.targets import IndexWindow, Retention

INDEX = Kind(
    "index",
    "A retention-index scale. Its name is a unit for windows, and its anchors are located in each"
    " run.",
    keys=(
        Key(
            "scale",
            choice("linear", "logarithmic"),
            "Linear in time, for a temperature program; or Kovats's, for an isothermal run.",
            "scale = logarithmic",
            default="linear",
        ),
        Key("dead_time", TIME, "For a logarithmic scale.", "dead_time = 1.2 min", default="0 s"),
    ),
    other_keys=Key("NAME", number(), "An analyte or standard, and its index.", "chrysene = 400"),
)
# One carbon or ring is 100 units. No column covers that in under 2 s, or takes over 2 h.
_SECONDS_PER_UNIT = (0.02, 72)
_UNEVEN = 8  # between neighbouring intervals; a zero too many or too few gives 10


def build(context: Context, block: Declaration) -> Index:
    values = context.values(block)
    if units.find_unit(block.name):
        message = f"`{block.name}` is already a unit"
        raise Mistake("reserved-name", message, block.span, "choose another name")
    keys = [e.key for path, e in values.entries.items() if path not in INDEX.key]
    keys = [key for key in keys if not is_dropped(key, context.names)]
    anchors: list[tuple[Anchor, SourceSpan]] = []
    for key in keys:
        with context.diagnostics.collecting():
            anchors.append((_anchor(context, values, key), values.entries[key.text].span))
    values.insist_whole()
    if len(anchors) < len(keys):
        raise AlreadyReported
    if len(anchors) < 2:
        message = f"{block.title} needs at least two anchors"
        raise Mistake("absurd-index", message, block.span, "add a line such as chrysene = 400")
    anchors.sort(key=lambda pair: (pair[0].value, pair[0].declared_s))
    _check_order(anchors)
    scale, dead_time = values.get("scale", "linear"), values.get("dead_time", 0)
    if dead_time >= anchors[0][0].declared_s:
        span = values.span("dead_time") if dead_time else anchors[0][1]
        message = f"`{anchors[0][0].target}` would elute within the dead time"
        raise Mistake("absurd-index", message, span, "correct one of the two times")
    if scale == "linear":
        _check_spacing(anchors)
        if dead_time:
            message = "`dead_time` has no effect on a linear scale"
            context.diagnostics.warn("no-effect", message, values.span("dead_time"), "remove it")
    return Index(
        name=block.name,
        label=block.label or block.name,
        scale=scale,
        dead_time_s=dead_time,
        anchors=tuple(anchor for anchor, _ in anchors),
    )


def _anchor(context: Context, values: Values, key: Name) -> Anchor:
    target = context.values(context.names.resolve(key, ("analyte", "standard")))
    at = target.get("at")
    if isinstance(at, IndexWindow):
        message = f"`{key.text}` is an anchor, so its own window must be in time"
        raise Mistake("absurd-index", message, target.span("at"), "write it in min or s")
    if at is None or key.text not in values.values:
        raise AlreadyReported
    return Anchor(target=key.text, value=values.get(key.text), declared_s=at.expected_s)


def _check_order(anchors: list[tuple[Anchor, SourceSpan]]) -> None:
    for (a, first), (b, span) in pairwise(anchors):
        if a.value == b.value or a.declared_s >= b.declared_s:
            raise Mistake(
                "anchors-out-of-order",
                f"`{b.target}` has index {b.value:g} at {b.declared_s / 60:g} min,"
                f" but `{a.target}` has {a.value:g} at {a.declared_s / 60:g} min",
                span,
                "a later peak has a higher index: correct an index or a time",
                ("the other anchor", first),
            )


def _check_spacing(anchors: list[tuple[Anchor, SourceSpan]]) -> None:
    before = None
    for (a, _), (b, span) in pairwise(anchors):
        pace = (b.declared_s - a.declared_s) / (b.value - a.value)
        is_uneven = before is not None and not 1 / _UNEVEN < pace / before < _UNEVEN
        if is_uneven or not _SECONDS_PER_UNIT[0] < pace < _SECONDS_PER_UNIT[1]:
            message = (
                f"from `{a.target}` to `{b.target}`, 100 units would take {pace / 0.6:.3g} min"
            )
            help = "check both indices and times"
            help += f"; the interval before has {before / 0.6:.3g} min" if before else ""
            raise Mistake("absurd-index", message, span, help)
        before = pace


def in_time(context: Context, values: Values, key: str) -> Retention:
    """A window as written, with the times that the declared anchors give it."""
    window: Retention | IndexWindow = values.get(key)
    if isinstance(window, Retention):
        return window
    index = context.indices.get(window.name)
    if index is None:
        raise AlreadyReported
    found = index.in_time(window, index.declared_times)
    span = index.anchors[-1].value - index.anchors[0].value
    beyond = max(index.anchors[0].value - window.start, window.end - index.anchors[-1].value)
    if found.end_s <= 0 or beyond > 3 * span:
        message = f"this window is far outside `{index.name}`, at {found.expected_s / 60:.3g} min"
        raise Mistake(
            "absurd-index", message, values.span(key), "correct it, or add an anchor near it"
        )
    return found
