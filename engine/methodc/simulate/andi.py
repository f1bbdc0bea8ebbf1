"""Writes a simulated run as ANDI-MS netCDF (ASTM E2077)."""

import io

import numpy as np

from methodc.readers.run import SIMULATED_MARK, Run

_SCAN_FUNCTIONS = {"scan": "Mass Scan", "sim": "Selected Ion Detection"}


def andi_bytes(run: Run) -> bytes:
    """Encodes a run's one stream of spectra as an ANDI-MS file that is marked as simulated."""
    from scipy.io import netcdf_file

    (spectra,) = run.spectra
    counts = np.diff(spectra.offsets)
    lengths = [segment.stop - segment.first for segment in spectra.segments]
    ranges = [s.mass_range or (min(s.ions), max(s.ions)) for s in spectra.segments]
    low, high = np.repeat(ranges, lengths, axis=0).T
    scan_of_point = np.repeat(np.arange(counts.size), counts)
    totals = np.bincount(scan_of_point, spectra.intensity, counts.size)
    header = {
        "dataset_completeness": "C1+C2",
        "ms_template_revision": "1.0.1",
        "netcdf_revision": "2.3.2",
        "languages": "English",
        "administrative_comments": f"{SIMULATED_MARK} No instrument measured these data.",
        "dataset_origin": run.instrument,
        "experiment_title": run.sample_name,
        "experiment_type": "Centroided Mass Spectrum",
        "test_ionization_mode": "Electron Impact",
        "test_scan_function": _SCAN_FUNCTIONS[spectra.kind],
        "raw_data_mass_format": "Double",
        "raw_data_intensity_format": "Float",
    }
    if run.acquired_at:
        header["experiment_date_time_stamp"] = f"{run.acquired_at:%Y%m%d%H%M%S}+0000"
    buffer = io.BytesIO()
    with netcdf_file(buffer, "w") as file:
        for key, text in header.items():
            setattr(file, key, text)
        file.createDimension("scan_number", counts.size)
        file.createDimension("point_number", spectra.mz.size)
        for name, code, dimension, values, unit in (
            ("scan_acquisition_time", "d", "scan_number", spectra.times, "Seconds"),
            ("scan_index", "i", "scan_number", spectra.offsets[:-1], ""),
            ("point_count", "i", "scan_number", counts, ""),
            ("total_intensity", "d", "scan_number", totals, "Total Counts"),
            ("mass_range_min", "d", "scan_number", low, "M/Z"),
            ("mass_range_max", "d", "scan_number", high, "M/Z"),
            ("mass_values", "d", "point_number", spectra.mz, "M/Z"),
            ("intensity_values", "f", "point_number", spectra.intensity, "Total Counts"),
        ):
            variable = file.createVariable(name, code, (dimension,))
            variable[:] = values
            if unit:
                variable.units = unit
        file.flush()
        return buffer.getvalue()
