from datetime import datetime

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import netcdf_file

from methodc.errors import InputError
from methodc.plan.acquisition import Acquisition, Ion, Mass
from methodc.readers.andi import vendor_peaks
from methodc.readers.registry import read_run
from methodc.readers.run import Segment
from methodc.signal.extract import extract
from tests.readers.writers_andi import (
    centroided_scans,
    sim_scans,
    write_ms,
    write_netcdf,
    write_trace,
)

SIM = "Selected Ion Detection"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.cdf"


def spectra_of(path):
    return read_run(path).spectra[0]


def trace_of(path, mz):
    ion = Ion(mz=Mass(value=mz, nominal=isinstance(mz, int)))
    return extract(read_run(path), [ion], Acquisition(mode="scan"))[str(ion)]


def test_scale_factors_offset_and_ceiling(path):
    masses = ("point_number", np.int16([1001, 2002]), {"scale_factor": np.float64(0.05)})
    counts = ("point_number", np.int16([5, 32767]), {"scale_factor": 4.0, "add_offset": 1.0})
    write_ms(path, [[(1, 1)], [(1, 1)]], mass_values=masses, intensity_values=counts)
    spectra = spectra_of(path)
    assert_allclose(spectra.mz, [50.05, 100.1])
    assert spectra.intensity.tolist() == [21, 131069]
    assert spectra.ceiling == 131069


def test_points_between_scans_and_padding_are_left_out(path):
    scans = [[(50, 1), (2, 16)], [], [(60, 3), (0, 0), (2, 16)]]
    spectra = spectra_of(write_ms(path, scans, point_count=("scan_number", [1, 0, 2])))
    assert spectra.mz.tolist() == [50, 60]
    assert spectra.offsets.tolist() == [0, 1, 1, 2]


def test_header(path):
    header = {"experiment_title": b"5 \xb5g", "experiment_date_time_stamp": "20240131093000-0500"}
    run = read_run(write_ms(path, sim_scans(), attributes=header, point_count=None))
    assert (run.sample_name, run.acquired_at) == ("5 µg", datetime(2024, 1, 31, 9, 30))


@pytest.mark.parametrize("label", [SIM, "Mass Scan", ""])
def test_sim_segments_are_found_whatever_the_label(path, label):
    spectra = spectra_of(write_ms(path, sim_scans(), label=label))
    assert spectra.kind == "sim"
    assert spectra.segments == (
        Segment(0, 20, ions=(128.1, 136.1)),
        Segment(20, 40, ions=(136.1, 152.1)),
    )


def test_an_ion_that_rests_for_one_short_segment_is_missing_there(path):
    scans = [[(mz, 50)] for mz in [91] * 20 + [105] * 10 + [91] * 20]
    values = trace_of(write_ms(path, scans, label=SIM), 91).values
    assert_array_equal(values, [50] * 20 + [np.nan] * 10 + [50] * 20)


@pytest.mark.parametrize(
    ("label", "fraction", "dropped"), [(SIM, 0, 0.3), ("Mass Scan", 0.1, 0.3), ("", 0, 0.02)]
)
def test_omitted_zeros_are_zeros_only_inside_their_segment(path, label, fraction, dropped):
    rng = np.random.default_rng(2)
    truth = rng.integers(1, 50, 200) * (rng.random(200) > dropped)
    truth[[0, 99, 100, 199]] = 20
    scans = [
        [(70 + fraction, 9)] + [((80 if i < 100 else 90) + fraction, value)] * bool(value)
        for i, value in enumerate(truth)
    ]
    write_ms(path, scans, label=label)
    assert_array_equal(trace_of(path, 80).values, [*truth[:100], *[np.nan] * 100])
    assert_array_equal(trace_of(path, 90).values, [*[np.nan] * 100, *truth[100:]])
    assert trace_of(path, 85).times.size == 0


def test_a_peak_on_an_omitted_baseline_has_zeros_beside_it(path):
    peak = np.floor(1e4 * np.exp(-0.5 * ((np.arange(100) - 50) / 2) ** 2))
    write_ms(path, [[(70, 9)] + [(80, value)] * bool(value) for value in peak], label=SIM)
    values = trace_of(path, 80).values
    assert_array_equal(values[38:63], peak[38:63])
    assert np.isnan(values[:30]).all()


def test_the_files_own_group_table_names_an_ion_that_never_read_above_zero(path):
    write_ms(
        path,
        [[(70, 9)]] * 6 + [[(90, 9)]] * 6,
        label=SIM,
        group_masses=("group_number group_max_masses", [[70.0, 80.0], [90.0, -9999.0]]),
        group_mass_count=("group_number", [2, 1]),
        group_starting_scan=("group_number", [0, 6]),
    )
    assert_array_equal(trace_of(path, 80).values, [0] * 6 + [np.nan] * 6)


def test_a_sim_ion_whose_centroid_wanders_is_one_channel(path):
    write_ms(path, [[(128 + i % 9 / 100, i + 1)] for i in range(30)], label=SIM)
    assert_array_equal(trace_of(path, 128).values, np.arange(1, 31))


def test_an_observed_range_is_not_taken_for_the_acquired_one(path):
    scans = [[(40 + i % 7 / 50, 9)] for i in range(100)]
    scans[50].append((300.0, 70))
    write_ms(
        path,
        scans,
        mass_range_min=("scan_number", np.zeros(100)),
        mass_range_max=("scan_number", [scan[-1][0] for scan in scans]),
    )
    assert_array_equal(trace_of(path, 300).values, [0] * 50 + [70] + [0] * 49)
    assert trace_of(path, 301).times.size == 0
    assert "does not state its scan range" in read_run(path).doubts[0].message
    assert read_run(path).doubts[0].code == "run-inferred"


def test_a_stated_range_may_change_with_time(path):
    write_ms(
        path,
        centroided_scans(),
        mass_range_min=("scan_number", [35.0] * 40),
        mass_range_max=("scan_number", [250.0] * 25 + [500.0] * 15),
    )
    assert_array_equal(trace_of(path, 400).values, [np.nan] * 25 + [0] * 15)


def test_scans_that_list_every_mass_are_not_sim(path):
    spectra = spectra_of(write_ms(path, [[(mz, 5) for mz in range(50, 100)]] * 20))
    assert (spectra.kind, spectra.segments) == ("scan", (Segment(0, 20, (50, 99)),))


def test_alternating_sim_and_scan_is_refused(path):
    scans = [each for scan in centroided_scans() for each in (scan, [(128, 5), (136, 7)])]
    with pytest.raises(InputError, match="alternate between scan events"):
        read_run(write_ms(path, scans))


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        ({"scan_index": ("scan_number", [0, 5])}, "scan 2: .*not where it says"),
        ({"scan_index": ("scan_number", [0, 0])}, "scan 2: .*not where it says"),
        ({"scan_acquisition_time": ("scan_number", [2.0, 2.0])}, "scan 2: .*do not increase"),
        ({"scan_acquisition_time": None}, "no 'scan_acquisition_time'"),
        ({"intensity_values": ("point_number", np.float32([1, 9.96921e36]))}, "scan 2: .*missing"),
    ],
)
def test_damage_is_named(path, damage, message):
    with pytest.raises(InputError, match=message):
        read_run(write_ms(path, [[(50, 1)], [(51, 2)]], **damage))


def test_other_netcdf_is_refused(path):
    with pytest.raises(InputError, match="neither ANDI spectra nor a chromatogram"):
        read_run(write_netcdf(path, {"rainfall": ("day", [1.0])}))


@pytest.mark.parametrize(("unit", "seconds"), [("time in seconds", 1), ("Minutes", 60)])
def test_delay_time_and_retention_unit(path, unit, seconds):
    peaks = {"peak_retention_time": ("peak", [2.25]), "peak_area": ("peak", [7.0])}
    write_trace(path, [1, 2, 3], attributes={"retention_unit": unit}, **peaks)
    assert_allclose(read_run(path).chromatograms[0].times, np.array([2, 2.25, 2.5]) * seconds)
    (peak,) = vendor_peaks(path)
    assert (peak.time_s, peak.area, peak.height) == (2.25 * seconds, 7, None)


def test_uneven_sampling_needs_its_times(path):
    flags = {"uniform_sampling_flag": "N"}
    write_trace(path, [1, 2, 3], flags=flags, raw_data_retention=("point_number", [1.0, 2, 4]))
    assert read_run(path).chromatograms[0].times.tolist() == [1, 2, 4]
    assert vendor_peaks(path) == ()
    with pytest.raises(InputError, match="when its points were measured"):
        read_run(write_trace(path, [1, 2, 3], flags=flags))


def test_an_unknown_unit_of_time_is_refused(path):
    with pytest.raises(InputError, match="neither seconds nor minutes"):
        read_run(write_trace(path, [1, 2], attributes={"retention_unit": "mL"}))


@pytest.mark.parametrize(
    ("name", "kind", "segments"),
    [
        ("andi-ms/finnigan-scan.CDF", "scan", 1),
        ("andi-ms/fisons-scan.CDF", "scan", 1),
        ("andi-ms/hp-scan.CDF", "scan", 1),
        ("andi-ms/hp-sim.CDF", "sim", 2),
        ("andi-ms/sciex-sim.CDF", "sim", 1),
        ("andi-ms/sim-5ppm.CDF", "sim", 8),
        ("dioxins/hxcdd-hxcdf.CDF", "sim", 1),
        ("petrol/petrol.cdf", "scan", 1),
    ],
)
def test_real_spectra_equal_scipys(real_data, name, kind, segments):
    spectra = spectra_of(real_data / name)
    assert (spectra.kind, len(spectra.segments)) == (kind, segments)
    with netcdf_file(real_data / name, mmap=False) as file:
        stored = {key: variable.data for key, variable in file.variables.items()}
    spans = zip(stored["scan_index"], stored["point_count"], strict=True)
    points = np.concatenate([np.arange(start, start + count) for start, count in spans])
    assert_array_equal(spectra.times, stored["scan_acquisition_time"])
    assert_array_equal(np.diff(spectra.offsets), stored["point_count"])
    assert_array_equal(spectra.mz, stored["mass_values"][points])
    assert_array_equal(spectra.intensity, stored["intensity_values"][points])


@pytest.mark.parametrize(
    ("name", "peaks"), [("hp", 19), ("pcb-ecd", 0), ("perkinelmer-solvents", 13), ("varian", 8)]
)
def test_real_traces_equal_scipys(real_data, name, peaks):
    path = real_data / "andi-chrom" / f"{name}.CDF"
    (trace,) = read_run(path).chromatograms
    with netcdf_file(path, mmap=False) as file:
        assert_array_equal(trace.intensity, file.variables["ordinate_values"].data)
    assert len(vendor_peaks(path)) == peaks


# PerkinElmer's table counts the first point as one interval after the delay time.
@pytest.mark.parametrize(
    ("name", "lag", "within"),
    [("hp", 0, 0.01), ("perkinelmer-solvents", 1, 0.01), ("varian", 0, 1)],
)
def test_real_apexes_lie_at_the_vendors_retention_times(real_data, name, lag, within):
    path = real_data / "andi-chrom" / f"{name}.CDF"
    (trace,) = read_run(path).chromatograms
    for peak in vendor_peaks(path):
        position = np.interp(peak.time_s, trace.times, np.arange(trace.times.size))
        first = round(position) - 3
        top = first + trace.intensity[first : first + 7].argmax()
        a, b, c = trace.intensity[top - 1 : top + 2]
        apex = top + (a - c) / (a - 2 * b + c) / 2
        assert position - apex == pytest.approx(lag, abs=within)


def test_real_ion_totals_equal_the_vendors(real_data):
    for name in [*real_data.glob("andi-ms/*"), "petrol/petrol.cdf", "dioxins/hxcdd-hxcdf.CDF"]:
        total = extract(read_run(real_data / name), [Ion(mz=None)], Acquisition(mode="scan"))["tic"]
        with netcdf_file(real_data / name, mmap=False) as file:
            assert_allclose(total.values, file.variables["total_intensity"].data, rtol=1e-6)


def test_real_ions_equal_a_plain_loop_over_scipys_arrays(real_data):
    for name, mz, low, high in [
        ("petrol/petrol.cdf", 128, 127.69, 128.69),
        ("dioxins/hxcdd-hxcdf.CDF", 373.8207, 373.82, 373.83),
    ]:
        with netcdf_file(real_data / name, mmap=False) as file:
            stored = {key: variable.data for key, variable in file.variables.items()}
        masses = stored["mass_values"]
        inside = stored["intensity_values"] * ((masses >= low) & (masses < high))
        spans = zip(stored["scan_index"], stored["point_count"], strict=True)
        expected = [inside[start : start + count].sum() for start, count in spans]
        assert_array_equal(trace_of(real_data / name, mz).values, expected)


def test_real_naphthalene_has_its_reference_area(real_data):
    trace = trace_of(real_data / "petrol/petrol.cdf", 128)
    inside = np.abs(trace.times / 60 - 16.26) < 0.12
    assert np.trapezoid(trace.values[inside], trace.times[inside]) == pytest.approx(52490, rel=0.03)


def test_a_thresholded_sweep_on_a_fixed_grid_is_not_taken_for_sim(tmp_path):
    random, grid = np.random.default_rng(0), np.arange(50, 250) + 0.1
    scans = [[(mz, 30) for mz in np.sort(random.choice(grid, 25, False))] for _ in range(600)]
    assert read_run(write_ms(tmp_path / "sweep.cdf", scans)).spectra[0].kind == "scan"
