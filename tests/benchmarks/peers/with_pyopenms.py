"""Reads mzML runs, extracts each ion, picks its peaks and integrates one: TARGETS RUN..."""

import json
import sys
from pathlib import Path

import numpy as np
import pyopenms as oms

targets = json.loads(Path(sys.argv[1]).read_text())
picker, integrator = oms.PeakPickerChromatogram(), oms.PeakIntegrator()
settings = picker.getParameters()
settings.setValue("gauss_width", 2.0)  # in s; the default is for LC peaks
picker.setParameters(settings)
for path in sys.argv[2:]:
    run = oms.MSExperiment()
    oms.MzMLFile().load(path, run)
    times, peaks = zip(*((scan.getRT(), scan.get_peaks()) for scan in run), strict=True)
    masses = np.floor(np.concatenate([mz for mz, _ in peaks]) + 0.3).astype(int)
    cells = masses * len(times) + np.repeat(np.arange(len(times)), [mz.size for mz, _ in peaks])
    heights = np.concatenate([intensity for _, intensity in peaks])
    matrix = np.bincount(cells, heights, (masses.max() + 1) * len(times)).reshape(-1, len(times))
    areas = []
    for time, half, ions in targets:
        for ion in ions:
            trace, picked = oms.MSChromatogram(), oms.MSChromatogram()
            trace.set_peaks((np.array(times), matrix[ion]))
            picker.pickChromatogram(trace, picked)
            distances = abs(picked.get_peaks()[0] - time)
            if distances.size and distances.min() <= half:
                arrays = {array.getName(): array for array in picked.getFloatDataArrays()}
                ends = (arrays[end][int(distances.argmin())] for end in ("leftWidth", "rightWidth"))
                areas.append(integrator.integratePeak(trace, *ends).area)
    print(path, len(areas), sum(areas))
