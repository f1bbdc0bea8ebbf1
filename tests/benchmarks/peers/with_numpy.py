"""Reads ANDI runs and extracts each ion, and no more: TARGETS RUN..."""

import json
import sys
from pathlib import Path

import numpy as np
from scipy.io import netcdf_file  # only finds the arrays in the file

ions = [ion for *_, own in json.loads(Path(sys.argv[1]).read_text()) for ion in own]
for path in sys.argv[2:]:
    with netcdf_file(path, mmap=False, maskandscale=False) as file:
        counts = file.variables["point_count"].data
        mz, heights = (
            file.variables[name].data * float(getattr(file.variables[name], "scale_factor", 1))
            for name in ("mass_values", "intensity_values")
        )
    masses = np.floor(mz + 0.3).astype(int)
    cells = masses * counts.size + np.repeat(np.arange(counts.size), counts)
    matrix = np.bincount(cells, heights, (masses.max() + 1) * counts.size)
    print(path, matrix.reshape(-1, counts.size)[ions].sum())
