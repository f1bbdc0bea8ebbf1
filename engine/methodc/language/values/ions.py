"""Lists of ions."""

import re

from methodc.language import syntax
from methodc.language.diagnostics import Mistake, read_each
from methodc.language.names import Names
from methodc.language.schema import ValueType
from methodc.language.values.basic import (
    finite,
    out_of_range,
    refuse_decimal_comma,
    several,
    word_of,
    wrong_value,
)
from methodc.plan.acquisition import Ion, Mass

_FORMS = "write 178, 178(100), 373.8207, 362 -> 327 or tic"


def mass_of(node: syntax.Node) -> Mass:
    if not isinstance(node, syntax.Number) or node.unit:
        raise wrong_value(node.span, "an m/z", _FORMS)
    if not 1 <= finite(node) <= 100_000:
        raise out_of_range(node.span, f"there is no ion at m/z {node.value:g}", _FORMS)
    return Mass(value=node.value, nominal=node.digits.isdigit())


def ion_of(node: syntax.Node) -> Ion:
    """Reads one ion: `tic`, a mass or a transition, the last two with an optional abundance."""
    if isinstance(node, syntax.Name) and word_of(node) == "tic":
        return Ion(mz=None)
    precursor = abundance = None
    if isinstance(node, syntax.Binary) and node.operator == "->":
        precursor, node = mass_of(node.left), node.right
    if isinstance(node, syntax.Abundance):
        share = node.abundance
        if share.unit not in ("", "%") or finite(share) <= 0:
            help = "write the relative abundance, such as 178(100), or leave the brackets out"
            raise out_of_range(share.span, "an abundance is a plain number above zero", help)
        abundance, node = share.value, node.mass
    return Ion(mz=mass_of(node), precursor=precursor, abundance=abundance)


def _ions(entry: syntax.Entry, _names: Names) -> tuple[Ion, ...]:
    nodes = several(entry)
    # 373,8207 and 128,1 and 178,08, but not 128,129 unless other commas have a space after them.
    is_spaced = re.search(r",\s", entry.value_span.text)
    refuse_decimal_comma(nodes, r"\d,\d" if is_spaced else r"\d,(0|(\d{4}|\d)(?!\d))")
    ions = tuple(read_each(nodes, ion_of))
    seen: dict[str, syntax.Node] = {}
    for ion, node in zip(ions, nodes, strict=True):
        if seen.setdefault(str(ion), node) is not node:
            message = f"the ion {ion} is listed twice"
            raise Mistake("duplicate-ion", message, node.span, "remove one, or correct its m/z")
    if ions[0].abundance is None and any(ion.abundance for ion in ions):
        message = "the first ion has no abundance for the others to be compared with"
        raise Mistake("missing-abundance", message, nodes[0].span, f"write {ions[0]}(100)")
    return ions


IONS = ValueType("a list of ions", _ions)
