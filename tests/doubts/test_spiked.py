"""A standard or surrogate that is a fixed mass, whatever the extract's volume."""

import pytest
from pytest import approx

from methodc.errors import MethodcError
from tests.doubts.bench import Bench
from tests.support import open_doubts, result_of

WEST = {"sur": 40, "pyrene": 25, "chrysene": 12}  # ng, in its extract


def spiked(*amounts):
    bench = Bench()
    for amount in amounts:
        bench.amend(f"amount = {amount} ng/mL", f"amount = {amount} ng/mL; spiked = {amount} ng")
    return bench


def in_volume(bench, volume, masses):
    for name, mass in masses.items():
        bench.hold("west", name, mass / volume)
    return bench.put("west", "extract_volume", volume)


@pytest.mark.parametrize("volume", [0.5, 1, 2.5])
def test_a_surrogates_recovery_is_the_same_in_any_volume(tmp_path, volume):
    batch = in_volume(spiked(40), volume, WEST).run(tmp_path)
    assert result_of(batch, "west", "sur").recovery == approx(100)
    assert result_of(batch, "south", "sur").recovery == approx(100)  # diluted fivefold


@pytest.mark.parametrize("volume", [0.5, 1, 2.5])
def test_isotope_dilution_gives_the_same_result_in_any_volume(tmp_path, volume):
    bench = in_volume(spiked(40, 50).without("south"), volume, WEST | {"d10": 50})
    batch = bench.run(tmp_path)
    assert (result_of(batch, "west", "pyrene").result, batch.verdict) == (approx(25 / 5), "passed")


@pytest.mark.parametrize("column", ["spiked (ng)", "spiked sur (ng)"])
def test_a_sample_states_its_own_mass(tmp_path, column):
    batch = spiked(40).put("west", column, 80).run(tmp_path)
    assert [result_of(batch, name, "sur").recovery for name in ("west", "east")] == approx(
        [50, 100]
    )


def test_the_bare_column_is_refused_where_it_could_mean_two_masses(tmp_path):
    with pytest.raises(MethodcError, match="head it `spiked NAME`"):
        spiked(40, 50).put("west", "spiked (ng)", 80).run(tmp_path)


def test_a_mass_in_a_standard_solution_is_a_doubt(tmp_path):
    batch = spiked(40).put("ccv", "spiked (ng)", 80).run(tmp_path)
    assert open_doubts(batch) == [("spiked-not-applied", "ccv", "")]


def test_a_label_that_was_left_out_or_added_twice(tmp_path):
    bench = spiked(50).without("south").put("west", "spiked (ng)", 25)
    assert open_doubts(bench.run(tmp_path)) == [("standard-recovery", "west", "d10")]


def test_a_rule_on_a_standards_area_allows_for_the_extracts_volume(tmp_path):
    rule = 'rule r { each = standard; require = area / reference_area in 90 .. 110 %; flag = "J" }'
    bench = in_volume(spiked(40, 50).without("south").write(rule), 10, WEST | {"d10": 50})
    batch = bench.run(tmp_path)
    assert (result_of(batch, "west", "pyrene").qualifiers, batch.verdict) == ([], "passed")
