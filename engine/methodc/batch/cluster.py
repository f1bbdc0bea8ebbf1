"""Measures runs on a Dask cluster, by the same function as on one computer."""

import logging
import pickle
import time
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from importlib import import_module
from queue import Empty, SimpleQueue
from typing import Any

from methodc.batch.executors import DIED
from methodc.batch.keys import program_stamp
from methodc.errors import MethodcError
from methodc.measure.run import MeasuredRun, RunTask, measure_file, unreadable
from methodc.plan.method import Method

CONNECT_S = 10.0
NO_WORKERS_S = 60.0
_RUNS_PER_THREAD = 2  # one being measured, and one on its way


class ClusterError(MethodcError):
    """A failure of the Dask cluster. It is no fault of a batch, so it ends the whole job."""


class ClusterExecutor:
    def __init__(self, method: Method, address: str) -> None:
        try:
            self._dask = import_module("distributed")
        except ImportError:
            raise ClusterError('--scheduler needs Dask: pip install "methodc[dask]"') from None
        if not address.strip():  # Dask would choose an address itself
            raise ClusterError("--scheduler needs an address, such as tcp://HOST:8786")
        self._method, self._address = method, address
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
        with self._worded("cannot be reached"):
            self._client = self._dask.Client(address, timeout=CONNECT_S, set_as_default=False)
        try:
            self._threads()
            with self._worded("has a worker that cannot run this methodc"):
                for worker, stamp in self._client.run(program_stamp).items():
                    _check_stamp(f"the worker {worker}", stamp, program_stamp())
                # A task, and not scattered data, so that it outlives the worker that holds it.
                self._sent = self._client.submit(pickle.loads, pickle.dumps(method), pure=False)
        except BaseException:
            self.close()
            raise

    def measure(
        self, tasks: Sequence[RunTask], later: int = 0
    ) -> Iterator[tuple[int, MeasuredRun]]:
        waiting = deque(range(len(tasks)))
        flying: dict[Any, int] = {}
        finished: SimpleQueue[Any] = SimpleQueue()
        with self._worded("stopped working"):
            while waiting or flying:
                room = _RUNS_PER_THREAD * self._threads() - len(flying)
                for _ in range(min(room, len(waiting))):
                    future = self._submit(tasks[waiting[0]])
                    flying[future] = waiting.popleft()
                    future.add_done_callback(finished.put)
                with suppress(Empty):  # look again for workers that have come or gone
                    future = finished.get(timeout=1)
                    position = flying.pop(future)
                    yield position, self._result(future, tasks[position])

    def close(self) -> None:
        with suppress(Exception):
            self._client.close(timeout=CONNECT_S)

    def _submit(self, task: RunTask) -> Any:
        # As bytes, since Dask would look inside a dataclass for tasks of its own.
        packed = pickle.dumps(replace(task, path=task.path.absolute()))
        return self._client.submit(_measure, program_stamp(), self._sent, packed, pure=False)

    def _result(self, future: Any, task: RunTask) -> MeasuredRun:
        try:
            run: MeasuredRun = future.result()
        except self._dask.KilledWorker:  # Dask has tried it on several
            run = unreadable(self._method, f"{task.path.name}: {DIED}")
        future.release()
        return run

    def _threads(self) -> int:
        deadline = time.monotonic() + NO_WORKERS_S
        with self._worded("stopped working"):
            while not (threads := sum(self._client.nthreads().values())):
                if time.monotonic() > deadline:
                    raise ClusterError(f"the Dask cluster at {self._address} has no workers")
                time.sleep(0.2)
        return int(threads)

    @contextmanager
    def _worded(self, fault: str) -> Iterator[None]:
        try:
            yield
        except ClusterError:
            raise
        except Exception as error:  # Dask passes on whatever the network or a worker raised
            cause = str(error).partition("\n")[0] or type(error).__name__
            raise ClusterError(f"the Dask cluster at {self._address} {fault} ({cause})") from None


def _check_stamp(worker: str, theirs: str, ours: str) -> None:
    if theirs != ours:
        raise ClusterError(
            f"{worker} has methodc {theirs}, and this computer has {ours};"
            " install the same on all of them"
        )


def _measure(stamp: str, method: Method, task: bytes) -> MeasuredRun:
    _check_stamp("a worker", program_stamp(), stamp)  # it may have joined since the start
    return measure_file(method, pickle.loads(task))
