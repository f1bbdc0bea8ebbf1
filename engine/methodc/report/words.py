"""What the report calls things."""

import re
from functools import lru_cache

from methodc.plan.totals import Total
from methodc.report.figures import significant
from methodc.results.curves import Curve
from methodc.wording import counted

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
ACTIONS = {
    "bounds": "Bounds set",
    "accept": "Peak accepted",
    "reject": "Peak rejected",
    "exclude": "Left out of the calibration",
    "qualify": "Qualified",
    "reviewed": "Reviewed",
    "changed": "Changed",
    "signed": "Signed off",
}
TERMS = {
    "result": "its result",
    "zero": "zero",
    "detection_limit": "from its detection limit",
    "reporting_limit": "from its reporting limit",
}
_MODELS = {"average_rf": "Average response factor", "linear": "Linear", "quadratic": "Quadratic"}
_MICRO = re.compile(r"\bu(?=(?:g|L|mol|M)\b)")


@lru_cache(maxsize=1024)
def unit(text: str) -> str:
    return _MICRO.sub("µ", text)


def equation(curve: Curve) -> str:
    if curve.fit is None:
        return ""
    terms = [
        significant(curve.fit.coefficients[power], 6) + ("", "\u00a0x", "\u00a0x²")[power]
        for power in reversed(curve.settings.powers)
    ]
    return "y = " + " + ".join(terms).replace("+ −", "− ")


def curve_model(curve: Curve) -> str:
    settings = curve.settings
    if settings.model == "average_rf":
        return _MODELS[settings.model]
    weight = "unweighted" if settings.weight == "none" else f"weight {settings.weight}"
    return f"{_MODELS[settings.model]}, {weight.replace('^2', '²')}, origin {settings.origin}"


def policy(total: Total) -> str:
    limit = f"their {total.limit} limit"
    taken = {"zero": "zero", "half_limit": f"half {limit}", "limit": limit}[total.non_detects]
    unconfirmed = "are included" if total.unconfirmed == "include" else "count as non-detects"
    members = counted(len(total.over), "member")
    return f"{members}. Non-detects count as {taken}; unconfirmed peaks {unconfirmed}."
