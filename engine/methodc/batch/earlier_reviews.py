"""What an output folder remembers of the `reviewed` lines that name no stamp."""

from contextlib import suppress
from pathlib import Path

from methodc.batch.inputs import Inputs
from methodc.doubting.reviews import Remembered, line_key
from methodc.errors import InputError
from methodc.results.file import read_results


def remembered_in(output: Path, inputs: Inputs) -> Remembered:
    """Reads from earlier results the numbers that each `reviewed` line was first applied to.

    A line with no stamp can then lapse. With no such line, nothing is read.
    """
    if any(edit.action == "reviewed" and not edit.stamp for edit in inputs.edits):
        with suppress(InputError):  # there are no earlier results
            return {line_key(r.edit): r.stamps for r in read_results(output).reviews}
    return {}
