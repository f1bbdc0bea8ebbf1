"""The classic netCDF container (versions 1 and 2), which ANDI files are stored in.

Written here because importing scipy.io takes longer than reading a run, the netCDF C library
fills a cut file with zeros, and neither checks a header's sizes before it allocates memory.
"""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from methodc.errors import InputError
from methodc.readers.run import Floats

SIGNATURES = (b"CDF\x01", b"CDF\x02")
_TYPES = {1: "i1", 2: "S1", 3: ">i2", 4: ">i4", 5: ">f4", 6: ">f8"}
_DIMENSIONS, _VARIABLES, _ATTRIBUTES = 10, 11, 12
_MAX_RANK = 32
MAX_BYTES = 2 * 1024**3

Attributes = dict[str, str | float]


@dataclass(frozen=True)
class Variable:
    data: NDArray[Any]
    attributes: Attributes

    def scaled(self, stored: NDArray[Any] | None = None) -> Floats:
        """The values with scale and offset applied; NaN where nothing was ever written."""
        stored = self.data if stored is None else stored
        with np.errstate(all="ignore"):
            values = stored.astype(np.float64)
            if stored.dtype.kind == "f":
                values[np.abs(values) > 9e36] = np.nan
            elif stored.dtype.itemsize > 1:
                values[stored == np.iinfo(stored.dtype).min + 1] = np.nan
            scale = float(self.attributes.get("scale_factor", 1.0))
            offset = float(self.attributes.get("add_offset", 0.0))
            # Some exporters write 0, or ANDI's "no value", for a factor that they do not use.
            if scale not in (0.0, 1.0, -9999.0):
                values *= scale
            if offset not in (0.0, -9999.0):
                values += offset
        return values

    def texts(self) -> list[str]:
        return [_text(row.tobytes()) for row in np.atleast_2d(self.data)]


@dataclass(frozen=True)
class Dataset:
    path: Path
    attributes: Attributes
    variables: dict[str, Variable]

    def text(self, *names: str) -> str:
        """The first of these attributes that says something."""
        return next((str(self.attributes[n]) for n in names if self.attributes.get(n)), "")

    def require(self, name: str) -> Variable:
        if name not in self.variables or self.variables[name].data.dtype.kind == "S":
            raise InputError(self.path, f"this ANDI file has no '{name}'. Export it again")
        return self.variables[name]

    def numbers(self, name: str) -> Floats:
        return self.require(name).scaled(self.require(name).data.reshape(-1))

    def optional(self, name: str, size: int) -> Floats:
        """Gives a variable's `size` values, NaN where the file has none or has ANDI's -9999.

        That number stands for "no value".
        """
        variable = self.variables.get(name)
        if variable is None or variable.data.size != size or variable.data.dtype.kind == "S":
            return np.full(size, np.nan)
        return np.where(variable.data.reshape(-1) == -9999, np.nan, self.numbers(name))


def _text(raw: bytes) -> str:
    raw = raw.split(b"\0")[0]
    try:
        return raw.decode("utf-8").strip()
    except UnicodeDecodeError:
        return raw.decode("cp1252", "replace").strip()


def _padded(size: int) -> int:
    return size + -size % 4


class _Header:
    def __init__(self, path: Path, content: bytes) -> None:
        self.path, self.content, self.at = path, content, 4

    def damaged(self) -> InputError:
        cause = "the file's header is damaged or cut short. Copy or export it again"
        return InputError(self.path, cause, f"byte {self.at}")

    def take(self, size: int) -> bytes:
        if self.at + size > len(self.content):
            raise self.damaged()
        start, self.at = self.at, self.at + _padded(size)
        return self.content[start : start + size]

    def integer(self, size: int = 4) -> int:
        return int.from_bytes(self.take(size), "big")

    def name(self) -> str:
        size = self.integer()
        if not 0 < size <= 1024:
            raise self.damaged()
        return _text(self.take(size))

    def entries(self, tag: int) -> range:
        found, count = self.integer(), self.integer()
        if (found != tag and (found or count)) or count > 100_000:
            raise self.damaged()
        return range(count)

    def dtype(self) -> np.dtype[Any]:
        code = self.integer()
        if code not in _TYPES:
            raise self.damaged()
        return np.dtype(_TYPES[code])

    def shape(self, dimensions: list[int]) -> list[int]:
        rank = self.integer()
        ids = [self.integer() for _ in range(min(rank, _MAX_RANK))]
        if rank > _MAX_RANK or any(i >= len(dimensions) for i in ids):
            raise self.damaged()
        return [dimensions[i] for i in ids]

    def attributes(self) -> Attributes:
        found: Attributes = {}
        for _ in self.entries(_ATTRIBUTES):
            name, dtype = self.name(), self.dtype()
            raw = self.take(self.integer() * dtype.itemsize)
            if dtype.kind == "S":
                found[name] = _text(raw)
            elif raw:
                found[name] = float(np.frombuffer(raw, dtype)[0])
        return found


@dataclass(frozen=True)
class _Layout:
    attributes: Attributes
    dtype: np.dtype[Any]
    shape: list[int]  # of one record, for a record variable
    in_records: bool
    begin: int

    @property
    def size(self) -> int:
        return math.prod(self.shape) * self.dtype.itemsize


def read_dataset(path: Path) -> Dataset:
    """Reads a classic netCDF file's attributes and variables, checking each against its size."""
    if path.stat().st_size > MAX_BYTES:
        raise InputError(path, "the file is over 2 GiB. Export centroided spectra, or less time")
    content = path.read_bytes()
    header = _Header(path, content)
    if content[:4] not in SIGNATURES:
        raise header.damaged()
    records = header.integer()
    dimensions = [(header.name(), header.integer())[1] for _ in header.entries(_DIMENSIONS)]
    attributes = header.attributes()
    layouts: dict[str, _Layout] = {}
    for _ in header.entries(_VARIABLES):
        name, shape = header.name(), header.shape(dimensions)
        own, dtype, stated = header.attributes(), header.dtype(), header.integer()
        in_records = shape[:1] == [0]
        begin = header.integer(4 * content[3])
        layout = layouts[name] = _Layout(own, dtype, shape[in_records:], in_records, begin)
        if not in_records and stated not in (layout.size, _padded(layout.size)):
            raise header.damaged()
    sizes = [layout.size for layout in layouts.values() if layout.in_records]
    stride = sizes[0] if len(sizes) == 1 else sum(map(_padded, sizes))
    variables = {}
    for name, layout in layouts.items():
        count = records if layout.in_records else 1
        if not count or not layout.size:
            variables[name] = Variable(np.empty(0, layout.dtype), layout.attributes)
            continue
        if layout.begin < header.at:
            raise header.damaged()
        end = layout.begin + (count - 1) * stride + layout.size
        if end > len(content):
            cause = (
                f"the file is cut short: it has {len(content):,} bytes and its header "
                f"describes at least {end:,}. Copy or export it again"
            )
            raise InputError(path, cause)
        strides = (stride, layout.dtype.itemsize)
        rows = (count, math.prod(layout.shape))
        data = np.ndarray(rows, layout.dtype, content, layout.begin, strides)
        shape = [count, *layout.shape] if layout.in_records else layout.shape
        variables[name] = Variable(data.reshape(shape), layout.attributes)
    return Dataset(path, attributes, variables)
