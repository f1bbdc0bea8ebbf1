"""Writes a simulated run's chromatograms as mzML 1.1."""

import base64
import zlib
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from methodc.readers.run import SIMULATED_MARK, Chromatogram, Floats, Run

_KINDS = {
    "mrm": ("MS:1001473", "selected reaction monitoring chromatogram"),
    "sim": ("MS:1001472", "selected ion monitoring chromatogram"),
    "tic": ("MS:1000235", "total ion current chromatogram"),
}
_ONTOLOGIES = {
    "MS": ("PSI-MS", "http://purl.obolibrary.org/obo/ms.obo"),
    "UO": ("Unit Ontology", "http://purl.obolibrary.org/obo/uo.obo"),
}


def mzml_bytes(run: Run) -> bytes:
    """Encodes a run's chromatograms as an mzML file that is marked as simulated."""
    root = Element("mzML", xmlns="http://psi.hupo.org/ms/mzml", version="1.1.0")
    ontologies = SubElement(root, "cvList", count=str(len(_ONTOLOGIES)))
    for key, (name, address) in _ONTOLOGIES.items():
        SubElement(ontologies, "cv", id=key, fullName=name, URI=address)
    content = SubElement(SubElement(root, "fileDescription"), "fileContent")
    for kind in sorted({trace.kind for trace in run.chromatograms}):
        _term(content, *_KINDS[kind])
    sample = _only(root, "sample", id="sample", name=run.sample_name)
    comment = f"{SIMULATED_MARK} No instrument measured these data."
    SubElement(sample, "userParam", name="comment", value=comment)
    software = _only(root, "software", id="methodc", version="")
    _term(software, "MS:1000799", "custom unreleased software tool", "methodc")
    instrument = _only(root, "instrumentConfiguration", id="simulator")
    _term(instrument, "MS:1000031", "instrument model", run.instrument)
    processing = _only(root, "dataProcessing", id="simulation")
    step = SubElement(processing, "processingMethod", order="0", softwareRef="methodc")
    _term(step, "MS:1000544", "Conversion to mzML")
    body = SubElement(
        root, "run", id="run", defaultInstrumentConfigurationRef="simulator", sampleRef="sample"
    )
    if run.acquired_at:
        body.set("startTimeStamp", run.acquired_at.isoformat(timespec="seconds"))
    count = str(len(run.chromatograms))
    traces = SubElement(
        body, "chromatogramList", count=count, defaultDataProcessingRef="simulation"
    )
    for index, trace in enumerate(run.chromatograms):
        _chromatogram(traces, index, trace)
    indent(root)
    return bytes(tostring(root, "utf-8", xml_declaration=True))


def _only(root: Element, tag: str, **attributes: str) -> Element:
    return SubElement(SubElement(root, f"{tag}List", count="1"), tag, attributes)


def _term(
    parent: Element, accession: str, name: str, value: str = "", unit: tuple[str, str] | None = None
) -> None:
    term = SubElement(parent, "cvParam", cvRef="MS", accession=accession, name=name, value=value)
    if unit:
        term.attrib |= {"unitCvRef": unit[0][:2], "unitAccession": unit[0], "unitName": unit[1]}


def _chromatogram(parent: Element, index: int, trace: Chromatogram) -> None:
    length = str(trace.times.size)
    element = SubElement(
        parent, "chromatogram", index=str(index), id=trace.name, defaultArrayLength=length
    )
    _term(element, *_KINDS[trace.kind])
    if selected := trace.precursor or trace.mz:
        precursor = _isolation(element, "precursor", selected)
        _term(SubElement(precursor, "activation"), "MS:1000133", "collision-induced dissociation")
    if trace.precursor and trace.mz:
        _isolation(element, "product", trace.mz)
    arrays = SubElement(element, "binaryDataArrayList", count="2")
    _term(_array(arrays, trace.times), "MS:1000595", "time array", unit=("UO:0000010", "second"))
    counts = ("MS:1000131", "number of detector counts")
    _term(_array(arrays, trace.intensity), "MS:1000515", "intensity array", unit=counts)
    for array in arrays:  # the schema wants the terms first
        array[:] = sorted(array, key=lambda child: child.tag == "binary")


def _isolation(parent: Element, tag: str, mz: float) -> Element:
    element = SubElement(parent, tag)
    window = SubElement(element, "isolationWindow")
    _term(window, "MS:1000827", "isolation window target m/z", repr(mz), ("MS:1000040", "m/z"))
    return element


def _array(parent: Element, values: Floats) -> Element:
    text = base64.b64encode(zlib.compress(values.astype("<f8").tobytes(), 1)).decode()
    array = SubElement(parent, "binaryDataArray", encodedLength=str(len(text)))
    _term(array, "MS:1000523", "64-bit float")
    _term(array, "MS:1000574", "zlib compression")
    SubElement(array, "binary").text = text
    return array
