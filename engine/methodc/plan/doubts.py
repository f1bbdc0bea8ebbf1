"""A method's changes to the level or threshold of a doubt."""

from methodc.doubts.record import DoubtLevel
from methodc.plan.base import Amount, Frozen, Span


class DoubtSetting(Frozen):
    name: str
    label: str
    code: str
    over: tuple[str, ...] | None = None  # the targets that it is limited to
    level: DoubtLevel | None = None
    threshold: Amount | Span | None = None  # in %
    reason: str
