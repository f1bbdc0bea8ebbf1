"""Real chromatograms, against widths that scipy measures peak by peak. `-s` prints the figures."""

import numpy as np
import pytest
from scipy.io import netcdf_file
from scipy.signal import find_peaks, peak_widths

from methodc.measure.targets import measure_run
from methodc.readers.registry import read_run
from tests.support import plan_of


def raw_trace(path):
    with netcdf_file(path, mmap=False) as file:
        found = file.variables
        if "total_intensity" in found:
            return found["scan_acquisition_time"][:], found["total_intensity"][:].astype(float)
        values = found["ordinate_values"][:].astype(float)
        return np.arange(len(values)) * found["actual_sampling_interval"].getValue(), values


@pytest.mark.parametrize(
    ("file", "start", "end"),
    [
        ("andi-chrom/pcb-ecd.CDF", 5, 13.7),
        ("petrol/petrol.cdf", 8, 18),
        ("petrol/petrol.cdf", 18, 28),
    ],
)
def test_the_width_is_that_of_the_peaks(real_data, file, start, end):
    path = real_data / file
    method = plan_of(f"mixture m {{ ions = tic; window = {start} .. {end} min }}").method
    found = measure_run(method, read_run(path)).measurements["m"]
    figures = {measure.name: measure.value for measure in found.measures}

    times, values = raw_trace(path)
    values = values[(times >= 60 * start) & (times <= 60 * end)]
    tops, properties = find_peaks(values, prominence=0)
    tallest = tops[np.argsort(properties["prominences"])[-10:]]
    direct = np.median(peak_widths(values, tallest)[0]) * np.median(np.diff(times))
    print(
        file,
        start,
        end,
        f"direct {direct:.2f} s",
        figures,
        found.area,
        found.area_uncertainty,
        found.note,
    )
    assert figures["peak_width"] == pytest.approx(direct, rel=0.15)
    assert 10 < figures["peak_count"] < figures["components"] < figures["peak_capacity"]


def test_column_bleed_alone_is_not_detected(real_data):
    method = plan_of("mixture m { ions = tic; window = 35 .. 60 min }").method
    found = measure_run(method, read_run(real_data / "petrol/petrol.cdf")).measurements["m"]
    assert found.status == "not_detected"


def test_a_wandering_baseline_gives_the_same_figures_when_the_window_moves(real_data):
    windows = ((4.9, 13.6), (5, 13.7), (5.1, 13.8))
    blocks = (
        f"mixture m{n} {{ ions = tic; window = {a} .. {b} min }}"
        for n, (a, b) in enumerate(windows)
    )
    run = read_run(real_data / "andi-chrom/pcb-ecd.CDF")
    found = measure_run(plan_of(*blocks).method, run).measurements.values()
    for area, most in (("total_area", 0.05), ("mean_area", 0.08)):
        areas = [each.mixture.areas[area] for each in found]
        print(area, f"range {np.ptp(areas) / np.mean(areas):.1%}")
        assert np.ptp(areas) < most * np.mean(areas)
