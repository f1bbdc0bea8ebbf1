"""Where an estimate holds, the model of the whole spectrum, and a fit to a lab's own compounds."""

import numpy as np
import pytest
from pytest import approx

from methodc.batch.methods import load_method
from methodc.techniques.response.domain import classes_of
from tests.measure.build import codes
from tests.methods.demos import demo_folder
from tests.support import methodc, result_table
from tests.techniques.response.test_runs import MEASURED, PCB, STANDARD, results_in, run_of

WHOLE = MEASURED.replace("std.sauter", "std.whole_spectrum").replace(
    "quadrupole_ei", "whole_spectrum"
)


@pytest.mark.parametrize(
    ("formula", "classes"),
    [
        ("C14D10", {"aromatics"}),
        ("C12H26", {"aliphatics"}),
        ("C12H8Cl2", {"halocarbons"}),
        ("C6H5NO2", {"nitrogen", "oxygen"}),
    ],
)
def test_a_formula_gives_the_class(formula, classes):
    assert classes_of(formula) == classes


def test_an_untested_class_is_a_doubt_unless_the_model_names_it():
    text = MEASURED.replace("C12H8Cl2", "C12H8Cl2O")
    assert "outside-model" in results_in(run_of(), text=text)[0].review
    text += "amend response_model quadrupole_ei { tested_classes = aromatics, oxygen }"
    text += "\namend response_model quadrupole_ei { tested_ions = any }"
    assert "outside-model" not in results_in(run_of(), text=text)[0].review


def test_equation_13_on_a_fragment_is_a_doubt():
    molecular, fragment = (
        results_in(run_of(), text=MEASURED.replace("222", ion))[0] for ion in ("222", "152")
    )
    assert (molecular.review, fragment.review) == ([], ["outside-model"])
    assert fragment.result / molecular.result == approx(152 / 222, rel=0.03)


def test_the_whole_spectrum_gives_one_result_by_any_ion():
    found = [
        results_in(run_of(), text=WHOLE.replace("222", ion))[0] for ion in ("222", "152", "75")
    ]
    assert [each.result for each in found] == approx([found[0].result] * 3, rel=0.02)
    assert not any(each.review for each in found)
    own, other = (np.average(list(s), weights=list(s.values())) for s in (PCB, STANDARD))
    assert found[0].estimate.terms["transmission"] == approx(other / own, rel=0.01)


def test_two_declared_compounds_at_one_time_doubt_each_others_fractions():
    text = f"""{MEASURED}analyte b {{ ions = 178; at = 1296 s ± 6 s; formula = "C14H10"
      fraction = measured; against = s; response = quadrupole_ei }}"""
    (result,) = results_in(run_of(extra=[({178: 0.6, 176: 0.2, 89: 0.2}, 1296, 1e6)]), text=text)
    assert "fraction-disturbed" in result.review
    assert "fraction-disturbed" in codes(result.estimate)


def fitted(folder, masses, factors):
    method = """method m { version = "1" }
    response_model power { p = 1; term t = (standard.mz / analyte.mz) ^ p; uncertainty = 18 % }
    level one { all = 1 ug/mL }
    calibration { model = average_rf }
    standard s { ions = 150; at = 10 min ± 6 s; amount = 1 ug/mL }
    """
    areas = "sample,type,level,analyte,area\ncal,calibration,one,s,1e6\n"
    for n, (mz, factor) in enumerate(zip(masses, factors, strict=True)):
        method += f"analyte a{n} {{ ions = {mz}; at = {11 + n} min ± 6 s\n"
        method += "against = s; estimate = power }\n"
        areas += f"cal,calibration,one,a{n},{1e6 * factor}\n"
    for name, text in {"m.meth": method, "areas.csv": areas}.items():
        (folder / name).write_text(text, encoding="utf-8")
    methodc("run", folder / "m.meth", folder / "areas.csv", "-o", folder / "out")
    return methodc(
        "derive", "response", folder / "m.meth", folder / "out", "-o", folder / "own.meth"
    )


def test_a_fit_finds_the_constants_and_the_error_of_leaving_one_out(tmp_path):
    masses = np.arange(80, 300, 20)
    x = np.log(150 / masses)
    y = np.log(2) + 0.4 * x + np.random.default_rng(1).normal(0, 0.05, len(x))
    assert fitted(tmp_path, masses, np.exp(y)).code == 0
    model = load_method(str(tmp_path / "own.meth")).plan_or_raise().method.response_model["power"]
    assert model.constants["p"].value == approx(np.polyfit(x, y, 1)[0], abs=0.002)
    errors = [
        y[i] - np.polyval(np.polyfit(np.delete(x, i), np.delete(y, i), 1), x[i])
        for i in range(len(x))
    ]
    assert model.uncertainty == approx(np.expm1(np.sqrt(np.mean(np.square(errors)))), abs=0.01)


def test_too_few_compounds_are_refused(tmp_path):
    done = fitted(tmp_path, [100, 200, 300], [1, 1, 1])
    assert (done.code, "needs 5 compounds" in done.err) == (2, True)
    assert not (tmp_path / "own.meth").exists()


def real_results(folder, run, standard, analytes, model="quadrupole_ei"):
    text = f"""method m {{ version = "1" }}
    use std.whole_spectrum
    acquisition {{ mode = scan; voltage = 5 V }}
    standard s {{ {standard}; fraction = measured }}
    group all_of_them {{ against = s; response = {model}; fraction = measured
    """
    for n, (formula, mz, at_min) in enumerate(analytes):
        text += f'analyte a{n} {{ formula = "{formula}"; ions = {mz}; at = {at_min} min ± 6 s }}\n'
    (folder / "m.meth").write_text(text + "}", encoding="utf-8")
    methodc("run", folder / "m.meth", run, "-o", folder / model)
    rows = {name: row for (_, name), row in result_table(folder / model).items()}
    return [rows[f"a{n}"] for n in range(len(analytes))]


def test_a_real_mixture_of_10_ng_each_is_near_10_or_doubted(real_data, tmp_path):
    standard = 'formula = "C12H10"; ions = 154; at = 6.43 min ± 6 s; amount = 10 ng/uL'
    analytes = [("C12H9Cl", 188, 7.74), *(("C12H26", mz, 5.28) for mz in (57, 85, 170))]
    for model in ("quadrupole_ei", "whole_spectrum"):
        aromatic, *alkane = real_results(
            tmp_path, real_data / "andi-ms/hp-scan.CDF", standard, analytes, model
        )
        assert (float(aromatic["result"]), aromatic["review"]) == (approx(10, rel=0.18), "")
        assert all("outside-model" in row["review"] for row in alkane)
    by_ion = [float(row["result"]) for row in alkane]
    assert max(by_ion) < 1.05 * min(by_ion)


def test_real_compounds_that_coelute_exactly_are_doubted(real_data, tmp_path):
    standard = 'formula = "C6H10"; ions = 67; at = 3.37 min ± 6 s; amount = 410.7 ug/mL'
    analytes = [("C6H6", 78, 3.07), ("C6H12", 84, 3.07)]
    rows = real_results(tmp_path, real_data / "runs/c6-mix-5mM.cdf", standard, analytes)
    assert ["fraction-disturbed" in row["review"] for row in rows] == [True, True]


def test_a_fit_names_a_bad_standard_and_leaves_its_own_method_in_the_domain(tmp_path_factory):
    results, own = (
        demo_folder("estimated_rf", tmp_path_factory),
        tmp_path_factory.mktemp("fit") / "own.meth",
    )
    assert methodc("derive", "response", "estimated_rf", results, "-o", own).code == 0
    assert "TODO pcb29 is far from the rest" in own.read_text(encoding="utf-8")
    assert "doubtful-estimate" not in methodc("check", own).out
