"""Real mzML and mzXML files against pyOpenMS."""

import numpy as np
import pytest

from methodc.readers import mzml, mzxml
from methodc.readers.mzml import contents

# From pyOpenMS 3.6.0: how many there are, their points, and the sums of intensity and of seconds.
SPECTRA = {
    "gc-scan.mzML": (1878, 73730, 117516544.0, 788005.404),
    "lc-scan.mzXML": (301, 196067, 3369784857.2006702, 506922.38),
}
CHROMATOGRAMS = {
    "gc-scan.mzML": (1, 1878, 117516544.0, 788005.4040985107),
    "mrm-chromatograms.mzML": (21, 2626, 164508970.0, 323920.545),
    "shimadzu-mrm.mzML": (108, 26871, 5882900656.0, 14805937.737),
    "sim-chromatograms.mzML": (4, 4402, 199288530.41796875, 1914491.4704),
}
FILES = sorted(SPECTRA | CHROMATOGRAMS)


def read(path):
    return (mzml if mzml.recognises(path) else mzxml).read(path)


def sums(signals):
    return (
        sum(len(each.intensity) for each in signals),
        sum(each.intensity.sum(dtype=float) for each in signals),
        sum(each.times.sum() for each in signals),
    )


@pytest.mark.parametrize("name", FILES)
def test_frozen_figures(real_data, name):
    run = read(real_data / "mzml" / name)
    spectra = (sum(len(stream.times) for stream in run.spectra), *sums(run.spectra))
    assert spectra == pytest.approx(SPECTRA.get(name, (0,) * 4), rel=1e-12)
    traces = (len(run.chromatograms), *sums(run.chromatograms))
    assert traces == pytest.approx(CHROMATOGRAMS.get(name, (0,) * 4), rel=1e-12)


def test_the_fast_path_agrees_with_the_parser(real_data):
    data = (real_data / "mzml" / "gc-scan.mzML").read_bytes()
    assert contents.by_fast_path(data) == contents.by_parser(data)


def assert_agrees(run, experiment):
    scans = [(time, s, i) for s in run.spectra for i, time in enumerate(s.times)]
    scans.sort(key=lambda scan: scan[0])
    for (time, stream, i), theirs in zip(scans, experiment.getSpectra(), strict=True):
        first, stop = stream.offsets[i : i + 2]
        points = first + np.argsort(stream.mz[first:stop], kind="stable")  # as pyOpenMS sorts
        mz, intensity = theirs.get_peaks()
        assert time == pytest.approx(theirs.getRT(), rel=1e-12)
        assert np.array_equal(stream.mz[points], mz)
        assert np.array_equal(stream.intensity[points].astype(np.float32), intensity)
        assert stream.precursor == next((p.getMZ() for p in theirs.getPrecursors()), None)
    for ours, theirs in zip(run.chromatograms, experiment.getChromatograms(), strict=True):
        times, intensity = theirs.get_peaks()
        assert ours.name == theirs.getNativeID()
        np.testing.assert_allclose(ours.times, times, rtol=1e-12)
        assert np.array_equal(ours.intensity.astype(np.float32), intensity)
        masses = (theirs.getPrecursor().getMZ(), theirs.getProduct().getMZ())
        expected = {"mrm": (ours.precursor, ours.mz), "sim": (ours.mz, 0), "tic": (0, 0)}
        assert masses == expected[ours.kind]


def by_pyopenms(oms, path):
    experiment = oms.MSExperiment()
    (oms.MzMLFile if path.suffix == ".mzML" else oms.MzXMLFile)().load(str(path), experiment)
    return experiment


@pytest.mark.parametrize("name", FILES)
def test_every_point_agrees_with_pyopenms(real_data, name):
    oms = pytest.importorskip("pyopenms")
    path = real_data / "mzml" / name
    assert_agrees(read(path), by_pyopenms(oms, path))


@pytest.mark.parametrize("form", ["mzXML", "plain", "pic", "slof"])
def test_files_that_pyopenms_writes(real_data, tmp_path, form):
    oms = pytest.importorskip("pyopenms")
    path = tmp_path / ("run.mzXML" if form == "mzXML" else "run.mzML")
    writer = oms.MzXMLFile() if form == "mzXML" else oms.MzMLFile()
    if form in ("pic", "slof"):
        options = writer.getOptions()
        masses, counts = oms.NumpressConfig(), oms.NumpressConfig()
        masses.setCompression("linear")
        counts.setCompression(form)
        masses.estimate_fixed_point = counts.estimate_fixed_point = True
        masses.numpressErrorTolerance = counts.numpressErrorTolerance = -1.0
        options.setNumpressConfigurationMassTime(masses)
        options.setNumpressConfigurationIntensity(counts)
        options.setCompression(form == "slof")
        writer.setOptions(options)
    writer.store(str(path), by_pyopenms(oms, real_data / "mzml" / "gc-scan.mzML"))
    assert (b"Numpress" in path.read_bytes()) == (form in ("pic", "slof"))
    assert_agrees(read(path), by_pyopenms(oms, path))
