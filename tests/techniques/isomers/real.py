"""Real isomers of the petrol run, shifted onto each other. As a module, it prints the figures.

Ethylbenzene and m/p-xylene are resolved there, so the area of each is known. The factors are those
of the ethylbenzene and the o-xylene peaks, so the xylene's are as wrong as a lab's might be.
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

from methodc.plan.acquisition import Acquisition
from methodc.readers.registry import read_run
from methodc.signal.extract import extract
from tests.readers.writers_andi import write_ms
from tests.support import plan_of
from tests.techniques.isomers.batches import run

IONS = (91, 105, 106)
APEXES_MIN = {"ethylbenzene": 6.43, "m/p-xylene": 6.65, "o-xylene": 7.32}
SHARES = (0, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 1)  # of ethylbenzene
TOTAL = 1e6
REACH = 10  # scans on each side of an apex
METHOD = """method m {{ }}
compound ethylbenzene {{ }}
compound xylene {{ }}
isomers c8 {{
  members = ethylbenzene, xylene; products = 91, 105, 106; at = 60 s ± 6 s
  rf ethylbenzene = {}; rf xylene = {}; rf_unit = ng/mL
}}
"""


def cut_out(path):
    """The scan interval, and each peak as scan × ion with an area of one."""
    ions = plan_of("analyte a { ions = 91, 105, 106; at = 6 min ± 6 s }").method.targets[0].ions
    traces = extract(read_run(path), ions, Acquisition(mode="scan"))
    times, values = traces["91"].times, np.column_stack([traces[str(i)].values for i in IONS])
    step, peaks = float(np.median(np.diff(times))), {}
    for name, at_min in APEXES_MIN.items():
        apex = np.argmax(values[:, 0] * (np.abs(times - 60 * at_min) < 3))
        own = values[apex - REACH : apex + REACH + 1]
        peaks[name] = own / (own.sum() * step)
    return step, peaks


def unmixed(path, work):
    """By ethylbenzene's true share, the results of the two members."""
    step, peaks = cut_out(path)
    times = 60 + step * np.arange(-80, 81)
    lines = ["sample,file,type"]
    for n, share in enumerate(SHARES):
        mixed = TOTAL * (share * peaks["ethylbenzene"] + (1 - share) * peaks["m/p-xylene"])
        counts = np.pad(mixed, ((80 - REACH, 80 - REACH), (0, 0)))
        counts += np.random.default_rng(n).poisson(50, counts.shape)
        scans = [list(zip(IONS, row, strict=True)) for row in counts.tolist()]
        write_ms(work / f"s{n}.cdf", scans, scan_acquisition_time=("scan_number", times))
        lines.append(f"s{n},s{n}.cdf,sample")
    (work / "sequence.csv").write_text("\n".join(lines), encoding="utf-8")
    factors = (step * peaks[name].sum(axis=0) for name in ("ethylbenzene", "o-xylene"))
    text = METHOD.format(*(", ".join(f"{f:.4f}" for f in row) for row in factors))
    _, rows = run(work, text, work / "sequence.csv", "--jobs", 1)
    return {
        s: (rows[f"s{n}", "ethylbenzene"], rows[f"s{n}", "xylene"]) for n, s in enumerate(SHARES)
    }


def shown(result):
    if result.status == "detected":
        return f"{100 * result.result / TOTAL:.0f} ± {100 * result.uncertainty / TOTAL:.0f}"
    return f"{result.status}, under {100 * (result.detection_limit or 0) / TOTAL:.0f}"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as work:
        for share, pair in unmixed(Path(sys.argv[1]) / "petrol/petrol.cdf", Path(work)).items():
            print(f"| {100 * share:.0f} |", " | ".join(map(shown, pair)), "|", pair[0].review)
