"""A family of homologs as bars: what was confirmed, beside what the single ion would give."""

from collections.abc import Sequence
from dataclasses import dataclass

from methodc.report.charts.axis import Axis
from methodc.report.charts.chart import Chart
from methodc.report.figures import significant

_WIDTH = 0.36


@dataclass(frozen=True, slots=True)
class Bars:
    name: str
    confirmed: float | None
    single_ion: float | None
    absence: str  # stands in place of a confirmed bar, so that a gap is never read as zero


def distribution(description: str, axis_title: str, members: Sequence[Bars]) -> Chart:
    """Draws each member's confirmed amount as a bar, beside that by its single ion."""
    tallest = max(value or 0 for m in members for value in (m.confirmed, m.single_ion))
    x = Axis.of_categories("", [member.name for member in members])
    chart = Chart(description, x, Axis(axis_title, 0, 1.05 * max(tallest, 0) or 1, 5), height=220)
    if tallest <= 0:
        chart.y_ticks = []
    for n, member in enumerate(members):
        shift = 0 if member.single_ion is None else _WIDTH / 2
        if member.single_ion is not None:
            title = f"{member.name}, single ion: {significant(member.single_ion)}"
            chart.bar(n + shift, member.single_ion, "single-ion", _WIDTH, title)
        if member.confirmed is None:
            chart.label(n - shift, 0, member.absence)
        else:
            title = f"{member.name}, confirmed: {significant(member.confirmed)}"
            chart.bar(n - shift, member.confirmed, "s0 found", _WIDTH, title)
    return chart
