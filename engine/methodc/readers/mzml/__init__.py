"""mzML 1.1, indexed or not, gzipped or not: spectra, and SIM, MRM and total ion chromatograms.

Written here because the libraries are slower or leave out chromatograms, and none says which
masses a scan did not look at.

Limits:
- Arrays are 32- or 64-bit floats or integers: plain, zlib, numpress, or numpress then zlib.
  Other codecs, such as zstd, are refused. So is a time without a unit.
- Left out with a note: optical spectra, MS3 and higher, precursor ion, neutral loss and
  calibration scans, and base peak, pressure and flow chromatograms. Ion mobility is ignored.
- Profile spectra are not centroided.
- A spectrum labelled as a full scan over a stated range is believed, even if it is really SIM.
- The index and the SHA-1 are not checked, so damage that leaves a valid number in an
  uncompressed array or in a scan's time cannot be seen.
- The start time is the clock time as written. If the converter turned it into UTC, it stays so.
- The whole file is held in memory. `xml_formats.document` and `xml_formats.arrays` give the
  limits on size.
"""

from pathlib import Path

import numpy as np

from methodc.readers.mzml.chromatogram import unpack
from methodc.readers.mzml.contents import contents_of
from methodc.readers.mzml.spectrum import Spectrum
from methodc.readers.run import Run
from methodc.readers.xml_formats.arrays import check_size, decode
from methodc.readers.xml_formats.document import load, refusing, root_name
from methodc.readers.xml_formats.scans import LabelledScans, check_not_empty, left_out, offsets_of
from methodc.readers.xml_formats.streams import streams_of


def recognises(path: Path) -> bool:
    return root_name(path) in ("mzML", "indexedmzML")


def read(path: Path) -> Run:
    """Reads an mzML file as a run, with a doubt for each kind of data that is left out."""
    with refusing(path):
        document = load(path)
        contents = contents_of(document)
        spectra = [each for each in contents.spectra if not isinstance(each, str)]
        stored = [each for each in contents.chromatograms if not isinstance(each, str)]
        lengths = [each.mz.length for each in spectra] + [each.times.length for each in stored]
        check_size(sum(lengths), document)
        streams, doubts = streams_of(_scans(spectra))
        traces = [
            each if isinstance(each, str) else unpack(each) for each in contents.chromatograms
        ]
        chromatograms = tuple(each for each in traces if not isinstance(each, str))
        doubts += left_out([x for x in (*contents.spectra, *traces) if isinstance(x, str)])
        check_not_empty(len(streams) + len(chromatograms), doubts)
    return Run(
        format="mzML",
        spectra=streams,
        chromatograms=chromatograms,
        sample_name=contents.sample_name,
        instrument=contents.instrument,
        acquired_at=contents.acquired_at,
        simulated=contents.simulated,
        doubts=tuple(doubts),
    )


def _scans(spectra: list[Spectrum]) -> LabelledScans:
    return LabelledScans(
        settings=[each.setting for each in spectra],
        places=[each.mz.place for each in spectra],
        times=np.array([each.time * each.seconds_per_unit for each in spectra], np.float64),
        offsets=offsets_of([each.mz.length for each in spectra]),
        mz=decode([each.mz for each in spectra]),
        intensity=decode([each.intensity for each in spectra]),
    )
