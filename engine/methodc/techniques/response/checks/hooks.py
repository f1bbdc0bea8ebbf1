"""What the core's checks need to know of response models."""

from collections.abc import Iterator
from functools import cached_property

from methodc.checks.check import Setting
from methodc.checks.hooks import OVERRIDDEN, CheckHooks, Idle, Lack
from methodc.plan.targets import Target
from methodc.techniques.response import models
from methodc.techniques.response.checks import doubtful_estimate, response_model
from methodc.techniques.response.checks.response_model import with_estimates

_NO_MODEL = Lack("no response model reads it", "remove it, or name a model in `response`")


class ResponseChecks(CheckHooks):
    def lack(self, setting: Setting, target: Target) -> Lack | None:
        # A measured fraction is reported, and so has an effect without a model.
        is_input = setting.key in ("fraction", "voltage") and setting.word != "measured"
        if is_input and self._are_sound and (target.name, setting.key) not in self._read:
            return _NO_MODEL
        return None

    def idle(self) -> Iterator[Idle]:
        read = [self.method.target[name] for name, fact in self._read if fact == "voltage"]
        reads_ramp = any(fact == "mean_voltage" for _, fact in self._read)
        if all(target.voltage for target in read) and self._are_sound and not reads_ramp:
            yield Idle("acquisition.voltage", "`voltage`", OVERRIDDEN if read else _NO_MODEL)
        if not self.method.response_models:
            yield Idle("cross_sections", "`cross_sections`", _NO_MODEL)

    def unused(self) -> Iterator[tuple[str, str, str]]:
        for name in self.method.response_model.keys() - self.subject.referred_to:
            yield name, f"response model `{name}`", f"give an analyte response = {name}"

    def faults_standards(self) -> bool:
        return any(any(m.CHECK.run(self.subject)) for m in (response_model, doubtful_estimate))

    def relying_on_total_current(self) -> set[str]:
        method = self.method
        return {name for t in with_estimates(method) for name in models.measured_for(method, t)}

    @cached_property
    def _read(self) -> set[tuple[str, str]]:
        """Each target and fact that a model reads."""
        estimated = with_estimates(self.method)
        needs = (need for target in estimated for need in models.needs_of(self.method, target))
        read = {(owner.name, fact) for _, owner, fact in needs}
        return read | {
            (name, "voltage")
            for name, fact in read
            if fact == "mean_voltage" and not self.method.acquisition.voltage
        }

    @cached_property
    def _are_sound(self) -> bool:
        """Whether every model in use has its standard, and none is declared and idle.

        Where that is not so, other checks say it.
        """
        method = self.method
        in_use = {target.estimate.model for target in method.targets if target.estimate}
        is_whole = sum(bool(t.estimate) for t in method.targets) == len(with_estimates(method))
        return is_whole and self.subject.own.isdisjoint(method.response_model.keys() - in_use)
