"""Names, ions, values, samples and levels against a method."""

import random

import pytest

from methodc.batch.pipeline import evaluate_batch
from methodc.errors import InputError
from methodc.tables.peaks.compounds import loosely
from tests.support import plan_of, said
from tests.tables.peaks import writers
from tests.tables.peaks.writers import read

HEADER = "sample,analyte,ion,area\n"
AT = "at = 5 min ± 0.1 min"


def pyrene(folder, rows, method=writers.METHOD):
    return read(folder, HEADER + rows, method).measurements["a"]["pyrene"]


@pytest.mark.parametrize(
    ("cell", "status", "area"),
    [
        *[(w, "not_detected", None) for w in ("", "N.D.", "N/F", "n.d.", "<LOD", "< 5", "-")],
        *[(w, "not_acquired", None) for w in ("#N/A", "n/a", "NaN")],
        *[(w, "error", None) for w in ("#DIV/0!", "#NAME?", "-3", "inf", "####")],
        ("0", "not_detected", 0.0),
        ("1.5E+3", "detected", 1500.0),
    ],
)
def test_values(tmp_path, cell, status, area):
    found = pyrene(tmp_path, f"a,pyrene,,{cell}\n")
    assert (found.status, found.area) == (status, area)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("a,pyrene,,lots\n", "line 2, column area: `lots` is not a number"),
        ("a,pyrene,,1\na,Pyrene,202,2\n", "line 3: .* second area .* line 2"),
        ("a,pyrene,2o2,1\n", "not an ion"),
        (",pyrene,,1\n", "names no sample"),
        ("a,pyrenne,,1\n", "none of its compounds .*did you mean"),
    ],
)
def test_refusals(tmp_path, rows, cause):
    with pytest.raises(InputError, match=cause):
        pyrene(tmp_path, rows)


@pytest.mark.parametrize("name", ["pyrene", "Pyrene", "PYR", "p y r", "129-00-0"])
def test_a_target_has_several_names(tmp_path, name):
    method = f'analyte pyrene {{ ions = 202; {AT}; cas = "129-00-0"; aliases = "PYR" }}'
    assert pyrene(tmp_path, f"a,{name},,7\n", method).area == 7


@pytest.mark.parametrize(
    ("one", "other"),
    [("PCB 20/8", "PCB 208"), ("2,3',4-CB", "2,3,4'-CB"), ("(+)-x", "(-)-x"), ("m+1", "m-1")],
)
def test_punctuation_that_tells_compounds_apart_counts(one, other):
    assert loosely(one) != loosely(other)
    assert loosely("PCB#66/70") == loosely("pcb66_70")


def test_a_name_that_could_be_two_targets_is_refused(tmp_path):
    method = f'analyte x "A b" {{ ions = 1; {AT} }}\nanalyte y "A-b" {{ ions = 2; {AT} }}'
    assert read(tmp_path, HEADER + "a,A-b,,1\n", method).measurements["a"]["y"].area == 1
    with pytest.raises(InputError, match="could be x or y"):
        read(tmp_path, HEADER + "a,ab,,1\n", method)


def test_what_either_side_lacks_is_told(tmp_path):
    table = read(tmp_path, HEADER + "a,pyrene,,1\na,Pyrene-d1,,2\n")
    assert table.measurements["a"]["d10"].status == "not_acquired"
    assert [doubt.code for doubt in table.measurements["a"]["d10"].doubts] == ["no-area"]
    assert "`Pyrene-d1` (did you mean `Pyrene-d10`?)" in said(table.doubts, "info")[0]


@pytest.mark.parametrize(
    ("other", "status"), [(25, "detected"), (27, "not_confirmed"), ("", "not_confirmed")]
)
def test_ratios_confirm(tmp_path, other, status):
    assert pyrene(tmp_path, f"a,pyrene,200,{other}\na,pyrene,202.1,100\n").status == status


def test_an_ion_too_weak_to_see_is_not_judged(tmp_path):
    text = "sample,analyte,ion,area,S/N\na,pyrene,202,100,8\na,pyrene,200,,\n"
    found = read(tmp_path, text).measurements["a"]["pyrene"]
    assert (found.status, found.signal_to_noise, found.ions[1].agrees) == ("detected", 8, None)


def test_a_sum_needs_all_its_ions(tmp_path):
    method = f"analyte pyrene {{ ions = 202, 200; {AT}; quantify = sum }}"
    table = read(tmp_path, HEADER + "a,pyrene,,5\na,pyrene,200,2\nb,pyrene,,5\n", method)
    assert table.measurements["a"]["pyrene"].area == 7
    assert table.measurements["b"]["pyrene"].status == "not_acquired"


@pytest.mark.parametrize("ion", ["362 -> 327", "361.9>326.9", "362.0 → 327.0"])
def test_transitions(tmp_path, ion):
    method = f"acquisition {{ mode = mrm }}\nanalyte pyrene {{ ions = 362 -> 327; {AT} }}"
    assert pyrene(tmp_path, f"a,pyrene,360 -> 327,1\na,pyrene,{ion},2\n", method).area == 2


def test_only_a_vendors_other_ion_stands_in(tmp_path):
    method = f"analyte pyrene {{ ions = 101; {AT} }}"
    table = read(tmp_path, writers.masshunter(), method)
    assert table.measurements["soil"]["pyrene"].area == 500.25
    remarks = said(table.doubts, "info")
    assert "The areas of pyrene are for 202.0, where the method has 101." in remarks
    assert pyrene(tmp_path, "a,pyrene,202,5\n", method).status == "not_acquired"


def test_the_method_may_quantify_on_the_vendors_qualifier(tmp_path):
    table = read(tmp_path, writers.masshunter(), f"analyte pyrene {{ ions = 200, 202; {AT} }}")
    assert [ion.area for ion in table.measurements["soil"]["pyrene"].ions] == [100.05, 500.25]


@pytest.mark.parametrize(("title", "cell"), [("rt", "5"), ("RT (s)", "300"), ("rt", "300 s")])
def test_times(tmp_path, title, cell):
    table = read(tmp_path, f"sample,analyte,area,{title}\na,pyrene,1,{cell}\n")
    assert table.measurements["a"]["pyrene"].rt_s == 300


def test_the_order_of_rows_does_not_matter(tmp_path):
    header, *rows = writers.plain().splitlines(keepends=True)
    expected = read(tmp_path, writers.plain()).measurements
    for seed in range(5):
        random.Random(seed).shuffle(rows)
        assert read(tmp_path, header + "".join(rows)).measurements == expected


def test_samples_of_one_name_stay_apart(tmp_path):
    table = read(tmp_path, writers.masshunter().replace("\nblk,", "\nsoil,"))
    assert [s.name for s in table.samples] == ["std", "soil (soil_01)", "soil (blk_01)"]
    assert table.aliases["blk_01"] == "soil (blk_01)"


def test_a_sample_spelt_two_ways_is_a_doubt(tmp_path):
    table = read(tmp_path, HEADER + "Soil 1,pyrene,,1\nsoil1,d10,,2\n")
    batch = evaluate_batch(plan_of(writers.METHOD), table.samples, table.measurements)
    assert "Soil 1 and soil1 are read as different samples." in batch.notes


def test_a_total_is_not_looked_for(tmp_path):
    total = "total sum { over = pyrene; value = result; non_detects = zero }"
    assert said(read(tmp_path, writers.plain(), writers.METHOD + total).doubts) == []


def test_a_sample_has_one_type(tmp_path):
    with pytest.raises(InputError, match="`blank` here and `Standard` above"):
        read(tmp_path, writers.plain() + "std,blank,other,,5,1\n")


def standards(folder, rows, levels):
    header = "Sample,,,Pyrene Method,Pyrene Results\nName,Type,Level,Exp. Conc.,Area\n"
    text = header + "".join(f"s{i},{row},1\n" for i, row in enumerate(rows))
    method = f"analyte pyrene {{ ions = 202; {AT} }}\n" + "\n".join(
        f"level {name} {{ all = {value} ng/mL }}" for name, value in levels.items()
    )
    table = read(folder, text, method)
    doubts = [doubt for sample in table.samples for doubt in sample.doubts]
    return [sample.level for sample in table.samples], doubts


def test_levels_by_name_number_or_concentration(tmp_path):
    rows = ["Cal,l1,", "Cal,3,", "QC,High,", "Cal,x,30", "Cal,x,31", "Sample,3,"]
    found = standards(tmp_path, rows, {"L1": 10, "Cal3": 30, "qc_high": 25})
    assert found == (["L1", "Cal3", "qc_high", "Cal3", None, None], [])


def test_the_only_level_is_not_given_to_standards_that_differ(tmp_path):
    assert standards(tmp_path, ["Cal,1,", "Cal,2,"], {"mix": 10})[0] == [None, None]


def test_a_level_that_contradicts_the_table_is_a_doubt(tmp_path):
    _, (doubt,) = standards(tmp_path, ["Cal,1,20"], {"L1": 10})
    assert doubt.code == "level-disagrees"
    assert "states 20 for pyrene, and the level has 10 ng/mL" in doubt.message


def test_a_type_that_is_not_known_is_a_doubt(tmp_path):
    _, (doubt,) = standards(tmp_path, ["Kontrolle,,"], {"L1": 10})
    assert doubt.code == "type-unknown"
