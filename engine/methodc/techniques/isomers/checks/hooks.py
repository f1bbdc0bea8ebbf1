"""When the keys of an isomer group have no effect."""

from methodc.checks.check import Setting
from methodc.checks.hooks import CheckHooks, Lack
from methodc.plan.targets import Target
from methodc.techniques.isomers.plan import IsomerGroup

_NO_SPARE_ION = Lack(
    "as many product ions as members always fit exactly", "add a product ion, or remove this"
)


class IsomerChecks(CheckHooks):
    def needs_results(self, key: str) -> bool:
        return key in ("max_amplification", "min_scatter", "max_lack_of_fit", "rf_uncertainty")

    def lack(self, setting: Setting, target: Target) -> Lack | None:
        is_exact = isinstance(target, IsomerGroup) and len(target.ions) == len(target.members)
        return _NO_SPARE_ION if is_exact and setting.key == "max_lack_of_fit" else None
