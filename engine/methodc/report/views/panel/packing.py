"""A record and its traces as one deflated block of base64, which data.js opens.

The block is the length of the JSON in four bytes, the JSON, and then float32 numbers with their
bytes sorted into four planes, which deflate far better than the numbers do as they stand.
"""

import json
import zlib
from base64 import b64encode
from collections.abc import Sequence

import numpy as np

SeriesPlace = tuple[int, int]  # where a series starts and ends among a block's numbers


class DataBlock:
    def __init__(self) -> None:
        self._numbers: list[float | None] = []
        self._times: dict[tuple[float, ...], SeriesPlace] = {}

    def add(self, values: Sequence[float | None]) -> SeriesPlace:
        start = len(self._numbers)
        self._numbers += values
        return start, len(self._numbers)

    def add_times(self, times: Sequence[float]) -> SeriesPlace:
        """Adds a series of times, once only: the ions of a target mostly share their scans."""
        key = tuple(times)
        return self._times.get(key) or self._times.setdefault(key, self.add(times))

    def packed(self, record: object) -> str:
        text = json.dumps(record, separators=(",", ":"), check_circular=False, allow_nan=False)
        with np.errstate(over="ignore"):
            numbers = np.array(self._numbers, dtype=float).astype("<f4")  # None becomes NaN
        planes = numbers.view(np.uint8).reshape(-1, 4).T.tobytes()
        whole = len(text).to_bytes(4, "little") + text.encode("ascii") + planes
        return b64encode(zlib.compress(whole, 1)).decode("ascii")
