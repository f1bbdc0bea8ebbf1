"""The level and threshold that a method gives each kind of doubt."""

from collections import defaultdict
from dataclasses import replace

from methodc.doubts.record import Doubt, Threshold, kinds
from methodc.plan.base import Span
from methodc.plan.doubts import DoubtSetting
from methodc.plan.method import Method


class Policy:
    def __init__(self, method: Method) -> None:
        self._settings: dict[str, list[DoubtSetting]] = defaultdict(list)
        for setting in sorted(method.doubts, key=lambda s: (s.over is None, len(s.over or ()))):
            self._settings[setting.code].append(setting)

    def setting(self, code: str, target: str, key: str) -> DoubtSetting | None:
        """The narrowest block that sets this key for this target."""
        if code not in self._settings:
            return None
        blocks = (s for s in self._settings[code] if s.over is None or target in s.over)
        return next((block for block in blocks if getattr(block, key)), None)

    def threshold(self, code: str, target: str) -> Threshold | None:
        default = kind.threshold if (kind := kinds().get(code)) else None
        block = self.setting(code, target, "threshold")
        if default is None or block is None or block.threshold is None:
            return default
        if isinstance(block.threshold, Span):
            low, high = block.threshold.low.value, block.threshold.high.value
            return replace(default, low=low / 100, high=high / 100)
        return replace(default, high=block.threshold.value / 100)

    def is_within(self, doubt: Doubt, target: str) -> bool:
        """Whether its number is no cause for doubt."""
        threshold = self.threshold(doubt.code, target)
        value = doubt.number(threshold.fact) if threshold else None
        return threshold is not None and value is not None and threshold.allows(value)

    def settled(self, doubt: Doubt, target: str = "") -> Doubt:
        """Gives a doubt the level and the threshold that the method sets for it.

        `target` is the row that a doubt with no target has reached.
        """
        target = doubt.analyte or target
        if self.setting(doubt.code, target, "threshold"):
            allowed = str(self.threshold(doubt.code, target))
            doubt = replace(doubt, facts=doubt.facts | {"allowed": allowed})
        block = self.setting(doubt.code, target, "level")
        level = "info" if self.is_within(doubt, target) else block and block.level
        return replace(doubt, level=level) if level and level != doubt.level else doubt

    def for_row(self, doubt: Doubt, target: str) -> Doubt:
        """Gives a settled doubt as it reaches another target, which may have its own level."""
        block = self.setting(doubt.code, target, "level")
        if block and block.over and block.level and doubt.analyte not in block.over:
            return replace(doubt, level=block.level)
        return doubt
