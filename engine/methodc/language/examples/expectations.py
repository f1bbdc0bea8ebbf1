"""What an example expects, with its names and units checked."""

from methodc import units
from methodc.language import syntax
from methodc.language.context import Context
from methodc.language.declarations import Declaration
from methodc.language.diagnostics import Mistake
from methodc.language.examples.figures import CONCENTRATION, RESULT, of_batch, of_injection
from methodc.language.kinds.example import COLUMNS, PEAK_KEYS
from methodc.plan.base import Span
from methodc.plan.examples import ExampleInjection, Expectation
from methodc.plan.method import TARGET_KINDS, Method
from methodc.plan.targets import Target
from methodc.results.samples import Sample
from methodc.wording import closest

_GIVEN = {"source", "input", *(key.name for key in (*COLUMNS, *PEAK_KEYS))}
_NOT_OF_ONE_INJECTION = ("calibration", "batch", "replicates")


def is_expectation(block: Declaration, path: str) -> bool:
    word = path.split()[0]
    return word not in _GIVEN or word not in block.kind.key


def expectations_of(
    context: Context, method: Method, block: Declaration, injection: ExampleInjection | None
) -> tuple[Expectation, ...]:
    """Reads the expectations in an example's or injection's block, reporting each mistake."""
    found = []
    for path, entry in block.entries.items():
        if is_expectation(block, path):
            with context.diagnostics.collecting():
                found += _read(context, method, block, entry, injection)
    return tuple(found)


def _read(
    context: Context,
    method: Method,
    block: Declaration,
    entry: syntax.Entry,
    injection: ExampleInjection | None,
) -> list[Expectation]:
    names, word = context.names, entry.key.text
    key = block.kind.key.get(word.lower()) or block.kind.other_keys
    assert key and entry.name
    word = word if key is block.kind.other_keys else key.name
    here = Expectation(what=word, line=entry.span.line, text=" ".join(entry.span.text.split()))
    if word == "outcome":
        rule = names.resolve(entry.name, ["rule"]).name
        each = next(found.each for found in method.rules if found.name == rule)
        if injection and each in _NOT_OF_ONE_INJECTION:
            message = f"`{rule}` has `each = {each}`, so it is not about one injection"
            raise Mistake("misplaced", message, entry.span, "move it out, into the example itself")
        return [
            here.model_copy(
                update={"rule": rule, "target": name, "words": (said,) * (said != "none")}
            )
            for said, name in key.type.read(entry, names)
        ]
    target = method.target[names.resolve(entry.name, (*TARGET_KINDS, "total")).name]
    here = here.model_copy(update={"target": target.name})
    if injection and word in ("status", "flag"):
        value = key.type.read(entry, names)
        words = (value,) if word == "status" else tuple(sorted(set(value)))
        return [here.model_copy(update={"words": words})]
    unit = _unit_of_figure(method, target, block, entry, word)
    if within := key.type.read(entry, names):
        _check_unit(within, unit, target, injection, entry)
    return [here.model_copy(update={"within": within})]


def _unit_of_figure(
    method: Method, target: Target, block: Declaration, entry: syntax.Entry, word: str
) -> str:
    inside, outside = of_injection(method, target), of_batch(method, target)
    is_inside = block.kind.name == "injection"
    known = inside if is_inside else outside
    if word in known:
        return known[word]
    if word in outside or word in inside or word in (*_GIVEN, "status", "flag"):
        help = "move it out, into the example itself" if is_inside else "move it into an injection"
        message = f"`{word}` cannot stand inside `{block.kind.name}`"
        raise Mistake("misplaced", message, entry.key.span, help)
    near = closest(word, [*block.kind.key, *inside, *outside])
    help = f"did you mean `{near}`?" if near else "use a name from measures.csv, such as `recovery`"
    message = f"`{word}` is no key of `{block.kind.name}`, and no measure of `{target.name}`"
    raise Mistake("unknown-key", message, entry.key.span, help)


def _check_unit(
    within: Span, unit: str, target: Target, injection: ExampleInjection | None, entry: syntax.Entry
) -> None:
    wanted: str | None = unit
    if unit in (CONCENTRATION, RESULT):
        if target.kind == "total":
            return  # its unit follows from its members' results, so the test itself compares it
        wanted = target.unit
        if wanted and unit == RESULT:
            wanted = _prepared_unit(injection, wanted) if injection else None
    written = within.low.unit
    if wanted is not None and not units.are_alike(written, wanted):
        found, needed = (units.unit(symbol).describe() for symbol in (written, wanted))
        message = f"this is {found}, but `{entry.key.text}` is {needed} here"
        help = f"use a unit such as {wanted}" if wanted else "leave out the unit"
        raise Mistake("wrong-unit" if written else "missing-unit", message, entry.value_span, help)


def _prepared_unit(injection: ExampleInjection, unit: str) -> str | None:
    from methodc.quantify.preparation import PreparationError, prepare  # late: `check` is quick

    sizes = injection.extract_volume, injection.sample_amount
    try:
        return prepare(Sample("", extract_volume=sizes[0], sample_amount=sizes[1]), unit).unit
    except PreparationError:
        return None
