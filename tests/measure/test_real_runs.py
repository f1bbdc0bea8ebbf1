import numpy as np
import pytest

from tests.measure import real_runs


def test_etizolam(real_data):
    batch = real_runs.etizolam_batch(real_data)
    for row, measured in batch:
        expected = "not_detected" if row["type"] == "blank" else "detected"
        assert (measured["istd"].status, measured["etizolam"].status) == ("detected", expected)
    found = real_runs.etizolam_concentrations(batch)
    known = real_runs.ETIZOLAM_UG_PER_ML
    assert {name: found[name] for name in known} == pytest.approx(known, rel=0.03)


def test_dioxins(real_data):
    for name, measured in real_runs.dioxins(real_data).items():
        assert measured.status == "detected"
        assert measured.area == pytest.approx(real_runs.DIOXIN_AREAS[name], rel=0.03)
        assert 1.23 <= round(1 / measured.ions[1].ratio, 2) <= 1.27


def test_petrol(real_data):
    measured = real_runs.petrol(real_data)
    assert {m.status for m in measured.values()} == {"detected"}
    assert measured["naphthalene"].area == pytest.approx(real_runs.NAPHTHALENE_AREA, rel=0.03)


@pytest.mark.parametrize("name", real_runs.VENDOR_FILES)
def test_vendors_peak_tables(real_data, name):
    ratios = [ratio for _, _, ratio in real_runs.vendor_table(real_data, name)]
    assert ratios.count(None) <= 1
    errors = np.abs([ratio - 1 for ratio in ratios if ratio])
    assert np.median(errors) < 0.02
    assert np.mean(errors < 0.05) >= 0.75
