from typing import ClassVar, Literal

from methodc.plan.targets import AreaForm, SignalTarget


class Slice(SignalTarget):
    form: ClassVar[AreaForm] = "window"

    kind: Literal["slice"] = "slice"
    scale: float = 1
