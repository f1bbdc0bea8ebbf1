"""The way a file was saved changes no result."""

import os
import random
from datetime import datetime
from unicodedata import normalize

import pytest

from methodc.authoring.compound_table import read_compounds
from methodc.batch.inputs import gather_inputs
from methodc.batch.paths import find_beside
from methodc.errors import MethodcError
from methodc.language.tokens import tokenize
from methodc.tables.dates import DateError, read_dates
from methodc.tables.peaks import read_export
from methodc.textfiles import name_key
from methodc.units import find_unit
from tests.inputs import savings
from tests.support import EXTERNAL, methodc, plan_of, read_csv, said
from tests.tables.peaks import writers

TABLES = {"sequence": savings.SEQUENCE, "peaks": savings.PEAKS, "edits": savings.EDITS}


def results(folder, method, save):
    folder.mkdir()
    (folder / "m.meth").write_bytes(method)
    for name, rows in TABLES.items():
        data = save(rows)
        (folder / f"{name}.{'xlsx' if data.startswith(b'PK') else 'csv'}").write_bytes(data)
    tables = [next(folder.glob(f"{name}.*")) for name in ("sequence", "peaks")]
    finished = methodc("run", folder / "m.meth", *tables, "--output", folder / "out")
    assert (folder / "out/results.csv").exists(), finished.err
    return {
        (name_key(row.pop("sample")), row.pop("analyte")): {
            key: cell for key, cell in row.items() if key == "status" or cell[:1].isdigit()
        }
        for row in read_csv(folder / "out/results.csv")
    }


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    folder = tmp_path_factory.mktemp("savings") / "plain"
    return results(folder, savings.METHOD.encode(), lambda rows: savings.plain(rows).encode())


def test_the_plain_batch_is_right(expected):
    assert expected["clay-2", "ddt"]["status"] == "not_detected"
    # 2 ug/mL × 2.5 × 0.5 mL in 10.125 g, of which 80 % is dry
    result = float(expected[name_key("sólo 5µ"), "ddt"]["result"])
    assert result == pytest.approx(2.5 / 10.125 / 0.8, rel=1e-5)


@pytest.mark.parametrize("seed", range(int(os.environ.get("METHODC_FUZZ", "1200")) // 100))
def test_any_mix_of_savings_gives_the_same_numbers(tmp_path, expected, seed):
    rng = random.Random(seed)
    method = savings.saved_method(rng)
    assert results(tmp_path / "b", method, lambda rows: savings.saved_table(rows, rng)) == expected


def test_a_compound_table_in_any_saving(tmp_path):
    for seed in range(60):
        (tmp_path / "c").write_bytes(savings.saved_table(savings.COMPOUNDS, random.Random(seed)))
        found = read_compounds(tmp_path / "c").compounds
        assert [(c.kind, c.at, [mz for mz, _ in c.ions]) for c in found] == [
            ("analyte", "5.012 min", ["235 -> 165", "237 -> 165"]),
            ("standard", "4.02 min", ["212", "106", "208", "210"]),
        ], seed


@pytest.mark.parametrize("writer", [w for w in writers.TEXT_FORMATS if "xml" not in w.__name__])
def test_a_vendors_table_with_titles_tabs_and_decimal_commas(tmp_path, writer):
    def areas(data):
        (tmp_path / "p").write_bytes(data)
        found = read_export(tmp_path / "p").injections
        return [(i.name, p.compound, p.area, p.rt_s) for i in found for p in i.peaks]

    text = writer()
    tabbed = text.replace(";" if ";" in text else ",", "\t")
    for digit in "0123456789":
        tabbed = tabbed.replace(f".{digit}", f",{digit}")
    titles = "Batch 12, March, soils\nSecond try, new liner, new column\n\n"
    assert areas((titles + tabbed).encode("utf-16")) == areas(text.encode())


def gather(tmp_path, text):
    (tmp_path / "s.csv").write_text(text, encoding="utf-8")
    return gather_inputs(plan_of(EXTERNAL), [tmp_path / "s.csv"])


@pytest.mark.parametrize("word", ["N.D.", "n/a", "-", "–", "#N/A", "#DIV/0!", "1:10"])
@pytest.mark.parametrize("column", ["dilution", "sample weight (g)", "moisture (%)"])
def test_a_word_in_a_samples_preparation_is_refused(tmp_path, column, word):
    with pytest.raises(MethodcError, match="line 2, column"):
        gather(tmp_path, f"sample,file,{column}\na,a.cdf,{word}\n")


def test_a_blank_with_no_weight_is_noted(tmp_path):
    inputs = gather(tmp_path, "sample,file,type,sample weight (g)\na,a.cdf,blank,n/a\n")
    (note,) = said(inputs.injections[0].sample.doubts)
    assert "no value for its sample_amount" in note


def test_two_units_for_one_column_are_refused(tmp_path):
    with pytest.raises(MethodcError, match="`mg` here and `g` above"):
        gather(tmp_path, "sample,file,sample weight (g)\n,,mg\na,a.cdf,5\n")


@pytest.mark.parametrize(
    "written",
    [r"D:\GC\2025\Runs\SÓLO 5μ.cdf", r"\\lab\gc\runs\sólo 5µ.cdf", "/gc/runs/sólo 5µ.cdf"],
)
def test_a_path_from_another_computer(tmp_path, written, monkeypatch):
    run = tmp_path / "runs" / normalize("NFD", "sólo 5µ.cdf")
    run.parent.mkdir()
    run.touch()
    (tmp_path / run.name).touch()  # the longer end of the path wins
    inside = lambda path: path.is_relative_to(tmp_path) and path.exists()  # noqa: E731
    monkeypatch.setattr("methodc.batch.paths._exists", inside)  # no share is asked
    assert find_beside(tmp_path, written).samefile(run)


def test_a_moved_run_is_remarked_and_never_stands_for_two(tmp_path):
    (tmp_path / "1.cdf").touch()
    text = "sample,file\na,Q:\\monday\\1.cdf\n"
    (doubt,) = gather(tmp_path, text).doubts
    assert (doubt.code, "monday" in doubt.message) == ("runs-moved", True)
    with pytest.raises(MethodcError, match="both would be"):
        gather(tmp_path, text + "b,Q:\\friday\\1.cdf\n")


@pytest.mark.parametrize(
    ("text", "month"),
    [
        ("3. März 2025 14:05", 3),
        ("mar. 3 juil. 2025 14h05", 7),
        ("3 août 2025 14:05", 8),
        ("03-dic-25 2:05 p. m.", 12),
        ("20250403T140500", 4),
    ],
)
def test_dates_in_other_languages(text, month):
    assert read_dates([text]) == [datetime(2025, month, 3, 14, 5)]


@pytest.mark.parametrize("text", ["2025-04-03", "3 Apr 2025", "45750"])
def test_a_day_alone_is_not_midnight(text):
    with pytest.raises(DateError, match="no time of day"):
        read_dates([text])


@pytest.mark.parametrize(
    ("text", "is_range"),
    [
        ("a = b in 80–120 %", True),
        ("a = 8 – 14 min", True),
        ("a = 100 – b", False),
        ("a = 100 % – 20 % .. 2", False),
        ("a = 2 * 5 – 3", False),
    ],
)
def test_an_en_dash_between_two_lone_numbers_is_a_range(text, is_range):
    kinds = [token.type for token in tokenize(text)[0]]
    assert ("SIGN" not in kinds) == is_range


@pytest.mark.parametrize("text", ["µg mL⁻¹", "μg·mL−1", "㎍/mL", "ug ml-1"])
def test_units_as_journals_write_them(text):
    assert find_unit(text).symbol == "ug/mL"


@pytest.mark.parametrize("writer", [writers.masshunter, writers.shimadzu, writers.targetlynx_text])
def test_a_vendors_table_in_capitals_and_in_a_code_fence(tmp_path, writer):
    found = []
    for text in (writer(), f"```csv\n{writer().upper()}```\n"):
        (tmp_path / "p").write_text(text, encoding="utf-8")
        injections = read_export(tmp_path / "p").injections
        found.append([(i.name.lower(), p.role, p.area) for i in injections for p in i.peaks])
    assert found[0] == found[1]


def test_another_code_page_is_noted(tmp_path):
    (tmp_path / "s.csv").write_text("sample,file\nпочва,a.cdf\n", encoding="cp1251")
    (note,) = said(gather_inputs(plan_of(EXTERNAL), [tmp_path / "s.csv"]).doubts)
    assert "looks garbled" in note
