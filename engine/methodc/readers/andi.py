"""ANDI (AIA) netCDF: mass spectra (ASTM E2077) and single-trace chromatography (ASTM E1947)."""

import re
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

import numpy as np

from methodc.doubts.catalogue.runs import RUN_INFERRED
from methodc.errors import InputError
from methodc.readers.andi_segments import recover_segments
from methodc.readers.netcdf import SIGNATURES, Dataset, read_dataset
from methodc.readers.packed_scans import PackedScans
from methodc.readers.run import SIMULATED_MARK, Chromatogram, Run, Spectra


@dataclass(frozen=True)
class VendorPeak:
    """A row of the vendor's peak table. Area and height are in the vendor's own units."""

    name: str
    time_s: float
    start_s: float | None
    end_s: float | None
    area: float | None
    height: float | None
    amount: float | None
    baseline_start: float | None
    baseline_end: float | None


def recognises(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(4) in SIGNATURES


def read(path: Path) -> Run:
    """Reads an ANDI file as a run, whether it holds mass spectra or one chromatogram."""
    data = read_dataset(path)
    if "ordinate_values" in data.variables and "mass_values" not in data.variables:
        return _read_chromatogram(data)
    if not {"mass_values", "scan_index", "intensity_values"} & data.variables.keys():
        raise InputError(path, "this netCDF file holds neither ANDI spectra nor a chromatogram")
    scans = _read_scans(data)
    kind, segments, doubts = recover_segments(data, scans)
    intensities = data.require("intensity_values")
    ceiling = None
    if intensities.data.dtype.kind == "i":
        largest = np.array([np.iinfo(intensities.data.dtype).max])
        ceiling = float(intensities.scaled(largest)[0])
    spectra = Spectra(
        kind, scans.times, scans.offsets, scans.mz, scans.intensity, segments, ceiling=ceiling
    )
    return Run(
        "ANDI-MS netCDF",
        spectra=(spectra,),
        sample_name=data.text("sample_name", "experiment_title"),
        instrument=_instrument(data),
        acquired_at=_wall_clock(data.text("experiment_date_time_stamp")),
        simulated=SIMULATED_MARK in data.text("administrative_comments"),
        doubts=doubts,
    )


def vendor_peaks(path: Path) -> tuple[VendorPeak, ...]:
    """The peak table that the vendor's software stored in the file; empty if there is none."""
    data = read_dataset(path)
    if "peak_retention_time" not in data.variables:
        return ()
    count = data.variables["peak_retention_time"].data.size
    seconds = _seconds_per_unit(data)

    def column(name: str, factor: float = 1.0, signed: bool = False) -> list[float | None]:
        # Varian writes -1 for a height that it did not measure.
        values = (data.optional(name, count) * factor).tolist()
        return [v if np.isfinite(v) and (signed or v != -1) else None for v in values]

    names = data.variables["peak_name"].texts() if "peak_name" in data.variables else []
    rows = zip(
        names if len(names) == count else [""] * count,
        column("peak_retention_time", seconds),
        column("peak_start_time", seconds),
        column("peak_end_time", seconds),
        column("peak_area"),
        column("peak_height"),
        column("peak_amount"),
        column("baseline_start_value", signed=True),
        column("baseline_stop_value", signed=True),
        strict=True,
    )
    return tuple(VendorPeak(name, time, *rest) for name, time, *rest in rows if time is not None)


def _read_scans(data: Dataset) -> PackedScans:
    times = data.numbers("scan_acquisition_time")
    times *= _seconds_in(data, data.require("scan_acquisition_time").attributes.get("units", ""))
    masses, intensities = data.require("mass_values"), data.require("intensity_values")
    starts = data.require("scan_index").data.reshape(-1).astype(np.int64)
    if "point_count" in data.variables:
        counts = data.require("point_count").data.reshape(-1).astype(np.int64)
    else:
        counts = np.diff(starts, append=masses.data.size)
    if not times.size or not masses.data.size:
        raise InputError(data.path, "the file holds no scans")
    if not times.size == starts.size == counts.size or masses.data.size != intensities.data.size:
        raise InputError(data.path, "the file is damaged: its lists differ in length")
    ends = np.where(counts > 0, starts + counts, 0)
    taken = np.concatenate(([0], np.maximum.accumulate(ends)[:-1]))
    wrong = (counts < 0) | (ends > masses.data.size) | ((counts > 0) & (starts < taken))
    if wrong.any():
        cause = "the file is damaged or cut short: this scan's points are not where it says"
        raise InputError(data.path, cause, f"scan {wrong.argmax() + 1}")
    offsets = np.concatenate(([0], np.cumsum(counts)))
    mz, intensity = masses.data.reshape(-1), intensities.data.reshape(-1)
    if offsets[-1] != mz.size:  # peak flags or padding lie between the scans
        points = np.repeat(starts - offsets[:-1], counts) + np.arange(offsets[-1])
        mz, intensity = mz[points], intensity[points]
    mz, intensity = masses.scaled(mz), intensities.scaled(intensity)
    padding = (mz == 0) & (intensity == 0)
    if padding.any():
        offsets = offsets - np.concatenate(([0], np.cumsum(padding)))[offsets]
        mz, intensity = mz[~padding], intensity[~padding]
    unusable = ~(np.isfinite(mz) & (mz >= 0) & np.isfinite(intensity))
    if unusable.any():
        scan = np.searchsorted(offsets, unusable.argmax(), "right")
        cause = "the file is damaged: a mass or an intensity is missing"
        raise InputError(data.path, cause, f"scan {scan}")
    if not mz.size:
        raise InputError(data.path, "every scan in the file is empty")
    return PackedScans(times, offsets, mz, intensity)


def _read_chromatogram(data: Dataset) -> Run:
    values = data.numbers("ordinate_values")
    flags = data.variables["ordinate_values"].attributes
    uneven = str(flags.get("uniform_sampling_flag", "")).upper().startswith("N") or (
        str(flags.get("non_uniform_sampling_flag", "")).upper().startswith("Y")
    )
    times = data.optional("raw_data_retention", values.size)
    interval = data.optional("actual_sampling_interval", 1)[0]
    doubts = []
    if uneven or not interval > 0:
        if np.isnan(times).any():
            raise InputError(data.path, "the file does not say when its points were measured")
    else:
        delay = data.optional("actual_delay_time", 1)[0]
        if np.isnan(delay):
            delay = 0.0
            doubts.append(RUN_INFERRED(case="delay"))
        times = delay + interval * np.arange(values.size, dtype=np.float64)
    if not data.text("retention_unit", "retention_units"):
        doubts.append(RUN_INFERRED(case="time_unit"))
    name = data.text("detector_name") or "detector"
    trace = Chromatogram("detector", name, times * _seconds_per_unit(data), values)
    return Run(
        "ANDI chromatography netCDF",
        chromatograms=(trace,),
        sample_name=data.text("sample_name", "sample_id", "experiment_title"),
        acquired_at=_wall_clock(data.text("injection_date_time_stamp")),
        doubts=tuple(doubts),
    )


def _seconds_per_unit(data: Dataset) -> float:
    return _seconds_in(data, data.text("retention_unit", "retention_units"))


def _seconds_in(data: Dataset, unit: str | float) -> float:
    words = str(unit).lower()
    if "milli" in words or words in ("ms", "msec"):
        return 0.001
    if "min" in words:
        return 60.0
    if "sec" in words or words in ("", "s"):
        return 1.0
    raise InputError(data.path, f"its unit of time, {unit!r}, is neither seconds nor minutes")


def _instrument(data: Dataset) -> str:
    words: list[str] = []
    for name in ("instrument_mfr", "instrument_model", "instrument_name"):
        if name in data.variables:
            words += data.variables[name].texts()[:1]
    return " ".join(dict.fromkeys(filter(None, words)))


def _wall_clock(stamp: str) -> datetime | None:
    digits = re.sub(r"\D", "", stamp)[:14]
    try:
        moment = datetime.strptime(digits, "%Y%m%d%H%M%S")
    except ValueError:
        return None
    # 1900 is what exporters write for an unknown date.
    return moment if len(digits) == 14 and moment.year > 1900 else None
