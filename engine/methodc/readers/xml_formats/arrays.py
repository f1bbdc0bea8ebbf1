"""Base64 arrays, decoded many at a time and checked against their declared lengths.

No array is unpacked past its declared length. A file may declare ten million points plus 20 for
each byte of its XML, and 400 million at most.
"""

import zlib
from binascii import a2b_base64
from collections.abc import Callable, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from methodc.readers.run import Floats
from methodc.readers.xml_formats.document import Unreadable

POINT_ALLOWANCE = 10_000_000
MAX_POINTS_PER_BYTE = 20
MAX_POINTS = 400_000_000


class Encoding(NamedTuple):
    dtype: str  # as numpy spells it, with its byte order
    zlib: bool = False
    numpress: Callable[[bytes], Floats] | None = None


class Packed(NamedTuple):
    text: bytes
    encoding: Encoding
    length: int
    place: str


def nothing(place: str) -> Packed:
    return Packed(b"", Encoding("<f4"), 0, place)


def check_size(points: int, document: bytes) -> None:
    if points > min(MAX_POINTS, POINT_ALLOWANCE + MAX_POINTS_PER_BYTE * len(document)):
        raise Unreadable(f"declares {points:,} data points, far more than a real run of its size")


def decode(arrays: Sequence[Packed]) -> NDArray[np.floating]:
    """Decodes the arrays, end to end. Single precision stays single; all else becomes double."""
    parts = [
        _decode_alike(list(alike), encoding)
        for encoding, alike in groupby(arrays, lambda array: array.encoding)
    ]
    with np.errstate(invalid="ignore"):
        values: NDArray[np.floating] = np.concatenate(parts or [np.empty(0)])
        finite = np.isfinite(values)
    if not finite.all():
        ends = np.cumsum([array.length for array in arrays])
        culprit = arrays[int(np.searchsorted(ends, finite.argmin(), side="right"))]
        raise Unreadable("is damaged: a stored value is not a number", culprit.place)
    return values


def _decode_alike(arrays: list[Packed], encoding: Encoding) -> NDArray[np.floating]:
    if encoding.numpress:
        return np.concatenate([_decode_numpress(array, encoding.numpress) for array in arrays])
    dtype = np.dtype(encoding.dtype)
    parts = []
    for array in arrays:
        size = array.length * dtype.itemsize
        part = _unpack(array, size)
        if len(part) != size:
            raise _wrong_length(array)
        parts.append(part)
    values = np.frombuffer(b"".join(parts), dtype)
    return values.astype(np.float32 if encoding.dtype.endswith("f4") else np.float64, copy=False)


def _decode_numpress(array: Packed, codec: Callable[[bytes], Floats]) -> Floats:
    # At worst a codec writes a 16-byte head and four and a half bytes for each value.
    packed = _unpack(array, 16 + 5 * array.length)
    try:
        values = codec(packed) if packed else np.empty(0)
    except ValueError:
        raise Unreadable("is damaged: its numpress data does not unpack", array.place) from None
    if len(values) != array.length:
        raise _wrong_length(array)
    return values


def _unpack(array: Packed, limit: int) -> bytes:
    try:
        packed = a2b_base64(array.text, strict_mode=True)
    except ValueError:
        try:  # XML allows base64 to be broken into lines
            packed = a2b_base64(b"".join(array.text.split()), strict_mode=True)
        except ValueError:
            raise Unreadable("is damaged: its data is not valid base64", array.place) from None
    whole = True
    if packed and array.encoding.zlib:
        unpacker = zlib.decompressobj()
        try:
            packed = unpacker.decompress(packed, limit + 1)
            whole = unpacker.eof
        except zlib.error:
            whole = False
    if len(packed) > limit:
        raise _wrong_length(array)
    if not whole:
        raise Unreadable("is damaged: its compressed data does not unpack", array.place)
    return packed


def _wrong_length(array: Packed) -> Unreadable:
    return Unreadable("is damaged: it does not hold as many points as it declares", array.place)
