"""One peak that holds an isomer of each of two homologs, which share ions."""

from dataclasses import dataclass

import numpy as np

from methodc.readers.run import Floats
from methodc.techniques.homologs.adaptive import COVERAGE
from methodc.techniques.homologs.equations import q_value
from methodc.techniques.homologs.patterns import Library


@dataclass(frozen=True, slots=True)
class Pair:
    heavy_pattern: str
    light_pattern: str
    light_area: float  # of its molecular ion, less the heavier compound's fragment
    q_value: float


def explain_together(
    areas: dict[str, tuple[float, float]], heavy: Library, light: Library, tolerance: float
) -> Pair | None:
    """Finds the heavy and the light pattern whose sum best gives these areas, if any two do.

    Each area comes with its standard uncertainty.
    """
    ions = list(dict.fromkeys(heavy.ions + light.ions))
    observed, doubt = np.array([areas.get(ion, (np.nan, np.nan)) for ion in ions]).T

    def spread(library: Library, ratios: Floats) -> Floats:
        rows = np.zeros((len(ratios), len(ions)))
        rows[:, [ions.index(ion) for ion in library.ions]] = np.nan_to_num(ratios)
        return rows

    # Heavy pattern × light pattern × ion.
    shared = ions.index(light.ions[0])
    first = observed[0] * spread(heavy, heavy.patterns)[:, None]
    fragment = first[..., shared, None]
    rest = observed[shared] - fragment
    second = rest * spread(light, light.patterns)
    least = first + second
    most = observed[0] * spread(heavy, heavy.ceilings)[:, None]
    most = most + rest * spread(light, light.ceilings)
    nearest = np.clip(observed, least, np.maximum(least, most))
    off = np.where(least > 0, np.abs(observed - nearest), 0)
    allowed = tolerance * nearest + COVERAGE * doubt
    fits = (off <= allowed).all(axis=2) & (rest > tolerance * fragment + 3 * doubt[shared])[..., 0]
    # Each needs a confirming ion that the other could not have supplied.
    confirming = ~np.isin(np.arange(len(ions)), (0, shared))
    for part in (first, second):
        fits &= ((observed - (least - part) > allowed) & (part > allowed) & confirming).any(axis=2)
    if not fits.any():
        return None
    q = q_value(np.where((least > 0) & confirming, off, np.nan), nearest)
    i, j = np.unravel_index(np.where(fits, q, -1).argmax(), q.shape)
    return Pair(heavy.names[i], light.names[j], float(rest[i, 0, 0]), float(q[i, j]))
