"""One <chromatogram> element: a SIM ion, a transition, a total or an optical detector."""

import re
from typing import Literal, NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from methodc.readers.mzml import terms as cv
from methodc.readers.run import Chromatogram
from methodc.readers.xml_formats.arrays import Packed, decode
from methodc.readers.xml_formats.document import Unreadable, count

WIDEST_SIM_WINDOW = 3.0  # m/z; a wider one is the sum of several ions

_MZ = r"([0-9]{1,6}(?:\.[0-9]+)?)(?![0-9])"
_TRANSITION_IDS = (
    re.compile(rf"\bQ1={_MZ}\s+Q3={_MZ}"),
    re.compile(rf"\b[SM]RM (?:SIC )?{_MZ}\s*(?:,|-?>)\s*{_MZ}"),
)
_SIM_ID = re.compile(rf"\bSIM (?:SIC )?(?:Q1=)?{_MZ}(?:\s|$)")


class Channel(NamedTuple):
    kind: Literal["sim", "mrm", "tic", "detector"]
    mz: float | None = None
    precursor: float | None = None
    energy: float | None = None


class Stored(NamedTuple):
    name: str
    channel: Channel
    seconds_per_unit: float
    times: Packed
    intensity: Packed


def read_chromatogram(element: Element, groups: cv.Groups) -> Stored | str:
    """The trace, still packed, or, if it is of a kind that is left out, the name of that kind."""
    name = element.get("id", "")
    place = f"chromatogram {name!r}"
    channel = _channel(element, groups, place)
    if isinstance(channel, str):
        return channel
    arrays = cv.arrays_of(element, groups)
    if count(element.get("defaultArrayLength"), "length", place) == 0 and not any(
        array.findtext("binary", "").strip() for array, _ in arrays
    ):
        return "chromatograms without points"
    times = cv.position_of(cv.TIME_ARRAY, arrays)
    intensity = cv.position_of(cv.INTENSITY_ARRAY, arrays)
    if times is None or intensity is None:
        raise Unreadable("is damaged: it lacks its times or its intensities", place)
    unit = cv.seconds_per_unit(arrays[times][1][cv.TIME_ARRAY], place)
    pair = cv.packed_pair(element, arrays[times], arrays[intensity], place)
    return Stored(name, channel, unit, *pair)


def unpack(stored: Stored) -> Chromatogram | str:
    """Decodes a stored chromatogram or, if it is to be left out, gives the name of its kind."""
    with np.errstate(over="ignore"):
        times = decode([stored.times]).astype(np.float64) * stored.seconds_per_unit
    intensity = decode([stored.intensity]).astype(np.float64)
    if not len(times):
        return "chromatograms without points"
    kind, mz, precursor, energy = stored.channel
    if not (np.isfinite(times).all() and (times[1:] > times[:-1]).all()):
        if kind == "tic":  # converters string the totals of several scan functions together
            return "total ion chromatograms whose times do not increase"
        raise Unreadable("its times do not increase", stored.times.place)
    return Chromatogram(kind, stored.name, times, intensity, mz, precursor, energy)


def _channel(element: Element, groups: cv.Groups, place: str) -> Channel | str:
    name = element.get("id", "")
    terms = cv.terms_of([element], groups)
    if cv.TIC in terms or name.upper() == "TIC":
        return Channel("tic")
    if cv.BASE_PEAK in terms:
        return "base peak chromatograms"
    if not cv.OPTICAL_CHROMATOGRAMS.isdisjoint(terms):
        return Channel("detector")
    q1 = cv.terms_of((part for each in element.iter("precursor") for part in each.iter()), groups)
    q3 = cv.terms_of(element.findall("product/isolationWindow"), groups)
    # Some writers fill an unused window with 0.
    first = cv.value_of(q1, cv.ISOLATION_TARGET, "m/z", place) or cv.value_of(
        q1, cv.SELECTED_ION, "m/z", place
    )
    second = cv.value_of(q3, cv.ISOLATION_TARGET, "m/z", place)
    in_id = _SIM_ID.search(name)
    if cv.SIM_CHROMATOGRAM not in terms and not in_id:
        energy = _energy(q1, place)
        if first and second:
            return Channel("mrm", second, first, energy)
        for pattern in _TRANSITION_IDS:
            if found := pattern.search(name):
                return Channel("mrm", second or float(found[2]), first or float(found[1]), energy)
        if cv.SRM_CHROMATOGRAM in terms:
            return "MRM chromatograms that do not name their transition"
    mz = first or second or (float(in_id[1]) if in_id else None)
    if not mz:
        return "chromatograms of no stated ion, such as pressure or flow"
    sides = (cv.ISOLATION_BELOW, cv.ISOLATION_ABOVE)
    if sum(cv.value_of(q1, side, "window", place) or 0 for side in sides) > WIDEST_SIM_WINDOW:
        return "chromatograms that sum a range of masses"
    return Channel("sim", mz)


def _energy(terms: cv.Terms, place: str) -> float | None:
    try:
        return cv.value_of(terms, cv.COLLISION_ENERGY, "collision energy", place)
    except Unreadable:  # it only tells two recordings apart, so the run can do without it
        return None
