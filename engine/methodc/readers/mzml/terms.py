"""The PSI-MS and unit ontology terms that are read, and how an element states them."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element

from methodc.readers.xml_formats import numpress
from methodc.readers.xml_formats.arrays import Encoding, Packed
from methodc.readers.xml_formats.document import Unreadable, count, number

Terms = dict[str, dict[str, str]]  # a cvParam's attributes, by its accession
Groups = dict[str, Terms]  # referenceableParamGroups, by id

MS_LEVEL = "MS:1000511"
SCAN_START_TIME = "MS:1000016"
PRESET_SCAN = "MS:1000616"
WINDOW_LOW = "MS:1000501"
WINDOW_HIGH = "MS:1000500"
ISOLATION_TARGET = "MS:1000827"
ISOLATION_BELOW = "MS:1000828"
ISOLATION_ABOVE = "MS:1000829"
SELECTED_ION = "MS:1000744"
COLLISION_ENERGY = "MS:1000045"
# Every term whose value can change a ScanSetting. The fast path relies on this list.
SETTING_VALUES = frozenset(
    {
        MS_LEVEL,
        PRESET_SCAN,
        WINDOW_LOW,
        WINDOW_HIGH,
        ISOLATION_TARGET,
        SELECTED_ION,
        COLLISION_ENERGY,
    }
)

MSN_SPECTRUM = "MS:1000580"
SIM_SPECTRUM = "MS:1000582"
SRM_SPECTRUM = "MS:1000583"
PROFILE = "MS:1000128"
POSITIVE = "MS:1000130"
NEGATIVE = "MS:1000129"
NOT_MASS_SPECTRA = "spectra that are not mass spectra"
UNREAD_SPECTRA = {
    "MS:1000620": NOT_MASS_SPECTRA,  # PDA
    "MS:1000804": NOT_MASS_SPECTRA,  # electromagnetic radiation
    "MS:1000805": NOT_MASS_SPECTRA,  # emission
    "MS:1000806": NOT_MASS_SPECTRA,  # absorption
    "MS:1000325": "neutral gain scans",
    "MS:1000326": "neutral loss scans",
    "MS:1000341": "precursor ion scans",
    "MS:1000928": "calibration scans",
}

TIC = "MS:1000235"
BASE_PEAK = "MS:1000628"
SIM_CHROMATOGRAM = "MS:1001472"
SRM_CHROMATOGRAM = "MS:1001473"
OPTICAL_CHROMATOGRAMS = frozenset({"MS:1000811", "MS:1000812", "MS:1000813"})

MZ_ARRAY = "MS:1000514"
INTENSITY_ARRAY = "MS:1000515"
TIME_ARRAY = "MS:1000595"
WAVELENGTH_ARRAY = "MS:1000617"

SAMPLE_NAME = "MS:1000002"
INSTRUMENT_MODEL = "MS:1000031"

_DTYPES = {"MS:1000519": "<i4", "MS:1000521": "<f4", "MS:1000522": "<i8", "MS:1000523": "<f8"}
_NO_COMPRESSION = "MS:1000576"
_ZLIB = frozenset({"MS:1000574", "MS:1002746", "MS:1002747", "MS:1002748"})
_NUMPRESS = {
    "MS:1002312": numpress.decode_linear,
    "MS:1002313": numpress.decode_pic,
    "MS:1002314": numpress.decode_slof,
    "MS:1002746": numpress.decode_linear,
    "MS:1002747": numpress.decode_pic,
    "MS:1002748": numpress.decode_slof,
}
_SECONDS_BY_UNIT = {
    "UO:0000028": 0.001,
    "UO:0000010": 1.0,
    "UO:0000031": 60.0,
    "UO:0000032": 3600.0,
    "MS:1000039": 1.0,  # two obsolete terms that early writers used
    "MS:1000038": 60.0,
}
_SECONDS_BY_NAME = {"millisecond": 0.001, "second": 1.0, "minute": 60.0, "hour": 3600.0}


def terms_of(elements: Iterable[Element], groups: Groups) -> Terms:
    """The terms that these elements state themselves or through a group."""
    terms: Terms = {}
    for element in elements:
        for child in element:
            if child.tag == "cvParam":
                terms[child.get("accession", "")] = child.attrib
            elif child.tag == "referenceableParamGroupRef":
                name = child.get("ref", "")
                if name not in groups:
                    raise Unreadable(f"is damaged: it lacks the parameter group {name!r}")
                terms.update(groups[name])
    return terms


def value_of(terms: Terms, accession: str, what: str, place: str) -> float | None:
    return number(terms[accession].get("value"), what, place) if accession in terms else None


def seconds_per_unit(term: dict[str, str], place: str) -> float:
    """Gives the seconds in a term's unit of time, and refuses no unit or two that differ."""
    by_name = _SECONDS_BY_NAME.get(term.get("unitName", "").lower())
    accession = term.get("unitAccession")
    seconds = _SECONDS_BY_UNIT.get(accession) if accession else by_name
    if seconds is None:
        raise Unreadable("does not say whether its times are in seconds or minutes", place)
    if by_name not in (None, seconds):
        raise Unreadable("gives two different units for its times", place)
    return seconds


def arrays_of(element: Element, groups: Groups) -> list[tuple[Element, Terms]]:
    return [(array, terms_of([array], groups)) for array in element.iter("binaryDataArray")]


def position_of(accession: str, arrays: list[tuple[Element, Terms]]) -> int | None:
    return next((at for at, (_, terms) in enumerate(arrays) if accession in terms), None)


def packed_pair(
    owner: Element, axis: tuple[Element, Terms], intensity: tuple[Element, Terms], place: str
) -> tuple[Packed, Packed]:
    """Gives an axis array and its intensities, still packed, and refuses unequal lengths."""
    first, second = (
        Packed(
            array.findtext("binary", "").encode(),
            _encoding(terms, place),
            count(array.get("arrayLength", owner.get("defaultArrayLength")), "length", place),
            place,
        )
        for array, terms in (axis, intensity)
    )
    if first.length != second.length:
        raise Unreadable("is damaged: its two arrays differ in length", place)
    return first, second


def _encoding(terms: Terms, place: str) -> Encoding:
    zipped = not _ZLIB.isdisjoint(terms)
    codecs = {_NUMPRESS[term] for term in terms if term in _NUMPRESS}
    if len(codecs) == 1:  # numpress sets its own number type, whatever the file says
        return Encoding("<f8", zipped, codecs.pop())
    if codecs or not (zipped or _NO_COMPRESSION in terms):
        raise Unreadable("uses a compression that is not read; export it with zlib or none", place)
    dtypes = [_DTYPES[term] for term in terms if term in _DTYPES]
    if len(dtypes) != 1:
        raise Unreadable("does not store its data as 32- or 64-bit numbers", place)
    return Encoding(dtypes[0], zipped)
