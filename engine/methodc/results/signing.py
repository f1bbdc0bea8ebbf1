"""The hash that a sign-off is bound to.

Stored sign-offs rest on it, so what goes into it must not change.
"""

import hashlib
import json
from dataclasses import dataclass

from methodc.results.batch import BatchResult
from methodc.results.edits import Edit

NO_AUTHENTICATION = (
    "A sign-off is a record, not authentication: methodc does not check who typed the name."
)


@dataclass(frozen=True, slots=True)
class SignOff:
    who: str
    when: str
    why: str
    hash: str  # of the results that were signed
    holds: bool  # false once anything has changed


def results_hash(batch: BatchResult) -> str:
    """Gives a SHA-256 of the method, the input files, every edit, and all that came of them.

    It leaves out the sign-offs themselves, sentences, and the digits in which two computers differ.
    """
    undone = [line for each in batch.withdrawals for line in (each.edit, each.by)]
    lines = [*(each.edit for each in batch.edits), *batch.remarking_lines]
    content = (
        batch.plan_hash,
        sorted((file.role, file.sha256) for file in batch.inputs if file.role != "edits"),
        sorted(_said_by(line) for line in (*lines, *undone) if line.action != "signed"),
        [
            (r.sample, r.analyte, r.status, r.result_unit, r.qualifiers, r.review)
            for r in batch.results
        ],
        [
            _rounded(r.measurement.area if r.measurement else None, r.concentration, r.result)
            + _rounded(r.uncertainty, r.detection_limit, r.reporting_limit)
            for r in batch.results
        ],
        [
            (f.rule, f.sample, f.analyte, f.outcome, f.closed_by)
            for f in batch.qc
            if f.outcome != "pass"
        ],
        [(each.doubt.code, each.place) for each in batch.open_doubts],
    )
    return hashlib.sha256(json.dumps(content).encode("ascii")).hexdigest()


def sign_offs(batch: BatchResult) -> list[SignOff]:
    """Lists the batch's `signed` lines, each with whether it is for these very results."""
    now = results_hash(batch) if batch.signatures else ""
    return [SignOff(e.who, e.when, e.why, e.stamp, e.stamp == now) for e in batch.signatures]


def _said_by(line: Edit) -> list[str]:
    numbers = _rounded(line.start_s, line.end_s, *(line.heights or ()))
    details = line.baseline, line.code, line.rule, line.stamp, line.qualifier or line.change
    return [line.sample, line.analyte, line.verb, line.who, line.why, line.when, *details, *numbers]


def _rounded(*numbers: float | None) -> list[str]:
    return ["" if number is None else f"{number:.6g}" for number in numbers]
