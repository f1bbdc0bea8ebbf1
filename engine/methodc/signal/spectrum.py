"""A background-subtracted spectrum at nominal mass."""

from collections.abc import Sequence

import numpy as np

from methodc.plan.acquisition import NOMINAL_BELOW
from methodc.readers.run import Floats, Spectra


def _mean(spectra: Spectra, scans: Sequence[int], length: int = 0) -> Floats:
    points = np.concatenate([np.arange(spectra.offsets[i], spectra.offsets[i + 1]) for i in scans])
    masses = np.floor(spectra.mz[points] + NOMINAL_BELOW).astype(np.int64)
    return np.asarray(np.bincount(masses, spectra.intensity[points], length) / len(scans), float)


def nominal_spectrum(
    spectra: Spectra, scans: Sequence[int], background: Sequence[int] = ()
) -> dict[int, float]:
    """The mean of `scans` less the mean of `background`, at each mass where that is above zero."""
    net = _mean(spectra, scans)
    if len(background):
        net -= _mean(spectra, background, len(net))[: len(net)]
    return {int(mass): float(net[mass]) for mass in np.flatnonzero(net > 0)}
