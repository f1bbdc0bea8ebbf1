import pytest

from tests.methods.demos import demo_folder, rows

# Sauter's Table I. The estimates are those against phenanthrene-d10 whose printed terms are sound.
PAPERS_ESTIMATES = {"pcb1": 0.593, "pcb11": 0.392, "pcb29": 0.218, "pcb47": 0.149}
OBSERVED = {"pcb11": 0.383, "pcb121": 0.129, "pcb185": 0.0996, "pcb206": 0.059}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return demo_folder("estimated_rf", tmp_path_factory)


def extract(folder, name):
    """Its result, and that over the truth."""
    result = rows(folder / "results.csv")["sim-extract", name]
    true = rows(folder / "data" / "truth.csv")["sim-extract", name]
    return result, float(result["concentration"]) / float(true["concentration"])


def measure(folder, name, what):
    measures = rows(folder / "measures.csv", ("sample", "subject", "measure"))
    return float(measures["sim-extract", name, what]["value"])


@pytest.mark.parametrize("name", PAPERS_ESTIMATES)
def test_measured_fractions_give_the_papers_estimates(folder, name):
    assert measure(folder, name, "rf_estimated") == pytest.approx(PAPERS_ESTIMATES[name], rel=0.02)


@pytest.mark.parametrize("name", OBSERVED)
def test_an_estimate_errs_only_as_the_model_does(folder, name):
    result, ratio = extract(folder, name)
    assert result["basis"] == "estimated"
    assert ratio == pytest.approx(OBSERVED[name] / measure(folder, name, "rf_estimated"), rel=0.04)
    assert abs(1 - 1 / ratio) < float(result["uncertainty"]) / float(result["result"])


@pytest.mark.parametrize("name", ["pcb1", "pcb47", "pcb194", "pcb209"])
def test_a_sound_standard_gives_the_truth(folder, name):
    result, ratio = extract(folder, name)
    assert (result["basis"], result["qualifiers"]) == ("calibrated", "")
    assert ratio == pytest.approx(1, rel=0.04)


def test_only_the_degraded_standard_is_warned_of(folder):
    result, ratio = extract(folder, "pcb29")
    assert ratio == pytest.approx(2, rel=0.04)
    assert result["qualifiers"] == "J"
    verdicts = rows(folder / "qc.csv", ("rule", "sample", "analyte"))
    warned = {(key[0], key[2]) for key, row in verdicts.items() if row["outcome"] == "warn"}
    assert warned == {("response_as_estimated", "pcb29")}


def test_the_blank_is_empty(folder):
    results = rows(folder / "results.csv").items()
    blank = [row for key, row in results if key[0] == "sim-blank" and row["kind"] == "analyte"]
    assert [row["status"] for row in blank] == ["not_detected"] * 9
