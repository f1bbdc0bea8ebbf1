"""Scans in the order of the file, before they are sorted into streams."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from methodc.doubts.catalogue.runs import RUN_LEFT_OUT
from methodc.doubts.record import Doubt, sentences_of
from methodc.readers.run import Floats
from methodc.readers.xml_formats.document import Unreadable

MassWindow = tuple[float, float]


class ScanSetting(NamedTuple):
    """What the instrument was set to do in a scan, as far as the file says."""

    selected: bool = False  # SIM or SRM, as against a sweep of masses
    polarity: str = ""
    precursor: float | None = None
    energy: float | None = None  # of collision
    function: str = ""  # the file's own label for a scan function
    windows: tuple[MassWindow, ...] = ()
    profile: bool = False


@dataclass(frozen=True)
class LabelledScans:
    """Packed scans, each with its setting and its place in the file.

    Scan i holds the points from `offsets[i]` to `offsets[i + 1]`.
    """

    settings: list[ScanSetting]
    places: list[str]
    times: Floats
    offsets: NDArray[np.int64]
    mz: NDArray[np.floating]
    intensity: NDArray[np.floating]

    def take(self, rows: list[int]) -> "LabelledScans":
        """These scans alone, in this order."""
        if len(rows) == len(self.times) and rows == sorted(rows):
            return self
        index = np.array(rows, np.int64)
        lengths = self.offsets[index + 1] - self.offsets[index]
        offsets = offsets_of(lengths)
        points = np.repeat(self.offsets[index] - offsets[:-1], lengths) + np.arange(offsets[-1])
        return LabelledScans(
            [self.settings[row] for row in rows],
            [self.places[row] for row in rows],
            self.times[index],
            offsets,
            self.mz[points],
            self.intensity[points],
        )


def offsets_of(lengths: list[int] | NDArray[np.int64]) -> NDArray[np.int64]:
    offsets = np.zeros(len(lengths) + 1, np.int64)
    offsets[1:] = np.cumsum(lengths)
    return offsets


def left_out(kinds: list[str]) -> list[Doubt]:
    return [
        RUN_LEFT_OUT(case="items", what=kind, count=times) for kind, times in Counter(kinds).items()
    ]


def check_not_empty(signals: int, doubts: list[Doubt]) -> None:
    if not signals:
        cause = f"holds no spectra or chromatograms that can be used. {sentences_of(doubts)}"
        raise Unreadable(cause.strip())
