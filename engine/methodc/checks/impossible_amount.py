"""A concentration above that of the pure compound."""

from collections.abc import Iterator
from functools import lru_cache

from methodc.checks.check import Check, Objection, Subject
from methodc.plan.base import Amount

# Diiodomethane, about the densest thing that is injected, is 3.3 g/mL. Water is 55.5 mol/L.
_PURE = (Amount(value=100, unit="%"), Amount(value=4, unit="g/mL"), Amount(value=56, unit="mol/L"))


def is_impossible(amount: Amount) -> bool:
    return _is_above_pure(amount.value, amount.unit)


@lru_cache(maxsize=1024)  # several checks ask about every amount of every level
def _is_above_pure(value: float, unit: str) -> bool:
    amount = Amount.model_construct(value=value, unit=unit)
    return any(amount.dimension == p.dimension and amount.to(p.unit) > p.value for p in _PURE)


def _run(subject: Subject) -> Iterator[Objection]:
    method = subject.method
    amounts = {f"{v.name}.{name}": a for v in method.levels for name, a in v.amounts.items()}
    amounts |= {f"{t.name}.amount": t.amount for t in method.targets if t.amount}
    for path, amount in amounts.items():
        if is_impossible(amount):
            yield Objection((path,), f"{amount} is more than the pure compound", "correct the unit")


CHECK = Check("impossible-amount", "error", _run)
