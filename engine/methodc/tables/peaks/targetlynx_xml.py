"""The XML export of Waters TargetLynx and QuanLynx."""

import math
from pathlib import Path
from typing import Literal
from xml.etree.ElementTree import Element

from methodc.doubts.catalogue.areas import FROM_TABLE
from methodc.readers.xml_formats.document import Unreadable, elements, refusing, root_name
from methodc.tables.grid import LARGEST_TABLE, clean
from methodc.tables.peaks.cells import area_of
from methodc.tables.peaks.export import Area, Export, ExportedInjection, ExportedPeak
from methodc.tables.peaks.targetlynx_flags import flagged
from methodc.textfiles import decode, read_bytes

ROOT = "QUANDATASET"
_DILUTIONS = ("dilutionfac", "userdilutionfac", "stockdilutionfac")


def read(path: Path) -> Export | None:
    """Reads a TargetLynx XML export. None if the file is not one."""
    if root_name(path) != ROOT:
        return None
    data = read_bytes(path, LARGEST_TABLE)
    if b"encoding" not in data[:100].replace(b"\0", b""):  # MassLynx writes Windows-1252 unsaid
        data = decode(data, path).encode()
    injections = []
    with refusing(path):
        for sample in elements(data, {"SAMPLE"}):
            injections.append(_injection(sample))
            sample.clear()
    return Export(path, "TargetLynx XML export", injections)


def _text(element: Element | None, name: str) -> str:
    return "" if element is None else clean(element.get(name, ""))


def _number(element: Element | None, name: str, place: str) -> float | None:
    text = _text(element, name)
    try:
        value = float(text.replace(",", ".")) if text not in ("", "N/A", "n/a") else math.nan
    except ValueError:
        raise Unreadable(f"its {name}, `{text}`, is not a number", place) from None
    return value if math.isfinite(value) else None


def _injection(sample: Element) -> ExportedInjection:
    name, place = _text(sample, "name"), f"sample {_text(sample, 'id')}"
    if not name:
        raise Unreadable("this sample has no name", place)
    return ExportedInjection(
        name,
        place,
        type=_text(sample, "type"),
        file=name,
        acquired=f"{_text(sample, 'createdate')} {_text(sample, 'createtime')}".strip(),
        dilutions=tuple(filter(None, (_number(sample, key, place) for key in _DILUTIONS))),
        other_names=(_text(sample, "sampleid"), _text(sample, "desc")),
        peaks=[peak for compound in sample.findall("COMPOUND") for peak in _peaks(compound, place)],
    )


def _peaks(compound: Element, sample_place: str) -> list[ExportedPeak]:
    place = f"{sample_place}, compound {_text(compound, 'id')}"

    def peak(
        element: Element | None, ion: str, role: Literal["quantifier", "qualifier"]
    ) -> ExportedPeak:
        area, flags = _number(element, "area", place), _text(element, "pkflags")
        minutes = _number(element, "foundrt", place)
        # Where it found no peak, TargetLynx writes zeros.
        found = area_of(area) if area is not None and (area or flags or minutes) else None
        read = ExportedPeak(
            _text(compound, "name"),
            place,
            found or Area("not_detected", doubt=FROM_TABLE(case="no_peak", program="TargetLynx")),
            ion,
            role,
            rt_s=60 * minutes if minutes else None,
            signal_to_noise=_number(element, "signoise", place) or None,
            cas=_text(compound, "cas"),
            stated=_number(compound, "stdconc", place),
        )
        return flagged(read, flags)

    peaks = []
    method = compound.find("METHOD")
    for main in compound.findall("PEAK") or [Element("PEAK")]:
        ion = _text(method, "quantrace") or _text(main, "chromtrace")
        peaks.append(peak(main, ion, "quantifier"))
        for other in main:
            is_first = other.tag == "CONFIRMATIONIONPEAK1"
            ion = _text(other, "chromtrace") or _text(method, "secondarytrace") * is_first
            if other.tag.startswith("CONFIRMATIONIONPEAK") and ion:
                peaks.append(peak(other, ion, "qualifier"))
    return peaks
