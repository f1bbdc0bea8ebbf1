"""Our peaks beside the reference values of real runs.

Print the comparison with: python -m tests.measure.real_runs FOLDER
"""

import csv
import sys
from pathlib import Path

import numpy as np

from methodc.measure.peaks import measure_peaks
from methodc.plan.acquisition import Acquisition, MassTolerance
from methodc.plan.integration import Integration
from methodc.readers.andi import vendor_peaks
from methodc.readers.registry import read_run
from methodc.signal.extract import extract
from tests.measure.build import target

SCAN = Acquisition(mode="scan")
ETIZOLAM_UG_PER_ML = {
    "check-40": 39.3,
    "check-125": 125.3,
    "check-40-end": 41.9,
    "check-125-end": 128.7,
    "card-1": 33.0,
}
DIOXIN_AREAS = {
    "hxcdf_1": 3.141e7,
    "hxcdf_2": 3.682e7,
    "hxcdf_3": 3.231e7,
    "hxcdf_4": 2.392e7,
    "hxcdd_1": 1.963e7,
    "hxcdd_2": 2.108e7,
    "hxcdd_3": 2.115e7,
}
NAPHTHALENE_AREA = 52490
# Whether each table's areas are in the stored trace's units × s. Varian's unit is not stated.
VENDOR_FILES = {"hp.CDF": True, "perkinelmer-solvents.CDF": True, "varian.CDF": False}


def measure_file(path, targets, acquisition=SCAN):
    ions = [ion for each in targets for ion in each.ions]
    return measure_peaks(targets, extract(read_run(path), ions, acquisition))


def etizolam_batch(folder):
    """Each row of the sequence, with its measurements."""
    targets = [
        target("istd", {140: 100, 141: 11, 84: 7}, 6.51 * 60, 6),
        target(
            "etizolam", {342: 100, 344: 39, 313: 35, 266: 29}, 10.26 * 60, 9, standards=["istd"]
        ),
    ]
    with (folder / "etizolam/sequence.csv").open(encoding="utf-8") as sequence:
        rows = list(csv.DictReader(sequence))
    return [(row, measure_file(folder / "etizolam" / row["file"], targets)) for row in rows]


def etizolam_concentrations(batch):
    """By a quadratic weighted 1/x."""
    found = [(row, m["etizolam"].area / m["istd"].area) for row, m in batch if m["etizolam"].area]
    x, y = np.array([(float(r["level"][1:]), y) for r, y in found if r["type"] == "calibration"]).T
    a, b, c = np.polyfit(x, y, 2, w=x**-0.5)
    return {r["sample"]: (np.sqrt(b * b - 4 * a * (c - y)) - b) / (2 * a) for r, y in found}


def dioxins(folder):
    furan, dioxin = {373.8207: 100, 375.8178: 80}, {389.8156: 100, 391.8127: 80}
    minutes = (42.06, 42.22, 43.06, 44.36, 43.26, 43.41, 43.94)
    targets = [
        target(name, furan, at * 60, 5) if "cdf" in name else target(name, dioxin, at * 60, 4)
        for name, at in zip(DIOXIN_AREAS, minutes, strict=True)
    ]
    acquisition = Acquisition(mode="sim", tolerance=MassTolerance(value=10, unit="ppm"))
    return measure_file(folder / "dioxins/hxcdd-hxcdf.CDF", targets, acquisition)


def petrol(folder):
    targets = [
        target("naphthalene", {128: 100, 129: 11, 127: 11}, 16.26 * 60, 12),
        target("phenanthrene", {178: 100, 176: 20, 179: 15}, 31.17 * 60, 12),
    ]
    return measure_file(folder / "petrol/petrol.cdf", targets)


def vendor_table(folder, name):
    """Each peak of the vendor's table, our measurement within 3 s of it, and the areas' ratio.

    The vendors drop perpendiculars to one baseline, so that is the setting to compare.
    """
    path = folder / "andi-chrom" / name
    theirs = vendor_peaks(path)
    settings = Integration(baseline="drop")
    targets = [
        target(f"p{i}", {None: None}, peak.time_s, 3, integration=settings)
        for i, peak in enumerate(theirs)
    ]
    pairs = list(zip(theirs, measure_file(path, targets).values(), strict=True))
    ratios = [ours.area / peak.area for peak, ours in pairs if ours.area]
    unit = 1 if VENDOR_FILES[name] else np.median(ratios)
    return [(peak, ours, ours.area and ours.area / peak.area / unit) for peak, ours in pairs]


def main(folder):
    concentrations = etizolam_concentrations(etizolam_batch(folder))
    rows = [(name, concentrations[name], known) for name, known in ETIZOLAM_UG_PER_ML.items()]
    rows += [(name, m.area, DIOXIN_AREAS[name]) for name, m in dioxins(folder).items()]
    rows.append(("naphthalene", petrol(folder)["naphthalene"].area, NAPHTHALENE_AREA))
    for name, ours, known in rows:
        print(f"{name:14} {ours:10.4g} {known:10.4g} {ours / known - 1:+7.1%}")
    for name in VENDOR_FILES:
        table = vendor_table(folder, name)
        errors = np.abs([ratio - 1 for _, _, ratio in table if ratio])
        print(f"{name}: median {np.median(errors):.1%}, {np.sum(errors < 0.05)} within 5 %")
        for peak, ours, ratio in table:
            difference = f"{ratio - 1:+7.1%}" if ratio else ours.status
            print(f"{peak.time_s:8.1f} s {peak.area:12.5g} {difference} {ours.note}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
