"""What the report calls things."""

import re

STATUSES = {
    "detected": "detected",
    "not_detected": "not detected",
    "not_confirmed": "not confirmed",
    "not_acquired": "not acquired",
    "error": "error",
}
# Worst first. Each has a sign of its own, so that colour is never the only cue.
OUTCOMES = {
    "fail": "✕ fail",
    "warn": "▲ warn",
    "not_evaluated": "? not evaluated",
    "pass": "✓ pass",
}
VERDICTS = {
    "confirmed": "✓ confirmed",
    "partly": "◐ in part",
    "rejected": "✕ rejected",
    "too_weak": "? too weak",
}
HOMOLOG_MEASURES = {
    "single_ion_area": "Single-ion area",
    "misestimation": "Misestimation",
    "rejected_area": "Rejected",
    "too_weak_area": "Too weak",
}
ACTIONS = {
    "bounds": "Bounds set",
    "accept": "Peak accepted",
    "reject": "Peak rejected",
    "exclude": "Left out of the calibration",
}
TERMS = {
    "result": "its result",
    "zero": "zero",
    "detection_limit": "from its detection limit",
    "reporting_limit": "from its reporting limit",
}
_MICRO = re.compile(r"\bu(?=(?:g|L|mol|M)\b)")


def unit(text: str) -> str:
    return _MICRO.sub("µ", text)
