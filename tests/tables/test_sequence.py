from dataclasses import replace
from datetime import datetime

import pytest
import xlsxwriter

from methodc.errors import MethodcError
from methodc.plan.base import Amount
from methodc.tables.grid import read_grids
from methodc.tables.sequence import read_sequence
from tests.support import EXTERNAL, levels, plan_of

METHOD = plan_of(EXTERNAL, levels(1, 2), "calibration { model = linear }").method
PLAIN = (
    "sample,file,type,level,dilution,extract_volume (uL),sample_amount (g),moisture (%)\n"
    "cal,c.cdf,calibration,L0,,,,\n"
    "sólo,s.cdf,sample,,2.5,500,10.125,20\n"
)


def read(tmp_path, content, encoding="utf-8"):
    path = tmp_path / "sequence.csv"
    path.write_bytes(content.encode(encoding))
    rows = read_sequence(read_grids(path)[0], METHOD).rows
    return [replace(row.sample, sources={}) for row in rows]


def test_columns_are_read_with_their_units(tmp_path):
    calibrator, sample = read(tmp_path, PLAIN)
    assert (calibrator.type, calibrator.level, calibrator.dilution) == ("calibration", "L0", None)
    assert (sample.name, sample.dilution, sample.moisture) == ("sólo", 2.5, 0.2)
    assert sample.extract_volume == Amount(value=500, unit="uL")
    assert sample.sample_amount == Amount(value=10.125, unit="g")


@pytest.mark.parametrize(
    ("content", "encoding"),
    [
        (PLAIN, "utf-8-sig"),
        (PLAIN.replace(",", "\t"), "utf-16"),
        (PLAIN.replace("uL", "µl").replace("\n", "\r\n"), "cp1252"),
        (PLAIN.replace(",", ";").replace("2.5", "2,5").replace("10.125", "10,125"), "utf-8"),
        ("Batch 12, March\n\n" + PLAIN + ",,,\n", "utf-8"),
        (PLAIN.replace("sample,file,type", "Sample Name , Data File,TYPE"), "utf-8"),
        (PLAIN.replace(" (g)", "").replace("10.125", "10.125\u00a0g"), "utf-8"),
        (PLAIN.replace("calibration,L0,,", "Cal,l0,n/a,"), "utf-8"),
    ],
)
def test_the_way_it_was_saved_does_not_matter(tmp_path, content, encoding):
    assert read(tmp_path, content, encoding) == read(tmp_path, PLAIN)


def test_a_workbook_is_read(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "s.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(2, 1, ["sample", "file", "sample_amount (g)"])
        sheet.write_row(3, 1, [101, "a.cdf", 1.234])
    row = read_sequence(read_grids(tmp_path / "s.xlsx")[0], METHOD).rows[0]
    assert (row.sample.name, row.sample.sample_amount.value) == ("101", 1.234)
    assert row.place == "sheet Sheet1, row 4"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("calibration", "calibraton", "line 2, column type: .*did you mean `calibration`"),
        ("L0", "L9", "line 2, column level: there is no level called `L9`"),
        ("sólo", "cal", "line 3: the sample `cal` is also on line 2"),
        ("2.5", "0", "not a dilution"),
        ("2.5", "1:10", "not a dilution"),
        ("2.5,500,10.125", '2,500,"1,234"', "could be 1.234 or 1234"),
        ("10.125", "10,125", "more cells than the header"),
        (" (g)", "", "has no unit"),
        ("(g)", "(min)", "is not a mass or a volume"),
        (",20", ",120", "share of the wet weight"),
        ("dilution", "dilutoin", "did you mean `dilution`"),
        ("c.cdf", '"c.cdf', "line 2: a quote"),
    ],
)
def test_a_slip_is_named_with_its_place(tmp_path, old, new, message):
    with pytest.raises(MethodcError, match=f"sequence.csv.*{message}"):
        read(tmp_path, PLAIN.replace(old, new))


@pytest.mark.parametrize(
    "dates",
    [
        ("2025-04-03 14:05", "2025-04-13T09:00:00"),
        ("03/04/2025 14:05", "13/04/2025 09:00"),
        ("4/3/25 2:05 PM", "4/13/25 9:00 AM"),
        ("03.04.2025 14:05", ""),
        ("3 Apr 2025 14:05", "April 13 2025 09:00"),
    ],
)
def test_dates_in_their_usual_spellings(tmp_path, dates):
    samples = read(tmp_path, f"sample,acquired\na,{dates[0]}\nb,{dates[1]}\n")
    assert samples[0].acquired_at == datetime(2025, 4, 3, 14, 5)


def test_a_date_that_could_be_two_is_refused(tmp_path):
    with pytest.raises(MethodcError, match="could be 2025-03-04 or 2025-04-03"):
        read(tmp_path, "sample,acquired\na,03/04/2025 14:05\n")
