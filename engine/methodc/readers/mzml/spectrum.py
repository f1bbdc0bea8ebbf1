"""One <spectrum> element: when and how it was acquired, and its arrays, still packed."""

import re
from typing import NamedTuple
from xml.etree.ElementTree import Element

from methodc.readers.mzml import terms as cv
from methodc.readers.xml_formats.arrays import Packed, nothing
from methodc.readers.xml_formats.document import Unreadable, count, number
from methodc.readers.xml_formats.scans import MassWindow, ScanSetting

FUNCTION_IN_ID = r"function=[0-9]+ "  # how ids from Waters files begin


class Spectrum(NamedTuple):
    setting: ScanSetting
    time: float  # as written
    seconds_per_unit: float
    mz: Packed
    intensity: Packed


def place_of(identifier: str) -> str:
    return f"spectrum {identifier!r}"


def read_spectrum(element: Element, groups: cv.Groups) -> Spectrum | str:
    """The spectrum or, if it is of a kind that is left out, the name of that kind."""
    place = place_of(element.get("id", ""))
    arrays = cv.arrays_of(element, groups)
    if cv.position_of(cv.WAVELENGTH_ARRAY, arrays) is not None:
        return cv.NOT_MASS_SPECTRA
    # Of scans that were combined, the first gives the time. Some writers put scan terms outside.
    terms = cv.terms_of([element, *list(element.iter("scan"))[:1]], groups)
    setting = _setting(element, terms, groups, place)
    if isinstance(setting, str):
        return setting
    start = terms.get(cv.SCAN_START_TIME, {})
    time = number(start.get("value"), "retention time", place)
    mz, intensity = cv.position_of(cv.MZ_ARRAY, arrays), cv.position_of(cv.INTENSITY_ARRAY, arrays)
    if mz is not None and intensity is not None:
        pair = cv.packed_pair(element, arrays[mz], arrays[intensity], place)
    elif count(element.get("defaultArrayLength"), "length", place) == 0:
        pair = nothing(place), nothing(place)
    else:
        raise Unreadable("is damaged: it lacks its masses or its intensities", place)
    return Spectrum(setting, time, cv.seconds_per_unit(start, place), *pair)


def _setting(element: Element, terms: cv.Terms, groups: cv.Groups, place: str) -> ScanSetting | str:
    for accession, kind in cv.UNREAD_SPECTRA.items():
        if accession in terms:
            return kind
    level = cv.value_of(terms, cv.MS_LEVEL, "MS level", place)
    if level is None and cv.MSN_SPECTRUM in terms:
        level = 2
    if level is not None and level > 2:
        return "MS3 and higher spectra"
    selected = cv.SIM_SPECTRUM in terms or cv.SRM_SPECTRUM in terms
    precursor = energy = None
    if cv.SRM_SPECTRUM in terms or (level == 2 and cv.SIM_SPECTRUM not in terms):
        precursors = list(element.iter("precursor"))
        stated = cv.terms_of((part for each in precursors for part in each.iter()), groups)
        precursor = cv.value_of(stated, cv.ISOLATION_TARGET, "precursor", place) or cv.value_of(
            stated, cv.SELECTED_ION, "precursor", place
        )
        if len(precursors) != 1 or not precursor:
            return "MS/MS spectra without exactly one precursor"
        energy = cv.value_of(stated, cv.COLLISION_ENERGY, "collision energy", place)
    windows = [_window(each, groups, place) for each in element.iter("scanWindow")]
    return ScanSetting(
        selected=selected,
        polarity="+" if cv.POSITIVE in terms else "-" if cv.NEGATIVE in terms else "",
        precursor=precursor,
        energy=energy,
        # In data-dependent runs one precursor comes up under many function numbers.
        function=_function(element, terms) if selected or precursor is None else "",
        windows=tuple(window for window in windows if window[1] > 0),  # 0 to 0 means unknown
        profile=cv.PROFILE in terms,
    )


def _function(element: Element, terms: cv.Terms) -> str:
    in_id = re.match(FUNCTION_IN_ID, element.get("id", ""))
    preset = terms.get(cv.PRESET_SCAN, {}).get("value", "")
    analysers = {scan.get("instrumentConfigurationRef", "") for scan in element.iter("scan")}
    return "/".join([in_id[0] if in_id else "", preset, *sorted(analysers)])


def _window(element: Element, groups: cv.Groups, place: str) -> MassWindow:
    terms = cv.terms_of([element], groups)
    low, high = sorted(
        number(terms.get(limit, {}).get("value"), "scan window", place)
        for limit in (cv.WINDOW_LOW, cv.WINDOW_HIGH)
    )
    return low, high
