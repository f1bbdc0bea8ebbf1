"""A batch's doubts as they are listed, and the reviews that close them."""

import hashlib
import string
from dataclasses import dataclass, field

from methodc.doubts.record import Doubt
from methodc.results.edits import Edit
from methodc.wording import listing

_STAMP_LETTERS = 6  # letters alone, so that a spreadsheet takes no stamp for a number or date


def stamp_of(content: object) -> str:
    digest = hashlib.sha256(repr(content).encode("utf-8", "replace")).digest()
    return "".join(string.ascii_uppercase[byte % 26] for byte in digest[:_STAMP_LETTERS])


@dataclass(frozen=True, slots=True)
class ListedDoubt:
    """One cause, said once."""

    doubt: Doubt
    results: int = 0  # how many it reaches
    stamp: str = ""  # of those results' numbers, for a review to name
    among: list[str] = field(default_factory=list)  # the samples or targets that share it
    setting: str = ""  # the method's `doubt` block that gave it its level

    @property
    def message(self) -> str:
        shared = f" This is so for {listing(self.among, most=6)}." if self.among else ""
        return self.doubt.message + shared

    @property
    def place(self) -> str:
        return ", ".join(filter(None, (self.doubt.sample, self.doubt.analyte)))


@dataclass(frozen=True, slots=True)
class Review:
    """A `reviewed` line of an edits table."""

    edit: Edit
    stamps: list[str]  # of the doubts that it is for, as they were when it was first applied
    closed: int = 0  # how many of those it closes now
