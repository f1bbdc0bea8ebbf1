"""Marks on two axes. A style names a class of `.chart` in charts.css."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from methodc.report.charts.axis import Axis

Ordinates = Sequence[float | None] | NDArray[np.float64]
Symbol = Literal["dot", "cross"]

_SYMBOLS = {"dot": "m-7 0a7 7 0 1 0 14 0a7 7 0 1 0-14 0", "cross": "m-8-8l16 16m0-16l-16 16"}
_LETTER, _LINE = 14, 22  # the room that a label's text takes
_FAR = 1e6  # browsers fail to draw beyond about this


@dataclass(frozen=True, slots=True)
class Mark:
    style: str
    path: str
    title: str = ""  # shown on hover
    key: str = ""  # by which a script knows it


class Chart:
    """The size is that of the plotting area, in half pixels, so whole numbers are fine enough."""

    def __init__(self, description: str, x: Axis, y: Axis, width: int = 600, height: int = 260):
        self.description, self.x, self.y = description, x, y
        self.width, self.height = width, height
        self.marks: list[Mark] = []
        self.labels: list[tuple[int, int, str]] = []
        self.x_ticks = [(self._across(value), label) for value, label in x.ticks()]
        self.y_ticks = [(self._down(value), label) for value, label in y.ticks()]

    @property
    def frame(self) -> str:
        across = "".join(f"M{at} {self.height}v8" for at, _ in self.x_ticks)
        down = "".join(f"M0 {at}h-8" for at, _ in self.y_ticks)
        return f"M0 0V{self.height}H{self.width}{across}{down}"

    def line(self, xs: Ordinates, ys: Ordinates, style: str) -> None:
        """Draws a line through the points. A missing value leaves a gap."""
        self.marks.append(Mark(f"line {style}", self._path(xs, ys)))

    def area(
        self,
        xs: Ordinates,
        ys: Ordinates,
        floor_xs: Ordinates,
        floors: Ordinates,
        style: str,
        title: str = "",
    ) -> None:
        """Fills between a line and a floor. Neither may have a gap."""
        outline = np.concatenate(
            (np.array((xs, ys), float), np.array((floor_xs, floors), float)[:, ::-1]), axis=1
        )
        path = self._path(outline[0], outline[1])
        self.marks.append(Mark(f"area {style}", path + "z" if path else "", title))

    def point(
        self, x: float, y: float, style: str, symbol: Symbol = "dot", title: str = "", key: str = ""
    ) -> None:
        path = f"M{self._across(x)} {self._down(y)}{_SYMBOLS[symbol]}"
        self.marks.append(Mark(f"{symbol} {style}", path, title, key))

    def bar(self, x: float, y: float, style: str, width: float = 0.8, title: str = "") -> None:
        left, right = self._across(x - width / 2), self._across(x + width / 2)
        path = f"M{left} {self._down(0)}V{self._down(y)}H{right}V{self._down(0)}z"
        self.marks.append(Mark(f"bar {style}", path, title))

    def label(self, x: float, y: float, text: str) -> None:
        """Puts a label just over a point, unless it would cover an earlier label."""
        across, down = self._across(x), min(max(self._down(y) - 8, 10), self.height)
        if not any(
            abs(across - left) < _LETTER * (len(text) + len(other)) / 2 and abs(down - top) < _LINE
            for left, top, other in self.labels
        ):
            self.labels.append((across, down, text))

    def band(self, start: float, end: float, style: str) -> None:
        path = f"M{self._across(start)} 0V{self.height}H{self._across(end)}V0z"
        self.marks.append(Mark(f"area {style}", path))

    def vertical(self, x: float, style: str) -> None:
        self.marks.append(Mark(f"line {style}", f"M{self._across(x)} 0V{self.height}"))

    def horizontal(self, y: float, style: str) -> None:
        self.marks.append(Mark(f"line {style}", f"M0 {self._down(y)}H{self.width}"))

    def _across(self, x: float) -> int:
        return round(self.width * (x - self.x.low) / (self.x.high - self.x.low))

    def _down(self, y: float) -> int:
        return round(self.height * (self.y.high - y) / (self.y.high - self.y.low))

    def _path(self, xs: Ordinates, ys: Ordinates) -> str:
        x, y = self.x, self.y
        points = np.empty((len(xs), 2))
        points[:, 0], points[:, 1] = xs, ys
        points -= (x.low, y.high)
        points *= (self.width / (x.high - x.low), self.height / (y.low - y.high))
        gaps = (~np.isfinite(points[:, 0] + points[:, 1])).nonzero()[0].tolist()
        points = np.fmax(np.fmin(points.round(), _FAR), -_FAR)
        parts = []
        for before, after in zip([-1, *gaps], [*gaps, len(points)], strict=True):
            if after > before + 1:
                whole = points[before + 1 : after].astype(int).ravel()
                # Steps are shorter to write than positions; a step of nothing draws a lone scan.
                steps = (whole[2:] - whole[:-2]).tolist() or [0, 0]
                parts.append(f"M{whole[0]} {whole[1]}l" + "%d " * len(steps) % tuple(steps))
        return "".join(parts).replace(" -", "-").rstrip()
