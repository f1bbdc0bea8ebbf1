"""The papers' faults as printed, sound real-world ions, and seeded slips."""

import pytest

from methodc.chemistry import parts_between
from tests.checks.ion_slips import trials
from tests.language.helpers import codes_of, method_of

AT = "at = 10 min ± 6 s"
EXACT = "acquisition { mode = sim; tolerance = 5 ppm }\n"
LEE = """use std.pah
analyte naphthalene { ions = 128; at = 9.21 min ± 20 s }
analyte phenanthrene { ions = 178; at = 21 min ± 20 s }
index lee { naphthalene = 200; phenanthrene = 300 }
"""
FLUORENES = """
homolog c1_fluorenes {{ window = {} lee; pattern A = 180(100), 165(133), 178(33), 179(33) }}
homolog c2_fluorenes {{ window = {} lee; pattern A = 194(100), 179(91), 89(17), 180(16) }}
"""


def analyte(formula, ions):
    return f'analyte x {{ formula = "{formula}"; ions = {ions}; {AT} }}\n'


def homolog(formula, patterns):
    return f'homolog h {{ formula = "{formula}"; window = 10 .. 12 min; {patterns} }}\n'


AS_PRINTED = {
    "Robbat Table 4, acenaphthylene": (
        LEE + "analyte acenaphthylene { ions = 152; at = 255.8 .. 250.5 lee }",
        "reversed-range",
    ),
    "Robbat Table 4, Lab A": (
        LEE + FLUORENES.format("273.1 .. 323.9", "289.2 .. 330.1"),
        "counted-twice",
    ),
    "Robbat Table 3, a second A": (
        homolog(
            "C13H14",
            "pattern A = 170(100), 141(385), 115(69), 142(46);"
            "pattern A = 170(100), 155(154), 77(31), 153(29), 115(22)",
        ),
        "duplicate-key",
    ),
    "Robbat Table 3, what is left of C2 naphthalene C": (
        homolog("C12H12", "molecular_ion = 156; pattern C = 141(100), 156(98)"),
        "thin-pattern",
    ),
    "Robbat Table 3, garbled C1 fluorene": (
        homolog("C14H12", "pattern A = 180(100), 103(13), 178(33), 178(33)"),
        "duplicate-ion",
    ),
    "Robbat Table 3, garbled C1 phenanthrene": (
        homolog("C15H12", "pattern A = 102(100), 101(55), 109(20), 100(15)"),
        "wrong-molecular-ion",
    ),
    "Hart, the penta-CB": (
        EXACT + analyte("C12H5[35Cl]4[37Cl]5", "325.8804, 323.8834"),
        "impossible-formula",
    ),
    "Hart, the fragment": (
        EXACT + analyte("C12H4[35Cl]4[37Cl]5", "324.8727"),
        "impossible-formula",
    ),
    "Zeng, Table 4's 325 with Table 1's 327": (
        f"use std.pcb\nisomers pair {{ members = pcb153, pcb168; {AT}\n"
        "products = 362 -> 327, 362 -> 290; pattern pcb153 = 325(100), 290(58) }",
        "bad-pattern",
    ),
    "Zeng, 327 from the precursor of 325": (analyte("C12H4Cl6", "360 -> 327"), "impossible-ion"),
}


@pytest.mark.parametrize("fault", AS_PRINTED)
def test_a_papers_fault_gives_one_message(fault):
    body, code = AS_PRINTED[fault]
    assert codes_of(body) == [code]


def test_the_papers_own_fluorene_windows_are_clean():
    assert codes_of(LEE + FLUORENES.format("283.9 .. 297.0", "303.5 .. 314.9")) == []


# Ions in common use, with approximate abundances.
SOUND = [
    ("C14H9Cl5", "235(100), 237(65), 165(40)"),  # DDT
    ("C14H8Cl4", "246(100), 318(80), 316(62), 176(35)"),  # DDE
    ("C6H6Cl6", "181, 183, 109, 219"),  # lindane
    ("C6Cl6", "284(100), 286(81), 142(25), 249(25)"),
    ("C12H8Cl6O", "79, 263, 279, 380"),  # dieldrin
    ("C10Cl12", "272, 274, 237"),  # mirex
    ("C8H14ClN5", "200(100), 215(60), 217(20), 173(30), 202(33)"),  # atrazine
    ("C8H14ClN5", "215 -> 58, 215 -> 200, 200 -> 122, 216 -> 174, 244 -> 202"),
    ("C9H11Cl3NO3PS", "314 -> 258, 197 -> 169, 199 -> 171"),  # chlorpyrifos
    ("C24H38O4", "149, 167, 279"),  # DEHP
    ("C12Br10O", "799, 801, 959, 960, 400, 487, 79"),  # BDE 209
    ("C12Cl10", "497.7(100), 499.7(85), 428(40), 214(30), 249(10)"),
    ("C22H12", "276(100), 138(25), 137(15), 272(5)"),
    ("C18D12", "240, 120, 236, 232"),
    ("CHBr3", "173(100), 175(49), 254(10), 252(10)"),
    ("C3H6O", "43(100), 58(40)"),
    ("C10H15N", "58(100), 91(8), 150(1), 149(0.2)"),  # methamphetamine
    ("C24H38O2Si", "371(100), 386(90), 387(30), 303(45), 73(70)"),  # THC, TMS ether
    ("C14H32Sn", "291, 289, 263, 207, 179"),  # ethyltributyltin
    ("C12F27N", "69, 131, 219, 414, 502, 614"),
    ("C12H4Cl4O2", "320 -> 257, 322 -> 259"),
    ("[13C]12H4Cl4O2", "332 -> 268, 334 -> 270"),
    ("C12H4Cl6", "362 -> 325, 362 -> 327, 360 -> 290, 325 -> 290"),
]


@pytest.mark.parametrize(("formula", "ions"), SOUND)
def test_sound_ions_are_clean(formula, ions):
    assert codes_of(analyte(formula, ions)) == []


@pytest.mark.parametrize(
    "ions", ["319.8965, 321.8936", "319.8960, 321.8930", "256.9328", "319.897"]
)
def test_exact_masses_of_tcdd_pass_with_or_without_the_electron(ions):
    assert codes_of(EXACT + analyte("C12H4Cl4O2", ions)) == []


def test_a_slip_in_a_groups_default_gives_one_message():
    members = "".join(f"analyte a{i} {{ at = 1{i} min ± 6 s }}\n" for i in range(3))
    group = f'group g {{ formula = "C12H5Cl5"; ions = 352.8804, 327.8775\n{members} }}'
    assert codes_of(EXACT + group) == ["wrong-exact-mass"]


def test_a_segments_own_dwell_wins():
    text = """acquisition {{ dwell = 10 ms; peak_width = 3 s
      segment a {{ window = 5 .. 15 min; ions = 200, 202; dwell = {} ms }} }}
    """
    body = analyte("C16H10", "202, 200")
    assert codes_of(text.format(300) + body) == []  # 3 s / 0.6 s is just five scans
    assert codes_of(text.format(310) + body) == ["too-few-scans"]
    assert method_of(text.format(300) + body).acquisition.segments[0].dwell_s == 0.3


def test_the_parts_of_carbon_tetrachloride():
    nominal = {round(mass) for mass in parts_between("CCl4", 40, 90)}
    assert nominal >= {47, 49, 70, 72, 74, 82, 84, 86}
    assert not nominal & set(range(51, 70))


@pytest.mark.parametrize(
    ("kind", "name"),
    [
        ("Mass: digits transposed", "pah16"),
        ("Mass: digit dropped", "pah16"),
        ("Time: point dropped", "pcb_isomers"),
        ("Transition reversed", "pcb_isomers"),
        ("s for min", "pcb_isomers"),
    ],
)
def test_seeded_slips_give_one_message(kind, name):
    results = list(trials(kind, 3, [name]))
    assert len(results) == 3
    assert [(typed, codes) for typed, codes in results if len(codes) != 1] == []
