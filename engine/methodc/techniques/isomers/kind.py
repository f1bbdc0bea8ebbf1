"""`isomers`, and the members that it declares."""

from collections.abc import Iterator
from typing import Any

from methodc.language import syntax
from methodc.language.context import Context, Values
from methodc.language.declarations import Declaration
from methodc.language.diagnostics import AlreadyReported, Mistake
from methodc.language.examples.figures import CONCENTRATION, figures_in
from methodc.language.hooks import Assembled, LanguageHooks
from methodc.language.kinds import calibration, limits
from methodc.language.kinds.compound import identity_of
from methodc.language.kinds.index import in_time
from methodc.language.kinds.integration import INTEGRATION
from methodc.language.kinds.level import unit_of
from methodc.language.kinds.target import AGAINST, LIMIT_KEYS, shared_fields
from methodc.language.names import Names
from methodc.language.schema import Key, Kind, ValueType
from methodc.language.values.basic import finite, number, several, wrong_value
from methodc.language.values.ions import IONS
from methodc.language.values.quantities import CONTENT_UNITS, percentage
from methodc.language.values.windows import RETENTION
from methodc.plan.acquisition import Ion
from methodc.plan.integration import Integration
from methodc.plan.isomers import Isomer
from methodc.plan.method import Level, Method
from methodc.plan.targets import Target
from methodc.techniques.isomers.plan import IsomerGroup
from methodc.wording import closest, counted, suggest


def _member_names(entry: syntax.Entry, _names: Names) -> tuple[str, ...]:
    for node in several(entry):
        if not isinstance(node, syntax.Name):
            raise wrong_value(node.span, "a name", "write the compound's name, unquoted")
    return tuple(node.span.text for node in entry.values)


def _factors(entry: syntax.Entry, _names: Names) -> tuple[float, ...]:
    factors = []
    for node in several(entry):
        if not isinstance(node, syntax.Number) or node.unit or finite(node) < 0:
            raise wrong_value(node.span, "a response factor", "write a plain number for each ion")
        factors.append(node.value)
    return tuple(factors)


ISOMERS = Kind(
    "isomers",
    "Isomers that elute as one peak, told apart by their product ions. Each member gets a result,"
    " and the block itself their sum.",
    is_target=True,
    member_kind="isomer",
    children=("integration", "calibration", "uncertainty", "limits"),
    keys=(
        Key(
            "members",
            ValueType("names of compounds", _member_names, refers_to=("compound",)),
            "The isomers. Levels, groups and totals can name them.",
            "members = pcb153, pcb168",
            required=True,
        ),
        Key(
            "products",
            IONS,
            "At least as many ions as members.",
            "products = 362 -> 327, 362 -> 290",
            required=True,
        ),
        Key(
            "at",
            RETENTION,
            "Where the apex is expected.",
            "at = 42.25 min ± 0.2 min",
            required=True,
        ),
        AGAINST,
        Key(
            "pattern",
            IONS,
            "A member's product ions, so that `check` can judge whether they can be told apart.",
            "pattern pcb153 = 327(100), 290(58)",
            named=True,
        ),
        Key(
            "rf",
            ValueType("a number for each product ion", _factors),
            "A member's response factors, in place of calibration runs.",
            "rf pcb153 = 1311, 1130; rf pcb168 = 660, 1876",
            named=True,
        ),
        Key(
            "rf_unit",
            CONTENT_UNITS,
            "The concentration that `rf` is per, where no level or standard gives it.",
            "rf_unit = ng/mL",
        ),
        Key(
            "max_amplification",
            number(1),
            "If an error in an area grows more times than this, only the sum is given.",
            "max_amplification = 5",
            default="10",
        ),
        Key(
            "max_lack_of_fit",
            percentage(),
            "The most of the ions that the members may leave unexplained.",
            "max_lack_of_fit = 10 %",
            default="5 %",
        ),
        Key(
            "min_scatter",
            percentage(),
            "The least scatter of an area that detection beside a partner allows for.",
            "min_scatter = 5 %",
            default="2 %",
        ),
        Key(
            "rf_uncertainty",
            percentage(),
            "The standard uncertainty of each response factor that is declared, or saved from"
            " another batch. The default lets an ion ratio be off by 20 %, one time in twenty.",
            "rf_uncertainty = 3 %",
            default="7 %",
        ),
        *LIMIT_KEYS,
    ),
)
ISOMER = Kind("isomer", "A member of `isomers`.", top_level=False, is_target=True)


def declare_members(context: Context) -> None:
    """Declares each member as a name of the method, though it has no block."""
    names = context.names
    for block in list(names.of_kind("isomers")):
        entry = block.entries.get("members")
        for node in entry.values if entry else ():
            if isinstance(node, syntax.Name):
                with context.diagnostics.collecting():
                    member = Declaration(ISOMER, node.text, None, node.span, parent=block)
                    names.add(member)
                    names.sharing.setdefault(block.name, []).append(node.text)
                    if node.text not in names.compounds and (
                        near := closest(node.text, names.compounds, 0.8)
                    ):
                        names.unreadable.append(block.span)
                        message = f"there is no compound called `{node.text}`"
                        help = f"did you mean `{near}`? If not, declare compound {node.text} {{ }}"
                        raise Mistake("unknown-name", message, node.span, help)


def build(context: Context, block: Declaration, levels: list[Level]) -> list[IsomerGroup | Isomer]:
    """Builds the group and its members from an `isomers` block."""
    values = context.values(block)
    integration = context.settings(block, INTEGRATION)
    shared = shared_fields(context, block, values, levels)
    names, products = values.get("members"), values.get("products")
    if list(names) != context.names.sharing.get(block.name):
        raise AlreadyReported
    if len(names) < 2:
        message = "isomers need at least two members"
        raise Mistake(
            "too-few-members", message, values.span("members"), "declare it as an analyte"
        )
    if len(products) < len(names):
        message = f"{counted(len(products), 'ion')} cannot tell {len(names)} members apart"
        raise Mistake("too-few-ions", message, values.span("products"), "add product ions")
    patterns = {
        name: _abundances(values, name, products) for name in _for_members(values, "pattern")
    }
    rf = _declared_factors(values)
    unit = _unit(context, block, values, levels)
    general = limits.of_method(context)
    shared |= {"unit": unit, "calibration": calibration.settings_of(context, block)}
    if shared["calibration"] and shared["calibration"].model == "quadratic" and not rf:
        message = "isomers cannot be unmixed with a quadratic calibration"
        help = "add calibration { model = linear } inside this block"
        raise Mistake("curved-isomers", message, block.span, help)
    members = []
    for name in names:
        declaration = context.names.named[name]
        label, identity = identity_of(context, declaration, Values())
        context.places[name] = declaration.span
        own_limits = shared["limits"] | limits.of_target(context, declaration, general)
        own = {
            "kind": "isomer",
            "name": name,
            "label": label,
            "identity": identity,
            "limits": own_limits,
        }
        members.append(Isomer(**shared | own, group=block.name))
    group = IsomerGroup(
        **shared,
        ions=products,
        at=in_time(context, values, "at"),
        members=names,
        patterns=patterns,
        rf=rf,
        **values.pick("max_amplification", "max_lack_of_fit", "min_scatter", "rf_uncertainty"),
        integration=Integration(**integration.values),
    )
    return [group, *members]


def _for_members(values: Values, key: str) -> list[str]:
    for name in values.named(key):
        if name not in values.get("members"):
            entry = values.entries[f"{key} {name}"]
            span, help = (entry.name or entry.key).span, suggest(name, values.get("members"))
            raise Mistake("unknown-name", f"`{name}` is not one of the members", span, help)
    return list(values.named(key))


def _abundances(values: Values, member: str, products: tuple[Ion, ...]) -> tuple[float, ...]:
    """Reads a member's pattern, which may leave out the precursor and the ions that it lacks."""
    abundances = [0.0] * len(products)
    for ion in values.get(f"pattern {member}"):
        found = [
            i
            for i, p in enumerate(products)
            if p.mz == ion.mz and ion.precursor in (None, p.precursor)
        ]
        if len(found) != 1 or ion.abundance is None:
            message = f"{ion} is not one of the products, with its abundance"
            help = f"write one such as {products[0].mz}(100)"
            raise Mistake("bad-pattern", message, values.span(f"pattern {member}"), help)
        abundances[found[0]] = ion.abundance
    return tuple(abundances)


def _declared_factors(values: Values) -> dict[str, tuple[float, ...]]:
    given = _for_members(values, "rf")
    for name in given:
        if len(values.get(f"rf {name}")) != len(values.get("products")) or len(given) != len(
            values.get("members")
        ):
            message = "`rf` needs one number for each product ion, for every member"
            raise Mistake(
                "bad-pattern", message, values.span(f"rf {name}"), "complete it, or remove it"
            )
    return values.named("rf")


def _unit(context: Context, block: Declaration, values: Values, levels: list[Level]) -> str | None:
    """Chooses one unit for all the members, since their concentrations are added."""
    units = [unit_of(context, name, levels, None) for name in values.get("members")]
    standards = (context.values(context.names.named[name]) for name in values.get("against", ()))
    of_standards = [
        s.get("amount").unit for s in standards if s.get("amount") and values.named("rf")
    ]
    found = [unit for unit in (*values.get("rf_unit", ()), *units, *of_standards) if unit]
    if values.named("rf") and not values.get("against") and not values.get("rf_unit"):
        message = f"{block.title} does not say what concentration its `rf` is per"
        raise Mistake("missing-key", message, block.span, "add a line such as rf_unit = ng/mL")
    return found[0] if found else None


class IsomerLanguage(LanguageHooks):
    kinds = (ISOMERS,)
    builders = {ISOMERS.name: build}

    def declare(self, context: Context) -> None:
        declare_members(context)

    def fields(self, context: Context, assembled: Assembled) -> dict[str, Any]:
        return {"isomers": assembled.members}

    def flaws(self, part: object, method: Method) -> Iterator[str]:
        if isinstance(part, IsomerGroup):
            for rows in (part.patterns, part.rf):
                is_whole = all(len(row) == len(part.ions) for row in rows.values())
                if not (is_whole and rows.keys() <= set(part.members)):
                    yield "its patterns do not fit"

    def figures(self, method: Method, target: Target, of_batch: bool) -> dict[str, str]:
        if of_batch or not isinstance(target, Isomer | IsomerGroup):
            return {}
        members = method.target[target.group].member_names if isinstance(target, Isomer) else ()
        return {
            **figures_in("", "separated distinct_ratios opposite_ratios"),
            **figures_in("", "amplification condition_number"),
            **figures_in("%", "level_ratio_rsd lack_of_fit fit_probability"),
            **figures_in(CONCENTRATION, "sum_low sum_high unconstrained_uncertainty"),
            **{f"correlation_{name}": "" for name in members if name != target.name},
        }
