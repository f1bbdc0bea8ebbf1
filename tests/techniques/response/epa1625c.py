"""The response factors of EPA 1625C as a calibrated batch. As a module, it prints the fits."""

import csv
import sys
import tempfile
from pathlib import Path

from methodc.language.msp import read_library
from methodc.techniques.response.domain import PAPERS_CLASSES, classes_of
from tests.support import methodc

LIBRARY = "epa1625c-appendix-a-public-domain.msp"
# The library lacks the standard, 2,2'-difluorobiphenyl. Its fraction is a guess, and only the
# figures with a fitted factor are free of that.
HEAD = """method epa1625c { version = "1" }
use std.whole_spectrum
acquisition { mode = scan; voltage = 5 V }
calibration { model = average_rf }
level one { all = 100 ug/mL }
standard dfb {
  formula = "C12H8F2"; ions = 190; at = 1163 s ± 6 s; amount = 100 ug/mL; fraction = "dfb.msp"
}
"""
STANDARD = "Name: dfb\nNum Peaks: 4\n190 40\n188 20\n170 20\n94 20\n"


def fitted(folder, work, model, only_papers_classes):
    """The text that `derive response` writes."""
    table = (folder / "epa1625c-response-factors.tsv").read_text(encoding="utf-8").splitlines()
    spectra = {entry.names[0]: entry.spectrum() for entry in read_library(folder / LIBRARY)}
    method, areas = HEAD, "sample,type,level,analyte,area\ncal,calibration,one,dfb,1e6\n"
    for n, (name, formula, mz, rf, rt_s, _) in enumerate(
        list(csv.reader(table, delimiter="\t"))[1:]
    ):
        if (
            not rt_s or "P" in formula or int(mz) not in spectra.get(name, ())
        ):  # P has no coefficient
            continue
        if only_papers_classes and not classes_of(formula) <= set(PAPERS_CLASSES):
            continue
        method += (
            f'analyte a{n} "{name}" {{ formula = "{formula}"; ions = {mz}; at = {rt_s} s ± 6 s\n'
            f'  against = dfb; estimate = {model}; fraction = "{LIBRARY}" }}\n'
        )
        areas += f"cal,calibration,one,a{n},{1e6 * float(rf)}\n"
    (work / LIBRARY).write_bytes((folder / LIBRARY).read_bytes())
    for name, text in {"m.meth": method, "areas.csv": areas, "dfb.msp": STANDARD}.items():
        (work / name).write_text(text, encoding="utf-8")
    ran = methodc("run", work / "m.meth", work / "areas.csv", "-o", work / "out")
    assert (work / "out").exists(), ran.err[ran.err.find("error[") :]
    methodc("derive", "response", work / "m.meth", work / "out", "-o", work / "own.meth")
    return (work / "own.meth").read_text(encoding="utf-8")


if __name__ == "__main__":
    for model in ("quadrupole_ei", "whole_spectrum"):
        for only in (False, True):
            with tempfile.TemporaryDirectory() as work:
                text = fitted(Path(sys.argv[1]) / "spectra", Path(work), model, only)
            print(text[text.index("# Each of") : text.index("# Observed over")])
