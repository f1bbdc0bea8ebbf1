import pytest

from methodc.resources import bundled_methods
from methodc.simulate import batch
from methodc.simulate.folder import simulated_files
from tests.methods.demos import demo_folder, exit_code, rows

METHODS = bundled_methods()
DEMOS = [name for name, path in METHODS.items() if path.with_name("demo.toml").exists()]


@pytest.mark.parametrize("name", METHODS)
def test_it_is_clean(name):
    assert exit_code("check", "--strict", METHODS[name]) == 0


DOUBTS = {
    "aroclor_cleanup": {"area-biased"},
    "pah_mfpph": {"isomers-hidden"},  # a look-alike elutes exactly with a C3 phenanthrene
    # test_pcb_1668.py says which results these are.
    "pcb_1668": {
        "correction-uncertain",
        "unconfirmed",
        "areas-disagree",
        "unusual-time",
        "saturated",
    },
}


def shorten_batches(monkeypatch):
    """To three calibration runs and the first sample, for speed. Each run stays as it was."""
    simulate = batch.simulate_batch

    def fewer(method, recipe):
        runs = list(simulate(method, recipe))
        standards = [run for run in runs if run.sample.type == "calibration"]
        return [*standards[-3:], next(run for run in runs if run.sample.type == "sample")]

    monkeypatch.setattr(batch, "simulate_batch", fewer)


@pytest.mark.parametrize("name", DEMOS)
def test_its_demo_measures_every_target_in_its_folders_runs(name, tmp_path_factory, monkeypatch):
    base = demo_folder(METHODS[name].parent.name, tmp_path_factory)
    shorten_batches(monkeypatch)  # of a variant, since the folder's own method has already run
    folder = demo_folder(name, tmp_path_factory)
    results, truth = rows(folder / "results.csv"), rows(folder / "data" / "truth.csv")
    assert truth
    doubts = {code for row in results.values() for code in row["review"].split()}
    assert doubts == DOUBTS.get(name, set())
    lost = [results[key] for key in truth if results[key]["status"] in ("error", "not_acquired")]
    assert not [row for row in lost if row["kind"] != "isomer"]  # some pairs are given as a sum
    assert truth.items() <= rows(base / "data" / "truth.csv").items()
    runs = {item for item in simulated_files(folder / "data").items() if "csv" not in item[0]}
    assert runs and runs <= simulated_files(base / "data").items()
