"""Joins what a peak table and a sequence say of one sample. The sequence has the last word."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from methodc.doubts.catalogue.inputs import INPUTS_DISAGREE, OVERRIDDEN, TYPE_UNKNOWN
from methodc.doubts.record import Doubt
from methodc.plan.base import Amount
from methodc.results.samples import Sample

_FACTORS = ("dilution", "extract_volume", "sample_amount", "moisture")
_WORDS = ("level", "parent", "prep_batch")


def overridden(table: Sample, listed: Sample, file: str) -> Sample:
    """Overrides a peak table's sample with what the sequence lists, and doubts the differences.

    `file` is the peak table's name.
    """
    columns = ("name", "file", "acquired_at", *_FACTORS, *_WORDS)
    given: dict[str, Any] = {n: v for n in columns if (v := getattr(listed, n)) is not None}
    kept = table.doubts
    if "type" in listed.sources:
        given |= {"type": listed.type, "role": listed.role}
        if listed.type == table.type:
            given["role"] = listed.role or table.role
        if listed.type in ("sample", "blank", "tune", "duplicate"):
            given.setdefault("level", None)
        kept = [doubt for doubt in kept if doubt.code != TYPE_UNKNOWN.code]
    stated = {name: value for name, value in listed.inputs.items() if name in listed.sources}
    joined = replace(
        table,
        **given,
        inputs=table.inputs | stated,
        spiked=table.spiked | listed.spiked,
        sources=table.sources | listed.sources,
        doubts=[],
    )
    if joined.level != table.level:  # what the table states was held against its own level
        kept = [
            doubt for doubt in kept if doubt.facts.get("level") != table.level or not table.level
        ]
    return joined.doubted(*kept, *listed.doubts, *_differences(table, joined, file))


def _differences(table: Sample, joined: Sample, file: str) -> Iterator[Doubt]:
    for column in ("type", *_WORDS, *_FACTORS):
        theirs, ours = getattr(table, column), getattr(joined, column)
        is_filler = column == "dilution" and theirs == 1
        if (
            column in table.sources
            and theirs is not None
            and not (is_filler or _same(theirs, ours))
        ):
            kind = INPUTS_DISAGREE if column in _FACTORS else OVERRIDDEN
            shown = [f"{100 * v:g} %" if column == "moisture" else _text(v) for v in (ours, theirs)]
            yield kind(column=column, ours=shown[0], theirs=shown[1], file=file)


def _same(one: object, other: object) -> bool:
    if isinstance(one, Amount) and isinstance(other, Amount):
        return one.dimension == other.dimension and math.isclose(one.to(other.unit), other.value)
    return one == other


def _text(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value or "none")
