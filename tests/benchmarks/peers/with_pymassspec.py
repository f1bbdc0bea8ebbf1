"""Reads ANDI runs, extracts each ion, smooths it and integrates one peak: TARGETS RUN..."""

import json
import sys
from pathlib import Path

from pyms.GCMS.IO.ANDI import ANDI_reader
from pyms.IntensityMatrix import build_intensity_matrix_i
from pyms.Noise.SavitzkyGolay import savitzky_golay
from pyms.Peak.Function import ion_area
from pyms.TopHat import tophat

targets = json.loads(Path(sys.argv[1]).read_text())
for path in sys.argv[2:]:
    matrix = build_intensity_matrix_i(ANDI_reader(path))
    areas = []
    for time, half, ions in targets:
        first, last = (matrix.get_index_at_time(time + side * half) for side in (-1, 1))
        for ion in ions:
            trace = tophat(savitzky_golay(matrix.get_ic_at_mass(ion)), struct="1.5m")
            heights = trace.intensity_array
            apex = first + int(heights[first : last + 1].argmax())
            areas.append(ion_area(heights.tolist(), apex)[0])
    print(path, len(areas), sum(areas))
