"""A lab's own report template, and the plain data that it is given.

The context is a promise to labs, kept in docs/templates.md: add to it, but never rename.
"""

import json
import subprocess
import sys
from collections import defaultdict
from dataclasses import asdict
from pathlib import Path

from methodc.errors import InputError
from methodc.report.tables import DOUBT_COLUMNS, doubt_rows
from methodc.results.batch import BatchResult, Result
from methodc.results.signing import sign_offs

MOST_SECONDS = 20.0
_GRACE_S = 10.0  # for starting, and for one step that the sandbox cannot interrupt


def check_template(template: Path) -> None:
    """Finds a missing file or bad syntax before the work."""
    _in_sandbox(template, None)


def render_template(template: Path, batch: BatchResult) -> str:
    return _in_sandbox(template, template_context(batch))


def template_context(batch: BatchResult) -> dict[str, object]:
    """Gives the plain data of a batch that a lab's template can read."""
    method = batch.plan.method
    results = defaultdict(list)
    for result in batch.results:
        results[result.sample].append(_result(batch, result))
    return {
        "batch": {
            "verdict": batch.verdict,
            "simulated": any(sample.simulated for sample in batch.samples),
            "notes": [*batch.notes, *batch.remarks],
            "program_version": batch.program_version,
        },
        "method": {
            "name": method.name,
            "label": method.label,
            "version": method.version,
            "hash": batch.plan_hash,
        },
        "samples": [
            {
                "name": sample.name,
                "type": sample.type,
                "file": sample.file,
                "acquired": sample.acquired_at.isoformat(" ") if sample.acquired_at else None,
                "error": sample.error,
                "results": results[sample.name],
            }
            for sample in batch.samples
        ],
        "curves": [
            {
                "analyte": curve.analyte,
                "model": curve.settings.model,
                "points": len(curve.used),
                "r2": curve.fit.r2 if curve.fit else None,
                "rsd": curve.rsd,
                "problem": curve.problem,
            }
            for curve in batch.curves
        ],
        "doubts": [dict(zip(DOUBT_COLUMNS, row, strict=True)) for row in doubt_rows(batch)],
        "qc": [asdict(finding) for finding in batch.qc],
        "edits": [
            {key: getattr(a.edit, key) for key in ("sample", "analyte", "action", "who", "why")}
            for a in batch.edits
        ],
        "sign_offs": [asdict(signed) for signed in sign_offs(batch) if signed.holds],
        "inputs": [asdict(file) for file in batch.inputs],
    }


def _result(batch: BatchResult, result: Result) -> dict[str, object]:
    return {
        "analyte": result.analyte,
        "label": batch.plan.method.target[result.analyte].label,
        "kind": result.kind,
        "status": result.status,
        "value": result.result,
        "unit": result.result_unit,
        "uncertainty": result.uncertainty,
        "detection_limit": result.detection_limit,
        "reporting_limit": result.reporting_limit,
        "recovery": result.recovery,
        "basis": result.basis,
        "qualifiers": result.qualifiers,
        "note": result.note,
        "review": result.review,
    }


def _in_sandbox(template: Path, context: dict[str, object] | None) -> str:
    request = {"template": str(template), "context": context, "seconds": MOST_SECONDS}
    try:
        finished = subprocess.run(
            [sys.executable, "-P", "-m", "methodc.report.sandbox"],
            input=json.dumps(request).encode(),
            capture_output=True,
            timeout=MOST_SECONDS + _GRACE_S,
        )
        answer = json.loads(finished.stdout)
    except subprocess.TimeoutExpired:
        raise InputError(template, f"it did not finish in {MOST_SECONDS:g} s") from None
    except ValueError:
        raise InputError(template, "rendering it stopped short, perhaps out of memory") from None
    if "html" in answer:
        return str(answer["html"])
    file = template.parent / (answer.get("file") or template.name)
    raise InputError(file, answer["cause"], f"line {answer['line']}" if "line" in answer else "")
