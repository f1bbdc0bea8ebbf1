"""How a kind of block is described. One description serves validation, messages and the manual."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from methodc.language.syntax import Entry


@dataclass(frozen=True)
class ValueType:
    description: str
    read: Callable[[Entry, Any], Any]  # given the entry, and the method's `Names`
    words: tuple[str, ...] = ()  # the fixed words that it accepts
    refers_to: tuple[str, ...] = ()  # the kinds whose names it accepts
    takes_limit: bool = False  # it accepts `limits.NAME`
    has_expressions: bool = False  # it reads facts and calls functions


@dataclass(frozen=True)
class Key:
    name: str
    type: ValueType
    doc: str
    example: str
    default: str | None = None  # as it would be written
    required: bool = False
    named: bool = False  # written `key name = value`, any number of times
    widens: str = ""  # the key that it loosens: a library's default must not undo the method's


@dataclass(frozen=True)
class Kind:
    name: str
    doc: str
    keys: tuple[Key, ...] = ()
    other_keys: Key | None = None  # for keys that the author names, as in `limits`
    children: tuple[str, ...] = ()
    named: bool = True
    top_level: bool = True
    merges: bool = False  # several unnamed blocks add up to one
    is_target: bool = False  # takes a group's defaults, and gets rows in the results
    member_kind: str = ""  # of the compounds that share its peak, if it lists any
    scope: str = ""  # of its expressions, if that is fixed and its other keys are their constants

    @cached_property
    def key(self) -> dict[str, Key]:
        return {key.name: key for key in self.keys}
