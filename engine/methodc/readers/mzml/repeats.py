"""The fast path: spectra whose markup repeats that of an earlier one are not parsed as XML.

A converter writes every spectrum of a scan function with the same text, but for a few values.
Once the general code has read one, its text becomes a pattern with holes for those values.
Whatever matches is well-formed and means the same; whatever does not is parsed as usual.
"""

import re
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError, fromstring

from methodc.readers.mzml import terms as cv
from methodc.readers.mzml.spectrum import FUNCTION_IN_ID, Spectrum, place_of, read_spectrum
from methodc.readers.xml_formats.arrays import Packed
from methodc.readers.xml_formats.document import number

MAX_PATTERNS = 32
MAX_MARKUP = 20_000  # bytes; a longer pattern would take longer to compile than it saves

_END = b"</spectrum>"
_START = re.compile(rb"\s*<spectrum\s")
_TAG = re.compile(r'<(\w+)(?:\s+[\w:]+="[^"<>]*")*\s*/?>|</\w+>')
_ATTRIBUTE = re.compile(r'([\w:]+)="([^"]*)"')
_PLAIN = r"[ !#-%'-;=-~]*+"  # printable ASCII but for " & <
_BASE64 = r"[A-Za-z0-9+/=]*+"
_UNUSED_ATTRIBUTES = frozenset({"index", "encodedLength", "spectrumRef"})


class _Pattern(NamedTuple):
    text: re.Pattern[bytes]
    model: Spectrum


def read_spectra(document: bytes, at: int, groups: cv.Groups) -> tuple[list[Spectrum | str], int]:
    """The spectra that follow one another from `at`, and where they end.

    Stops early at anything out of the ordinary, such as a comment, and leaves it to the caller.
    """
    spectra: list[Spectrum | str] = []
    patterns: list[_Pattern] = []
    seen = set()
    while True:
        for pattern in patterns:
            if found := pattern.text.match(document, at):
                spectra.append(_filled(pattern.model, found))
                at = found.end()
                break
        else:
            parsed = _parse_next(document, at)
            if parsed is None:
                return spectra, at
            text, element = parsed
            spectrum = read_spectrum(element, groups)
            spectra.append(spectrum)
            at += len(text)
            if isinstance(spectrum, str) or len(patterns) == MAX_PATTERNS:
                continue
            # A setting that comes only once, as in data-dependent runs, is not worth a pattern.
            if spectrum.setting in seen and (learnt := _learn(text, element, groups)):
                patterns.append(_Pattern(learnt, spectrum))
            seen.add(spectrum.setting)


def _parse_next(document: bytes, at: int) -> tuple[str, Element] | None:
    end = document.find(_END, at) if _START.match(document, at) else -1
    if end < 0:
        return None
    text = document[at : end + len(_END)]
    if not text.isascii() or any(mark in text for mark in (b"<!", b"<?", b"xmlns")):
        return None
    try:
        return text.decode(), fromstring(text)
    except ParseError:
        return None


def _filled(model: Spectrum, found: re.Match[bytes]) -> Spectrum:
    identifier, digits, time, mz, intensity = found.group("id", "length", "time", "mz", "intensity")
    place, length = place_of(identifier.decode()), int(digits)
    return Spectrum(
        model.setting,
        number(time, "retention time", place),
        model.seconds_per_unit,
        Packed(mz, model.mz.encoding, length, place),
        Packed(intensity, model.intensity.encoding, length, place),
    )


def _learn(text: str, element: Element, groups: cv.Groups) -> re.Pattern[bytes] | None:
    arrays = cv.arrays_of(element, groups)
    times = [each for each in element.iter() if each.get("accession") == cv.SCAN_START_TIME]
    if (
        len(times) != 1
        or times[0] not in element.findall("scanList/scan[1]/cvParam")
        or any(cv.SCAN_START_TIME in group for group in groups.values())
        or any("arrayLength" in array.attrib for array, _ in arrays)
        or [array.find("binary") for array, _ in arrays] != list(element.iter("binary"))
    ):
        return None
    holes = {
        cv.position_of(cv.MZ_ARRAY, arrays): f"(?P<mz>{_BASE64})",
        cv.position_of(cv.INTENSITY_ARRAY, arrays): f"(?P<intensity>{_BASE64})",
    }
    parts, at, binaries = [r"[ \t\r\n]*+"], len(text) - len(text.lstrip()), 0
    inside_binary = False
    for tag in _TAG.finditer(text):
        between = text[at : tag.start()]
        if "<" in between or (between.strip() and not inside_binary):
            return None
        parts.append(holes.get(binaries - 1, _BASE64) if inside_binary else between)
        parts.append(_tag_pattern(tag[1], tag[0]))
        binaries += tag[1] == "binary"
        inside_binary = tag[1] == "binary" and not tag[0].endswith("/>")
        at = tag.end()
    source = "".join(parts)
    wanted = ("id", "length", "time", "mz", "intensity")
    if at < len(text) or len(source) > MAX_MARKUP:
        return None
    if any(source.count(f"(?P<{hole}>") != 1 for hole in wanted):
        return None
    pattern = re.compile(source.encode())
    return pattern if pattern.fullmatch(text.encode()) else None


def _tag_pattern(name: str | None, tag: str) -> str:
    accession = dict(_ATTRIBUTE.findall(tag)).get("accession", "")
    parts, at = [], 0
    for attribute in _ATTRIBUTE.finditer(tag):
        if hole := _hole(name, accession, attribute[1], attribute[2]):
            parts += [re.escape(tag[at : attribute.start(2)]), hole]
            at = attribute.end(2)
    return "".join(parts) + re.escape(tag[at:])


def _hole(tag: str | None, accession: str, attribute: str, value: str) -> str | None:
    if "&" in value or "&" in accession:  # an escape may hide what decides the meaning
        return None
    if (tag, attribute) == ("spectrum", "id"):
        function = re.match(FUNCTION_IN_ID, value)
        return f"(?P<id>{function[0] if function else f'(?!{FUNCTION_IN_ID})'}{_PLAIN})"
    if (tag, attribute) == ("spectrum", "defaultArrayLength"):
        return "(?P<length>[0-9]{1,15})"
    if attribute == "value" and accession == cv.SCAN_START_TIME:
        return f"(?P<time>{_PLAIN})"
    if attribute == "value" and accession not in cv.SETTING_VALUES:
        return _PLAIN
    return _PLAIN if attribute in _UNUSED_ATTRIBUTES else None
