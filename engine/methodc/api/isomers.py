"""`unmix_isomers`."""

from dataclasses import dataclass

from numpy.typing import ArrayLike

from methodc.api.arrays import as_array, as_number
from methodc.api.errors import ArgumentError
from methodc.techniques.isomers import equations as isomers

_RELATIVE_SCATTER = 2  # the power of the weights: each ion's noise is a share of its signal


@dataclass(frozen=True, kw_only=True)
class Unmixing:
    concentrations: tuple[float, ...]  # by member; an absent one scatters about zero
    amplification: float  # the worst member's relative error over that of the ions


def unmix_isomers(
    factors: ArrayLike, responses: ArrayLike, *, max_amplification: float = 10
) -> Unmixing:
    """The concentrations of coeluting isomers (Zeng, Chou and Yu 2002).

    `factors` has a row of response factors for each member, with a column for each ion.
    `responses` has the peak's response on each ion.
    """
    matrix, signal = as_array("factors", factors, 2), as_array("responses", responses, 1)
    limit = as_number("max_amplification", max_amplification, 1, 1e9)
    members, ions = matrix.shape
    if not 2 <= members <= ions:
        raise ArgumentError("factors needs two or more members (rows), and as many ions or more")
    if len(signal) != ions:
        raise ArgumentError(f"factors has {ions} ions (columns), and responses {len(signal)}")
    if (matrix < 0).any():
        raise ArgumentError("factors cannot be negative")
    amplification = isomers.amplification(matrix)
    if amplification is None:
        raise ArgumentError("the members cannot be told apart: their patterns are not independent")
    if amplification > limit:
        raise ArgumentError(
            f"the members' patterns are too alike: errors grow {amplification:.3g} times,"
            f" and max_amplification is {limit:g}"
        )
    found, _ = isomers.unmix(matrix, signal, _RELATIVE_SCATTER)
    return Unmixing(concentrations=tuple(found.tolist()), amplification=amplification)
