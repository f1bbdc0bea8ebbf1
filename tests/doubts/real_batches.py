"""Prints how many peaks of the public batches are marked, and how often those are wrong.

Usage: python -m tests.doubts.real_batches FOLDER_OF_REAL_DATA
"""

import sys
from pathlib import Path

import methodc
from tests.support import read_csv

BATCHES = ("etizolam-full", "reaction", "propellant", "amino", "platelet", "csf", "yeast")
COMPARED = ("reaction", "amino", "platelet", "csf")  # the others have no like areas
WRONG = 0.1  # of the reference area


def wrong_among(rows, reference):
    known = [(row["area"], reference[key]) for key, row in rows.items() if key in reference]
    wrong = sum(abs(ours / theirs - 1) > WRONG for ours, theirs in known)
    return f"{wrong} of {len(known)}" if known else ""


def figures(folder):
    batch = methodc.run(folder / "method.meth", folder / "sequence.csv")
    found = {(r["sample"], r["analyte"]): r for r in batch.results if r["status"] == "detected"}
    marked = {key: row for key, row in found.items() if row["review"]}
    unmarked = {key: row for key, row in found.items() if not row["review"]}
    listed = read_csv(folder / "reference.csv") if folder.name in COMPARED else []
    reference = {(r["sample"], r["analyte"]): a for r in listed if (a := float(r["area"] or 0))}
    lines = sum(line["level"] != "info" for line in batch.doubts)
    wrong = (wrong_among(rows, reference) for rows in (marked, unmarked))
    return folder.name, len(found), len(marked), lines, *wrong


if __name__ == "__main__":
    for name in BATCHES:
        print("|", " | ".join(map(str, figures(Path(sys.argv[1], "batches", name)))), "|")
