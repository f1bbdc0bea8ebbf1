"""Every kind of block: the core's, and those of the techniques."""

from functools import reduce

from methodc.language.hooks import Builder, language_hooks
from methodc.language.kinds import (
    acquisition,
    calibration,
    compound,
    defaults,
    doubt,
    example,
    group,
    index,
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

_OF_TECHNIQUES = [kind for hooks in language_hooks() for kind in hooks.kinds]

TARGETS = tuple(
    reduce(lambda kind, hooks: hooks.extended(kind), language_hooks(), kind)
    for kind in (peaks.STANDARD, peaks.ANALYTE, *_OF_TECHNIQUES)
    if kind.is_target
)

TARGET_BUILDERS: dict[str, Builder] = {
    "standard": peaks.build,
    "analyte": peaks.build,
    **{name: build for hooks in language_hooks() for name, build in hooks.builders.items()},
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
        *(kind for kind in _OF_TECHNIQUES if not kind.is_target),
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
