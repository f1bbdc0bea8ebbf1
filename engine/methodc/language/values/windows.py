"""Where a peak is looked for: in time, or on a retention-index scale."""

from functools import partial

from methodc import units
from methodc.language import syntax
from methodc.language.diagnostics import AlreadyReported, Mistake
from methodc.language.names import Names
from methodc.language.schema import ValueType
from methodc.language.values.basic import finite, only, wrong_value
from methodc.language.values.quantities import interval_of, seconds_of
from methodc.plan.targets import IndexWindow, Retention
from methodc.wording import closest


def _index_named(node: syntax.Node, names: Names) -> str | None:
    """The index whose name is the unit of this window, if one is."""
    ends = (node.left, node.right) if isinstance(node, syntax.Binary) else (node,)
    for end in ends:
        if isinstance(end, syntax.Number) and end.unit and not units.find_unit(end.unit):
            known = [declared.name for declared in names.of_kind("index")]
            if match := next((name for name in known if name.lower() == end.unit.lower()), None):
                return match
            if end.unit in names.dropped or closest(end.unit, known):
                return names.resolve(syntax.Name(end.span, end.unit), ["index"]).name
            if names.may_be_hidden(end.unit):
                raise AlreadyReported
    return None


def _on_index(index: str, node: syntax.Node) -> float:
    if not isinstance(node, syntax.Number) or node.unit.lower() != index.lower():
        raise wrong_value(node.span, f"a value of `{index}`", f"write one such as 300 {index}")
    return finite(node)


def _window(example: str, entry: syntax.Entry, names: Names) -> Retention | IndexWindow:
    node = only(entry)
    index = _index_named(node, names)
    read = partial(_on_index, index) if index else seconds_of
    if isinstance(node, syntax.Number):
        read(node)
        message = "say how far from this time the peak may be"
        help = f"write {node.span.text} ± {f'2 {index}' if index else '0.1 min'}"
        raise Mistake("wrong-value", message, node.span, help)
    start, expected, end = interval_of(node, read, "window", example)
    if start == end:
        raise Mistake("empty-window", "this window has no width", node.span, "allow for some drift")
    if index:
        return IndexWindow(name=index, start=start, expected=expected, end=end)
    return Retention(expected_s=expected, start_s=start, end_s=end)


def _in_time(entry: syntax.Entry, names: Names) -> Retention:
    window = _window("10.26 min ± 0.15 min", entry, names)
    if isinstance(window, IndexWindow):
        raise wrong_value(entry.value_span, "a window in time", "write it in min or s")
    return window


RETENTION = ValueType(
    "a value ± a tolerance, or a range; in time or in an index",
    partial(_window, "10.26 min ± 0.15 min"),
)
WINDOW = ValueType("a range, in time or in an index", partial(_window, "30 .. 50 min"))
RETENTION_TIME = ValueType("a time ± a tolerance, or a range of times", _in_time)
