"""Real isomers, shifted onto each other in known shares."""

from tests.techniques.isomers.real import TOTAL, unmixed


def test_each_members_interval_or_limit_holds_its_true_share(real_data, tmp_path):
    found = unmixed(real_data / "petrol/petrol.cdf", tmp_path)
    for share, pair in found.items():
        for result, true in zip(pair, (share * TOTAL, (1 - share) * TOTAL), strict=True):
            if result.status == "detected":
                assert abs(result.result - true) <= 2 * result.uncertainty
            else:
                assert true < result.detection_limit
    assert [result.status for result in found[0.5]] == ["detected"] * 2
