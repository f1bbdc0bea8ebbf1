"""What holds for every format, and each format's own traps."""

import json
import random
from contextlib import suppress

import pytest

from methodc.batch.pipeline import evaluate_batch
from methodc.errors import InputError
from methodc.tables.peaks import read_peak_table
from tests.support import methodc, plan_of, result_of, said
from tests.tables.peaks import writers
from tests.tables.peaks.writers import METHOD, SOIL, TEXT_FORMATS, WITH_QUALIFIERS, read


@pytest.fixture(scope="module")
def plan():
    return plan_of(METHOD)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("write", [*TEXT_FORMATS, writers.workbook])
def test_every_format_gives_the_same_batch(tmp_path, plan, write, encoding):
    path = tmp_path / "export"
    if write is writers.workbook:
        write(path)
    else:
        path.write_text(write(), encoding=encoding, newline="\r\n")
    table = read_peak_table(path, plan.method)

    assert [sample.name for sample in table.samples] == ["std", "soil", "blk"]
    assert all(own.keys() == {"pyrene", "d10"} for own in table.measurements.values())
    assert said(table.doubts) == []
    soil, blank = table.measurements["soil"]["pyrene"], table.measurements["blk"]["pyrene"]
    assert (soil.status, soil.area, soil.rt_s) == ("detected", 500.25, pytest.approx(300.6))
    assert (blank.status, blank.area) == ("not_detected", None)
    assert [ion.ion for ion in soil.ions] == ["202", "200"]
    if write in (*WITH_QUALIFIERS, writers.workbook):
        assert (soil.ions[1].ratio, soil.ions[1].agrees) == (pytest.approx(0.2), True)
    else:
        assert (soil.ions[1].area, soil.ions[1].agrees) == (None, None)
    if write is not writers.masshunter_by_compound:  # which has no types
        kinds = [(sample.type, sample.level) for sample in table.samples]
        assert kinds == [("calibration", "L1"), ("sample", None), ("blank", None)]
        batch = evaluate_batch(plan, table.samples, table.measurements)
        assert result_of(batch, "soil", "pyrene").concentration == pytest.approx(SOIL)


@pytest.mark.parametrize("write", TEXT_FORMATS)
def test_damage_is_read_or_refused(tmp_path, plan, write):
    path, whole, chance = tmp_path / "export", write().encode(), random.Random(3)
    refused = 150
    for _ in range(150):
        data = bytearray(whole[: chance.choice([len(whole), chance.randrange(1, len(whole))])])
        for _ in range(chance.randrange(4)):
            data[chance.randrange(len(data))] = chance.choice(b',;\t\n"<>-.0 e\xff')
        path.write_bytes(data)
        with suppress(InputError):
            table = read_peak_table(path, plan.method)
            refused -= 1
            assert table is None or len(table.measurements) == len(table.samples)
    assert 0 < refused < 150


@pytest.mark.parametrize(
    "text", ["sample,file,type\na,a.cdf,blank\n", "sample,area\na,north\n", "<mzML/>", ""]
)
def test_other_files_are_not_peak_tables(tmp_path, text):
    assert read(tmp_path, text) is None


def test_one_of_several_sheets_must_be_chosen(tmp_path, plan):
    path = writers.workbook(tmp_path / "b.xlsx", ["June", "July"])
    with pytest.raises(InputError, match=r"June and July .* --sheet"):
        read_peak_table(path, plan.method)
    assert len(read_peak_table(path, plan.method, "july").samples) == 3


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (writers.targetlynx_xml().replace("\n", '<!DOCTYPE QUANDATASET [<!ENTITY a "b">]>'), "DTD"),
        (writers.targetlynx_xml()[:-30], "cut short"),
        (writers.shimadzu().rpartition("2\tPyrene-d10")[0], "2 compounds should follow"),
        (writers.masshunter().rpartition(",4.02")[0], "cut short"),
        (writers.masshunter().replace("Area", "Height").replace("Resp.", "Height"), "no Area"),
        (writers.targetlynx_text().replace("Area", "Response"), "lacks the column"),
        ("sample,analyte,area %\na,pyrene,3\n", "percentages"),
        ("sample,analyte,aera\na,pyrene,3\n", "`area` is missing"),
        ("sample,analyte,area\n", "no peak areas"),
        ('sample,analyte,area\na,pyrene,"1,234"\n', "could be 1.234 or 1234"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, text)


def test_a_peak_deleted_in_targetlynx_keeps_no_area(tmp_path):
    text = writers.targetlynx_xml().replace('"500.25" pkflags="bb"', '"500.25" pkflags="MM-"')
    soil = read(tmp_path, text).measurements["soil"]["pyrene"]
    assert (soil.status, soil.area) == ("not_detected", None)


def test_a_point_that_targetlynx_left_out_is_a_doubt(tmp_path):
    table = read(tmp_path, writers.targetlynx_text().replace("2001.0\tbb", "2001.0\tbbX"))
    assert [d.code for d in table.measurements["std"]["pyrene"].doubts] == ["vendor-excluded"]


def test_a_vendors_dilution_factor_is_kept_apart_and_is_not_applied(tmp_path):
    table = read(tmp_path, writers.targetlynx_xml().replace('fac="0"', 'fac="10"', 1))
    assert table.dilutions == {"std": [10]}
    assert table.samples[0].dilution is None


def test_masshunter_qualifier_given_as_a_ratio(tmp_path):
    text = "Sample,Pyrene Results,Qualifier (200.0) Results\nName,Area,Ratio\na,1000,21.5\n"
    assert read(tmp_path, text).measurements["a"]["pyrene"].ions[1].ratio == pytest.approx(0.215)


def test_inspect_lists_what_a_method_needs(tmp_path):
    path = writers.workbook(tmp_path / "b.xlsx", ["June", "July"])
    assert "--sheet" in methodc("inspect", path).err
    assert (
        "MassHunter table, 3 samples, 2 compounds" in methodc("inspect", path, "--sheet=June").out
    )
    summary = json.loads(methodc("inspect", path, "--sheet=June", "--format=json").out)
    pyrene = {"name": "Pyrene", "ions": ["202", "200.0"], "rt_min": 5.01, "detected": 2}
    assert summary["compounds"][0] == pyrene
    assert [sample["type"] for sample in summary["samples"]] == ["calibration", "sample", "blank"]
