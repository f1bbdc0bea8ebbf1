"""A doubt, and the kind that gives it its level, sentence and explanation."""

import pkgutil
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import import_module
from typing import Literal

from methodc import registry
from methodc.doubts.sentences import fields_of, fill

DoubtLevel = Literal["info", "review", "withheld"]
LEVELS: tuple[DoubtLevel, ...] = ("info", "review", "withheld")  # the mildest first
About = Literal["batch", "injection", "target", "result"]
DoubtValue = str | int | float | list[str] | list[float]

_KINDS: dict[str, "DoubtKind"] = {}


@dataclass(frozen=True, slots=True)
class Doubt:
    """Something to know about a number. `sample` and `analyte` are where its cause is."""

    code: str
    level: DoubtLevel
    facts: dict[str, DoubtValue] = field(default_factory=dict)
    sample: str = ""
    analyte: str = ""
    causes: list["Doubt"] = field(default_factory=list)  # the details that led to it
    closed_by: str = ""  # who reviewed it, and why it may stand
    stamp: str = ""  # on a result: that of its line in the batch's list

    def __hash__(self) -> int:
        return hash((self.code, self.sample, self.analyte))

    @property
    def is_open(self) -> bool:
        """Whether it keeps a number from being released."""
        return self.level != "info" and not self.closed_by

    @property
    def title(self) -> str:
        kind = kinds().get(self.code)
        return kind.title if kind else self.code

    def names(self, fact: str) -> list[str]:
        """The samples or targets that one of its facts lists."""
        value = self.facts.get(fact)
        return [str(name) for name in value] if isinstance(value, list) else []

    def number(self, fact: str) -> float | None:
        value = self.facts.get(fact)
        return value if isinstance(value, int | float) else None

    @property
    def message(self) -> str:
        """Its sentence and its causes', for people only: logic reads `code` and `facts`."""
        kind = kinds().get(self.code)
        own = kind.sentence(self.facts) if kind else f"{self.code}: {self.facts}."
        return " ".join([own, *(cause.message for cause in self.causes)])

    def at(self, sample: str = "", analyte: str = "") -> "Doubt":
        """The same doubt with its place, or as much of that as its kind is about."""
        kind = kinds().get(self.code)
        about = kind.about if kind else "result"
        return replace(
            self,
            sample=sample if about in ("injection", "result") else "",
            analyte=analyte if about in ("target", "result") else "",
        )

    def because(self, causes: Iterable["Doubt"]) -> "Doubt":
        return replace(self, causes=list(causes))


@dataclass(frozen=True)
class Threshold:
    """While the fact is within these fractions, the doubt is only `info`."""

    fact: str
    high: float
    low: float | None = None

    def allows(self, value: float) -> bool:
        return value <= self.high and (self.low is None or value >= self.low)

    def __str__(self) -> str:
        start = "" if self.low is None else f"{100 * self.low:.6g} to "
        return f"{start}{100 * self.high:.6g} %"


@dataclass(frozen=True, eq=False)
class DoubtKind:
    """One code. Call it with its facts to raise a doubt.

    With several sentences, the fact `case` chooses one, and with none it is the first.
    `{allowed}` shows the threshold. A doubt about the batch reaches every result, or only those
    of its facts `samples` and `analytes`.
    """

    code: str
    level: DoubtLevel
    title: str  # what is wrong, in a few words
    says: str | Mapping[str, str]
    advice: str  # what it means, and what to do
    about: About = "result"
    threshold: Threshold | None = None

    def __post_init__(self) -> None:
        if _KINDS.setdefault(self.code, self) is not self:
            raise ValueError(f"two kinds of doubt have the code {self.code}")

    def __call__(self, **facts: DoubtValue) -> Doubt:
        if missing := fields_of(self._template(facts)) - facts.keys() - {"allowed"}:
            raise TypeError(f"a doubt {self.code} needs {sorted(missing)}")
        # numpy's floats are floats too, but JSON and pickle treat them differently.
        plain = {name: float(v) if isinstance(v, float) else v for name, v in facts.items()}
        return Doubt(self.code, self.level, plain)

    def is_in(self, doubts: Iterable[Doubt]) -> bool:
        return any(doubt.code == self.code for doubt in doubts)

    def sentence(self, facts: Mapping[str, DoubtValue]) -> str:
        try:
            return fill(self._template(facts), {"allowed": str(self.threshold), **facts})
        except (LookupError, TypeError, ValueError):  # it has no facts, or another release's
            listed = ", ".join(f"{name}: {value}" for name, value in facts.items())
            return f"{self.title} ({listed})." if listed else f"{self.title}."

    def _template(self, facts: Mapping[str, DoubtValue]) -> str:
        if isinstance(self.says, str):
            return self.says
        return self.says[str(facts.get("case", next(iter(self.says))))]


@cache
def kinds() -> Mapping[str, DoubtKind]:
    """Every kind of doubt, by its code."""
    package = import_module("methodc.doubts.catalogue")
    for module in pkgutil.iter_modules(package.__path__):
        import_module(f"{package.__name__}.{module.name}")
    list(registry.modules("doubts"))
    return dict(sorted(_KINDS.items()))


def sentences_of(doubts: Iterable[Doubt]) -> str:
    return " ".join(dict.fromkeys(doubt.message for doubt in doubts))
