"""A sound batch of soils as a chemist would type it, with ways to change one thing in it.

The areas are simulated. Every response factor is 1, but for a scatter of 1 % in the standards.
"""

import csv
from dataclasses import dataclass, field
from functools import cache

from methodc.batch.inputs import gather_inputs
from methodc.batch.pipeline import run_batch
from methodc.results.file import results_to_json
from tests.support import plan_of

METHOD = """
standard d10 { ions = 212(100), 208(20); at = 5 min ± 0.1 min; amount = 50 ng/mL }
analyte sur { ions = 244(100), 240(20); at = 6 min ± 0.1 min; amount = 40 ng/mL; against = d10 }
analyte pyrene { ions = 202(100), 200(20); at = 7 min ± 0.1 min; against = d10 }
analyte chrysene { ions = 228(100), 226(20); at = 8 min ± 0.1 min; against = d10 }
level L1 { pyrene = 10 ng/mL; chrysene = 10 ng/mL }
level L2 { pyrene = 20 ng/mL; chrysene = 20 ng/mL }
level L3 { pyrene = 50 ng/mL; chrysene = 50 ng/mL }
level L4 { pyrene = 100 ng/mL; chrysene = 100 ng/mL }
calibration { model = average_rf }
reporting { unit = ng/g }
total sum { over = pyrene, chrysene; value = result; non_detects = zero }
"""
IONS = {
    "d10": (212, 208),
    "c1": (216, 215),
    "sur": (244, 240),
    "pyrene": (202, 200),
    "chrysene": (228, 226),
}
COLUMNS = [
    *("sample", "type", "level", "dilution", "extract_volume (mL)", "sample_amount (g)"),
    *("moisture (%)", "parent", "prep_batch"),
]
# Each injection's row of the sequence, and the ng/mL of pyrene and chrysene in its vial.
INJECTIONS = [
    ("cal 10,calibration,L1,,,,,,", 10.1, 9.9),
    ("cal 20,calibration,L2,,,,,,", 19.8, 20.2),
    ("cal 50,calibration,L3,,,,,,", 50.5, 49.5),
    ("cal 100,calibration,L4,,,,,,", 99, 101),
    ("ccv,check,L3,,,,,,", 51, 49),
    ("mb,blank,,1,1,10,,,May A", None, None),
    ("lcs,spike,L3,1,1,10,,,May A", 47, 48),
    ("north,sample,,1,1,10,20,,May A", 40, 24),
    ("north ms,spike,L3,1,1,10,20,north,May A", 88, 72),
    ("south,sample,,5,1,12.5,20,,May A", 60, None),
    ("east,sample,,1,1,8,37.5,,May A", 15, 30),
    ("east dup,duplicate,,1,1,8,37.5,east,May A", 16, 29),
    ("west,sample,,1,1,10,50,,May A", 25, 12),
]
EDIT_COLUMNS = ["sample", "analyte", "action", "who", "why"]
compiled = cache(plan_of)


def _key(title):
    return title.partition(" (")[0]


@dataclass
class Bench:
    """`tables` are the files, each a list of rows under a header."""

    method: str = METHOD
    tables: dict = field(default_factory=dict)

    def __post_init__(self):
        if self.tables:
            return
        self.tables = {"sequence": [[*COLUMNS]], "areas": [["sample", "analyte", "ion", "area"]]}
        for row, *held in INJECTIONS:
            self.add(row, *held)

    def add(self, row, pyrene=None, chrysene=None, *, before=None, response=1):
        """`response` is the instrument's for the analytes, where 1 is the usual."""
        sequence = self.tables["sequence"]
        cells = row.split(",")
        cells += [""] * (len(sequence[0]) - len(cells))
        names = [each[0] for each in sequence]
        sequence.insert(names.index(before) if before else len(names), cells)
        held = {"d10": 50, "sur": 40 / float(cells[3] or 1), "pyrene": pyrene, "chrysene": chrysene}
        for name, amount in held.items():
            self.hold(cells[0], name, amount and amount * (1 if name == "d10" else response))
        return self

    def hold(self, sample, target, amount, ratio=0.2):
        """Gives a peak the area of so many ng/mL."""
        rows = [row for row in self.tables["areas"] if row[:2] != [sample, target]]
        for ion, share in zip(IONS[target], (1, ratio), strict=True):
            area = "N.D." if amount is None else f"{1000 * amount * share:.10g}"
            rows.append([sample, target, str(ion), area])
        self.tables["areas"] = rows
        return self

    def put(self, sample, column, text):
        """Sets a cell of the sequence, in a new column if need be."""
        header, *rows = self.tables["sequence"]
        if _key(column) not in map(_key, header):
            for row in self.tables["sequence"]:
                row.append(column * (row is header))
        place = [*map(_key, header)].index(_key(column))
        next(row for row in rows if row[0] == sample)[place] = str(text)
        return self

    def without(self, *starts):
        for name, (header, *rows) in self.tables.items():
            self.tables[name] = [header, *(row for row in rows if not row[0].startswith(starts))]
        return self

    def write(self, text):
        self.method += text + "\n"
        return self

    def amend(self, old, new):
        assert old in self.method
        self.method = self.method.replace(old, new)
        return self

    def edit(self, sample, target, action, why="looked at it", **more):
        header, *_ = edits = self.tables.setdefault("edits", [[*EDIT_COLUMNS, *more]])
        edits.append([sample, target, action, "AB", why, *(more.get(t, "") for t in header[5:])])
        return self

    def files(self, folder):
        """Writes the tables, and returns those that a command names."""
        folder.mkdir(exist_ok=True)
        for path in folder.glob("*.csv"):
            path.unlink()
        for name, rows in self.tables.items():
            with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
                csv.writer(file).writerows(rows)
        return [folder / f"{name}.csv" for name in ("sequence", "areas") if name in self.tables]

    def run(self, folder, calibration=None):
        plan = compiled(self.method)
        return run_batch(plan, gather_inputs(plan, self.files(folder), calibration=calibration))

    def saved(self, folder):
        """The results.json of this batch, to take its calibration from."""
        path = folder / "saved" / "results.json"
        path.write_bytes(results_to_json(self.run(path.parent)))
        return path
