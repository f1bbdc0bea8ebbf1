"""Times reading an mzML file: python tests/benchmarks/read_mzml.py FILE (needs pyopenms)."""

import sys
import time
from pathlib import Path
from statistics import median

import pyopenms

from methodc.readers import mzml

if __name__ == "__main__":
    path = Path(sys.argv[1])
    readers = {
        "methodc": lambda: mzml.read(path),
        "pyOpenMS": lambda: pyopenms.MzMLFile().load(str(path), pyopenms.MSExperiment()),
    }
    seconds = {name: [] for name in readers}
    for _ in range(15):
        for name, read in readers.items():
            start = time.process_time()
            read()
            seconds[name].append(time.process_time() - start)
    for name, taken in seconds.items():
        print(f"{name}: {median(taken) * 1000:.0f} ms of processor time")
