"""Fits a model's constants to observed response factors, and tests the fit by leaving one out."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from methodc.readers.run import Floats

# For given values of the constants: the logarithm of observed over estimated, by compound.
LogRatios = Callable[[Sequence[float]], Floats]

_SPARE = 3  # compounds beyond the number of values that are fitted
_STEP = 1e-4  # far above the rounding of a constant that is written into a method


@dataclass(frozen=True)
class Validated:
    """A fit, with each compound's error when it is predicted from the others alone."""

    constants: tuple[float, ...]
    factor: float  # by which every estimate is multiplied
    errors: Floats  # logarithms of observed over predicted

    @property
    def scatter(self) -> float:
        """The factor by which a prediction is typically off: the root mean square of the errors."""
        return scatter_of(self.errors)


def scatter_of(errors: Floats) -> float:
    return math.exp(math.sqrt(float(np.mean(errors**2))))


def with_factor(constants: Sequence[float], log_ratios: Floats) -> Validated:
    """Fits only a common factor, which is the geometric mean of the ratios."""
    mean, count = float(log_ratios.mean()), len(log_ratios)
    return Validated(tuple(constants), math.exp(mean), (log_ratios - mean) * count / (count - 1))


def with_constants(
    start: Sequence[float], log_ratios: LogRatios, has_factor: bool
) -> Validated | None:
    """Fits the constants, and a common factor if asked. None if the compounds do not fix them.

    Each compound is left out by the formula for linear least squares (Allen's PRESS), which is
    exact for exponents and factors.
    """
    from scipy.optimize import least_squares

    def residuals(values: Floats) -> Floats:
        return log_ratios(values[: len(start)].tolist()) - float(values[len(start) :].sum())

    first = np.array([*start, *[0.0] * has_factor])
    if not start or len(residuals(first)) < len(first) + _SPARE:
        return None
    fit = least_squares(residuals, first, diff_step=_STEP, xtol=_STEP, max_nfev=20)
    if np.linalg.matrix_rank(fit.jac, tol=1e-3) < len(first):
        return None
    leverages = (np.linalg.qr(fit.jac)[0] ** 2).sum(axis=1)
    if leverages.max() > 0.99:  # one compound alone fixes a constant, so nothing tests that
        return None
    constants, factor = fit.x[: len(start)].tolist(), math.exp(fit.x[len(start) :].sum())
    return Validated(tuple(constants), factor, fit.fun / (1 - leverages))
