"""A lab's MSP library, searched for the spectra that are most like one of a run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from methodc.errors import InputError
from methodc.language.msp import LibraryEntry
from methodc.readers.run import Floats

_MOST_MATCHES = 5


@dataclass(frozen=True)
class LibraryMatch:
    name: str
    cas: str
    likeness: float  # 1 for the same spectrum
    peaks: list[tuple[int, float]]


class SpectralLibrary:
    def __init__(self, name: str, entries: Sequence[LibraryEntry]) -> None:
        self.name, self.skipped = name, 0
        self._entries: list[LibraryEntry] = []
        masses, heights = [], []
        for entry in entries:
            try:
                spectrum = entry.spectrum()
            except InputError:
                self.skipped += 1
                continue
            self._entries.append(entry)
            masses.append(np.fromiter(spectrum, np.int64))
            heights.append(np.fromiter(spectrum.values(), float))
        if not masses:
            raise InputError(name, "it holds no EI spectrum that can be read")
        self._owners = np.repeat(np.arange(len(masses)), [len(each) for each in masses])
        self._masses = np.concatenate(masses)
        self._weights = _weighted(self._masses, np.concatenate(heights))

    def __len__(self) -> int:
        return len(self._entries)

    def matches(
        self, spectrum: Mapping[int, float], scanned: tuple[float, float]
    ) -> list[LibraryMatch]:
        """Gives the likest entries, by the cosine over the masses that the run scanned."""
        if not spectrum:
            return []
        masses = np.array(sorted(spectrum))
        own = _weighted(masses, np.array([spectrum[mass] for mass in masses.tolist()]))
        theirs = self._weights * ((self._masses >= scanned[0] - 0.5) & (self._masses <= scanned[1]))
        nearest = masses.searchsorted(self._masses).clip(max=len(masses) - 1)
        shared = np.where(masses[nearest] == self._masses, own[nearest] * theirs, 0)
        norms = np.sqrt(np.bincount(self._owners, theirs**2) * (own @ own))
        cosines = np.bincount(self._owners, shared) / np.where(norms > 0, norms, 1)
        best = (
            n for n in np.argsort(-cosines, kind="stable")[:_MOST_MATCHES].tolist() if cosines[n]
        )
        return [self._match(self._entries[n], float(cosines[n])) for n in best]

    @staticmethod
    def _match(entry: LibraryEntry, cosine: float) -> LibraryMatch:
        cas = f"{entry.cas[:-3]}-{entry.cas[-3:-1]}-{entry.cas[-1]}" if entry.cas else ""
        return LibraryMatch(entry.names[0], cas, cosine, sorted(entry.spectrum().items()))


def _weighted(masses: NDArray[np.int64], heights: Floats) -> Floats:
    """Weak and heavy ions say more of a compound than its base peak does."""
    return np.asarray(np.sqrt(heights * masses))
