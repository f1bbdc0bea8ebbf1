import pytest

from tests.cli.new_calls import call, table

STANDARD = "standard s { ions = 188(100), 184(14); at = 2 min ± 6 s; amount = 1 ug/mL }\n"
ANALYTE = "analyte a { ions = 202(100), 200(20); at = 2.5 min ± 6 s; against = s }\n"
LEVELS = """
level low { all = 20 ng/mL }
level high { all = 2000 ng/mL }
calibration { model = average_rf }
"""
KINDS = {
    "peaks": STANDARD + ANALYTE + LEVELS,
    "no levels": "analyte a { ions = 202(100), 200(20); at = 2.5 min ± 6 s }",
    "solids and inputs": STANDARD
    + ANALYTE
    + LEVELS
    + "reporting { unit = mg/kg }\ninput toc { unit = % }",
    "homolog": STANDARD
    + ANALYTE
    + LEVELS
    + """homolog h {
        window = 3 .. 4 min; response = a; against = s
        pattern A = 216(100), 215(70), 189(20), 217(18) }""",
    "isomers": """
        level only_x { x = 100 ng/mL }
        level only_y { y = 100 ng/mL }
        calibration { model = average_rf }
        acquisition { mode = mrm }
        compound x { formula = "C12H4Cl6" }
        compound y { formula = "C12H4Cl6" }
        standard s { ions = 258 -> 186; at = 2 min ± 6 s; amount = 200 ng/mL }
        isomers pair { members = x, y; products = 362 -> 327, 362 -> 290
                       at = 3 min ± 6 s; against = s }""",
    "mixture": STANDARD + LEVELS + "mixture mix { ions = 256; window = 3 .. 13 min; against = s }",
}
# Each peak scatters by 1 %, and a result rests on up to six. Isomers amplify that.
TOLERANCE = 0.1


def write_method(folder, body):
    path = folder / "m.meth"
    path.write_text('method m { version = "1" }\n' + body, encoding="utf-8")
    return path


def assert_near_the_truth(method, folder):
    assert call("simulate", method, "-o", folder / "data", "--samples", 2) == 0
    assert call("run", method, folder / "data" / "sequence.csv", "-o", folder / "out") == 0
    results = {(r["sample"], r["analyte"]): r for r in table(folder / "out" / "results.csv")}
    truth = [r for r in table(folder / "data" / "truth.csv") if r["sample"].startswith("sample")]
    assert {bool(float(true["area"])) for true in truth} == {True, False}
    for true in truth:
        found = results[true["sample"], true["analyte"]]
        if not float(true["area"]):
            assert found["status"] == "not_detected", found
        elif found["kind"] != "standard":
            key = "concentration" if true["unit"] else "area"
            assert float(found[key]) == pytest.approx(float(true[key]), rel=TOLERANCE), found


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_method_comes_out_near_the_truth(kind, tmp_path):
    assert_near_the_truth(write_method(tmp_path, KINDS[kind]), tmp_path)


@pytest.mark.parametrize(
    "name",
    [
        "dioxins",
        "etizolam",
        "fragments",
        "isomers",
        "mixture",
        "naphthalenes",
        "response",
        "seal_pcbs",
    ],
)
def test_the_example_methods_do_too(name, real_data, tmp_path):
    method = real_data.parent / "examples" / f"{name}.meth"
    if not method.exists():
        pytest.skip("there are no example methods beside the real data")
    assert_near_the_truth(method, tmp_path)


def test_the_saved_recipe_repeats_the_batch_and_a_seed_changes_it(tmp_path):
    method, recipe = write_method(tmp_path, KINDS["peaks"]), tmp_path / "a" / "recipe.toml"
    call("simulate", method, "-o", tmp_path / "a", "--seed", 4)
    call("simulate", method, "-o", tmp_path / "b", "--recipe", recipe)
    call("simulate", method, "-o", tmp_path / "c", "--recipe", recipe, "--seed", 5)
    a, b, c = ((tmp_path / name / "sample-1.cdf").read_bytes() for name in "abc")
    assert a == b != c
    recipe.write_text(recipe.read_text().replace("sample-3", "soil"))
    assert call("simulate", method, "-o", tmp_path / "a", "--recipe", recipe) == 0
    assert (tmp_path / "a" / "soil.cdf").exists()
    assert call("simulate", method, "-o", tmp_path / "d", "--recipe", recipe, "--samples", 1) == 2


def test_a_method_with_a_tune_gets_a_tune_run_that_passes(tmp_path):
    method = write_method(tmp_path, "use std.epa8270e\n" + KINDS["peaks"])
    call("simulate", method, "-o", tmp_path / "data", "--samples", 0)
    call("run", method, tmp_path / "data" / "sequence.csv", "-o", tmp_path / "out")
    rules = [row for row in table(tmp_path / "out" / "qc.csv") if row["sample"] == "tune"]
    assert len(rules) > 5
    assert {row["outcome"] for row in rules} == {"pass"}
