"""mzXML 2 and 3, gzipped or not: full scans, SIM, SRM and product-ion scans, nested or not.

Written here for the same reasons as the mzML reader, whose handling of arrays and scan
functions it shares.

Limits:
- Peaks are m/z and intensity in pairs or in two lists, 32- or 64-bit, plain or zlib. The
  "m/z ruler" and time-of-flight forms are refused.
- The format has no chromatograms, sample name or date, and at most one scan range for a scan.
  `lowMz` and `highMz` are the masses seen, not those looked at, so only `startMz` and `endMz`
  count as a range. The ions of a SIM or SRM scan are those that it holds.
- MS3 and higher scans are left out with a note. Profile spectra are not centroided.
- The index and the SHA-1 are not checked, so damage that leaves a valid number in an
  uncompressed array or in a scan's time cannot be seen.
- The whole file is held in memory. `xml_formats.document` and `xml_formats.arrays` give the
  limits on size.
"""

import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from methodc.readers.run import Run
from methodc.readers.xml_formats.arrays import Encoding, Packed, check_size, decode, nothing
from methodc.readers.xml_formats.document import (
    Unreadable,
    check_count,
    count,
    elements,
    load,
    number,
    refusing,
    root_name,
)
from methodc.readers.xml_formats.scans import (
    LabelledScans,
    ScanSetting,
    check_not_empty,
    left_out,
    offsets_of,
)
from methodc.readers.xml_formats.streams import streams_of

_AMOUNT = r"([0-9]{1,12}(?:\.[0-9]*)?(?:[eE][-+]?[0-9]{1,2})?|\.[0-9]+)"
_DURATION = re.compile(
    rf"(-?)P(?:0+Y)?(?:0+M)?(?:{_AMOUNT}D)?(?:T(?:{_AMOUNT}H)?(?:{_AMOUNT}M)?(?:{_AMOUNT}S)?)?"
)
_SECONDS = (86400, 3600, 60, 1)
_DTYPES = {"32": ">f4", "64": ">f8"}
_YES, _NO = ("1", "true"), ("0", "false")


class _Scan(NamedTuple):
    setting: ScanSetting
    time: float
    length: int
    peaks: tuple[Packed, ...]  # pairs, or masses and then intensities


def recognises(path: Path) -> bool:
    return root_name(path) in ("mzXML", "msRun")


def read(path: Path) -> Run:
    """Reads an mzXML file as a run, with a doubt for each kind of scan that is left out."""
    with refusing(path):
        document = load(path)
        runs = list(elements(document, {"msRun"}))
        if len(runs) != 1:
            raise Unreadable(f"holds {len(runs)} runs, and an mzXML file must hold one")
        run = runs[0]
        stated = [step.get("centroided") for step in run.findall("dataProcessing")]
        profile = any(each in _NO for each in stated) and not any(each in _YES for each in stated)
        found = [_scan(element, profile) for element in run.iter("scan")]
        if "scanCount" in run.attrib:
            check_count(run.get("scanCount"), len(found), "scans")
        scans = [each for each in found if not isinstance(each, str)]
        check_size(sum(scan.length for scan in scans), document)
        streams, doubts = streams_of(_decoded(scans))
        doubts += left_out([each for each in found if isinstance(each, str)])
        check_not_empty(len(streams), doubts)
    model = run.find("msInstrument/msModel")
    instrument = "" if model is None else model.get("value", "")
    return Run(format="mzXML", spectra=streams, instrument=instrument, doubts=tuple(doubts))


def _scan(element: Element, profile: bool) -> _Scan | str:
    """The scan or, if it is of a kind that is left out, the name of that kind."""
    place = f"scan {element.get('num', '')!r}"
    setting = _setting(element, profile, place)
    if isinstance(setting, str):
        return setting
    length = count(element.get("peaksCount"), "number of peaks", place)
    time = _seconds(element.get("retentionTime", ""), place)
    return _Scan(setting, time, length, _peaks(element, length, place))


def _setting(element: Element, profile: bool, place: str) -> ScanSetting | str:
    level = count(element.get("msLevel"), "MS level", place)
    scan_type = element.get("scanType", "").upper()
    if level == 0:
        return "spectra that are not mass spectra"
    if level > 2:
        return "MS3 and higher spectra"
    if scan_type == "CALIBRATION":
        return "calibration scans"
    precursor = energy = None
    if scan_type in ("SRM", "MRM") or (level == 2 and scan_type != "SIM"):
        precursors = [number(p.text, "precursor", place) for p in element.findall("precursorMz")]
        if len(precursors) != 1 or not precursors[0]:
            return "MS/MS spectra without exactly one precursor"
        precursor = precursors[0]
        if element.get("collisionEnergy"):
            energy = number(element.get("collisionEnergy"), "collision energy", place)
    low, high = (number(element.get(end, "0"), "scan range", place) for end in ("startMz", "endMz"))
    polarity, centroided = element.get("polarity", ""), element.get("centroided")
    return ScanSetting(
        selected=scan_type in ("SIM", "SRM", "MRM"),
        polarity=polarity if polarity in ("+", "-") else "",
        precursor=precursor,
        energy=energy,
        function=element.get("msInstrumentID", ""),
        windows=((low, high),) if 0 < low <= high else (),
        profile=profile if centroided is None else centroided in _NO,
    )


def _seconds(duration: str, place: str) -> float:
    found = _DURATION.fullmatch(duration.strip())
    if not found or not any(found.groups()[1:]):
        raise Unreadable("its retention time is missing or has no unit, as in PT12.5S", place)
    sign, *amounts = found.groups()
    seconds = sum(float(amount or 0) * unit for amount, unit in zip(amounts, _SECONDS, strict=True))
    return -seconds if sign else seconds


def _peaks(element: Element, length: int, place: str) -> tuple[Packed, ...]:
    lists = {
        peaks.get("contentType", peaks.get("pairOrder", "m/z-int")): peaks
        for peaks in element.findall("peaks")
    }
    if length == 0:
        if not all(_is_empty(peaks, place) for peaks in lists.values()):
            raise Unreadable("is damaged: it holds peaks but declares none", place)
        return (nothing(place),)
    if "m/z-int" in lists:
        return (_packed(lists["m/z-int"], 2 * length, place),)
    if "m/z" in lists and "intensity" in lists:
        return _packed(lists["m/z"], length, place), _packed(lists["intensity"], length, place)
    raise Unreadable("has no list of masses and intensities; export the run as mzML", place)


def _is_empty(peaks: Element, place: str) -> bool:
    """Says whether a list of peaks is empty, or is the one pair of zeros that some writers put."""
    for length in (0, 2):
        with suppress(Unreadable):
            return not decode([_packed(peaks, length, place)]).any()
    return False


def _packed(peaks: Element, length: int, place: str) -> Packed:
    dtype = _DTYPES.get(peaks.get("precision", "32"))
    compression = peaks.get("compressionType", "none")
    order = peaks.get("byteOrder", "network")
    if dtype is None or compression not in ("none", "zlib") or order != "network":
        raise Unreadable("stores its peaks in a form that is not read; export it as mzML", place)
    text = (peaks.text or "").encode()
    return Packed(text, Encoding(dtype, compression == "zlib"), length, place)


def _decoded(scans: list[_Scan]) -> LabelledScans:
    values = decode([packed for scan in scans for packed in scan.peaks])
    offsets = offsets_of([scan.length for scan in scans])
    mz, intensity = values[0::2].copy(), values[1::2].copy()
    for scan, first, stop in zip(scans, offsets, offsets[1:], strict=False):
        if len(scan.peaks) == 2:
            mz[first:stop], intensity[first:stop] = np.split(values[2 * first : 2 * stop], 2)
    return LabelledScans(
        settings=[scan.setting for scan in scans],
        places=[scan.peaks[0].place for scan in scans],
        times=np.array([scan.time for scan in scans], np.float64),
        offsets=offsets,
        mz=mz,
        intensity=intensity,
    )
