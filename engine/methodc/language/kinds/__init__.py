"""The kinds of block. Each module has its kinds' schema, and builds their part of the plan."""

from methodc.language.kinds import (
    acquisition,
    calibration,
    compound,
    group,
    input,
    integration,
    level,
    limits,
    method,
    peaks,
    reporting,
    rule,
    total,
    tune,
)
from methodc.language.schema import Kind

TARGETS = (peaks.STANDARD, peaks.ANALYTE)

KINDS: dict[str, Kind] = {
    kind.name: kind
    for kind in (
        method.METHOD,
        acquisition.ACQUISITION,
        acquisition.SEGMENT,
        compound.COMPOUND,
        *TARGETS,
        group.kind_for(TARGETS),
        integration.INTEGRATION,
        integration.CONFIRMATION,
        level.LEVEL,
        calibration.CALIBRATION,
        reporting.UNCERTAINTY,
        reporting.REPORTING,
        input.INPUT,
        total.TOTAL,
        tune.TUNE,
        limits.LIMITS,
        rule.RULE,
    )
}
