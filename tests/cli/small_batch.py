"""A simulated batch of Gaussian peaks, whose true concentrations are known."""

import numpy as np

from tests.readers.writers_andi import write_ms

METHOD = """
method small "A small method" { version = "1" }
standard s { ions = 110; at = 75 s ± 5 s; amount = 1 ug/mL }
analyte a { ions = 100(100), 101(50); at = 100 s ± 5 s; against = s }
level L1 { all = 1 ug/mL }
level L5 { all = 5 ug/mL }
calibration { model = average_rf }
rule check_reads_true {
  each = result; when = sample.type == "check"; require = recovery in 90 .. 110 %; otherwise = fail
}
"""
SEQUENCE = """sample,file,type,level
c1,runs/c1.cdf,calibration,L1
c5,runs/c5.cdf,calibration,L5
qc,runs/qc.cdf,check,L5
u,runs/u.cdf,,
"""
TRUTH = {"c1": 1, "c5": 5, "qc": 5.1, "u": 3}


def write_run(path, concentration):
    times = 60 + 0.5 * np.arange(120)
    standard, analyte = (1e4 * np.exp(-0.5 * ((times - at) / 1.2) ** 2) for at in (75, 100))
    analyte *= concentration
    scans = [[(100, a), (101, a / 2), (110, s)] for a, s in zip(analyte, standard, strict=True)]
    return write_ms(path, scans)


def write_batch(folder):
    (folder / "runs").mkdir()
    for name, concentration in TRUTH.items():
        write_run(folder / "runs" / f"{name}.cdf", concentration)
    (folder / "small.meth").write_text(METHOD, encoding="utf-8")
    (folder / "sequence.csv").write_text(SEQUENCE, encoding="utf-8")
    return folder / "small.meth", folder / "sequence.csv"
