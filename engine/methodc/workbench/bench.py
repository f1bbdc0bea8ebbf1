"""All that one workbench holds: its folders, its runs, and the batch that is open."""

import gc
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from methodc.batch.invocation import Invocation, record_invocation, redirect_invocation, sources_of
from methodc.errors import InputError, MethodcError
from methodc.plan.bulk import without_collection
from methodc.report.folder import check_destination, write_folder
from methodc.report.html import ReportParts
from methodc.results.batch import BatchResult
from methodc.results.edits import Edit
from methodc.workbench.edit_table import appended, edits_home
from methodc.workbench.folders import ChosenFolders
from methodc.workbench.library import SpectralLibrary
from methodc.workbench.live import BatchFiles, LiveBatch, watch, with_kept_edits
from methodc.workbench.measuring import KeptMeasurements, measuring_key
from methodc.workbench.open_runs import FileState, OpenRuns
from methodc.workbench.saving import TextFile, save
from methodc.workbench.writer import FolderWriter

_PATIENCE_S = 2.0  # for a batch to load, before the page is shown its progress instead


class _Stopped(Exception):
    """The workbench was closed while it measured."""


class Workbench:
    def __init__(self, jobs: int | None = None) -> None:
        self.folders, self.open_runs, self._jobs = ChosenFolders(), OpenRuns(), jobs
        self.runs: dict[str, Path] = {}  # to look at, by name
        self.library: SpectralLibrary | None = None
        self.output: Path | None = None
        self.given = Invocation(Path(), ())  # with no inputs until there is a batch
        self.live: LiveBatch | None = None
        self.shown: ReportParts | None = None  # the live batch, or else stored results
        self.lists_passes = False  # not until a live batch has been written
        self.version = 0  # of what is shown; an action names the one that it was decided on
        self.problem = ""  # why there is no live batch
        self.is_outdated = False  # the stored results are not those of today's files
        self.progress: tuple[int, int] | None = None  # runs measured, while a batch loads
        # The lines that each action so far has added, and those that it has undone.
        self.undoable: list[tuple[list[Edit], list[Edit]]] = []
        self.writer = FolderWriter(self._write)
        self._lock, self._is_closed = threading.RLock(), False
        self._watched: dict[Path, FileState] = {}
        self._kept: KeptMeasurements | None = None
        self._loader: threading.Thread | None = None

    @property
    def parts(self) -> ReportParts:
        if self.shown is None:
            raise MethodcError("no batch is open")
        return self.shown

    @property
    def batch_in_hand(self) -> LiveBatch:
        if self.live is None:
            raise MethodcError(self.problem or "no batch is open")
        return self.live

    def show(self, batch: BatchResult | None) -> None:
        self.lists_passes = self.live is None
        self.shown, self.version = ReportParts(batch) if batch else None, self.version + 1

    def load(self, keeps_stored: bool = False) -> None:
        """Starts to read and measure the batch.

        With `keeps_stored`, results from other files than today's stay as they are.
        """
        with self._lock:
            if self.progress is not None:
                return
            self.progress = 0, 0
            self._loader = threading.Thread(target=self._load, args=[keeps_stored], daemon=True)
            self._loader.start()

    def rewrite(self, file: TextFile, text: str, line: Edit, given: Invocation) -> None:
        """Saves a new method or sequence with the line that records it, and loads the batch.

        While the batch cannot be run, there is no table to be found for that line.
        """
        changes = [(file, file.encoded(text))]
        if live := self.live:
            table = TextFile.read(edits_home(live.files.inputs, live.output, self.folders))
            changes.insert(0, (table, appended(table, [line], live.files.plan.method)[0]))
        save(changes)
        self.switch_to(given)

    def switch_to(self, given: Invocation) -> None:
        """Opens the batch of files that were just saved, and notes them in case of a crash."""
        assert self.output
        self.given = given
        redirect_invocation(self.output, given)
        self.load()

    def wait(self, seconds: float | None = _PATIENCE_S) -> None:
        if self._loader:
            self._loader.join(seconds)

    def notice_changes(self) -> bool:
        """Loads the batch again if another program has changed one of its files."""
        if not self._lock.acquire(blocking=False):
            return False
        try:
            is_watching = self._watched and self.progress is None and not self.is_outdated
            if is_changed := bool(is_watching) and watch(list(self._watched)) != self._watched:
                self.load(keeps_stored=self.live is None and self.shown is not None)
            return is_changed
        finally:
            self._lock.release()

    @contextmanager
    def changing(self, version: int | None = None) -> Iterator[None]:
        """Holds the workbench for one change, which must be to what its user has seen."""
        with self._lock:
            if self.progress is not None:
                raise MethodcError("the batch is being measured, so nothing was saved; wait for it")
            if version is not None and (self.notice_changes() or version != self.version):
                raise MethodcError(
                    "the batch was changed meanwhile, so nothing was saved; look again"
                )
            yield

    @without_collection()
    def record(self, lines: Sequence[Edit]) -> None:
        """Saves an action's lines, and shows what follows from them."""
        live, was_signed = self.batch_in_hand, bool(self.parts.batch.signatures)
        home = edits_home(live.files.inputs, live.output, self.folders)
        if not live.has_read(file := TextFile.read(home)):
            self.load()
            raise InputError(home, "it was changed meanwhile, so nothing was saved; look again")
        self.show(live.add(lines, file))
        self._watched |= {home.resolve(): watch([home])[home.resolve()]}
        self.writer.ask()
        gc.freeze()  # looking through the new results for garbage would take as long as a view
        if was_signed or self.parts.batch.signatures:  # or a crash could leave a stale one
            self.writer.flush()

    def close(self) -> str:
        """Finishes writing, and says why the output folder is behind, if it is."""
        self._is_closed = True
        self.wait()
        self.writer.close()
        return self.writer.problem

    def _load(self, keeps_stored: bool) -> None:
        assert self.output
        given = with_kept_edits(self.given, self.output)
        stored = self.shown.batch if self.shown and keeps_stored else None
        # Before they are read, so that a change in between is noticed.
        self._watched = watch([*self._watched, given.method, *given.inputs])
        self.live, self.is_outdated = None, False
        try:
            files = BatchFiles.read(self.given, self.output)
            self._watched = watch([*self._watched, *files.paths]) | self._watched
            self.folders.allow(files.compilation.files)
            self.runs = {i.sample.name: i.path for i in files.inputs.injections if i.path}
            live = LiveBatch(files, self._measured(files), self.output)
            batch = live.evaluated(files.inputs)
            live.measured.unedited  # noqa: B018  (now, so that the first edit is quick)
        except _Stopped:
            pass
        except Exception as error:
            is_worded = isinstance(error, MethodcError)
            self.problem = str(error) if is_worded else f"methodc failed ({error!r})"
            self.show(stored)
        else:
            self._adopt(live, batch, stored)
        finally:
            self.progress = None

    def _adopt(self, live: LiveBatch, batch: BatchResult, stored: BatchResult | None) -> None:
        if stored and sources_of(stored) != sources_of(batch):
            self.problem = "The method, an input or methodc has changed since these were made."
            self.is_outdated = True
            self.show(stored)
            return
        self.live, self.problem, self.undoable = live, "", []
        self.show(batch)
        gc.collect()
        gc.freeze()  # or every later collection would walk all the measurements
        self.writer.ask()

    def _measured(self, files: BatchFiles) -> KeptMeasurements:
        def advance(done: int, total: int) -> None:
            if self._is_closed:
                raise _Stopped
            self.progress = done, total

        assert self.output
        method, inputs = files.plan.method, files.inputs
        if not self._kept or self._kept.key != measuring_key(method, inputs):
            self._kept = None
            self._kept = KeptMeasurements(
                method, inputs, self.output, self.open_runs, self._jobs, advance
            )
        return self._kept

    def _write(self) -> None:
        version, live = self.version, self.live
        if live is None:
            return  # it is written once it has been loaded again
        if (batch := live.as_run_would()) is None:
            if version == self.version:
                raise MethodcError("The batch's files have changed since they were read.")
            return  # a later action has asked for another write
        if self._lock.acquire(timeout=_PATIENCE_S):  # its holder may be waiting for this write
            if version == self.version:  # the same results, with the checks that passed
                self.shown, self.lists_passes = ReportParts(batch), True
            self._lock.release()
        check_destination(live.output, [*live.files.paths, *live.files.inputs.paths])
        write_folder(batch, live.output, live.files.invocation.template)
        live.kept.cache.prune()
        record_invocation(live.output, live.files.invocation, sources_of(batch))
