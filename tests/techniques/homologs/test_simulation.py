"""The simulator makes only isomers that exist."""

import pytest

from methodc.results.file import read_results
from tests.methods.demos import demo_folder


@pytest.mark.parametrize(("name", "most"), [("c1_naphthalenes", 2), ("c1_phenanthrenes", 5)])
def test_a_methyl_homolog_has_no_more_isomers_than_positions(name, most, tmp_path_factory):
    batch = read_results(demo_folder("pah_mfpph", tmp_path_factory))
    found = next(r for r in batch.results if (r.sample, r.analyte) == ("sim-gasworks", name))
    assert 2 <= sum(peak.verdict == "confirmed" for peak in found.measurement.candidates) <= most
