"""What the results were made from."""

from methodc.report.anchors import Anchors
from methodc.results.batch import BatchResult


def view(batch: BatchResult, anchors: Anchors) -> list[tuple[str, str]]:
    """Lists the method, its version and hash, and the program's version, each with a title."""
    method = batch.plan.method
    facts = (
        (
            "Method",
            method.name if method.label == method.name else f"{method.label} ({method.name})",
        ),
        ("Description", method.description),
        ("Method version", method.version or "not stated"),
        ("Method hash", batch.plan_hash),
        ("Program", f"methodc {batch.program_version}"),
    )
    return [(name, value) for name, value in facts if value]
