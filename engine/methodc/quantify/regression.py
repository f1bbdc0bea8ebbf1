"""Weighted least squares for calibration curves, and reading a curve backwards."""

import math
from collections.abc import Sequence

import numpy as np

from methodc.results.curves import Fit


def fit_polynomial(
    x: Sequence[float], y: Sequence[float], weights: Sequence[float], powers: Sequence[int]
) -> Fit:
    """Fits the given powers of x: (0, 1) is a line, and (1, 2) a parabola through the origin.

    r² is weighted, and taken about zero when there is no constant term, as NIST certifies it.
    """
    xs, ys, ws = (np.asarray(values, dtype=float) for values in (x, y, weights))
    design = np.sqrt(ws)[:, None] * xs[:, None] ** np.array(powers)
    scale = np.linalg.norm(design, axis=0)  # x and x² can differ by many orders of magnitude
    q, r = np.linalg.qr(design / scale)
    solution = np.linalg.solve(r, q.T @ (np.sqrt(ws) * ys)) / scale
    residual = float(np.sum((np.sqrt(ws) * ys - design @ solution) ** 2))
    centre = np.average(ys, weights=ws) if 0 in powers else 0.0
    total = float(np.sum(ws * (ys - centre) ** 2))

    full = np.zeros(3)
    full[list(powers)] = solution
    coefficients = (float(full[0]), float(full[1]), float(full[2]))
    freedom = len(xs) - len(powers)
    if freedom == 0:
        return Fit(coefficients, len(powers), r2=None)  # it would be 1 whatever the data
    inverse = np.linalg.inv(r) / scale[:, None]
    covariance = np.zeros((3, 3))
    covariance[np.ix_(powers, powers)] = residual / freedom * inverse @ inverse.T
    r2 = 1 - residual / total if total else None
    return Fit(coefficients, len(powers), r2, math.sqrt(residual / freedom), covariance.tolist())


def solve_for_x(fit: Fit, y: float) -> float | None:
    """The x on a line, or on a parabola's rising branch. None if the curve never reaches y."""
    constant, linear, square = fit.coefficients
    rise = y - constant
    if square == 0:
        return rise / linear if linear else None
    discriminant = linear**2 + 4 * square * rise
    if discriminant < 0:
        return None
    root = math.sqrt(discriminant)
    # The textbook form subtracts nearly equal numbers when the curve is almost straight.
    return 2 * rise / (linear + root) if linear > 0 else (root - linear) / (2 * square)


def curve_variance(fit: Fit, x: float) -> float | None:
    """The variance of the fitted y at x."""
    if fit.covariance is None:
        return None
    basis = (1, x, x * x)
    rows = zip(basis, fit.covariance, strict=True)
    return max(0.0, sum(a * b * c for a, row in rows for b, c in zip(basis, row, strict=True)))


def relative_standard_error(
    true: Sequence[float], found: Sequence[float], parameters: int
) -> float | None:
    """Gives the relative standard error in %, as in EPA 8000D, 11.5.4.2."""
    if len(true) <= parameters:
        return None
    squares = sum((f / t - 1) ** 2 for t, f in zip(true, found, strict=True))
    return 100 * math.sqrt(squares / (len(true) - parameters))
