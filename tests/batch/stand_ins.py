"""What worker processes import."""

import os
import signal
from pathlib import Path

from methodc.batch import cluster
from methodc.measure.run import MeasuredRun, measure_file


def where_measured(method, task):
    return MeasuredRun(
        {}, source=str(os.getpid()), instrument=os.environ.get("OPENBLAS_NUM_THREADS")
    )


def die_once_at(stem, marker):
    def measure(method, task):
        if task.path.stem == stem and not Path(marker).exists():
            Path(marker).touch()
            os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))
        return measure_file(method, task)

    cluster.measure_file = measure
