import math
import random

import pytest

from methodc.report.charts.axis import Axis
from methodc.report.charts.chart import Chart
from methodc.report.figures import fixed, significant


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (None, "–"),
        (math.nan, "–"),
        (0, "0"),
        (28, "28.0"),
        (9.996, "10.0"),
        (1234.5, "1230"),
        (123456, "123\u202f000"),
        (-0.0012345, "−0.00123"),
        (4.567e-9, "4.57×10⁻⁹"),
    ],
)
def test_significant_figures(value, text):
    assert significant(value) == text


def test_there_is_no_negative_zero():
    assert fixed(-0.001) == "0.0"


def test_tick_labels_state_their_positions_at_any_scale():
    rng = random.Random(1)
    for _ in range(500):
        scale = 10 ** rng.uniform(-9, 12)
        low = rng.uniform(-50, 50) * scale
        axis = Axis.around("x", [low, low + rng.choice([0, scale]), None])
        power = axis.caption.partition("×10")[2].translate(
            str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789", ")")
        )
        assert 2 <= len(axis.ticks()) <= 7
        for at, label in axis.ticks():
            stated = float(label.replace("−", "-")) * 10.0 ** int(power or 0)
            assert stated == pytest.approx(at, rel=1e-9, abs=0)
            assert axis.low <= at <= axis.high


def test_a_missing_value_is_a_gap_in_a_line():
    chart = Chart("", Axis("x", 0, 4), Axis("y", 0, 10), width=400, height=100)
    chart.line([0, 1, 2, 3, 4], [0, 10, None, 5, 0], "s0")
    assert chart.marks[0].path == "M0 100l100-100 M300 50l100 50"


def test_a_bar_stands_on_zero():
    chart = Chart("", Axis.of_categories("x", ["a", "b"]), Axis("y", 0, 10), width=220, height=100)
    chart.bar(1, 4, "s0")
    assert chart.marks[0].path == "M120 100V60H200V100z"
    assert chart.x_ticks == [(60, "a"), (160, "b")]
