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
    table = real_runs.vendor_table(real_data, name)
    assert [ratio for _, _, ratio in table].count(None) <= 1
    # A vendor parts fused peaks at the valley and methodc by a fit, so their sums are compared.
    groups, end_s, was_fitted = [], 0, False
    for theirs, ours, ratio in (row for row in table if row[2]):
        is_fitted = ours.shape.skim is not None
        if ours.shape.start_s > end_s or not (is_fitted or was_fitted):
            groups.append([])
        groups[-1].append((theirs.area * ratio, theirs.area))
        end_s, was_fitted = ours.shape.end_s, is_fitted
    errors = np.abs([np.divide(*np.sum(group, axis=0)) - 1 for group in groups])
    assert np.median(errors) < 0.02
    assert np.mean(errors < 0.05) >= 0.75
