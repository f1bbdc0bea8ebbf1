"""Decoders for the three MS-Numpress codecs (Teleman et al., Mol. Cell. Proteomics 2014, 13, 1537).

They are written here because the libraries that offer them are compiled extensions, and these
few lines must be safe on damaged input. Each raises ValueError on bytes that it cannot decode.
"""

import math
import struct

import numpy as np
from numpy.typing import NDArray

from methodc.readers.run import Floats


def decode_linear(packed: bytes) -> Floats:
    """Decodes the linear codec's fixed-point values.

    Two are stored in full, then each as its distance from a straight-line guess.
    """
    if len(packed) == 8:
        return np.empty(0)
    if len(packed) < 16 and len(packed) != 12:
        raise ValueError("cut short")
    values = np.frombuffer(packed[8:16], "<u4").astype(np.int64)
    if len(packed) > 16:
        residuals = _half_byte_integers(packed[16:]).view(np.int32)
        steps = values[1] - values[0] + np.cumsum(residuals, dtype=np.int64)
        values = np.concatenate([values, values[1] + np.cumsum(steps)])
    with np.errstate(over="ignore"):
        return np.asarray(values / _fixed_point(packed), np.float64)


def decode_pic(packed: bytes) -> Floats:
    """Decodes the pic codec, which stores counts rounded to whole numbers."""
    return _half_byte_integers(packed).astype(np.float64)


def decode_slof(packed: bytes) -> Floats:
    """Decodes the slof codec, which stores ln(1 + x) as 16-bit fixed point."""
    if len(packed) < 8 or len(packed) % 2:
        raise ValueError("cut short")
    if len(packed) == 8:
        return np.empty(0)
    with np.errstate(over="ignore"):
        counts: Floats = np.exp(np.frombuffer(packed, "<u2", offset=8) / _fixed_point(packed)) - 1
    return counts


def _fixed_point(packed: bytes) -> float:
    scale: float = struct.unpack_from(">d", packed)[0]
    if not 0 < scale < math.inf:
        raise ValueError("no scale")
    return scale


def _half_byte_integers(packed: bytes) -> NDArray[np.uint32]:
    """Decodes integers that are each a head and up to eight half-bytes, the lowest first.

    A head up to 8 counts the leading zeros left out; above 8, head - 8 counts leading 0xF.
    """
    octets = np.frombuffer(packed, np.uint8)
    halves = np.column_stack([octets >> 4, octets & 15]).ravel()
    kept = np.where(halves <= 8, 8 - halves, 16 - halves)
    end = len(halves)
    padded = end > 0 and halves[-1] == 0
    lengths, heads, at = kept.tobytes(), [], 0
    while at < end - padded:
        heads.append(at)
        at += lengths[at] + 1
    if at > end:
        raise ValueError("cut short")
    first = np.array(heads, np.int64)[:, None]
    place = np.arange(8)
    digits = np.where(
        place < kept[first],
        halves.take(first + 1 + place, mode="clip"),
        np.where(halves[first] > 8, 15, 0),
    )
    integers: NDArray[np.uint32] = (digits @ 16**place).astype(np.uint32)
    return integers
