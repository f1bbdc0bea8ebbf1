"""Tests that travel with a method. They are no part of what it means, nor of its hash."""

from datetime import datetime

from methodc.plan.base import Amount, Frozen, Span


class GivenPeak(Frozen):
    areas: tuple[float | None, ...]  # its one area, or one for each ion; None where no peak is
    rt_s: float | None = None
    signal_to_noise: float | None = None
    fraction: float | None = None  # of its total ion current, as a full scan would measure it


class Expectation(Frozen):
    what: str  # "status", "flag", "outcome", or the name of a figure
    target: str = ""  # empty for an outcome over all the targets that have areas
    rule: str = ""
    within: Span | None = None  # for a figure
    words: tuple[str, ...] = ()  # for the others. With neither, there must be nothing
    line: int
    text: str


class ExampleInjection(Frozen):
    name: str
    type: str = "sample"
    level: str | None = None
    dilution: float | None = None
    extract_volume: Amount | None = None
    sample_amount: Amount | None = None
    moisture: float | None = None
    parent: str | None = None
    prep_batch: str | None = None
    acquired: datetime | None = None
    inputs: dict[str, Amount | str] = {}
    peaks: dict[str, GivenPeak] = {}  # by target; one that is not here was not acquired
    expectations: tuple[Expectation, ...] = ()


class Example(Frozen):
    name: str
    label: str
    source: str = ""
    file: str
    line: int
    injections: tuple[ExampleInjection, ...]  # in the order of injection
    expectations: tuple[Expectation, ...] = ()  # of the batch as a whole
