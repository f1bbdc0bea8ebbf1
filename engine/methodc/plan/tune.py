"""The compound whose spectrum shows whether the instrument is in tune."""

from pydantic import Field

from methodc.plan.acquisition import Ion
from methodc.plan.base import Frozen
from methodc.plan.targets import Retention


class Tune(Frozen):
    name: str
    label: str
    ions: tuple[Ion, ...] = Field(min_length=1)
    at: Retention | None = None  # None: anywhere in the run
