"""An example's injections: their columns and areas."""

from typing import Any

from methodc import units
from methodc.language import syntax
from methodc.language.context import Context
from methodc.language.declarations import Declaration, declared_twice
from methodc.language.diagnostics import Mistake, read_each
from methodc.language.examples.expectations import expectations_of, is_expectation
from methodc.language.kinds.example import COLUMNS, EXAMPLE, INJECTION, PEAK_KEYS
from methodc.language.names import Names
from methodc.language.values.basic import out_of_range, wrong_value
from methodc.language.values.references import SET_KINDS
from methodc.plan.base import Amount
from methodc.plan.examples import Example, ExampleInjection, GivenPeak
from methodc.plan.method import AnyTarget, Method
from methodc.wording import counted, listing, suggest


def build_examples(context: Context, method: Method) -> tuple[Example, ...]:
    """Builds the method's examples.

    After an error it builds none: against half a method, they would only repeat it.
    """
    if context.diagnostics.has_errors:
        return ()
    built = []
    for block in context.names.examples.values():
        with context.diagnostics.collecting():
            built.append(_example(context, method, block))
    return tuple(built)


def _example(context: Context, method: Method, block: Declaration) -> Example:
    if not block.children:
        help = "add one such as injection soil { area pyrene = 79450 }"
        raise Mistake("missing-key", f"{block.title} has no `injection`", block.span, help)
    if not any(is_expectation(part, path) for part in block.walk() for path in part.entries):
        help = "add a line to an injection, such as result pyrene = 66 ug/mL"
        message = f"{block.title} expects nothing, so it could never fail"
        raise Mistake("missing-key", message, block.span, help)
    injections = []
    for child in block.children:
        with context.diagnostics.collecting():
            if (first := block.child("injection", child.name)) and first is not child:
                raise declared_twice(child.title, child.span, first.span, "rename one of them")
            injections.append(_injection(context, method, child, block))
    source = block.entries.get("source")
    return Example(
        name=block.name,
        label=block.label or "",
        source=EXAMPLE.key["source"].type.read(source, context.names) if source else "",
        file=block.span.source.portable_name,
        line=block.span.line,
        injections=tuple(injections),
        expectations=expectations_of(context, method, block, None),
    )


def _injection(
    context: Context, method: Method, block: Declaration, example: Declaration
) -> ExampleInjection:
    names = context.names
    given = [path for path in block.entries if not is_expectation(block, path)]

    def read(path: str) -> Any:
        value = INJECTION.key[path.split()[0]].type.read(entry := block.entries[path], names)
        if path.startswith("input "):
            return _input(method, entry, value)
        return (value, _targets(names, method, entry)) if entry.name else value

    values = dict(zip(given, read_each(given, read), strict=True))
    injection = ExampleInjection(
        name=block.name,
        **{key.name: values[key.name] for key in COLUMNS if key.name in values},
        inputs={p.split()[1]: value for p, value in values.items() if p.startswith("input ")},
        peaks=_peaks(method, block, values),
    )
    _check_columns(injection, block, example)
    expectations = expectations_of(context, method, block, injection)
    return injection.model_copy(update={"expectations": expectations})


def _check_columns(injection: ExampleInjection, block: Declaration, example: Declaration) -> None:
    if injection.type in ("calibration", "check") and not injection.level:
        message = f"a {injection.type} needs a level, and `{block.name}` has none"
        raise Mistake("missing-key", message, block.span, "add a line such as level = L1")
    if injection.type in ("sample", "blank", "tune") and injection.level:
        help = "remove it, or add a line such as type = calibration"
        message = f"a {injection.type} has no level"
        raise Mistake("wrong-value", message, block.entries["level"].span, help)
    others = [child.name for child in example.children if child is not block]
    if injection.parent is not None and injection.parent not in others:
        message = f"this example has no other injection called `{injection.parent}`"
        help = suggest(injection.parent, others, "add that injection")
        raise Mistake("unknown-name", message, block.entries["parent"].value_span, help)


def _input(method: Method, entry: syntax.Entry, value: Amount | str) -> Amount | str:
    assert entry.name
    inputs = {declared.name: declared for declared in method.inputs}
    if (declared := inputs.get(entry.name.text)) is None:
        help = suggest(entry.name.text, inputs, "declare the input first")
        message = f"there is no input called `{entry.name.text}`"
        raise Mistake("unknown-name", message, entry.name.span, help)
    if isinstance(value, str) != (declared.type == "text"):
        wanted = "text in quotes" if declared.type == "text" else "a number"
        raise wrong_value(entry.value_span, wanted, f"`{declared.name}` is declared so")
    if isinstance(value, str):
        return value
    if not units.are_alike(value.unit, declared.unit):
        message = f"`{declared.name}` is {units.unit(declared.unit).describe()}, and this is not"
        help = f"write it in {declared.unit}" if declared.unit else "leave out the unit"
        raise Mistake("wrong-unit", message, entry.value_span, help)
    if declared.allowed and not declared.allowed.holds(value):
        message = f"`{declared.name}` cannot be {value}"
        raise out_of_range(entry.value_span, message, f"it must be in {declared.allowed}")
    return Amount(value=value.to(declared.unit), unit=declared.unit)


def _targets(names: Names, method: Method, entry: syntax.Entry) -> frozenset[str]:
    assert entry.name
    measured = frozenset(target.name for target in method.targets)
    if entry.name.text == "all":
        return measured
    named = names.resolve(entry.name, SET_KINDS, words=["all"])
    if found := measured.intersection(names.members(named)):
        return found
    pairs = [pair for pair, members in names.sharing.items() if named.name in members]
    help = f"give the areas of `{pairs[0]}`" if pairs else "name a target that has ions"
    raise Mistake("wrong-kind", f"`{named.name}` has no peak of its own", entry.name.span, help)


def _peaks(method: Method, block: Declaration, values: dict[str, Any]) -> dict[str, GivenPeak]:
    peaks, used = {}, set()
    written = {path.split()[0] for path in values}
    keys = [key.name for key in PEAK_KEYS if key.name in written]
    for target in method.targets:
        paths = {key: _narrowest(target.name, key, block, values) for key in keys}
        if not paths.get("area"):
            continue
        used |= set(paths.values())
        given = {key: values[path][0] for key, path in paths.items() if path}
        areas = _areas_for(target, given.pop("area"), block.entries[paths["area"]])
        peaks[target.name] = GivenPeak(areas=areas, rt_s=given.pop("rt", None), **given)
    for path, entry in block.entries.items():
        word, _, name = path.partition(" ")
        is_of_peak = any(key.name == word for key in PEAK_KEYS)
        if is_of_peak and path not in used and not values[path][1] & peaks.keys():
            message = f"`{name}` has no area in this injection"
            raise Mistake("missing-key", message, entry.span, f"add area {name} = ...")
    return peaks


def _narrowest(target: str, key: str, block: Declaration, values: dict[str, Any]) -> str:
    """Picks the line that gives a target its `key`, or "" if none does.

    As in a level: a target's own line wins over its group's, and that over `all`.
    """
    if (own := f"{key} {target}") in values:
        return own
    sets = {p: v[1] for p, v in values.items() if p.startswith(f"{key} ") and target in v[1]}
    sets = {path: members for path, members in sets.items() if path != f"{key} all"} or sets
    paths = [path for path, members in sets.items() if not any(s < members for s in sets.values())]
    for rival in paths[1:]:
        if values[rival][0] != values[paths[0]][0]:
            raise Mistake(
                "conflicting-defaults",
                f"two groups give `{target}` its `{key}`",
                block.entries[rival].span,
                f"add a line for `{target}` itself",
                ("also here", block.entries[paths[0]].span),
            )
    return paths[0] if paths else ""


def _areas_for(
    target: AnyTarget, areas: tuple[float | None, ...], entry: syntax.Entry
) -> tuple[float | None, ...]:
    ions = len(target.ions)
    counts = {ions} if target.member_names else {1, ions} if target.form == "peak" else {1}
    if areas == (None,) or len(areas) in counts:
        return areas
    message = f"`{target.name}` cannot take {counted(len(areas), 'area')}"
    each = f"one for each of {listing(map(str, target.ions))}"
    forms = ["one area" if count == 1 else each for count in sorted(counts)]
    raise Mistake("wrong-value", message, entry.value_span, f"give {', or '.join(forms)}")
