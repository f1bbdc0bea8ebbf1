"""Facts of an isomer group and its members. They are missing for any other kind of target."""

from methodc.plan.isomers import Isomer
from methodc.rules import types
from methodc.rules.facts.base import fact
from methodc.rules.facts.peak import PeakFacts


class IsomerFacts(PeakFacts):
    def _of_isomers(self, name: str) -> float | None:
        measures, target = self.record.measures, self.target
        group = target.group if isinstance(target, Isomer) else self.target_name
        if peak := self.index.rows[self.sample_name][group].measurement:
            measures = [*measures, *peak.measures]
        return next((each.value for each in measures if each.name == name), None)

    def _holds(self, name: str) -> bool | None:
        value = self._of_isomers(name)
        return None if value is None else bool(value)

    @fact(types.TRUTH, missing="there is no peak of these isomers to share out")
    def separated(self) -> bool | None:
        """Of [isomers](isomers.md): whether this peak was shared out among the members."""
        return self._holds("separated")

    @fact(types.TRUTH)
    def distinct_ratios(self) -> bool | None:
        """Whether the members' ion ratios differ at all (Zeng's eq 15)."""
        return self._holds("distinct_ratios")

    @fact(types.TRUTH, missing="the isomers' response factors are not known")
    def opposite_ratios(self) -> bool | None:
        """Whether every two members have an ion ratio on opposite sides of 1 (Zeng's eq 16)."""
        return self._holds("opposite_ratios")

    @fact(types.NUMBER)
    def amplification(self) -> float | None:
        """How many times a relative error in the ions' areas grows in the worst member."""
        return self._of_isomers("amplification")

    @fact(types.NUMBER)
    def condition_number(self) -> float | None:
        """Of the members' patterns, each scaled to unit length."""
        return self._of_isomers("condition_number")

    @fact(types.PERCENT)
    def lack_of_fit(self) -> float | None:
        """The part of the product ions that the members do not explain. It needs a spare ion."""
        return self._of_isomers("lack_of_fit")

    @fact(types.PERCENT)
    def fit_probability(self) -> float | None:
        """The chance that scatter alone gives so large a `lack_of_fit`."""
        return self._of_isomers("fit_probability")

    @fact(types.PERCENT, missing="there are no raw scans strong enough to compare")
    def scan_ratio_rsd(self) -> float | None:
        """The RSD of the least steady product-ion ratio over the peak's scans."""
        return self._of_isomers("scan_ratio_rsd")

    @fact(types.PERCENT, missing="too few calibration runs hold this isomer alone")
    def level_ratio_rsd(self) -> float | None:
        """Likewise, over the calibration runs that hold the member alone."""
        return self._of_isomers("level_ratio_rsd")
