"""A MassHunter AcqData folder: its interleaved scans sorted into streams, and its headers."""

from collections.abc import Iterator
from datetime import datetime
from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from methodc.doubts.catalogue.runs import RUN_LEFT_OUT
from methodc.errors import InputError
from methodc.readers.agilent.centroids import read_centroids
from methodc.readers.agilent.scan_index import read_index, read_xml
from methodc.readers.packed_scans import PackedScans
from methodc.readers.run import Chromatogram, Floats, Run, Segment, Spectra
from methodc.readers.vendor_files import entries, required
from methodc.readers.vendor_scans import check_times, recorded_range, scan_stream, sim_stream

_SCAN, _SIM, _MRM, _PRODUCT_ION = 1, 2, 256, 512
_LEFT_OUT = {
    4: "high-resolution",
    8: "total-ion",
    1024: "precursor-ion",
    2048: "neutral-loss",
    4096: "neutral-gain",
}
_MOST_STREAMS = 10_000


def holds_msms(folder: Path) -> bool:
    try:
        return bool(np.isin(read_index(folder)["ScanType"], (_MRM, _PRODUCT_ION)).any())
    except InputError:
        return False


def read_acq_data(folder: Path) -> Run:
    """Reads a MassHunter AcqData folder as a run, and refuses one that is unfinished."""
    found = entries(folder)
    contents = read_xml(found["contents.xml"]) if "contents.xml" in found else None
    header = {} if contents is None else {item.tag: (item.text or "").strip() for item in contents}
    if header.get("AcqStatus") in ("0", "1"):
        raise InputError(folder, "the acquisition had not finished when the folder was written")
    with np.errstate(all="ignore"):  # damaged numbers are refused, without warnings on the way
        index = read_index(folder)
        scans = read_centroids(folder, index, _declared_scans(found.get("msts.xml")))
        spectra, chromatograms = _sort_scans(required(folder, "MSScan.bin"), index, scans)
    left_out = [name for code, name in _LEFT_OUT.items() if code in index["ScanType"]]
    if not spectra and not chromatograms:
        cause = f"the run holds only {' and '.join(left_out)} scans; convert it to mzML"
        raise InputError(folder, cause)
    return Run(
        format="Agilent .D (MassHunter)",
        spectra=tuple(spectra),
        chromatograms=tuple(chromatograms),
        sample_name=_sample_name(found.get("sample_info.xml")),
        instrument=header.get("InstrumentName", ""),
        acquired_at=_local_time(header.get("AcquiredTime", "")),
        doubts=tuple(RUN_LEFT_OUT(case="scans", what=name) for name in left_out),
    )


def _sort_scans(
    path: Path, index: NDArray[np.void], scans: PackedScans
) -> tuple[list[Spectra], list[Chromatogram]]:
    kinds = index["ScanType"]
    if not np.isin(kinds, (_SCAN, _SIM, _MRM, _PRODUCT_ION, *_LEFT_OUT)).all():
        raise InputError(path, "the file is damaged, or holds a type of scan that is not known")
    tandem = np.isin(kinds, (_MRM, _PRODUCT_ION))
    precursors = np.where(tandem, _column(index, "MzOfInterest"), 0)
    if not ((precursors[tandem] > 0) & (precursors[tandem] < 1e6)).all():
        raise InputError(path, "the file is damaged: an MS/MS scan has no precursor")
    # An event is one line of the acquisition method within one time segment.
    events = _labels(_column(index, "TimeSegmentID"), _column(index, "ScanMethodID"))
    conditions = _labels(kinds.astype(np.float64), _column(index, "IonPolarity"), precursors)
    spectra: list[Spectra] = []
    chromatograms: list[Chromatogram] = []
    for wanted in _streams(path, conditions, events, kinds):
        first = int(np.argmax(wanted))
        kind, precursor = int(kinds[first]), round(float(precursors[first]), 4)
        if kind in _LEFT_OUT:
            continue
        part = scans.select(wanted)
        check_times(path, part.times)
        energy = abs(float(_column(index, "CollisionEnergy")[first])) or None
        if kind == _MRM:
            chromatograms += _transitions(path, part, precursor, energy)
        elif kind == _SIM:
            spectra.append(sim_stream(part, None))
        else:
            spectra.append(
                scan_stream(part, _ranges(part, events[wanted]), None, precursor or None)
            )
    return spectra, chromatograms


def _streams(
    path: Path, conditions: NDArray[np.intp], events: NDArray[np.intp], kinds: NDArray[np.void]
) -> Iterator[NDArray[np.bool_]]:
    """Yields a mask of the scans of each stream.

    Events that follow one another share a stream; events that alternate are kept apart.
    """
    if _labels(conditions.astype(np.float64), events.astype(np.float64)).max() > _MOST_STREAMS:
        raise InputError(path, f"the run holds more than {_MOST_STREAMS:,} different kinds of scan")
    for condition in range(conditions.max() + 1):
        wanted = conditions == condition
        own = np.unique(events[wanted])
        in_turn = np.count_nonzero(np.diff(events[wanted])) == len(own) - 1
        if in_turn and int(kinds[np.argmax(wanted)]) != _MRM:
            yield wanted
        else:
            yield from (wanted & (events == event) for event in own)


def _ranges(scans: PackedScans, events: NDArray[np.intp]) -> tuple[Segment, ...]:
    edges = [0, *(np.flatnonzero(np.diff(events)) + 1).tolist(), len(events)]
    return tuple(
        Segment(a, b, recorded_range(scans.mz[scans.offsets[a] : scans.offsets[b]]))
        for a, b in pairwise(edges)
    )


def _transitions(
    path: Path, scans: PackedScans, precursor: float, energy: float | None
) -> Iterator[Chromatogram]:
    times = np.repeat(scans.times, scans.counts)
    products = np.unique(scans.mz)
    if len(products) > _MOST_STREAMS:
        raise InputError(path, f"the MRM scans of m/z {precursor:g} have no fixed product ions")
    for stored in products:
        points, product = scans.mz == stored, round(float(stored), 4)
        name = f"{precursor:g} > {product:g}"
        if (np.diff(times[points]) == 0).any():
            raise InputError(path, f"the transition {name} is twice in one scan; convert to mzML")
        yield Chromatogram(
            "mrm", name, times[points], scans.intensity[points], product, precursor, energy
        )


def _column(index: NDArray[np.void], name: str) -> Floats:
    present = name in (index.dtype.names or ())
    return index[name].astype(np.float64) if present else np.zeros(len(index))


def _labels(*columns: Floats) -> NDArray[np.intp]:
    """Number the distinct combinations of the columns' values from 0."""
    labels = np.zeros(len(columns[0]), dtype=np.intp)
    for column in columns:
        values, numbers = np.unique(column, return_inverse=True)
        labels = np.unique(labels * len(values) + numbers, return_inverse=True)[1]
    return labels


def _declared_scans(path: Path | None) -> int | None:
    if path is None:
        return None
    try:
        return sum(int(item.text or "") for item in read_xml(path).iter("NumOfScans"))
    except ValueError:
        raise InputError(path, "the file is damaged: its number of scans is no number") from None


def _sample_name(path: Path | None) -> str:
    for field in read_xml(path).iter("Field") if path else ():
        if field.findtext("Name", "").strip() == "Sample Name":
            return field.findtext("Value", "").strip()
    return ""


def _local_time(text: str) -> datetime | None:
    if text.endswith("Z"):  # UTC says nothing of the clock on the instrument's wall
        return None
    try:
        return datetime.fromisoformat(text).replace(tzinfo=None, microsecond=0)
    except ValueError:
        return None
