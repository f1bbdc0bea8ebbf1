"""What was supplied is applied, and what is missing or odd is a doubt on the rows it reaches."""

import pytest
from pytest import approx

from methodc.errors import MethodcError
from tests.doubts.bench import Bench
from tests.support import marked, open_doubts, result_of


def samples_marked(batch, code):
    return {sample for sample, _ in marked(batch, code)}


def test_a_sound_batch_has_no_doubt_and_its_numbers_are_those_put_in(tmp_path):
    batch = Bench().run(tmp_path)
    assert (batch.verdict, batch.doubts) == ("passed", [])
    assert not any(result.review for result in batch.results)
    assert result_of(batch, "south", "pyrene").result == approx(60 * 5 / (12.5 * 0.8))
    assert result_of(batch, "north ms", "pyrene").recovery == approx(100 * (88 - 40) / 50)


def test_each_injection_has_its_role_its_qc_and_the_source_of_each_field(tmp_path):
    samples = {sample.name: sample for sample in Bench().run(tmp_path).samples}
    roles = [samples[name].role for name in ("mb", "lcs", "north ms", "east dup")]
    assert roles == ["method_blank", "control_spike", "matrix_spike", "duplicate"]
    west = samples["west"]
    assert (west.calibration_set, west.blanks, west.spikes) == (
        "cal 10",
        ("mb",),
        ("lcs", "north ms"),
    )
    assert west.sources["moisture"] == "sequence.csv, line 14"


@pytest.mark.parametrize(
    ("sample", "column", "text", "code", "words"),
    [
        ("west", "sample_amount", "", "preparation-incomplete", "needs a sample_amount"),
        ("lcs", "sample_amount", "", "preparation-missing", "no sample_amount, unlike"),
        ("west", "dilution", "", "preparation-missing", "no dilution, unlike"),
        ("west", "moisture", "", "wet-weight", "not by dry weight"),
        ("west", "sample_amount", "1000", "preparation-odd", "1000 g, where the other"),
        ("lcs", "extract_volume", "0.1", "preparation-odd", "0.1 mL, where the other"),
        ("west", "moisture", "0.5", "preparation-odd", "0.5 %, where others have about 20 %"),
        ("west", "moisture", "98", "preparation-odd", "98 %, where others have about 20 %"),
        ("east dup", "level", "L3", "qc-not-judged", "its parent east is none"),
        ("west", "dilution", "0.1", "preparation-odd", "tenfold is written 10"),
        ("west", "dilution", "10", "recovery-odd", "a median of 1000 %"),
        ("south", "dilution", "1", "recovery-odd", "a median of 20 %"),
        ("ccv", "level", "L4", "check-off", "a median of 50 % of the level L4"),
        ("lcs", "level", "L1", "recovery-odd", "a median of 475 % of level L1"),
        ("lcs", "level", "", "qc-not-judged", "no level"),
        ("east dup", "parent", "", "qc-not-judged", "no parent"),
        ("north ms", "parent", "", "qc-not-judged", "a spike of north"),
        ("west", "parent", "north", "qc-not-judged", "is not compared with one"),
        ("west", "prep_batch", "May B", "prep-batch-alone", "`May B` of west"),
        ("west", "Verd.", "10", "column-not-used", "Verd."),
        ("west", "", "10", "column-not-used", "number 10 (no heading)"),
    ],
)
def test_a_slip_in_one_cell_is_one_doubt_on_that_sample(
    tmp_path, sample, column, text, code, words
):
    bench = Bench().put(sample, column, text).put("ccv", "comment", "a remark is no doubt")
    batch = bench.run(tmp_path)
    ((found, *_),) = open_doubts(batch)
    assert (found, samples_marked(batch, code), batch.verdict) == (code, {sample}, "review")
    assert words in batch.doubts[0].message


def test_moistures_that_are_all_fractions_are_one_doubt(tmp_path):
    bench = Bench()
    for row in bench.tables["sequence"][1:]:
        row[6] = row[6] and str(float(row[6]) / 100)
    (listed,) = bench.run(tmp_path).open_doubts
    assert "write 18 for 0.18" in listed.message


def test_two_portions_of_one_sample_with_different_moistures(tmp_path):
    batch = Bench().put("east", "moisture", "3.75").run(tmp_path)
    assert samples_marked(batch, "moistures-differ") == {"east", "east dup"}


@pytest.mark.parametrize(
    "title", ["extract_volume (uL)", "extract_volume (L)", "sample_amount (kg)"]
)
def test_a_heading_with_an_absurd_unit_is_one_doubt(tmp_path, title):
    bench = Bench()
    header = bench.tables["sequence"][0]
    header[:] = [title if old[:6] == title[:6] and "(" in old else old for old in header]
    assert open_doubts(bench.run(tmp_path)) == [("preparation-odd", "", "")]


def test_one_volume_among_the_weights_of_a_preparation_batch(tmp_path):
    bench = Bench().put("west", "sample_amount", "10 mL").put("west", "moisture", "")
    assert ("preparation-odd", "west", "") in open_doubts(bench.run(tmp_path))


@pytest.mark.parametrize("sample", ["west", "lcs"])
def test_an_extraction_that_failed_is_no_clean_sample(tmp_path, sample):
    bench = Bench()
    for name in ("pyrene", "chrysene", *["sur"] * (sample == "west")):
        bench.hold(sample, name, None)
    assert samples_marked(bench.run(tmp_path), "recovery-odd") == {sample}


def test_a_spike_takes_its_parents_moisture(tmp_path):
    batch = Bench().put("north ms", "moisture", "").run(tmp_path)
    assert result_of(batch, "north ms", "pyrene").recovery == approx(96)
    assert [each.doubt.code for each in batch.doubts] == ["inferred"]


def test_a_sample_that_the_sequence_lacks(tmp_path):
    bench = Bench()
    bench.tables["sequence"].pop()
    batch = bench.run(tmp_path)
    assert samples_marked(batch, "not-in-sequence") == {"west"}


def test_names_that_differ_only_in_case_or_spacing(tmp_path):
    batch = Bench().put("west", "prep_batch", "may a").run(tmp_path)
    assert "west" in samples_marked(batch, "names-alike")
    batch = Bench().add("We st,sample,,1,1,10,50,,May A", 11, 12).run(tmp_path)
    assert samples_marked(batch, "names-alike") == {"west", "We st"}


def test_samples_that_cannot_reach_the_methods_unit(tmp_path):
    bench = Bench()
    bench.tables["sequence"] = [row[:4] + row[7:] for row in bench.tables["sequence"]]
    assert open_doubts(bench.run(tmp_path)) == [("unit-not-reached", "", "")]


def test_a_weight_with_no_volume_gives_no_result(tmp_path):
    found = result_of(Bench().put("west", "extract_volume", "").run(tmp_path), "west", "pyrene")
    assert (found.result, found.concentration) == (None, approx(25))
    assert "preparation-incomplete" in found.review


def test_a_default_among_stated_inputs(tmp_path):
    bench = Bench().write('input toc "TOC" { unit = %; default = 1 % }').put("west", "toc (%)", 3)
    assert "north" in samples_marked(bench.run(tmp_path), "input-missing")


def test_times_that_contradict_the_rows_while_some_are_missing(tmp_path):
    bench = Bench().put("ccv", "acquired", "2026-05-04 12:00")
    batch = bench.put("west", "acquired", "2026-05-04 09:00").run(tmp_path)
    assert open_doubts(batch) == [("order-unsure", "", "")]


def with_column_in_the_areas(title, value):
    bench = Bench()
    for row in bench.tables["areas"]:
        row.append({"sample": title, "south": value}.get(row[0], ""))
    return bench


def test_a_dilution_that_only_a_plain_table_has_is_applied(tmp_path):
    batch = with_column_in_the_areas("dilution", "5").put("south", "dilution", "").run(tmp_path)
    assert (result_of(batch, "south", "pyrene").result, batch.verdict) == (approx(30), "passed")


def test_a_table_and_a_sequence_that_disagree(tmp_path):
    batch = with_column_in_the_areas("sample weight (g)", "2").run(tmp_path)
    assert open_doubts(batch) == [("inputs-disagree", "south", "")]


def test_an_unknown_column_of_a_plain_table(tmp_path):
    batch = with_column_in_the_areas("factor", "2").run(tmp_path)
    assert samples_marked(batch, "column-not-used") == {"south"}


def test_a_vendors_dilution_is_a_doubt_until_the_sequence_gives_one(tmp_path):
    bench = Bench().amend("reporting { unit = ng/g }", "").without("")
    bench.tables["areas"] = [
        ["Sample", "", "", "", "d10 Results", "sur Results", "pyrene Results", "chrysene Results"],
        ["Name", "Type", "Level", "Dil.", "Area", "Area", "Area", "Area"],
        ["std", "Cal", "L1", "1", "50", "40", "10", "10"],
        ["soil", "Sample", "", "4", "50", "10", "9", "8"],
    ]
    bench.tables["sequence"].append(["std", "calibration", "L1"])
    assert open_doubts(bench.run(tmp_path)) == [("dilution-not-applied", "soil", "")]
    bench.tables["sequence"].append(["soil", "sample", "", "4"])
    batch = bench.run(tmp_path)
    assert (result_of(batch, "soil", "pyrene").result, batch.verdict) == (approx(36), "passed")


@pytest.mark.parametrize(
    ("name", "is_applied"),
    [("edits", True), ("areas.edits", True), ("sequence.edits", True), ("edits (1)", False)],
)
def test_edits_beside_the_batch_are_applied_or_pointed_out(tmp_path, name, is_applied):
    bench = Bench().edit("west", "pyrene", "reject")
    bench.tables[name] = bench.tables.pop("edits")
    batch = bench.run(tmp_path)
    assert (result_of(batch, "west", "pyrene").status == "not_detected") == is_applied
    assert open_doubts(batch) == [("edits-not-applied", "", "")] * (not is_applied)


def test_headings_in_another_language_get_one_message_that_lists_them(tmp_path):
    bench = Bench()
    bench.tables["sequence"][0] = [*("Probe", "Art", "Stufe"), *"ABCDEF"]
    with pytest.raises(MethodcError, match=r"`Probe`, `Art`, `Stufe`.*none is `sample` or `file`"):
        bench.run(tmp_path)


def test_only_method_blanks_count_towards_a_detection_limit(tmp_path):
    def limit(bench):
        for i, found in enumerate((9, 10, 11, 10, 9, 11, 10)):
            bench.add(f"rep {i},replicate,L1,1,1,10,,,May A", found / 2 + 5, found)
            bench.add(f"mb {i},blank,,1,1,10,,,May A", 4 + found / 10, 4)
        batch = bench.hold("mb", "pyrene", 5).run(tmp_path)
        group = next(group for group in batch.replicates if group.analyte == "pyrene")
        return {each.name: each.value for each in group.limits}["mdl"]

    # The eight method blanks' mean and t(0.99, 7) times their deviation, in ng/g.
    expected = (5 + 2.998 * (0.04 / 7) ** 0.5) / 10
    assert limit(Bench().add("wash,instrument blank")) == approx(expected, rel=1e-4)
