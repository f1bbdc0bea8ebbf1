"""Ion fractions from MSP libraries. The spectra are made up; the layouts are the programs' own."""

import pytest
from pytest import approx

from methodc.language.compiler import compile_text

METHOD = """method m { version = "1" }
use std.pah
analyte naphthalene { ions = 128; at = 5 min ± 3 s; fraction = "spectra/lib.msp" }
"""
OTHER = "Name: Azulene\nCAS#: 275-51-4\nNum Peaks: 1\n128 999\n\n"
DIALECTS = {
    "nist": "Name: x\nCAS#: 91-20-3;  NIST#: 1\nNum Peaks: 3\n 51 100; 102 300;\n128 600;\n",
    "amdis": "NAME:x\nCASNO:91203\nNUM PEAKS: 3\n( 51 100) (102 300) (128 600)\n",
    "mona": 'Name: x\nSynon: NAPHTHALENE\nSpectrum_type: MS1\nComments: "a=b: c"\nNum Peaks: 3\n'
    '51.02 10.0\n102.05 30.0 "C8H6+; 2 ppm"\n128.06 6e1\n',
    "mona_cas": 'Name: x\nComments: "cas=91-20-3"\nNum Peaks: 3\n51:1 102:3 128:6\n',
    "massbank": "NAME: Naphthalene\r\nMSLEVEL: MS\r\nNum Peaks: 3\r\n51\t1\r\n102\t3\r\n128\t6\r\n",
}


def compiled(folder, text, encoding="utf-8"):
    (folder / "spectra").mkdir()
    (folder / "spectra" / "lib.msp").write_bytes(text.encode(encoding))
    return compile_text(METHOD, folder / "m.meth")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("dialect", DIALECTS)
def test_the_fraction_goes_into_the_plan(tmp_path, dialect, encoding):
    plan = compiled(tmp_path, OTHER + DIALECTS[dialect], encoding).plan_or_raise()
    assert plan.method.target["naphthalene"].fraction.value == approx(0.6)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Name: Naphthalene\nNum Peaks: 3\n51 1\n128 6\n", "cut short"),
        ("Name: Naphthalene\nNum Peaks: 2\n51,0 1,5\n128,1 6,5\n", "decimal commas"),
        ("Name: Naphthalene\nNum Peaks: 2\n51 -1\n128 6\n", "line 3"),
        ("Name: Naphthalene\nSpectrum_type: MS2\nNum Peaks: 1\n128 6\n", "product-ion"),
        ("Name: Naphthalene\nCAS#: 275-51-4\nNum Peaks: 1\n128 6\n", "no spectrum"),
        (DIALECTS["nist"] + DIALECTS["amdis"], "2 spectra"),
        ("", "not an MSP library"),
    ],
)
def test_a_doubtful_library_is_refused(tmp_path, text, said):
    (found,) = compiled(tmp_path, text).diagnostics
    assert (found.code, said in found.message) == ("bad-library", True)
