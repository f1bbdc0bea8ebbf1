"""The recipe of a simulated batch: what a method does not say about samples and instrument."""

import math
from datetime import datetime
from typing import Annotated, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainValidator,
    model_validator,
)
from pydantic import NonNegativeFloat as NotNegative
from pydantic import PositiveFloat as Positive

from methodc import units
from methodc.chemistry import composition
from methodc.plan.base import Amount, Frozen
from methodc.results.samples import SampleType
from methodc.simulate.components import Signal


def _symbol(text: str) -> str:
    return units.unit(text).symbol


def _formula(text: str) -> str:
    composition(text)
    return text


def _quantity(example: str, *dimensions: units.Dimension) -> BeforeValidator:
    def parse(text: object) -> Amount:
        number, _, symbol = str(text).strip().partition(" ")
        unit = units.find_unit(symbol)
        is_number = number.replace(".", "", 1).isdecimal()
        if not (is_number and unit and unit.symbol and unit.dimension in dimensions):
            raise ValueError(f'write a number and its unit, such as "{example}"')
        return Amount(value=float(number), unit=unit.symbol)

    return BeforeValidator(parse)


def _signal(text: object) -> Signal:
    try:
        parts = text if isinstance(text, tuple) else str(text).split("->")
        masses = [float(part) for part in parts]
    except ValueError:
        masses = []
    if len(masses) not in (1, 2) or not all(0 < mass < math.inf for mass in masses):
        raise ValueError('write an m/z such as 290, or a transition such as "362 -> 290"')
    return (masses[0], masses[1]) if masses[1:] else masses[0]


# Abundances in % of the quantitation ion.
Ions = dict[Annotated[Signal, PlainValidator(_signal)], Positive]
# The abundance of each fragment's whole isotope cluster, over that of the molecular cluster.
Losses = dict[Literal["Cl", "Cl2", "HCl", "Br", "Br2", "HBr"], NotNegative]


class Instrument(Frozen):
    """Intensities are counts in one scan; areas are counts × s."""

    scan_interval_s: float = Field(default=0.3, ge=0.01)
    run_min: tuple[NotNegative, Positive] | None = None  # by default, what the method needs
    mass_range: tuple[Positive, Positive] | None = None  # of a full scan; likewise
    sensitivity: Positive = 1000  # the area for a concentration of 1 in the target's unit
    sensitivity_rsd: float = Field(default=0.05, ge=0, le=1)  # between injections
    response_rsd: float = Field(default=0.01, ge=0, le=1)  # between compounds in one injection
    peak_sigma_s: tuple[Positive, Positive] = (1.0, 1.0)  # at the start and the end of the run
    tailing: NotNegative = 0.5  # the exponential tail's time constant, over sigma
    # The area at which a peak overloads the column so far that its variance doubles.
    column_capacity: Positive | None = None
    drift_s: float = 0  # of every peak, from the first injection to the last
    stretch: float = Field(default=0, gt=-0.5, lt=0.5)  # likewise, as a share of its time
    jitter_s: NotNegative = 0.3  # the standard deviation of each injection's further shift
    resolution: float | None = Field(default=None, ge=100)  # 10 % valley; by default the method's
    # The mass peak's high side is 1 + this times as wide, and its low side 1 - this.
    mass_peak_skew: float = Field(default=0, gt=-1, lt=1)
    counting_noise: bool = True
    background: NotNegative = 20  # on every ion
    threshold: NotNegative = 0  # a lower reading is stored as zero
    bleed: NotNegative = 0  # on every ion at the end of the run
    bleed_ions: Ions = {}  # ions that bleed more, as multiples of `bleed`

    @model_validator(mode="after")
    def _ranges_rise(self) -> Self:
        for key, span in (("run_min", self.run_min), ("mass_range", self.mass_range)):
            if span and span[0] >= span[1]:
                raise ValueError(f"`{key}` must go from low to high")
        return self


class Constituent(Frozen):
    """One component of a mixture. If an analyte has its name, it is that analyte."""

    name: str
    at_min: Positive
    weight: Positive  # in any unit: the weights of a mixture are scaled to its concentration
    formula: Annotated[str, AfterValidator(_formula)] | None = None  # gives it a spectrum


class CleanUpStep(Frozen):
    """What a clean-up step does to the solution of a sample's `parent`."""

    # The share that passes, by target, or by the name or formula of a mixture's component.
    kept: dict[str, Annotated[float, Field(ge=0, le=1)]] = {}
    adds: str | None = None  # a matrix, which passes every later step
    adds_scale: Positive = 1


class TargetRecipe(Frozen):
    # Its first ion's area for a concentration of 1, over the sensitivity, and so its response
    # factor against a standard that has none. By default its lender's, its model's, or 1.
    response: Positive | None = None
    # Its first ion's true share of the total ion current. The spectrum is filled in to match.
    fraction: float | None = Field(default=None, gt=0, le=1)
    potency: Positive = 1  # the true content of its calibration solutions, over the stated one
    composition: tuple[Constituent, ...] = ()  # of a mixture
    components: int | None = Field(default=None, ge=1, le=2000)  # or this many random ones
    other_ions: Ions = {}  # those of its spectrum that the method does not list
    isomers: int | None = Field(default=None, ge=1, le=200)  # of a homolog; by default, by its room
    ratio_rsd: float = Field(default=0.04, ge=0, le=1)  # of an isomer's ions about its pattern
    fragments: Losses | None = None  # in place of `fragments.loss`
    # Of a member of `isomers`: its true abundances in %, in the order of the products.
    products: tuple[NotNegative, ...] = ()
    shift_s: float = 0  # of its apex, from the time that the method gives


class Fragments(Frozen):
    """What every target loses in the ion source, if its formula holds that halogen."""

    loss: Losses = {}
    yields: Literal["pcb"] | None = None  # measured ones, for each PCB, where `loss` gives none


class ExtraPeak(Frozen):
    name: str
    at_min: Positive | None = None
    at_index: dict[str, float] = {}  # such as { lee = 295.4 }
    area: Positive  # of an ion at 100 %, before dilution
    ions: Ions = Field(min_length=1)

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        if len(self.at_index) + (self.at_min is not None) != 1:
            raise ValueError("give either `at_min` or one `at_index`")
        return self


class LookAlikes(Frozen):
    """Peaks in a target's window with its first ion, but too little of its other ions."""

    peaks: int = Field(default=1, ge=1, le=200)
    area: Positive  # of them all, before dilution


class Hump(Frozen):
    """An unresolved mixture."""

    at_min: Positive
    sigma_min: Positive
    height: Positive  # of an ion at 100 %, before dilution
    ions: Ions = {}  # by default, every ion alike


class Matrix(Frozen):
    peaks: tuple[ExtraPeak, ...] = ()
    look_alikes: dict[str, LookAlikes] = {}  # by target
    hump: Hump | None = None


class SampleRecipe(Frozen):
    name: str = Field(pattern=r"^[A-Za-z0-9][A-Za-z0-9_.-]{0,79}$")  # it names a file too
    type: SampleType = "sample"
    level: str | None = None
    parent: str | None = None  # with no `contains` of its own, it has its parent's
    step: str | None = None  # what made it from its parent
    broadening: Positive = 1  # of every peak, as on a worn column
    matrix: str | None = None
    matrix_scale: Positive = 1  # multiplies all of the matrix
    prep_batch: str | None = None
    inputs: dict[str, float | str] = {}  # the cells of the method's `input` columns
    dilution: Positive | None = None
    extract_volume: Annotated[Amount, _quantity("1 mL", units.VOLUME)] | None = None
    sample_amount: Annotated[Amount, _quantity("10 g", units.MASS, units.VOLUME)] | None = None
    moisture: Annotated[Amount, _quantity("15 %", units.NONE)] | None = None
    recovery: NotNegative = 1  # the share of what is extracted that reaches the extract
    # In the dry sample if there is a `sample_amount`, and otherwise in the undiluted solution.
    contains: dict[str, NotNegative] = {}
    unit: Annotated[str, AfterValidator(_symbol)] | None = None  # by default, each target's own

    @model_validator(mode="after")
    def _holds_together(self) -> Self:
        if self.type in ("calibration", "check") and not self.level:
            raise ValueError(f"a {self.type} needs a `level`")
        if self.type in ("sample", "blank", "tune") and self.level:
            raise ValueError(f"a {self.type} has no `level`")
        if any(
            amount and amount.value == 0 for amount in (self.extract_volume, self.sample_amount)
        ):
            raise ValueError("`extract_volume` and `sample_amount` cannot be zero")
        if self.step and (self.level or (self.parent and self.contains)):
            raise ValueError("after a `step` it holds what its parent held, and nothing else")
        if self.moisture and (self.moisture.unit != "%" or self.moisture.value >= 100):
            raise ValueError("`moisture` must be under 100 %")
        if (self.sample_amount is None) != (self.extract_volume is None):
            raise ValueError("give both `extract_volume` and `sample_amount`, or neither")
        if self.moisture and not (
            self.sample_amount and self.sample_amount.dimension == units.MASS
        ):
            raise ValueError("`moisture` needs a `sample_amount` that is a mass")
        if self.sample_amount and self.contains and not self.unit:
            raise ValueError('say what `contains` is in, such as unit = "ug/kg"')
        return self


class Recipe(Frozen):
    seed: int = Field(default=0, ge=0)
    started: datetime = datetime(2000, 1, 1, 8)  # of the first injection
    instrument: Instrument = Instrument()
    fragments: Fragments = Fragments()
    targets: dict[str, TargetRecipe] = {}
    matrices: dict[str, Matrix] = {}
    steps: dict[str, CleanUpStep] = {}
    tunes: dict[str, Annotated[Ions, Field(min_length=1)]] = {}  # the spectra in a `tune` run
    samples: tuple[SampleRecipe, ...] = Field(min_length=1)  # in order of injection


class RecipeError(Exception):
    """A recipe and a method that cannot be simulated together."""

    def __init__(self, cause: str, place: str = "") -> None:
        super().__init__(cause, place)
        self.cause, self.place = cause, place
