"""The public batches with their reference areas, and their blanks with targets that are absent."""

import numpy as np

from tests.peaks.trials import Trial, Truth
from tests.support import read_csv

BATCHES = ("reaction", "etizolam-full", "amino", "platelet", "csf", "yeast")
DECOYS = 150


def _truth(row):
    apex, start, end = (
        float(row[c]) if row[c] else None for c in ("rt_min", "start_min", "end_min")
    )
    bounds = None if start is None or end is None else (start, end)
    return Truth(row["sample"], row["analyte"], float(row["area"] or 0), row["by"], apex, bounds)


def real_batches(data):
    for name in BATCHES:
        folder = data / "batches" / name
        method = folder / ("method-tic.meth" if name == "etizolam-full" else "method.meth")
        truths = [t for t in map(_truth, read_csv(folder / "reference.csv")) if t.area]
        yield Trial(name.removesuffix("-full"), method, folder / "sequence.csv", truths)
    folder = data / "batches" / "andi"
    rows = [row for row in read_csv(folder / "reference.csv") if row["unit"] != "unknown"]
    for name in dict.fromkeys(row["sample"] for row in rows):
        truths = [_truth(row) for row in rows if row["sample"] == name]
        yield Trial("andi", folder / f"methods/{name}.meth", folder / f"runs/{name}.CDF", truths)


def real_blanks(data, scratch):
    """Etizolam, and made-up targets on the ions that have a background, in the 20 blanks."""
    folder, random = data / "batches" / "etizolam-full", np.random.default_rng(0)
    blanks = [row for row in read_csv(folder / "sequence.csv") if row["type"] == "blank"]
    background = (40, 41, 43, 44, 55, 57, 73, 96, 133, 147, 191, 207, 208, 209, 253, 281, 282, 355)
    lines = ["analyte etizolam { ions = 342(100), 313(35), 266(29); at = 10.26 min ± 9 s }"]
    for number in range(DECOYS):
        first, second = random.choice(background, 2, replace=False)
        ions = f"{first}(100), {second}(50)" if number % 2 else first
        lines.append(f"analyte d{number} {{ ions = {ions}; at = {420 + 3 * number} s ± 6 s }}")
    method, sequence = scratch / "blanks.meth", scratch / "blanks.csv"
    method.write_text('method m { version = "1" }\n' + "\n".join(lines), encoding="utf-8")
    sequence.write_text(
        "sample,file\n" + "".join(f"{b['sample']},{folder / b['file']}\n" for b in blanks)
    )
    names = [line.split()[1] for line in lines]
    return Trial(
        "blanks", method, sequence, [Truth(b["sample"], n, 0) for b in blanks for n in names]
    )
