"""Linear unmixing of product-ion responses (Zeng, Chou and Yu 2002), with its uncertainty.

A matrix of factors has a row for each member and a column for each ion. Scatter has two parts,
kept apart because unmixing amplifies only the second: that of all ions together (the injection,
the internal standard), and that of the ions against one another.
"""

from dataclasses import dataclass

import numpy as np

from methodc.readers.run import Floats

_WEAK_ION = 0.05  # of the strongest; a weaker ion is taken to scatter as one of this size does
_SAME_MIXTURE = 1e-3  # levels that are this nearly proportional differ only by rounding


@dataclass(frozen=True)
class MatrixFit:
    coefficients: Floats  # a row for each member, then the intercepts if there are any
    freedom: int  # spare runs
    scatter: tuple[float, float] | None  # variances at unit weight: together, against
    # Of the flattened coefficients, for a variance of 1 in each part of the scatter.
    unit_covariances: Floats


def _sizes(signal: Floats) -> Floats:
    return np.maximum(np.abs(signal), _WEAK_ION * np.abs(signal).max() or 1.0)


def variances(signal: Floats, power: int) -> Floats:
    """Gives each ion's variance, up to a factor.

    `power` is that of the calibration's weight: 2 for 1/x².
    """
    return _sizes(signal) ** power


def _direction(signal: Floats, power: int) -> Floats:
    along = (signal if signal.any() else np.ones_like(signal)) / np.sqrt(variances(signal, power))
    return np.asarray(along / np.linalg.norm(along))


def unit_scatter(signal: Floats, power: int) -> Floats:
    """Gives the ions' covariance in one run, for a variance of 1 in each part of the scatter."""
    sd, along = np.sqrt(variances(signal, power)), _direction(signal, power)
    together = np.outer(along, along)
    return np.asarray([together, np.eye(len(signal)) - together] * np.outer(sd, sd))


def fit_matrix(known: Floats, responses: Floats, power: int, intercept: bool) -> MatrixFit | None:
    """Fits the members' response factors, from a row for each run.

    Gives None if the runs do not fix every member's factors. A run's weight is 1 / (its total
    concentration) ** power, so that pure runs at a power of 2 give each member's mean response
    factors.
    """
    runs, members = known.shape
    design = np.column_stack((known, np.ones(runs))) if intercept else known
    if runs < design.shape[1] or not design.any(axis=0).all():
        return None
    totals = known.sum(axis=1)
    even = design / np.where(totals > 0, totals, totals.max())[:, None]
    if np.linalg.cond(even / np.linalg.norm(even, axis=0)) > 1 / _SAME_MIXTURE:
        return None
    root = totals ** (-power / 2)
    scale = np.linalg.norm(design * root[:, None], axis=0)
    estimator = np.linalg.pinv(design * root[:, None] / scale) / scale[:, None] * root
    coefficients = estimator @ responses
    signals = known @ coefficients[:members]
    units = np.array([unit_scatter(signal, power) for signal in signals])
    size = coefficients.size
    covariances = np.einsum("ak,bk,kpij->paibj", estimator, estimator, units)
    freedom, scatter = runs - design.shape[1], None
    if freedom:
        sd = np.sqrt([variances(signal, power) for signal in signals])
        along = np.array([_direction(signal, power) for signal in signals])
        residuals = (responses - design @ coefficients) / sd
        together = float(np.sum(np.sum(residuals * along, axis=1) ** 2))
        against = max(float(np.sum(residuals**2)) - together, 0.0)
        scatter = together / freedom, against / freedom / (responses.shape[1] - 1)
    return MatrixFit(coefficients, freedom, scatter, covariances.reshape(2, size, size))


def estimator_for(factors: Floats, variance: Floats) -> Floats:
    """Gives the matrix that takes responses to concentrations.

    With as many ions as members it is eqs 13 and 14.
    """
    sd = np.sqrt(variance)
    design = factors.T / sd[:, None]
    scale = np.linalg.norm(design, axis=0)
    return np.asarray(np.linalg.pinv(design / scale) / scale[:, None] / sd)


def unmix(factors: Floats, responses: Floats, power: int) -> tuple[Floats, Floats]:
    """Gives the unconstrained concentrations, and the estimator that gave them."""
    signal = responses
    for _ in range(3):  # weights from the responses themselves would favour those that read low
        estimator = estimator_for(factors, variances(signal, power))
        found = estimator @ responses
        signal = found @ factors
    return found, estimator


def amplification(factors: Floats) -> float | None:
    """Gives the worst member's relative error for a relative error of 1 in each ion.

    All members are taken to give the same summed area. Gives None if the patterns are not
    independent (eq 15).
    """
    sums = factors.sum(axis=1, keepdims=True)
    if (sums <= 0).any() or np.linalg.cond(factors / sums) > 1e9:
        return None
    shares = factors / sums
    variance = variances(shares.sum(axis=0), 2)
    return float(np.sqrt(estimator_for(shares, variance) ** 2 @ variance).max())


def condition_number(factors: Floats) -> float:
    """Gives the condition number of the patterns, each scaled to unit length."""
    return float(np.linalg.cond(factors / np.linalg.norm(factors, axis=1, keepdims=True)))


def have_opposite_ratios(factors: Floats) -> bool:
    """Says whether every two members have an ion ratio over 1 in one, and under in the other.

    This is eq 16. The ratio may be that of any two ions.
    """
    order = np.sign(factors[:, :, None] - factors[:, None, :])
    return all((one * other < 0).any() for i, one in enumerate(order) for other in order[:i])


def ratios_over_scans(nets: Floats, least_share: float = 0.2) -> Floats:
    """Gives each further ion over the first, scan by scan, with a row for each ion.

    Only the scans that have `least_share` of the peak's height are kept.
    """
    summed = nets.sum(axis=0)
    kept = (summed >= least_share * summed.max()) & (nets[0] > 0)
    return np.asarray(nets[1:, kept] / nets[0, kept])
