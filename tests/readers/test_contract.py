"""What holds for every format. A reader joins by giving `SAMPLES` in a writers_*.py beside this."""

import shutil
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

from methodc.errors import InputError
from methodc.plan.acquisition import Acquisition, Ion, Mass, MassTolerance
from methodc.readers.describe import as_text, describe
from methodc.readers.registry import find_runs, is_run, read_run
from methodc.signal.extract import extract

SAMPLES = {
    name: write
    for module in sorted(Path(__file__).parent.glob("writers_*.py"))
    for name, write in import_module(f"tests.readers.{module.stem}").SAMPLES.items()
}
REAL_RUNS = {
    "agilent": 2,
    "andi-chrom": 4,
    "andi-ms": 6,
    "dioxins": 1,
    "etizolam": 16,
    "mzml": 5,
    "petrol": 1,
    "waters": 1,
}
NARROW = MassTolerance(value=0.001, unit="Da")


@pytest.fixture(params=SAMPLES)
def sample(request, tmp_path):
    return SAMPLES[request.param](tmp_path)


def files_of(path):
    return sorted(file for file in path.rglob("*") if file.is_file()) if path.is_dir() else [path]


def numbers(run):
    arrays = [a for s in run.spectra for a in (s.times, s.offsets, s.mz, s.intensity)]
    arrays += [a for c in run.chromatograms for a in (c.times, c.intensity)]
    return [array.tobytes() for array in arrays]


def trace_of(run, kind, mz, precursor=None):
    masses = [m and Mass(value=m, nominal=False) for m in (mz, precursor)]
    ion = Ion(mz=masses[0], precursor=masses[1])
    return extract(run, [ion], Acquisition(mode=kind, tolerance=NARROW))[str(ion)]


def check_contract(run):
    assert run.format in as_text(describe(run))
    assert run.acquired_at is None or run.acquired_at.tzinfo is None
    for spectra in run.spectra:
        for segment in spectra.segments:
            mz = spectra.mz[spectra.offsets[segment.first] : spectra.offsets[segment.stop]]
            if segment.ions:
                assert (np.abs(np.unique(mz)[:, None] - segment.ions).min(axis=1) < 1).all()
            else:
                low, high = segment.mass_range
                assert ((mz > low - 1) & (mz < high + 1)).all()
        check_largest_point_is_extracted(run, spectra)
    for stored in run.chromatograms[:20]:
        if stored.kind in ("sim", "mrm") and stored.times.size:
            trace = trace_of(run, stored.kind, stored.mz, stored.precursor)
            assert np.isfinite(np.interp(np.median(stored.times), trace.times, trace.values))
    total = trace_of(run, "scan", None)
    assert np.isfinite(total.values).any()
    assert (np.diff(total.times) > 0).all()
    assert trace_of(run, "scan", 99999.0).times.size == 0
    assert trace_of(run, "mrm", 50.0, 99999.0).times.size == 0


def check_largest_point_is_extracted(run, spectra):
    point = spectra.intensity.argmax()
    scan = np.searchsorted(spectra.offsets, point, "right") - 1
    mz = float(spectra.mz[point])
    (segment,) = (s for s in spectra.segments if s.first <= scan < s.stop)
    mz = min(segment.ions, key=lambda ion: abs(ion - mz), default=mz)
    trace = trace_of(run, spectra.kind, mz, spectra.precursor)
    assert_allclose(trace.values[trace.times == spectra.times[scan]], [spectra.intensity[point]])
    if sum(other.kind == spectra.kind for other in run.spectra) == 1:
        for other in spectra.segments:
            if other.ions and all(abs(ion - mz) > 1 for ion in other.ions):
                times = spectra.times[other.first : other.stop]
                assert np.isnan(trace.values[np.isin(trace.times, times)]).all()


def check_cuts(path, cuts):
    """Cutting any file gives an error, unless all the numbers are still there."""
    whole, refusals = numbers(read_run(path)), 0
    for file in files_of(path):
        content = file.read_bytes()
        sizes = np.linspace(0, max(len(content) - 1, 0), cuts).astype(int).tolist()
        for size in sorted({*sizes, len(content) // 2, len(content) // 8 * 4}):
            file.write_bytes(content[:size])
            assert is_run(path)
            try:
                assert numbers(read_run(path)) == whole, f"{file.name} cut to {size} bytes"
            except InputError as error:
                assert path.name in str(error)
                refusals += 1
        file.write_bytes(content)
    assert refusals >= cuts - 2


def test_written_runs_keep_the_contract(sample):
    assert sample in find_runs(sample.parent)
    check_contract(read_run(sample))


def test_format_is_told_by_content(sample):
    whole = numbers(read_run(sample))
    assert numbers(read_run(sample.rename(sample.with_name("renamed")))) == whole


def test_a_cut_run_is_an_error_and_never_a_shorter_run(sample):
    check_cuts(sample, 30)


def test_flipped_bytes_give_a_usable_run_or_a_message(sample):
    rng = np.random.default_rng(4)
    ions = [Ion(mz=None), Ion(mz=Mass(value=128, nominal=True))]
    files = [file for file in files_of(sample) if file.stat().st_size]
    for index in rng.integers(len(files), size=25):
        content = files[index].read_bytes()
        flipped = bytearray(content)
        flipped[rng.integers(len(content))] ^= 1 << int(rng.integers(8))
        files[index].write_bytes(flipped)
        try:
            traces = extract(read_run(sample), ions, Acquisition(mode="scan"))
            assert not any(np.isinf(trace.values).any() for trace in traces.values())
        except InputError as error:
            assert sample.name in str(error)
        files[index].write_bytes(content)


@pytest.mark.parametrize("folder", REAL_RUNS)
def test_real_runs_keep_the_contract(real_data, folder):
    paths = find_runs(real_data / folder)
    assert len(paths) == REAL_RUNS[folder]
    for path in paths:
        check_contract(read_run(path))


@pytest.mark.parametrize("folder", REAL_RUNS)
def test_cut_real_runs_are_errors(real_data, folder, tmp_path):
    for path in find_runs(real_data / folder)[:6]:
        copy = tmp_path / path.name
        if path.is_dir():
            shutil.copytree(path, copy, copy_function=shutil.copyfile)
        else:
            shutil.copyfile(path, copy)
        check_cuts(copy, 5)
