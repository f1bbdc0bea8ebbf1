"""Writes simulated runs as mzML and mzXML, with no help from the readers."""

import base64
import gzip
import zlib
from collections.abc import Callable
from pathlib import Path

import numpy as np

TYPES = {"<f4": "MS:1000521", "<f8": "MS:1000523", "<i4": "MS:1000519", "<i8": "MS:1000522"}
SECOND, MINUTE = 'unitAccession="UO:0000010"', 'unitAccession="UO:0000031"'
MS1, SIM, SRM = "MS:1000579", "MS:1000582", "MS:1000583"
MZ, INTENSITY, TIME = "MS:1000514", "MS:1000515", "MS:1000595"
TIC, SIM_TRACE, SRM_TRACE = "MS:1000235", "MS:1001472", "MS:1001473"


def cv(accession, value="", unit=""):
    return f'<cvParam cvRef="MS" accession="{accession}" name="" value="{value}" {unit}/>'


def encoded(values, dtype, zipped):
    raw = np.asarray(values, dtype).tobytes()
    return base64.b64encode(zlib.compress(raw) if zipped else raw).decode()


def binary(terms, text):
    return (
        f'<binaryDataArray encodedLength="{len(text)}">{terms}'
        f"<binary>{text}</binary></binaryDataArray>"
    )


def array(kind, values, dtype="<f8", zipped=True, unit=""):
    terms = cv(TYPES[dtype]) + cv("MS:1000574" if zipped else "MS:1000576") + cv(kind, unit=unit)
    return binary(terms, encoded(values, dtype, zipped))


def isolation(tag, mz, activation=""):
    window = f"<isolationWindow>{cv('MS:1000827', mz)}</isolationWindow>"
    return f"<{tag}>{window}{activation}</{tag}>"


def spectrum(
    time, mz, intensity, *, kind=MS1, windows=((50, 300),), precursor=None, energy=20,
    terms="", prefix="", unit=SECOND, arrays=None, **encoding,
):  # fmt: skip
    limits = "".join(
        f"<scanWindow>{cv('MS:1000501', low)}{cv('MS:1000500', high)}</scanWindow>"
        for low, high in windows
    )
    limits = limits and f'<scanWindowList count="{len(windows)}">{limits}</scanWindowList>'
    parent = ""
    if precursor:
        activation = f"<activation>{cv('MS:1000045', energy)}</activation>"
        parent = isolation("precursor", precursor, activation)
        parent = f'<precursorList count="1">{parent}</precursorList>'
    if arrays is None:
        arrays = array(MZ, mz, **encoding) + array(INTENSITY, intensity, **encoding)
    return (
        f'<spectrum index="#" id="{prefix}scan=#" defaultArrayLength="{len(mz)}">\n'
        f"{cv(kind)}{cv('MS:1000511', 2 if precursor else 1)}{terms}"
        f"{cv('MS:1000285', sum(intensity))}\n"
        f'<scanList count="1"><scan>{cv("MS:1000016", time, unit)}{limits}</scan></scanList>\n'
        f'{parent}<binaryDataArrayList count="2">{arrays}</binaryDataArrayList>\n</spectrum>'
    )


def chromatogram(name, kind, times, intensity, q1=None, q3=None, unit=SECOND, energy=None):
    activation = f"<activation>{cv('MS:1000045', energy)}</activation>" if energy else ""
    windows = "".join(
        isolation(tag, mz, activation * (tag == "precursor"))
        for tag, mz in (("precursor", q1), ("product", q3))
        if mz is not None
    )
    return (
        f'<chromatogram index="#" id="{name}" defaultArrayLength="{len(times)}">{cv(kind)}{windows}'
        f'<binaryDataArrayList count="2">{array(TIME, times, unit=unit)}'
        f"{array(INTENSITY, intensity)}</binaryDataArrayList></chromatogram>"
    )


def _listed(tag, items):
    body = "\n".join(item.replace("#", str(index)) for index, item in enumerate(items))
    return f'<{tag} count="{len(items)}">\n{body}\n</{tag}>' if items else ""


def mzml_text(spectra=(), chromatograms=(), head="", indexed=False):
    namespace = 'xmlns="http://psi.hupo.org/ms/mzml"'
    text = (
        f'<mzML {namespace} version="1.1.0">{head}'
        '<sampleList count="1"><sample id="s" name="Std 5 µg"/></sampleList>'
        '<run id="r" sampleRef="s" startTimeStamp="2024-03-04T10:20:30+01:00">'
        f"{_listed('spectrumList', spectra)}{_listed('chromatogramList', chromatograms)}"
        "</run></mzML>"
    )
    if indexed:
        text = f'<indexedmzML {namespace}>{text}<indexList count="0"/></indexedmzML>'
    return f'<?xml version="1.0" encoding="utf-8"?>\n{text}'


def scan(time, mz, intensity, *, more="", inside="", bits=32, zipped=False, level=1):
    pairs = encoded(np.column_stack([mz, intensity]), f">f{bits // 8}", zipped)
    duration = time if isinstance(time, str) else f"PT{time}S"
    return (
        f'<scan num="1" msLevel="{level}" peaksCount="{len(mz)}" retentionTime="{duration}" {more}>'
        f'<peaks precision="{bits}" byteOrder="network" contentType="m/z-int" '
        f'compressionType="{"zlib" if zipped else "none"}">{pairs}</peaks>{inside}</scan>'
    )


def mzxml_text(scans):
    body = "\n".join(scans)
    return (
        '<?xml version="1.0" encoding="utf-8"?>\n'
        '<mzXML xmlns="http://sashimi.sourceforge.net/schema_revision/mzXML_3.2">'
        f'<msRun scanCount="{body.count("<scan ")}">{body}</msRun></mzXML>'
    )


def write(path, text):
    data = text.encode() if isinstance(text, str) else text
    path.write_bytes(gzip.compress(data, mtime=0) if path.suffix == ".gz" else data)
    return path


def simulated(scans=12, seed=0):
    """Times, masses and intensities of a noisy full scan, exact in single precision."""
    random = np.random.default_rng(seed)
    for index in range(scans):
        mz = np.sort(random.choice(np.arange(200, 1200), random.integers(3, 9), replace=False)) / 4
        yield 60 + index / 2, mz, random.integers(1, 9999, len(mz)).astype(float)


def _scan_run(**options):
    return mzml_text([spectrum(*row) for row in simulated()], **options)


def _sim_run():
    windows = ((127.5, 128.5), (135.5, 136.5))
    return mzml_text(
        [spectrum(60 + t, [128, 136], [t + 1, 9], kind=SIM, windows=windows) for t in range(12)]
    )


def _mrm_run():
    times, values = [60, 61, 62, 63], [1, 50, 20, 2]
    traces = [chromatogram("TIC", TIC, times, values)]
    return mzml_text([], [*traces, chromatogram("a", SRM_TRACE, times, values, 128, 102)])


def _mzxml_run():
    more = 'startMz="50" endMz="300"'
    return mzxml_text([scan(*row, more=more, zipped=True) for row in simulated()])


SAMPLES: dict[str, Callable[[Path], Path]] = {
    "mzml-scan": lambda folder: write(folder / "scan.mzML", _scan_run(indexed=True)),
    "mzml-gzip": lambda folder: write(folder / "scan.mzML.gz", _scan_run()),
    "mzml-sim": lambda folder: write(folder / "sim.mzML", _sim_run()),
    "mzml-mrm": lambda folder: write(folder / "mrm.mzML", _mrm_run()),
    "mzxml-scan": lambda folder: write(folder / "scan.mzXML", _mzxml_run()),
    "mzxml-gzip": lambda folder: write(folder / "scan.mzXML.gz", _mzxml_run()),
}
