"""A batch's doubts as they are listed, and the reviews that close them."""

from dataclasses import dataclass, field

from methodc.doubts.record import Doubt
from methodc.results.edits import Edit
from methodc.wording import listing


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
