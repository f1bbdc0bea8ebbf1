"""`methodc run` on many batches, one after another."""

import os
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from methodc.batch.archives import ArchiveContents, check_own_edits
from methodc.batch.cluster import ClusterError
from methodc.batch.inputs import Inputs
from methodc.batch.job import Job
from methodc.cli.progress import progress
from methodc.cli.terminal import complain, say
from methodc.errors import MethodcError
from methodc.report.across import EXCEL_ROWS, AcrossBatches, across_batches, check_across
from methodc.wording import counted, listing

_WORDS = {"passed": "passed", "review": "to review", "failed": "FAILED", "error": "NOT RUN"}


def run_archive(
    job: Job, found: ArchiveContents, gather: Callable[[Path], Inputs], output: Path, strict: bool
) -> bool:
    """Runs each batch in turn, and writes the tables across them.

    Returns whether any batch failed or could not be run; with `strict`, whether any did not pass.
    """
    sequences, unused = list(found.batches.values()), set(found.run_folders)

    def run_one(name: str, sequence: Path, later: int, across: AcrossBatches) -> tuple[str, str]:
        try:
            inputs = gather(sequence)
            unused.difference_update(path.parent.resolve() for path in inputs.paths)
            check_own_edits(sequence, inputs, sequences)
            with progress(is_logged=False) as show:
                batch, reused = job.run(inputs, output / name, show, later)
        except ClusterError:
            raise
        except Exception as error:
            is_worded = isinstance(error, MethodcError)
            if not is_worded and os.environ.get("METHODC_DEBUG"):
                raise
            problem = str(error) if is_worded else f"methodc failed ({error!r}); please report this"
            complain(f"error: {problem}")
            across.add_fault(name, sequence, problem)
            return "error", ""
        across.add(name, sequence, batch)
        counts = counted(len(batch.samples), "injection") + f", {reused} reused" * bool(reused)
        return batch.verdict, f" ({counts})"

    check_across(output, [*job.sources, *filter(Path.is_file, sequences)])
    verdicts: Counter[str] = Counter()
    with across_batches(output) as across:
        for number, (name, sequence) in enumerate(found.batches.items(), 1):
            verdict, counts = run_one(name, sequence, len(sequences) - number, across)
            verdicts[verdict] += 1
            say(f"[{number}/{len(sequences)}] {name}: {_WORDS[verdict]}{counts}")
    if unused:
        say(f"note: no batch used the runs in {listing(sorted(map(str, unused)))}.")
    if (rows := max(across.rows.values())) >= EXCEL_ROWS:
        say(f"note: a table has {rows:,} rows, and Excel would show only part of it; use pandas.")
    tally = ", ".join(f"{verdicts[key]} {word}" for key, word in _WORDS.items() if verdicts[key])
    say(f"Batches: {tally}.")
    say(f"Open {output / 'batches.csv'} for the verdicts; results.csv beside it has the numbers.")
    return bool(verdicts["failed"] or verdicts["error"] or (strict and verdicts["review"]))
