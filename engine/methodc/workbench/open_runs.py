"""The runs that have been read for a look or a fix, kept in memory while there is room."""

import threading
from collections import OrderedDict
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from methodc.authoring.locating import Location
from methodc.measure.hooks import RunToMeasure
from methodc.readers.registry import fingerprint, read_run
from methodc.readers.run import Run

_MOST_BYTES = 2**30
FileState = tuple[tuple[str, int, int], ...]


def state_of(path: Path) -> FileState:
    """The size and time of a file, or of each file in a folder. They change when it does."""
    with suppress(OSError):
        files = sorted(path.rglob("*")) if path.is_dir() else [path]
        stats = ((file.name, file.stat()) for file in files if file.is_file())
        return tuple((name, stat.st_size, stat.st_mtime_ns) for name, stat in stats)
    return ()


@dataclass
class OpenRun:
    run: Run
    sha256: str
    state: FileState
    traced: dict[str, RunToMeasure] = field(default_factory=dict)  # by the key of the measuring
    located: dict[str, dict[str, Location]] = field(default_factory=dict)  # by the method's hash

    @property
    def size(self) -> int:
        arrays = [array for s in self.run.spectra for array in (s.mz, s.intensity)]
        arrays += [array for c in self.run.chromatograms for array in (c.times, c.intensity)]
        arrays += [t.values for given in self.traced.values() for t in given.traces.values()]
        return sum(array.nbytes for array in arrays)


class OpenRuns:
    def __init__(self) -> None:
        self._runs: OrderedDict[Path, OpenRun] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, path: Path) -> OpenRun:
        with self._lock:
            state, known = state_of(path), self._runs.pop(path, None)
            if known is None or known.state != state:
                known = OpenRun(read_run(path), fingerprint(path), state)
                while sum(each.size for each in self._runs.values()) > _MOST_BYTES:
                    self._runs.popitem(last=False)
            self._runs[path] = known
            return known
