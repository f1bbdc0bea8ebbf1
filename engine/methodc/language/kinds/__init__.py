"""The kinds of block. Each module has its kinds' schema, and builds their part of the plan."""

from collections.abc import Callable, Sequence

from methodc.language.context import Context
from methodc.language.declarations import Declaration
from methodc.language.kinds import (
    acquisition,
    calibration,
    compound,
    defaults,
    doubt,
    example,
    group,
    homolog,
    index,
    input,
    integration,
    interference,
    isomers,
    level,
    limits,
    method,
    mixture,
    peaks,
    reporting,
    response,
    rule,
    total,
    tune,
)
from methodc.language.schema import Kind
from methodc.plan.isomers import Isomer
from methodc.plan.method import AnyTarget, Level

TARGETS = (peaks.STANDARD, peaks.ANALYTE, homolog.HOMOLOG, isomers.ISOMERS, mixture.MIXTURE)
TARGET_BUILDERS: dict[
    str, Callable[[Context, Declaration, list[Level]], Sequence[AnyTarget | Isomer]]
] = {
    "standard": peaks.build,
    "analyte": peaks.build,
    "homolog": homolog.build,
    "isomers": isomers.build,
    "mixture": mixture.build,
}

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
        index.INDEX,
        homolog.MATCHING,
        interference.INTERFERENCE,
        response.RESPONSE_MODEL,
        response.CROSS_SECTIONS,
        level.LEVEL,
        calibration.CALIBRATION,
        reporting.UNCERTAINTY,
        reporting.REPORTING,
        input.INPUT,
        total.TOTAL,
        tune.TUNE,
        limits.LIMITS,
        rule.RULE,
        doubt.DOUBT,
        defaults.DEFAULTS,
        example.EXAMPLE,
        example.INJECTION,
    )
}
