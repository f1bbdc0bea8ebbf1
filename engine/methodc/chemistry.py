"""Molecular formulas, by molmass."""

from functools import cache


class FormulaError(ValueError):
    pass


@cache
def composition(formula: str) -> dict[str, int]:
    """Atom counts. A label is its own symbol: "2H" for D, "13C" for [13C]."""
    import molmass

    try:
        # Its groups and oligomers would read a typing slip as a peptide or an abbreviation.
        parsed = molmass.Formula(
            formula,
            parse_groups=False,
            parse_oligos=False,
            parse_fractions=False,
            parse_arithmetic=False,
            allow_empty=False,
        )
        return {symbol: item.count for symbol, item in parsed.composition().items()}
    except (ValueError, KeyError, ArithmeticError) as error:
        reason = str(error).splitlines()[0]
        raise FormulaError(f"`{formula}` is not a formula ({reason})") from None
