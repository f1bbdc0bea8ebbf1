"""One small made-up batch, and the ways in which people save its files."""

import csv
import io
import re
from unicodedata import normalize

import xlsxwriter

METHOD = """method test { version = "1" }
standard d10 "Pyrène-d10" { ions = 212; at = 4 min ± 0.1 min; amount = 2 µg/mL }
analyte ddt "p,p'-DDT" { ions = 235 -> 165; at = 5 min ± 0.1 min; against = d10 }
level low "1 µg" { all = 1 µg/mL }
level high "10 µg" { all = 10 µg/mL }
calibration { model = average_rf }
input toc { unit = %; allowed = 0.2 .. 60 % }
"""
SEQUENCE = [
    ["sample", "type", "level", "dilution", "extract_volume (µL)", "sample_amount (g)"],
    ["cal 1", "calibration", "1 µg", "", "", ""],
    ["cal 2", "calibration", "10 µg", "", "", ""],
    ["sólo 5µ", "sample", "", 2.5, 500.0, 10.125],
    ["clay-2", "sample", "", 1.0, 1000.0, 5.5],
]
SEQUENCE[0] += ["moisture (%)", "toc (%)", "acquired"]
for hour, (row, shares) in enumerate(
    zip(SEQUENCE[1:], [["", ""], ["", ""], [20.0, 0.5], [12.5, 4.0]], strict=True), 13
):
    row += [*shares, f"2025-05-03 {hour}:05"]
PEAKS = [["sample", "analyte", "ion", "rt (min)", "area"]]
for (name, *_), area in zip(SEQUENCE[1:], (400.5, 4005.0, 801.0, 1602.0), strict=True):
    PEAKS += [
        [name, "p,p'-DDT", "235 -> 165", 5.012, area],
        [name, "Pyrène-d10", "212", 4.02, 801.0],
    ]
EDITS = [
    ["sample", "analyte", "action", "who", "why"],
    ["clay-2", "p,p'-DDT", "reject", "analyst", "a spike, not a peak; see the blank"],
]
COMPOUNDS = [
    ["name", "rt (min)", "quant ion", "qualifiers", "type"],
    ["p,p'-DDT", 5.012, "235 -> 165", "237 -> 165", "target"],
    ["Pyrène-d10", 4.02, "212", "106; 208; 210", "ISTD"],
]
TITLES = [
    ["Batch 12, March, soils"],
    ["List of each sample, file, and level"],
    ["Sample:", "soil"],
    ["Sample list"],
    [],
]
SYNONYMS = {
    "sample": "Sample Name",
    "analyte": "Compound",
    "dilution": "Dil. Factor",
    "extract_volume": "Final volume",
    "sample_amount": "Sample weight",
    "area": "Peak Area",
    "why": "Reason",
}
DATES = ["03.05.2025", "3 mai 2025", "3-mag-25", "May 3, 2025", "3 de mayo de 2025", "2025/05/03"]


def plain(rows, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(rows)
    return text.getvalue()


def _encoded(text, rng):
    text = text.replace("\n", rng.choice(["\n", "\r\n", "\r"]))
    try:
        return text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]))
    except UnicodeEncodeError:
        return text.encode(rng.choice(["utf-8", "utf-16"]))


def _spelling(rng):
    """One for a whole file, since a table's own rows spell a name alike."""
    swaps = [("µ", "μ"), ("'", "’"), (" ", "\u00a0"), ("y-2", "y–2"), ("->", rng.choice("→⟶"))]
    swaps = [swap for swap in swaps if rng.random() < 0.25]
    case, form = rng.choice([str, str.upper, str.lower]), rng.choice(["NFC", "NFC", "NFC", "NFD"])

    def spell(text):
        for old, new in swaps:
            text = text.replace(old, new)
        return normalize(form, case(text)) + rng.choice(["", "", " ", "\u00a0"])

    return spell


def saved_method(rng):
    text = METHOD
    for old, new in [("µ", "μ"), (" .. ", "–"), ("->", "→"), (" min", "\u00a0min"), ("±", "+/-")]:
        text = text.replace(old, new) if rng.random() < 0.4 else text
    return _encoded(re.sub('"(.*?)"', r"“\1”", text) if rng.random() < 0.4 else text, rng)


def saved_table(rows, rng):
    header, *body = rows
    names, units = zip(*(title.rstrip(")").partition(" (")[::2] for title in header), strict=True)
    names = [SYNONYMS.get(name, name) if rng.random() < 0.5 else name for name in names]
    form = rng.choice(["{} ({})", "{} [{}]", "{} in {}", "{}/{}", ""])
    head = [[form.format(*pair) if pair[1] else pair[0] for pair in zip(names, units, strict=True)]]
    spell, date = _spelling(rng), rng.choice(DATES)
    rows = [
        [spell(c.replace("2025-05-03", date)) if isinstance(c, str) else c for c in row]
        for row in [*(head if form else [names, units]), *body]
    ]
    rows = [*rng.sample(TITLES, rng.randrange(4)), *rows, [""] * len(header)]
    if rng.random() < 0.25:
        return workbook(rows, [i for i, unit in enumerate(units) if unit == "%"])
    delimiter, mark = rng.choice([",.", ";,", "\t,", "\t.", ";."])
    rows = [[c if isinstance(c, str) else str(c).replace(".", mark) for c in row] for row in rows]
    text = plain(rows, delimiter)
    return _encoded(re.sub('"(.*?)"', r"“\1”", text) if rng.random() < 0.3 else text, rng)


def workbook(rows, percent_columns=(), change=None):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        sheet, percent = book.add_worksheet(), book.add_format({"num_format": "0.0%"})
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                is_percent = c in percent_columns and isinstance(cell, float)
                sheet.write(r, c, *((cell / 100, percent) if is_percent else (cell,)))
        if change:
            change(book, sheet)
    return data.getvalue()
