"""Names of other declarations."""

from collections.abc import Collection
from functools import partial

from methodc.language import syntax
from methodc.language.declarations import Declaration
from methodc.language.diagnostics import Mistake, read_each
from methodc.language.names import Names
from methodc.language.schema import ValueType
from methodc.language.values.basic import only, several, wrong_value
from methodc.plan.method import TARGET_KINDS
from methodc.wording import listing

SET_KINDS = (*TARGET_KINDS, "group")
ROW_KINDS = (*SET_KINDS, "total")


def declaration_of(node: syntax.Node, names: Names, kinds: Collection[str]) -> Declaration:
    if not isinstance(node, syntax.Name):
        raise wrong_value(node.span, "a name", "write the name that it is declared with, unquoted")
    return names.resolve(node, kinds)


def declarations_of(entry: syntax.Entry, names: Names, kinds: Collection[str]) -> list[Declaration]:
    """Resolves a list of names to declarations of these kinds, and refuses a repeated one."""
    found: list[Declaration] = []
    listed = read_each(several(entry), lambda node: declaration_of(node, names, kinds))
    for node, declaration in zip(entry.values, listed, strict=True):
        if declaration in found:
            message = f"`{declaration.name}` is listed twice"
            raise Mistake("duplicate-name", message, node.span, "remove one, or correct its name")
        found.append(declaration)
    return found


def reference(*kinds: str) -> ValueType:
    def read(entry: syntax.Entry, names: Names) -> str:
        return declaration_of(only(entry), names, kinds).name

    return ValueType(f"the name of one {listing(kinds, 'or')}", read, refers_to=kinds)


def references(*kinds: str) -> ValueType:
    def read(entry: syntax.Entry, names: Names) -> tuple[str, ...]:
        return tuple(found.name for found in declarations_of(entry, names, kinds))

    return ValueType(f"names of {listing(kinds, 'or')} blocks", read, refers_to=kinds)


def is_dropped(node: syntax.Node, names: Names) -> bool:
    name = node.text if isinstance(node, syntax.Name) else ""
    return name in names.dropped and name not in names.named


def _members(kinds: Collection[str], entry: syntax.Entry, names: Names) -> tuple[str, ...]:
    # Dropping a target also takes it out of the sets that list it.
    kept = tuple(node for node in several(entry) if not is_dropped(node, names))
    if not kept:
        return ()
    listed = declarations_of(syntax.Entry(entry.span, entry.key, None, kept), names, kinds)
    members = {name for found in listed for name in names.members(found)}
    # A total takes a shared peak's sum; a rule looks at its members as well.
    return tuple(sorted(set(names.with_members(members)) if "total" in kinds else members))


TARGETS = ValueType("names of targets or groups", partial(_members, SET_KINDS), refers_to=SET_KINDS)
ROWS = ValueType(
    "names of targets, groups or totals", partial(_members, ROW_KINDS), refers_to=ROW_KINDS
)
