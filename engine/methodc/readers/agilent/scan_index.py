"""MassHunter's list of scans: MSScan.bin, whose record layout MSScan.xsd gives."""

from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

from methodc.errors import InputError
from methodc.readers.vendor_files import read_bytes, read_text, required

_XS = "{http://www.w3.org/2001/XMLSchema}"
_NUMBERS = {
    "byte": "i1",
    "unsignedByte": "u1",
    "short": "<i2",
    "unsignedShort": "<u2",
    "int": "<i4",
    "unsignedInt": "<u4",
    "long": "<i8",
    "float": "<f4",
    "double": "<f8",
}
_BLOCK_TYPE = "SpectrumParamsType"
_SCAN_FIELDS = {"ScanID", "ScanTime", "ScanType", "TIC"}
_BLOCK_FIELDS = {"SpectrumOffset", "ByteCount", "PointCount"}
_MOST_BLOCKS = 4
_MOST_FIELDS = 500
_MOST_XML_CHARACTERS = 5_000_000
_FIRST_RECORD_POINTER = slice(0x58, 0x5C)


def read_xml(path: Path) -> ElementTree.Element:
    text = read_text(path)
    if len(text) > _MOST_XML_CHARACTERS or "<!DOCTYPE" in text:
        raise InputError(path, "the file is not the plain, short XML that MassHunter writes")
    try:
        return ElementTree.fromstring(text)
    except (ElementTree.ParseError, ValueError) as error:
        raise InputError(path, f"the file is cut short or damaged ({error})") from None


def read_index(folder: Path) -> NDArray[np.void]:
    """Reads MSScan.bin into one record for each scan.

    A record's `blocks` locate the scan's spectra, profile or centroid.
    """
    scan_fields, block_fields = _layout(required(folder, "MSScan.xsd"))
    path = required(folder, "MSScan.bin")
    data = read_bytes(path)
    start = int.from_bytes(data[_FIRST_RECORD_POINTER], "little")
    if not _FIRST_RECORD_POINTER.stop <= start < len(data):
        raise InputError(path, "the file is cut short or damaged: it lists no scans")
    # The schema does not say how many blocks a record has; only the right number lines up.
    for blocks in range(1, _MOST_BLOCKS + 1):
        record = np.dtype([*scan_fields, ("blocks", block_fields, (blocks,))])
        if (len(data) - start) % record.itemsize == 0:
            index = np.frombuffer(data, record, offset=start)
            numbers, times = index["ScanID"], index["ScanTime"]
            if (numbers[1:] > numbers[:-1]).all() and (times[1:] >= times[:-1]).all():
                return index
    raise InputError(path, "the file is cut short or damaged: its scans are not whole and in order")


def _layout(path: Path) -> tuple[list[tuple[str, str]], list[tuple[str, str]]]:
    types = {
        kind.get("name", ""): [
            (element.get("name", ""), element.get("type", "").rpartition(":")[2])
            for element in kind.iter(f"{_XS}element")
        ]
        for kind in read_xml(path).findall(f"{_XS}complexType")
    }
    unknown = InputError(path, "the file describes scans in a layout that cannot be read")

    def flatten(members: list[tuple[str, str]], needed: set[str]) -> list[tuple[str, str]]:
        fields: list[tuple[str, str]] = []
        for name, kind in members:
            nested = [(f"{name}.{inner}", number) for inner, number in types.get(kind, [])]
            fields += nested or [(name, kind)]
            if len(fields) > _MOST_FIELDS:
                raise unknown
        names = {name for name, _ in fields} - {"", "blocks"}
        if len(names) < len(fields) or needed - names or any(k not in _NUMBERS for _, k in fields):
            raise unknown
        return [(name, _NUMBERS[kind]) for name, kind in fields]

    members = types.get("ScanRecordType", [])
    if not members or members[-1][1] != _BLOCK_TYPE:
        raise unknown
    return flatten(members[:-1], _SCAN_FIELDS), flatten(types.get(_BLOCK_TYPE, []), _BLOCK_FIELDS)
