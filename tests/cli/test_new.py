import shutil

import pytest

from methodc.batch.methods import load_method
from tests.cli.new_calls import call, table

COMPOUNDS = """\
Compound,RT (min),Quant Ion,Qualifier 1,Ratio 1,ISTD,Type,Amount,Units,CAS,Level 1,Level 2
Chrysene-d12,20.45,240,236,25.5,,ISTD,0.5,µg/mL,1719-03-5,,
Benzo[a]pyrene,24.02,252,250,24,Chrysene-d12,Target,,µg/mL,50-32-8,0.1,1
α-HCH,18.3,181,219,80,Chrysene-d12,Target,,µg/mL,319-84-6,0.2,2
"""


def compiled(path):
    return load_method(path).plan_or_raise().method


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_starter_is_clean_and_nothing_is_overwritten(tmp_path):
    assert call("new", "-o", "2 mine.meth") == 0
    assert call("check", "--strict", "2 mine.meth") == 0
    before = (tmp_path / "2 mine.meth").read_bytes()
    assert call("new", "pah16", "-o", "2 mine.meth") == 2
    assert (tmp_path / "2 mine.meth").read_bytes() == before


def test_a_variant_means_the_same_with_or_without_its_comments(tmp_path):
    call("new", "pah16", "-o", "ours.meth")
    path = tmp_path / "ours.meth"
    path.write_text(path.read_text("utf-8").replace("# amend", "amend"), "utf-8")
    assert call("new", "ours.meth", "-o", "lab/theirs.meth") == 0
    assert compiled("lab/theirs.meth").targets == compiled("pah16").targets


@pytest.mark.parametrize("text", [COMPOUNDS, COMPOUNDS.replace(",", ";").replace(".", ",")])
def test_a_compound_table_becomes_a_method(text, tmp_path):
    (tmp_path / "list.csv").write_text(text, "utf-16")
    assert call("new", "list.csv", "-o", "m.meth") == 0
    method = compiled("m.meth")
    hch, standard, bap = method.targets
    assert (hch.name, bap.name, bap.label) == ("alpha_hch", "benzo_a_pyrene", "Benzo[a]pyrene")
    assert (bap.against, bap.identity.cas) == ("chrysene_d12", "50-32-8")
    assert bap.at.expected_s == pytest.approx(24.02 * 60)
    assert [(str(ion), ion.abundance) for ion in standard.ions] == [("240", 100), ("236", 25.5)]
    assert str(standard.amount) == "0.5 ug/mL"
    assert [str(level.amounts["alpha_hch"]) for level in method.levels] == ["0.2 ug/mL", "2 ug/mL"]


def test_transitions_can_have_a_row_each(tmp_path):
    (tmp_path / "t.csv").write_text(
        "Name,RT,Precursor,Product\nPCB 153,9,360,290\nPCB 153,9,360,325"
    )
    call("new", "t.csv", "-o", "m.meth")
    assert list(map(str, compiled("m.meth").targets[0].ions)) == ["360 -> 290", "360 -> 325"]


@pytest.mark.parametrize("gap", [("24.02", ""), ("µg/mL", ""), (",252,", ",,"), (",0.5,", ",,")])
def test_what_a_table_lacks_is_not_invented(gap, tmp_path):
    (tmp_path / "list.csv").write_text(COMPOUNDS.replace(*gap), "utf-8")
    assert call("new", "list.csv", "-o", "m.meth") == 0
    assert call("check", "m.meth") == 1


@pytest.mark.parametrize("row", ["Total,62.8,673", "Pyrene,17.1,202,200,20,,Spike"])
def test_a_row_that_is_not_understood_is_refused(row, tmp_path, capsys):
    (tmp_path / "list.csv").write_text(COMPOUNDS + row, "utf-8")
    assert call("new", "list.csv") == 2
    assert "line 5" in capsys.readouterr().err


def test_a_sequence_is_in_order_of_acquisition(tmp_path):
    call("new", "-o", "m.meth")
    call("simulate", "m.meth", "-o", "all", "--samples", 1)
    (tmp_path / "runs").mkdir()
    names = {"cal-1": "z cal L1", "check-1": "QC 2", "blank": "blk", "sample-1": "calcite"}
    for old, new in names.items():
        shutil.copy(f"all/{old}.cdf", f"runs/{new}.cdf")
    assert call("new", "runs", "-o", "day/sequence.csv") == 0
    rows = table(tmp_path / "day" / "sequence.csv")
    assert [row["file"] for row in rows] == [f"../runs/{name}.cdf" for name in names.values()]
    guesses = [("calibration", "L1"), ("check", ""), ("blank", ""), ("", "")]
    assert [(row["type"], row["level"]) for row in rows] == guesses
    assert ["guessed" in row["comment"] for row in rows] == [True, True, True, False]


def standard_run(tmp_path, method, left_out="", extra=""):
    """A run of the method's top level on a column that is minutes slower."""
    original = compiled(method)
    lines = [f'method lab {{ version = "1" }}\nuse methods.{method}', extra]
    lines += [
        f"amend {t.kind} {t.name} {{"
        f" at = {later(t.at.expected_s)} s ± {(t.at.end_s - t.at.start_s) / 2:.1f} s }}"
        for t in original.targets
        if not t.at.index
    ]
    lines += [
        f"amend acquisition {{ segment {s.name} {{"
        f" window = {later(s.start_s)} .. {later(s.end_s)} s }} }}"
        for s in original.acquisition.segments
    ]
    (tmp_path / "lab.meth").write_text("\n".join(lines), "utf-8")
    natives = [t.name for t in original.targets if t.kind == "analyte" and not t.amount]
    contains = ", ".join(f"{name} = 500" for name in natives if name != left_out)
    (tmp_path / "r.toml").write_text(f'[[samples]]\nname = "mix"\ncontains = {{ {contains} }}')
    assert call("simulate", "lab.meth", "--recipe", "r.toml", "-o", "data") == 0
    return "data/mix.cdf"


def later(time_s):
    return round(1.2 * time_s + 150, 2)


@pytest.mark.parametrize("method", ["pah16", "pah_mfpph"])
def test_times_are_found_minutes_away(method, tmp_path):
    run = standard_run(tmp_path, method)
    assert call("new", method, run, "-o", "ours.meth") == 0
    ours, lab = compiled("ours.meth"), compiled("lab.meth")
    for target in lab.targets:
        found = ours.target[target.name].at
        assert found.expected_s == pytest.approx(target.at.expected_s, abs=1.5), target.name
        assert found.index == target.at.index
    for found, true in zip(ours.acquisition.segments, lab.acquisition.segments, strict=True):
        assert found.start_s == pytest.approx(true.start_s, abs=1.5)


def test_ratios_are_measured_and_a_lone_isomer_is_not_named(tmp_path):
    extra = "amend analyte fluorene { ions = 166(100), 165(75), 167(14) }"
    call("new", "pah16", standard_run(tmp_path, "pah16", "anthracene", extra), "-o", "ours.meth")
    text = (tmp_path / "ours.meth").read_text("utf-8")
    assert "# TODO analyte phenanthrene: ambiguous" in text
    assert "# TODO analyte anthracene: ambiguous" in text
    assert compiled("ours.meth").target["fluorene"].ions[1].abundance == pytest.approx(75, abs=2)


def test_a_real_standard_corrects_wrong_times(real_data, tmp_path):
    (tmp_path / "m.meth").write_text(
        """method m { version = "1" }
        standard s { ions = 140(100), 141(11), 84(7); at = 3.9 min +- 6 s; amount = 1 ug/mL }
        analyte e { ions = 342(100), 344(39), 313(35); at = 6.5 min +- 9 s; against = s }"""
    )
    call("new", "m.meth", real_data / "etizolam" / "220223005.D", "-o", "ours.meth")
    times = [target.at.expected_s / 60 for target in compiled("ours.meth").targets]
    assert times == pytest.approx([6.51, 10.26], abs=0.03)
