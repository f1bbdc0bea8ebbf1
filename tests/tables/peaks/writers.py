"""One small made-up batch, written in every format."""

import zipfile
from xml.sax.saxutils import escape

from methodc.tables.peaks import read_peak_table
from tests.support import plan_of

METHOD = """
standard d10 "Pyrene-d10" { ions = 212; at = 4 min ± 0.1 min; amount = 2 ug/mL }
analyte pyrene "Pyrene" { ions = 202(100), 200(20); at = 5 min ± 0.1 min; against = d10 }
level L1 { all = 10 ug/mL }
calibration { model = average_rf }
"""
# Name, type, and the areas of m/z 202, 200 and 212. The soil has 10 × (500.25/400) / (2001/800).
BATCH = [
    ("std", "Standard", 2001.0, 400.2, 800.0),
    ("soil", "Unknown", 500.25, 100.05, 400.0),
    ("blk", "Blank", "", "", 810.0),
]
SOIL = 5.0


def read(folder, text, method=METHOD):
    path = folder / "peaks.csv"
    path.write_text(text, encoding="utf-8")
    return read_peak_table(path, plan_of(method).method)


def _peaks(main, other, standard):
    return [("Pyrene", 202, 5.01, main), ("Pyrene", 200, 5.01, other), *_standard(standard)]


def _standard(area):
    return [("Pyrene-d10", 212, 4.02, area)]


def _lines(rows, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def plain():
    rows = [(name, type, *peak) for name, type, *areas in BATCH for peak in _peaks(*areas)]
    return _lines([("sample", "type", "analyte", "ion", "rt", "area"), *rows])


def skyline():
    header = "Replicate Name,Sample Type,Molecule Name,Product Mz,Retention Time,Area\n"
    return header + plain().partition("\n")[2]


def _masshunter_rows():
    upper = [
        "Sample",
        "",
        "",
        "Pyrene Method",
        "",
        "Pyrene Results",
        "",
        "Qualifier (200.0) Results",
    ]
    lower = ["Name", "Data File", "Type", "MZ", "RT", "RT", "Area", "Area", "RT", "Resp."]
    rows = [(n, f"{n}_01.D", t, 202.0, 5.0, 5.01, a, b, 4.02, c) for n, t, a, b, c in BATCH]
    return [[*upper, "Pyrene-d10 (ISTD) Results", ""], lower, *rows]


def masshunter():
    return _lines(_masshunter_rows())


def masshunter_german():
    cells = [[f"{c:.3f}" if isinstance(c, float) else c for c in r] for r in _masshunter_rows()]
    return _lines([[c.replace(".", ",") if c[:1].isdigit() else c for c in r] for r in cells], ";")


def masshunter_by_compound():
    return _lines(
        [
            ["Compound Method", "", *(cell for row in BATCH for cell in (row[0], ""))],
            ["Name", "Transition", *["RT", "Area"] * len(BATCH)],
            ["Pyrene", 202.0, *(cell for row in BATCH for cell in (5.01, row[2]))],
            ["Pyrene-d10", 212.0, *(cell for row in BATCH for cell in (4.02, row[4]))],
        ]
    )


def masshunter_flat():
    upper = ["Sample", "", "Compound Method", "Compound Results", ""]
    rows = [
        (name, type, compound, rt, area)
        for name, type, *areas in BATCH
        for compound, ion, rt, area in _peaks(*areas)
        if ion != 200
    ]
    return _lines([upper, ["Name", "Type", "Name", "RT", "Resp."], *rows])


def workbook(path, sheets=("Batch",)):
    """The least of an XLSX file that a reader needs."""
    schemas = "http://schemas.openxmlformats.org"
    relations = f"{schemas}/officeDocument/2006/relationships"
    space = f'xmlns="{schemas}/spreadsheetml/2006/main"'

    def cell(value):
        if isinstance(value, float):
            return f"<c><v>{value}</v></c>"
        return f'<c t="inlineStr"><is><t>{escape(value)}</t></is></c>'

    def links(kind, targets):
        each = (
            f'<Relationship Id="r{i}" Type="{relations}/{kind}" Target="{target}"/>'
            for i, target in enumerate(targets)
        )
        xmlns = f"{schemas}/package/2006/relationships"
        return f'<Relationships xmlns="{xmlns}">{"".join(each)}</Relationships>'

    data = "".join(f"<row>{''.join(map(cell, row))}</row>" for row in _masshunter_rows())
    parts = [f"worksheets/sheet{i}.xml" for i in range(len(sheets))]
    listed = "".join(f'<sheet name="{s}" sheetId="{i}" r:id="r{i}"/>' for i, s in enumerate(sheets))
    with zipfile.ZipFile(path, "w") as file:
        file.writestr("_rels/.rels", links("officeDocument", ["xl/workbook.xml"]))
        file.writestr("xl/_rels/workbook.xml.rels", links("worksheet", parts))
        book = f'<workbook {space} xmlns:r="{relations}"><sheets>{listed}</sheets></workbook>'
        file.writestr("xl/workbook.xml", book)
        for part in parts:
            file.writestr(
                f"xl/{part}", f"<worksheet {space}><sheetData>{data}</sheetData></worksheet>"
            )
    return path


def targetlynx_text():
    text = "Quantify Compound Summary Report\n\nPrinted Tue Jan 07 17:28:50 2020\n"
    for number, (compound, rt, i) in enumerate([("Pyrene", 5.01, 2), ("Pyrene-d10", 4.02, 4)], 1):
        rows = [(n, row[0], row[1], rt, row[i], "bb") for n, row in enumerate(BATCH, 1)]
        header = ("", "Name", "Type", "RT", "Area", "Primary Flags")
        text += f"\nCompound {number}:  {compound}\n\n" + _lines([header, *rows], "\t")
    return text


def targetlynx_xml():
    def found(rt, area):
        return f'foundrt="{rt}" area="{area}" pkflags="bb"' if area else 'foundrt="0" area="0"'

    samples = "".join(
        f'<SAMPLE id="{i}" name="{name}" type="{type}" dilutionfac="0">'
        f'<COMPOUND id="1" name="Pyrene"><PEAK {found(5.01, main)} chromtrace="202">'
        f'<CONFIRMATIONIONPEAK1 {found(5.01, other)} chromtrace="200"/></PEAK></COMPOUND>'
        f'<COMPOUND id="2" name="Pyrene-d10"><PEAK {found(4.02, standard)}/></COMPOUND></SAMPLE>'
        for i, (name, type, main, other, standard) in enumerate(BATCH, 1)
    )
    return f'<?xml version="1.0"?>\n<QUANDATASET><GROUP>{samples}</GROUP></QUANDATASET>'


def shimadzu():
    rows = []
    for name, type, main, other, standard in BATCH:
        rows += [
            ["[Header]"],
            ["Data File Name", rf"C:\data\{name}.qgd"],
            ["[Sample Information]"],
            ["Sample Type", type],
            ["[MS Quantitative Results]"],
            ["# of IDs", 2],
            ["ID#", "Name", "Mass", "Ret.Time", "Area", "Ref.Ion1 m/z", "Ref.Ion1 Area"],
            [
                1,
                "Pyrene",
                "202.00",
                5.01 if main else "No peak is detected.",
                main,
                "200.00",
                other,
            ],
            [2, "Pyrene-d10", "212.00", 4.02, standard, 0, 0],
        ]
    return _lines(rows, "\t")


WITH_QUALIFIERS = [plain, skyline, masshunter, masshunter_german, targetlynx_xml, shimadzu]
TEXT_FORMATS = [*WITH_QUALIFIERS, masshunter_by_compound, masshunter_flat, targetlynx_text]
