"""The printed numbers of Robbat and Wilton, Talanta 125 (2014)."""

from itertools import combinations

import numpy as np
from pytest import approx

from methodc.techniques.homologs import equations

# Fig. 2: scan, m/z 192, 191, 189, 193 and 190, and the printed error. The figure cuts off the
# last digit of m/z 190, which is put back here as 5.
FIG_2 = np.array(
    [
        (4327, 978, 1986, 8128, 360, 8455, 83),
        (4328, 1109, 2314, 9812, 372, 10115, 89.6),
        (4329, 1219, 2510, 10688, 420, 11185, 91),
        (4330, 1526, 2562, 10719, 473, 11405, 75.9),
        (4331, 2030, 2747, 10049, 594, 10515, 54.1),
        (4332, 2919, 3086, 8935, 745, 9345, 34.2),
        (4333, 4270, 3497, 7606, 1029, 7645, 19.2),
        (4334, 6007, 4165, 6355, 1249, 5925, 10.2),
        (4335, 8035, 4910, 5249, 1489, 4495, 5.1),
        (4336, 9952, 6015, 4595, 1816, 3625, 2.7),
        (4337, 11187, 6757, 4342, 1936, 3095, 1.6),
        (4338, 12116, 7239, 3996, 2189, 2675, 0.8),
        (4339, 13197, 7864, 4239, 2172, 2675, 0.7),
        (4340, 13449, 7869, 4059, 2237, 2415, 0.4),
        (4341, 12984, 7592, 4031, 2121, 2375, 0.5),
        (4342, 11509, 6753, 3664, 1919, 2085, 0.4),
        (4343, 10649, 6325, 3362, 1774, 1985, 0.5),
        (4344, 9866, 5542, 3131, 1624, 1885, 0.5),
        (4345, 8152, 4714, 2664, 1374, 1615, 0.6),
        (4346, 7223, 3986, 2388, 1234, 1415, 0.6),
        (4347, 6074, 3374, 2025, 1048, 1215, 0.6),
        (4348, 5182, 2964, 1839, 953, 1065, 0.7),
        (4349, 4706, 2694, 1676, 849, 1005, 0.7),
        (4350, 5165, 2966, 1733, 933, 1105, 0.7),
        (4351, 5963, 3541, 2064, 1034, 1235, 0.7),
        (4352, 7114, 4146, 2412, 1292, 1445, 0.6),
        (4353, 9120, 5414, 2900, 1592, 1755, 0.5),
        (4354, 10711, 6295, 3524, 1817, 2005, 0.5),
    ]
)
PATTERN_A = np.array([1, 0.55, 0.30, 0.17, 0.15])
# Table 7, in its order: the three signals, and the two Q-ratios in percent. NaN is garbled
# in the text that was read.
TABLE_7 = np.array(
    [
        (18163, 1943, 2090, 10.7, 11.5),
        (18601, 2258, 3865, 12.1, 20.8),
        (13630, 13112, 7966, 96.2, 58.4),
        (12918, 11930, 1794, 92.3, 13.9),
        (27033, 5471, 4459, 20.2, 16.5),
        (25999, 3873, 4991, 14.9, 19.2),
        (32141, 5508, 6831, 17.1, 21.3),
        (32682, 5455, 7006, 16.7, 21.4),
        (31680, 8234, 6197, 26.0, 19.6),
        (34239, 10330, 6855, 30.2, 20.0),
        (31803, 7914, 8372, 24.9, np.nan),
        (32218, 7283, 8112, 22.6, 25.2),
        (30081, 7183, 7698, 23.9, np.nan),
        (28534, 8273, 7976, 29.0, 28.0),
        (26742, 9199, 8087, 34.3, 30.2),
        (70176, 16437, 17465, 23.4, 24.9),
    ]
)


def test_the_errors_and_the_first_accepted_scan_of_fig_2():
    signals = FIG_2[:, 1:6]
    errors = equations.delta_e(equations.reduced_intensities(signals, PATTERN_A), signals[:, 0])
    assert len(errors) == 28
    assert errors == approx(FIG_2[:, 6], abs=0.065)
    assert FIG_2[errors <= 7, 0].tolist() == list(range(4335, 4355))


def test_the_q_ratios_of_table_7():
    found, printed = 100 * equations.q_ratios(TABLE_7[:, :3])[:, 1:], TABLE_7[:, 3:]
    legible = np.isfinite(printed)
    assert (len(printed), legible.sum()) == (16, 30)
    # The paper prints 34.3 for 9199 / 26,742, which is 34.4.
    assert printed[legible & (np.abs(found - printed) > 0.06)].tolist() == [34.3]


def test_delta_i_is_the_mean_over_the_pairs_of_listed_ions():
    random = np.random.default_rng(1)
    for _ in range(20):
        reduced = random.uniform(0, 3, 7)
        reduced[random.permutation(7)[: random.integers(5)]] = np.nan
        pairs = combinations(reduced[np.isfinite(reduced)], 2)
        assert equations.delta_i(reduced) == approx(np.mean([abs(a - b) for a, b in pairs]))


def test_q_value_and_consecutive_scans():
    assert equations.q_value(np.array([0, 0.08, -0.02]), np.array([1, 0.8, 0.2])) == approx(90)
    assert equations.longest_run(np.array([1, 1, 0, 1, 1, 1, 0, 1], bool)) == 3
