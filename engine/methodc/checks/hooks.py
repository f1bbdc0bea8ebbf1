"""What a technique tells the core's checks, in its module `checks.hooks`.

Its own checks are the modules of `checks` that have a `CHECK`.
"""

from collections.abc import Iterator
from typing import NamedTuple

from methodc import registry
from methodc.checks.check import Setting, Subject
from methodc.plan.targets import Target


class Lack(NamedTuple):
    """Why a setting has no effect, and what to do about it."""

    cause: str
    help: str


OVERRIDDEN = Lack(
    "each target has another value, of its own or from a group", "change it there, or remove this"
)


class Idle(NamedTuple):
    """A line of the method that has no effect."""

    path: str
    what: str
    lack: Lack
    targets: tuple[str, ...] = ()


class CheckHooks:
    """Each hook says nothing until a technique overrides it."""

    def __init__(self, subject: Subject) -> None:
        self.subject, self.method = subject, subject.method

    def needs_results(self, key: str) -> bool:
        """Says whether a key of a target has an effect only where it gets a concentration."""
        return False

    def lack(self, setting: Setting, target: Target) -> Lack | None:
        """Says why a key of a target has no effect on it."""
        return None

    def idle(self) -> Iterator[Idle]:
        """Lists other lines that would have no effect."""
        return iter(())

    def unused(self) -> Iterator[tuple[str, str, str]]:
        """Lists the blocks that nothing uses: each one's path, what it is, and how it is used."""
        return iter(())

    def faults_standards(self) -> bool:
        """Says whether one of its checks has a message about the choice of a standard."""
        return False

    def relying_on_total_current(self) -> set[str]:
        """Names the targets whose numbers depend on the total ion current at their peaks."""
        return set()


def check_hooks(subject: Subject) -> list[CheckHooks]:
    return [hooks(subject) for hooks in registry.subclasses("checks.hooks", CheckHooks)]
