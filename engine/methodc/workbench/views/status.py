"""What the page asks every moment: what is open, and whether it has changed."""

import getpass
from contextlib import suppress

from methodc.workbench.bench import Workbench
from methodc.workbench.calls import Answer, Asked, call


@call
def status(bench: Workbench, asked: Asked) -> Answer:
    bench.notice_changes()
    return {
        "version": bench.version,
        "progress": bench.progress,
        "problem": bench.problem,
        "isOutdated": bench.is_outdated,
        "hasResults": bench.shown is not None,
        "hasInputs": bool(bench.given.inputs),
        "hasMethod": bench.given.method.is_file(),
        "isLive": bench.live is not None,
        "mayUndo": bool(bench.undoable),
        "runs": list(bench.runs),
        "output": bench.output and str(bench.output.resolve()),
        "isWriting": bench.writer.is_behind,
        "writingProblem": bench.writer.problem,
        "user": _login(),
    }


@call
def run_again(bench: Workbench, asked: Asked) -> Answer:
    """Replaces stored results with those of today's files."""
    with bench.changing():
        if bench.given.inputs:
            bench.load()
    bench.wait()
    return {}


def _login() -> str:
    with suppress(OSError, KeyError, ImportError):
        return getpass.getuser()
    return ""
