"""Walks an mzML document and collects its parts, with their arrays still packed."""

import re
from dataclasses import dataclass, field
from datetime import datetime
from xml.etree.ElementTree import Element

from methodc.readers.mzml import terms as cv
from methodc.readers.mzml.chromatogram import Stored, read_chromatogram
from methodc.readers.mzml.repeats import read_spectra
from methodc.readers.mzml.spectrum import Spectrum, read_spectrum
from methodc.readers.run import SIMULATED_MARK
from methodc.readers.xml_formats.document import Unreadable, check_count, elements

_PARTS = frozenset(
    {
        "referenceableParamGroup",
        "sample",
        "instrumentConfiguration",
        "spectrum",
        "spectrumList",
        "chromatogram",
        "chromatogramList",
        "run",
    }
)
_SPECTRUM_LIST = re.compile(rb"<spectrumList\s[^<>]{0,1000}>")
_GROUP_LIST = re.compile(rb"<referenceableParamGroupList\s.*</referenceableParamGroupList>", re.S)
_STAND_IN = "spectraAlreadyRead"


@dataclass
class Contents:
    """The spectra, chromatograms and header of an mzML document.

    A string among the spectra or chromatograms names the kind of one that is left out.
    """

    spectra: list[Spectrum | str] = field(default_factory=list)
    chromatograms: list[Stored | str] = field(default_factory=list)
    sample_name: str = ""
    instrument: str = ""
    acquired_at: datetime | None = None
    simulated: bool = False


def contents_of(document: bytes) -> Contents:
    try:
        return by_fast_path(document) or by_parser(document)
    except Unreadable:
        # The parser has the last word, and its line numbers are those of the whole file.
        return by_parser(document)


def by_parser(document: bytes) -> Contents:
    return _walk(document, [])[0]


def by_fast_path(document: bytes) -> Contents | None:
    """Reads the leading spectra by pattern and gives the rest of the document to the parser."""
    opening = _SPECTRUM_LIST.search(document)
    if not opening:
        return None
    head = document[: opening.end()]
    groups: cv.Groups = {}
    if listed := _GROUP_LIST.match(head, max(0, head.find(b"<referenceableParamGroupList"))):
        for group in elements(listed[0], {"referenceableParamGroup"}):
            groups[group.get("id", "")] = cv.terms_of([group], groups)
    spectra, end = read_spectra(document, len(head), groups)
    contents, true_groups = _walk(head + f"<{_STAND_IN}/>".encode() + document[end:], spectra)
    # Either could have been cut out of a comment, where the parser does not see them.
    placed = spectra and contents.spectra and contents.spectra[0] is spectra[0]
    return contents if placed and groups == true_groups else None


def _walk(document: bytes, already_read: list[Spectrum | str]) -> tuple[Contents, cv.Groups]:
    contents = Contents()
    groups: cv.Groups = {}
    samples: dict[str | None, str] = {}
    instruments: dict[str | None, str] = {}
    runs = 0
    for element in elements(document, _PARTS | {_STAND_IN}):
        if element.tag == "spectrum":
            contents.spectra.append(read_spectrum(element, groups))
            element.clear()
        elif element.tag == _STAND_IN:
            contents.spectra += already_read
        elif element.tag == "chromatogram":
            contents.chromatograms.append(read_chromatogram(element, groups))
            element.clear()
        elif element.tag == "spectrumList":
            check_count(element.get("count"), len(contents.spectra), "spectra")
        elif element.tag == "chromatogramList":
            check_count(element.get("count"), len(contents.chromatograms), "chromatograms")
        elif element.tag == "referenceableParamGroup":
            groups[element.get("id", "")] = cv.terms_of([element], groups)
        elif element.tag == "sample":
            term = cv.terms_of([element], groups).get(cv.SAMPLE_NAME, {})
            samples[element.get("id")] = element.get("name") or term.get("value", "")
            comments = (own.get("value", "") for own in element.iter("userParam"))
            contents.simulated |= any(SIMULATED_MARK in comment for comment in comments)
        elif element.tag == "instrumentConfiguration":
            instruments[element.get("id")] = _model(element, groups)
        elif element.tag == "run":
            runs += 1
            only_sample = next(iter(samples.values())) if len(samples) == 1 else ""
            contents.sample_name = samples.get(element.get("sampleRef"), only_sample)
            default = element.get("defaultInstrumentConfigurationRef")
            contents.instrument = instruments.get(default, "")
            contents.acquired_at = _wall_clock(element.get("startTimeStamp", ""))
    if runs != 1:
        raise Unreadable(f"holds {runs} runs, and an mzML file must hold one")
    return contents, groups


def _model(configuration: Element, groups: cv.Groups) -> str:
    """Gives the name of the instrument's model, or "" if the file has none.

    Each model is a term of its own, with no value; the general term may carry one.
    """
    for own in configuration.iter("userParam"):
        if own.get("name") == "instrument model":
            return own.get("value", "")
    for accession, term in cv.terms_of([configuration], groups).items():
        if accession == cv.INSTRUMENT_MODEL:
            return term.get("value", "")
        if not term.get("value"):
            return term.get("name", "").removesuffix(" instrument model")
    return ""


def _wall_clock(stamp: str) -> datetime | None:
    try:
        return datetime.fromisoformat(stamp.strip()).replace(tzinfo=None)
    except ValueError:
        return None
