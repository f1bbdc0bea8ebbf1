"""Damaged tables are read or refused, and never end in a traceback.

METHODC_FUZZ sets the number of inputs, which the formats share.
"""

import io
import os
import random
import re
import zipfile
from contextlib import suppress

import pytest

from methodc.authoring.compound_table import read_compounds
from methodc.batch.inputs import gather_inputs
from methodc.errors import MethodcError
from methodc.language.compiler import compile_text
from tests.inputs import savings
from tests.support import plan_of
from tests.tables.peaks import writers

OWN = {name: getattr(savings, name) for name in ("SEQUENCE", "PEAKS", "EDITS", "COMPOUNDS")}
VENDORS = {writer.__name__: writer for writer in writers.TEXT_FORMATS}
FORMATS = [*OWN, *(f"{name} workbook" for name in OWN), *VENDORS]
EACH = -(-int(os.environ.get("METHODC_FUZZ", "510")) // len(FORMATS))
ODD = [
    *("", "-", "0", "-1", "1e999", "1e-999", "9e99", "1,234", "1.2.3", "nan", "1:0", "²", "٣", "%"),
    *('"', "“", "(", "()", "#REF!", "sample", "Sample", "[Header]", "Compound 1:", "g", "9" * 400),
    *("31.02.2025 25:61", "C:\\", "..", "x" * 300, "XFD9", "A0", "e", "s", "d", "sep=\n", "\n"),
]


def damaged(data, rng):
    for _ in range(rng.choice([1, 1, 2, 4])):
        at, way = rng.randrange(len(data) + 1), rng.randrange(7)
        if way == 0:
            data = data[:at] + rng.choice([b"", data[at + rng.randrange(40) :]])
        elif way == 1:
            data = data[:at] + bytes([rng.randrange(256)]) + data[at + 1 :]
        else:
            is_markup = data.startswith(b"<")
            cells = rb'((?<==")[^"]*|(?<=>)[^<]+)' if is_markup else rb"([^,;\t\n]+)"
            parts = re.split(rb"(.*\n)" if way == 2 else cells, data)
            if len(parts) > 1:
                i, j = (rng.randrange(1, len(parts), 2) for _ in "ij")
                parts[i], parts[j] = parts[j], parts[i]
                if way > 4:
                    parts[i], parts[j] = rng.choice(ODD).encode(), parts[i]
                data = b"".join(parts)
    return data


def damaged_workbook(data, rng):
    """Mostly inside a part, since the ZIP file's checksums stop nearly all other damage."""
    if rng.random() < 0.2:
        return damaged(data, rng)
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(out, "w") as new:
        names = [name for name in old.namelist() if re.match("xl/(?!theme)", name)]
        victim = rng.choice(names + ["xl/worksheets/sheet1.xml"] * 3)
        for name in names:
            new.writestr(name, damaged(old.read(name), rng) if name == victim else old.read(name))
    return out.getvalue()


@pytest.mark.parametrize("format", FORMATS)
def test_a_damaged_table_is_read_or_refused(tmp_path, format):
    rng, kind = random.Random(format), format.split()[0]
    path, peaks = tmp_path / "table", tmp_path / "peaks.csv"
    peaks.write_text(savings.plain(savings.PEAKS), encoding="utf-8")
    if kind in VENDORS:
        plan, originals = plan_of(writers.METHOD), [VENDORS[kind]().encode()]
    else:
        plan = compile_text(savings.METHOD).plan_or_raise()
        saved = [savings.saved_table(OWN[kind], rng) for _ in range(8)]
        originals = [savings.plain(OWN[kind]).encode(), *(s for s in saved if s[:2] != b"PK")]
    damage = damaged
    if kind != format:
        originals, damage = [savings.workbook(OWN[kind], [6, 7])], damaged_workbook

    def read(data):
        path.write_bytes(data)
        if kind == "COMPOUNDS":
            return read_compounds(path).compounds
        return gather_inputs(plan, [path, *[peaks] * (kind in ("SEQUENCE", "EDITS"))]).injections

    assert read(originals[0])
    for _ in range(EACH):
        with suppress(MethodcError):
            assert read(damage(rng.choice(originals), rng))
