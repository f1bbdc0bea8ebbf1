"""Writes a method from a table of compounds. What the table lacks becomes a TODO."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from methodc.authoring.compound_table import Compound, CompoundTable, read_compounds
from methodc.authoring.starters import decimal, heading, identifier, quoted
from methodc.tables.headers import squeezed
from methodc.wording import listing

_WINDOW = "0.1 min"


def method_from_table(path: Path, sheet: str | None, output: Path | None) -> str:
    table = read_compounds(path, sheet)
    compounds, names = table.compounds, dict[str, str]()
    for compound in compounds:
        names[compound.label] = identifier(compound.label, names.values())
    for compound in compounds:
        alike = [label for label in names if squeezed(label) == squeezed(compound.against)]
        if compound.against and len(alike) == 1:
            compound.against = alike[0]
        if compound.against == compound.label:
            compound.kind, compound.against = "standard", ""
    references = {compound.against for compound in compounds}
    for compound in compounds:
        if compound.label in references:
            compound.kind = "standard"
    has_transitions = any("->" in ion for compound in compounds for ion, _ in compound.ions)
    title = (output or path).stem
    parts = [
        "\n".join(_remarks(table)),
        heading(title, title),
        "acquisition { mode = mrm }"
        if has_transitions
        else "# TODO if you acquire in SIM and not in full scan: acquisition { mode = sim }",
        *("\n".join(_block(compound, names, table)) for compound in compounds),
        "\n".join(_levels(compounds, names)),
    ]
    return "\n\n".join(filter(None, parts)) + "\n"


def _remarks(table: CompoundTable) -> Iterator[str]:
    if not table.has_time_unit:
        yield "# TODO check the times: those with no unit were read as minutes."
    if any(compound.at and not compound.window for compound in table.compounds):
        yield f"# TODO set the windows: where the table has none, ± {_WINDOW} holds the place."
    if any(compound.window for compound in table.compounds):
        yield "# TODO check the windows: the table's were read as ±, and not as whole widths."
    if not table.ratios_are_percent:
        yield "# TODO add the ion ratios in %: the table's could be fractions, so are left out."
    if table.unused:
        yield f"# Columns that were not used: {listing(table.unused, most=40)}."


def _amount(text: str) -> str:
    return text if " " in text else f"{text}  # TODO add its unit"


def _block(compound: Compound, names: Mapping[str, str], table: CompoundTable) -> Iterator[str]:
    kind = "standard" if compound.kind == "standard" else "analyte"
    yield f"{kind} {names[compound.label]} {quoted(compound.label)} {{"
    if compound.lacks_first_ion:
        others = "".join(f", {ion}" for ion, _ in compound.ions)
        yield f"  # TODO the table has no quantitation ion: ions = ...{others}"
    else:
        yield f"  ions    = {_ions(compound, table.ratios_are_percent)}"
    if compound.at:
        yield f"  at      = {compound.at} ± {compound.window or _WINDOW}"
    else:
        yield "  # TODO the table has no retention time: at = ... min ± ... min"
    if compound.against in names:
        yield f"  against = {names[compound.against]}"
    elif compound.against:
        missing = identifier(compound.against, names.values())
        yield f"  against = {missing}  # TODO {quoted(compound.against)} is not in the table"
    elif kind == "analyte" and any(other.kind == "standard" for other in table.compounds):
        yield "  # TODO the table names no internal standard for it: against = ..."
    yield from _own_amount(compound)
    if compound.cas:
        yield f"  cas     = {quoted(compound.cas)}"
    if compound.formula:
        yield f"  formula = {quoted(compound.formula)}"
    yield "}"


def _own_amount(compound: Compound) -> Iterator[str]:
    in_levels = set(compound.levels.values())
    amount = compound.amount or (in_levels.pop() if len(in_levels) == 1 else "")
    if compound.kind == "analyte":  # an amount would make it a surrogate
        if compound.amount:
            yield f"  # TODO only if it is a surrogate: amount = {compound.amount}"
    elif amount:
        yield f"  amount  = {_amount(amount)}"
    else:
        yield "  # TODO the table has no amount: amount = ..."


def _ions(compound: Compound, with_ratios: bool) -> str:
    (first, base), *others = compound.ions
    if not with_ratios or not any(ratio for _, ratio in others):
        return ", ".join(ion for ion, _ in compound.ions)
    listed = [(first, base or 100), *others]
    given = ", ".join(f"{ion}({decimal(ratio)})" if ratio else ion for ion, ratio in listed)
    if all(ratio for _, ratio in listed):
        return given
    return f"{', '.join(ion for ion, _ in listed)}  # TODO some ratios are missing: {given}"


def _levels(compounds: list[Compound], names: Mapping[str, str]) -> Iterator[str]:
    taken = set(names.values())
    for title in compounds[0].levels:
        amounts = {
            names[c.label]: amount
            for c in compounds
            if (amount := c.levels[title])
            and float(amount.split()[0]) != 0
            and (c.kind != "standard" or set(c.levels.values()) != {c.amount or amount})
        }
        if amounts:
            name = "".join(c for c in title if c.isalnum())
            name = identifier(f"level {title}", taken) if name in taken else name
            taken.add(name)
            yield f"level {name} {quoted(title)} {{"
            yield from (f"  {target} = {_amount(amount)}" for target, amount in amounts.items())
            yield "}\n"
    if len(taken) == len(names):
        yield "# TODO add the calibration solutions, each like this: level L1 { all = 1 ug/mL }"
    yield "# TODO choose the curve, such as: calibration { model = linear; weight = 1/x }"
