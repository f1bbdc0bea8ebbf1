"""Everything that a method means, in an order that does not depend on how it was written."""

from functools import cached_property
from typing import TYPE_CHECKING, Annotated, ClassVar, NamedTuple, Self, Union

from pydantic import Field, model_validator

from methodc import registry
from methodc.plan.acquisition import Acquisition, Ion
from methodc.plan.base import Amount, Frozen, Span
from methodc.plan.doubts import DoubtSetting
from methodc.plan.index import Index
from methodc.plan.interferences import Interference
from methodc.plan.isomers import Isomer
from methodc.plan.response import CrossSections, ResponseModel
from methodc.plan.rules import Rule
from methodc.plan.targets import Member, PeakTarget, SignalTarget, Target
from methodc.plan.totals import Input, Total
from methodc.plan.tune import Tune

TARGET_MODELS: tuple[type[SignalTarget], ...] = (
    PeakTarget,
    *registry.subclasses("plan", SignalTarget),
)
TARGET_KINDS = tuple(kind for model in TARGET_MODELS for kind in model.kind_names())
if TYPE_CHECKING:
    AnyTarget = SignalTarget
else:
    AnyTarget = Annotated[Union[TARGET_MODELS], Field(discriminator="kind")]  # noqa: UP007


class Monitor(NamedTuple):
    """An ion that is acquired only so that its signal can be taken off some targets."""

    name: str  # of the block that asks for it
    ion: Ion
    targets: tuple[str, ...]
    source: str | None  # the formula of the compound that it stands for


class Level(Frozen):
    name: str
    label: str
    amounts: dict[str, Amount]  # by target; one that is not here is absent from the solution


class Group(Frozen):
    name: str
    label: str
    members: tuple[str, ...]


class Reporting(Frozen):
    units: tuple[str, ...] = ()


class Method(Frozen):
    # A new field counts for the cache of measurements until it is listed here.
    unread_in_runs: ClassVar[frozenset[str]] = frozenset(
        {
            *("name", "label", "version", "description", "isomers", "response_models"),
            *("cross_sections", "totals", "inputs", "reporting", "groups", "levels", "limits"),
            *("rules", "doubts"),
        }
    )

    name: str
    label: str
    version: str = ""
    description: str = ""
    acquisition: Acquisition
    targets: tuple[AnyTarget, ...] = ()  # in order of elution
    isomers: tuple[Isomer, ...] = ()  # the members of the isomer groups among the targets
    interferences: tuple[Interference, ...] = ()
    indices: tuple[Index, ...] = ()
    response_models: tuple[ResponseModel, ...] = ()
    cross_sections: CrossSections | None = None
    totals: tuple[Total, ...] = ()
    tunes: tuple[Tune, ...] = ()
    inputs: tuple[Input, ...] = ()
    reporting: Reporting = Reporting()
    groups: tuple[Group, ...] = ()
    levels: tuple[Level, ...] = ()
    limits: dict[str, Amount | Span] = {}
    rules: tuple[Rule, ...] = ()
    doubts: tuple[DoubtSetting, ...] = ()

    @cached_property
    def target(self) -> dict[str, Target]:
        """All the targets with a row in the results, by name, in order: isomers and totals too."""
        members: dict[str, list[Target]] = {}
        for isomer in self.isomers:
            members.setdefault(isomer.group, []).append(isomer)
        rows = (row for t in self.targets for row in (t, *members.get(t.name, ())))
        return {target.name: target for target in (*rows, *self.totals)}

    @property
    def members(self) -> tuple[Member, ...]:
        """The compounds that share the peaks of groups."""
        return self.isomers

    @property
    def monitors(self) -> tuple[Monitor, ...]:
        return tuple(Monitor(i.name, i.monitor, i.targets, i.source) for i in self.interferences)

    def monitors_of(self, target: str) -> list[Monitor]:
        return [monitor for monitor in self.monitors if target in monitor.targets]

    @cached_property
    def index(self) -> dict[str, Index]:
        return {index.name: index for index in self.indices}

    @cached_property
    def response_model(self) -> dict[str, ResponseModel]:
        return {model.name: model for model in self.response_models}

    @cached_property
    def level(self) -> dict[str, Level]:
        return {level.name: level for level in self.levels}

    def find_level(self, word: str) -> Level | None:
        """Finds a level by its name, or else by a name or label that only one has in any case."""
        word = word.strip()
        near = [
            v for v in self.levels if word.casefold() in (v.name.casefold(), v.label.casefold())
        ]
        return self.level.get(word) or (near[0] if len(near) == 1 else None)

    @model_validator(mode="after")
    def _references_hold(self) -> Self:
        if len(self.target) != len(self.targets) + len(self.isomers) + len(self.totals):
            raise ValueError("two targets have one name")
        used = {name for target in self.targets for name in target.depends_on}
        used |= {name for level in self.levels for name in level.amounts}
        used |= {name for group in self.groups for name in group.members}
        used |= {name for total in self.totals for name in total.over}
        used |= {anchor.target for index in self.indices for anchor in index.anchors}
        used |= {name for interference in self.interferences for name in interference.targets}
        if any(t.at.index and t.at.index.name not in self.index for t in self.targets):
            raise ValueError("a window is in an index that is not declared")
        if any(t.estimate and t.estimate.model not in self.response_model for t in self.targets):
            raise ValueError("a target has a response model that is not declared")
        if unknown := used - self.target.keys():
            raise ValueError(f"there is no target called {min(unknown)}")
        return self
