"""`response_model`, `cross_sections`, and the keys that a model reads of a target."""

import os
from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from methodc import units
from methodc.chemistry import is_element
from methodc.errors import InputError
from methodc.language import msp, syntax
from methodc.language.context import Context, Values, build_each
from methodc.language.declarations import Declaration
from methodc.language.diagnostics import Mistake
from methodc.language.examples.figures import figures_in
from methodc.language.expressions.vocabulary import Vocabulary
from methodc.language.hooks import Assembled, LanguageHooks
from methodc.language.kinds.target import ADDED, RESPONSE
from methodc.language.named_files import is_remote
from methodc.language.schema import Key, Kind
from methodc.language.sizes import MOST_OF_A_KIND
from methodc.language.values.basic import EXPRESSION, choice, number, or_word
from methodc.language.values.quantities import TIME, percentage
from methodc.language.values.references import reference
from methodc.language.values.voltages import VOLTAGE
from methodc.plan.expression import Expression
from methodc.plan.method import Method
from methodc.plan.response import CrossSections, IonFraction, ModelUse, ResponseModel
from methodc.plan.targets import SignalTarget, Target
from methodc.techniques.response.equations import ion_fraction, mean_mz
from methodc.techniques.response.terms import TermChecker
from methodc.techniques.response.values import CLASSES, COEFFICIENT, CONSTANT, FRACTION
from methodc.wording import listing

ESTIMATE = Key(
    "estimate",
    or_word(reference("response_model"), none=None),
    "A model to compare its calibration with, or to scale the `response` that it borrows.",
    "estimate = quadrupole_ei",
)
RESPONSE_OR_MODEL = replace(
    RESPONSE,
    type=or_word(reference("analyte", "standard", "response_model"), none=None),
    doc=f"{RESPONSE.doc} Or a response model, and they are marked `estimated`.",
)
MODEL_INPUTS = (
    Key(
        "fraction",
        FRACTION,
        "For a response model: the share of its total ion current that is in its area.",
        "fraction = 23.7 %",
    ),
    Key("voltage", VOLTAGE, "For a response model: its ion's offset voltage.", "voltage = 5.1 V"),
)

RESPONSE_MODEL = Kind(
    "response_model",
    "Estimates a response factor, by mass, as a product of terms. See"
    " [response models](response-models.md).",
    keys=(
        Key(
            "term",
            EXPRESSION,
            "One factor, from facts of the `analyte` and the `standard`.",
            "term molar = standard.molar_mass / analyte.molar_mass",
            required=True,
            named=True,
        ),
        Key(
            "uncertainty",
            percentage(1000),
            "The relative standard uncertainty of an estimate.",
            "uncertainty = 18 %",
            required=True,
        ),
        Key(
            "max_mass_ratio",
            number(1),
            "A standard whose m/z is off by a larger factor is warned of.",
            "max_mass_ratio = 1.5",
            default="2",
        ),
        Key(
            "max_rt_gap",
            TIME,
            "A standard that elutes further away is warned of.",
            "max_rt_gap = 3 min",
            default="5 min",
        ),
        Key(
            "tested_classes",
            CLASSES,
            "The compounds that its `uncertainty` holds for. If it reads a `cross_section`, the"
            " default is the paper's `aromatics` and `halocarbons`.",
            "tested_classes = aromatics, oxygen",
        ),
        Key(
            "tested_ions",
            choice("molecular", "any"),
            "The ions that it holds for. If it reads `mz` and `fraction`, the default is strong"
            " molecular ions, or ions that lie alike in the two spectra.",
            "tested_ions = any",
        ),
    ),
    other_keys=Key("NAME", CONSTANT, "A constant that the terms read by name.", "p = 1"),
    scope="term",
)

CROSS_SECTIONS = Kind(
    "cross_sections",
    "The coefficients that give a cross section from a formula. A method that has a"
    " `response_model` and no such block gets that of `std.cross_sections`.",
    named=False,
    keys=(Key("constant", COEFFICIENT, "Added once.", "constant = 0.082", required=True),),
    other_keys=Key("NAME", COEFFICIENT, "Added for each atom of this element.", "Cl = 3.98"),
)


def build(context: Context, block: Declaration, vocabulary: Vocabulary) -> ResponseModel:
    """Builds a model from its block, and refuses terms whose product has a unit."""
    values = context.values(block)
    values.insist_whole()
    constants = {
        name: value
        for name, value in sorted(values.values.items())
        if name.split()[0] not in RESPONSE_MODEL.key
    }
    written = values.named("term")
    checker = TermChecker(vocabulary, constants)
    terms = checker.check_all(written.values())
    dimensions = [term.expect("number").type.dimension for term in terms]
    product = units.NONE
    for dimension in dimensions:
        product = product.times(dimension or units.NONE)
    if None not in dimensions and product != units.NONE:
        message = f"the terms of {block.title} multiply to {product.describe()}"
        help = "a response factor has no unit; divide each quantity by a like one"
        raise Mistake("unit-mismatch", message, block.span, help)
    _warn_of_idle_constants(context, values, constants.keys() - checker.constants_read)
    return ResponseModel(
        name=block.name,
        label=block.label or block.name,
        terms={name: term.expression for name, term in zip(written, terms, strict=True)},
        constants=constants,
        **values.pick("uncertainty", "max_mass_ratio", "tested_classes", "tested_ions"),
        max_rt_gap_s=values.get("max_rt_gap", ResponseModel.model_fields["max_rt_gap_s"].default),
    )


def _warn_of_idle_constants(context: Context, values: Values, names: set[str]) -> None:
    for span in (values.entries[name].key.span for name in sorted(names)):
        if context.is_own(span):
            message = f"no term reads the constant `{span.text}`"
            context.diagnostics.warn("no-effect", message, span, "correct its name, or remove it")


def build_cross_sections(context: Context, block: Declaration) -> CrossSections:
    values = context.values(block)
    values.insist_whole()
    numbers = {name: marked.value.value for name, marked in sorted(values.values.items())}
    constant = numbers.pop("constant")
    for name in numbers:
        if not is_element(name):
            help = "write a symbol such as Cl; a label counts as its element, so D is H"
            span = values.entries[name].key.span
            raise Mistake("unknown-key", f"`{name}` is not an element", span, help)
    unverified = sorted(name for name, marked in values.values.items() if marked.is_unverified)
    return CrossSections(constant=constant, atoms=numbers, unverified=tuple(unverified))


def _from_library(context: Context, written: syntax.Text, target: SignalTarget) -> IonFraction:
    """Reads a target's ion fraction and mean m/z from its one spectrum in an MSP library."""

    def refuse(message: str, help: str) -> Mistake:
        return Mistake("bad-library", message, written.span, help)

    if is_remote(written.text):
        raise refuse("only a library on this computer's drives can be used", "copy it here")
    beside = context.paths[written.span.source].parent
    path = Path(os.path.normpath(beside / written.text.replace("\\", "/")))
    names = (target.name, target.label, *target.identity.aliases)
    try:
        found = msp.matching(context.library(path), names, target.identity.cas or "")
        if not found:
            help = "give the target its `cas`, or the library's name for it in `aliases`"
            raise refuse(f"{path.name} has no spectrum of `{target.name}`", help)
        if found[1:]:
            lines = listing((str(entry.line) for entry in found), most=5)
            message = f"{path.name} has {len(found)} spectra of `{target.name}`, at lines {lines}"
            raise refuse(message, "keep one in a library of your own, or declare the fraction")
        spectrum = found[0].spectrum()
    except InputError as error:
        message = str(error).replace(str(path), path.name, 1)
        raise refuse(message, "the path is relative to the file that has this line") from None
    masses, source = target.nominal_masses, f"{path.name}: {found[0].names[0]}"
    if not masses or not all(spectrum.get(mass) for mass in masses):
        ions = listing(map(str, target.summed_ions))
        raise refuse(f"{source} lacks the ion {ions}", "check the ion, or declare the fraction")

    share = min(units.tidy(ion_fraction(spectrum, masses)), 1)
    return IonFraction(value=share, source=source, mean_mz=units.tidy(mean_mz(spectrum)))


class ResponseLanguage(LanguageHooks):
    kinds = (RESPONSE_MODEL, CROSS_SECTIONS)

    def extended(self, kind: Kind) -> Kind:
        """Gives a model to whatever can borrow a response, and its inputs to a standard too."""
        replaced: dict[str, tuple[Key, ...]] = {
            RESPONSE.name: (RESPONSE_OR_MODEL, ESTIMATE, *MODEL_INPUTS)
        }
        if kind.name == "standard":
            replaced = {ADDED.name: (ADDED, *MODEL_INPUTS)}
        keys = (new for key in kind.keys for new in replaced.get(key.name, (key,)))
        return replace(kind, keys=tuple(keys))

    def implied_libraries(self, kinds: Collection[str]) -> list[str]:
        is_needed = RESPONSE_MODEL.name in kinds and CROSS_SECTIONS.name not in kinds
        return ["std.cross_sections"] if is_needed else []

    def completed(self, context: Context, block: Declaration, target: SignalTarget) -> SignalTarget:
        values = context.values(block)
        changes = values.pick("fraction", "voltage")
        if isinstance(written := changes.get("fraction"), syntax.Text):
            changes["fraction"] = _from_library(context, written, target)
        if target.response and context.names.kind_of(target.response) == RESPONSE_MODEL.name:
            use = ModelUse(model=target.response, purpose="replace")
            changes |= {"response": None, "estimate": use}
        elif model := values.get("estimate"):
            use = ModelUse(model=model, purpose="scale" if target.response else "compare")
            changes["estimate"] = use
        return target.model_copy(update=changes) if changes else target

    def fields(self, context: Context, assembled: Assembled) -> dict[str, Any]:
        blocks = context.names.of_kind(RESPONSE_MODEL.name)
        models = build_each(context, blocks, lambda b: build(context, b, assembled.vocabulary))
        tables = filter(None, [context.names.single.get(CROSS_SECTIONS.name)])
        sections = build_each(context, tables, lambda block: build_cross_sections(context, block))
        return {"response_models": models, "cross_sections": next(iter(sections), None)}

    def flaws(self, part: object, method: Method) -> Iterator[str]:
        if part is method and len(method.response_models) > MOST_OF_A_KIND:
            yield f"it has more than {MOST_OF_A_KIND} response_models"
        if part is method and len(method.response_model) < len(method.response_models):
            yield "two of its response_models have one name"

    def expressions(self, part: object) -> Iterator[tuple[Expression, str]]:
        for term in part.terms.values() if isinstance(part, ResponseModel) else ():
            yield term, RESPONSE_MODEL.scope

    def figures(self, method: Method, target: Target, of_batch: bool) -> dict[str, str]:
        if target.estimate is None:
            return {}
        terms = method.response_model[target.estimate.model].terms
        figures = figures_in("", "rf_estimated estimated_over_observed")
        return figures | {f"term_{name}": "" for name in terms}
