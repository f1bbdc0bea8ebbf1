"""Small simulated ANDI files, written by scipy so that they owe nothing to our reader."""

import numpy as np
from scipy.io import netcdf_file


def write_netcdf(path, variables, attributes=None, *, records=None, version=1):
    """`variables` maps a name to (dimensions, values) or (dimensions, values, attributes)."""
    with netcdf_file(path, "w", version=version) as file:
        if records:
            file.createDimension(records, None)
        for name, value in (attributes or {}).items():
            setattr(file, name, value)
        for name, (dimensions, values, *own) in variables.items():
            values, dimensions = np.asarray(values), dimensions.split()
            if values.dtype == np.int64:
                values = values.astype(np.int32)
            for dimension, size in zip(dimensions, values.shape, strict=True):
                if dimension not in file.dimensions:
                    file.createDimension(dimension, size)
            variable = file.createVariable(name, values.dtype, dimensions)
            variable[slice(None) if dimensions else ...] = values
            for key, value in (own[0] if own else {}).items():
                setattr(variable, key, value)
    return path


def write_ms(path, scans, *, label="Mass Scan", attributes=None, version=1, **variables):
    """`scans` holds a list of (m/z, intensity) for each scan; they are 0.5 s apart from 60 s."""
    counts = np.array([len(scan) for scan in scans])
    points = np.array([point for scan in scans for point in scan], dtype=np.float32)
    standard = {
        "scan_acquisition_time": ("scan_number", 60 + 0.5 * np.arange(len(scans))),
        "scan_index": ("scan_number", np.cumsum(counts) - counts),
        "point_count": ("scan_number", counts),
        "mass_values": ("point_number", points[:, 0]),
        "intensity_values": ("point_number", points[:, 1]),
    }
    attributes = {"test_scan_function": label, **(attributes or {})}
    chosen = {name: value for name, value in (standard | variables).items() if value}
    return write_netcdf(path, chosen, attributes, records="point_number", version=version)


def write_trace(path, values, *, attributes=None, flags=None, **variables):
    standard = {
        "actual_delay_time": ("", 2.0),
        "actual_sampling_interval": ("", 0.25),
        "ordinate_values": ("point_number", np.asarray(values, np.float32), flags or {}),
    }
    chosen = {name: value for name, value in (standard | variables).items() if value}
    return write_netcdf(path, chosen, {"retention_unit": "seconds", **(attributes or {})})


def centroided_scans(count=40):
    """Thresholded full scans: air, and random masses whose centroids wander."""
    rng = np.random.default_rng(1)
    scans = []
    for _ in range(count):
        masses = np.array([40, *np.sort(rng.choice(np.arange(50, 200), 6, replace=False))])
        masses = masses + rng.integers(-2, 3, masses.size) / 20
        scans.append(list(zip(masses, rng.integers(20, 5000, masses.size), strict=True)))
    return scans


def sim_scans():
    first = [[(128.1, 100 + i), (136.1, 200 + i)] for i in range(20)]
    return first + [[(136.1, 300 + i), (152.1, 400 + i)] for i in range(20)]


SAMPLES = {
    "andi-scan": lambda folder: write_ms(folder / "scan.cdf", centroided_scans()),
    "andi-64-bit": lambda folder: write_ms(folder / "big.cdf", centroided_scans(), version=2),
    "andi-sim": lambda folder: write_ms(
        folder / "sim.CDF", sim_scans(), label="Selected Ion Detection"
    ),
    "andi-detector": lambda folder: write_trace(folder / "fid.cdf", np.arange(300) % 17),
}
