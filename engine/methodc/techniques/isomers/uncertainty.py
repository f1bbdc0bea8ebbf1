"""One sample's unmixed concentrations, with what can be said of their errors."""

import math
from dataclasses import dataclass

import numpy as np

from methodc.quantify.statistics import f_tail, student_t
from methodc.readers.run import Floats
from methodc.results.matrices import ResponseMatrix
from methodc.techniques.isomers import equations as isomers
from methodc.techniques.isomers.plan import IsomerGroup

ALPHA = 0.01  # as for the limits of a curve
_TWO_SIGMA = 0.97725
_OF_FACTORS = "response_factors"
_MANY = 1e6  # degrees of freedom of what is declared, or known from many scans


@dataclass(frozen=True)
class _Part:
    """A covariance of the ions' responses."""

    name: str
    covariance: Floats
    source: int | None = None  # the part of the calibration's scatter that it is estimated from


class Unmixed:
    """One peak's concentrations, with their uncertainties and critical values.

    `responses` are net of the intercepts, and `noise` has their standard uncertainties. `is_fresh`
    says that the factors were measured in this batch.
    """

    def __init__(
        self,
        group: IsomerGroup,
        matrix: ResponseMatrix,
        responses: Floats,
        noise: Floats,
        is_fresh: bool,
    ) -> None:
        self._is_fresh, self.is_saved = is_fresh, not (is_fresh or matrix.is_declared)
        self._group, self._matrix, self._noise = group, matrix, noise
        self._factors, self._responses = np.array(matrix.factors), responses
        self.found, self._estimator = isomers.unmix(self._factors, responses, matrix.power)
        self.has_scatter = (
            bool(matrix.scatter or not is_fresh) or "repeatability" in group.uncertainty
        )
        self._own = self._parts(self.found)

    def _parts(self, found: Floats) -> list[_Part]:
        """Lists the covariances of the ions' responses at these concentrations, cause by cause."""
        matrix, signal = self._matrix, found @ self._factors
        parts = [_Part("integration", np.diag(self._noise**2))]
        declared = self._group.uncertainty.get("repeatability")
        if declared is not None:
            # Whether the ions err together or apart is not declared, so each takes the worse.
            ions = np.diag(isomers.variances(signal, 2)) + np.outer(signal, signal)
            ions -= isomers.unit_scatter(signal, 2)[0]
            names = ("repeatability",) + ("calibration",) * (self._is_fresh and not matrix.scatter)
            parts += [_Part(name, declared**2 * ions) for name in names]
        elif not (matrix.scatter or self._is_fresh):
            least = self._group.min_scatter**2 * isomers.variances(signal, 2)
            parts.append(_Part("repeatability", np.diag(least)))
        if not self._is_fresh:
            parts.append(_Part(_OF_FACTORS, self._of_factors(found, self._group.rf_uncertainty)))
        if matrix.scatter:
            terms = np.append(found, [1.0] * bool(matrix.intercepts))
            predict = np.kron(terms, np.eye(len(signal)))
            in_run = isomers.unit_scatter(signal, matrix.power)
            for source, size in enumerate(matrix.scatter):
                fitted = predict @ np.array(matrix.unit_covariances[source]) @ predict.T
                parts.append(_Part("calibration", size * fitted, source))
                if declared is None:
                    parts.append(_Part("repeatability", size * in_run[source], source))
        return parts

    def _of_factors(self, found: Floats, relative: float) -> Floats:
        """Gives the responses' covariance, if each factor errs by itself by this share."""
        by_member = [
            x**2 * isomers.variances(row, 2) for x, row in zip(found, self._factors, strict=True)
        ]
        return np.diag(relative**2 * np.sum(by_member, axis=0))

    def _spread(self, parts: list[_Part], weights: Floats) -> tuple[dict[str, float], float]:
        """Gives the variances of a weighted sum of members, and their freedom by Welch."""
        row = weights @ self._estimator
        named: dict[str, float] = {}
        estimated = np.zeros(2)
        for part in parts:
            variance = max(float(row @ part.covariance @ row), 0.0)
            named[part.name] = named.get(part.name, 0.0) + variance
            if part.source is not None:
                estimated[part.source] += variance
        if not estimated.any():
            return named, _MANY
        freedoms = self._matrix.freedom * np.array([1, len(row) - 1])
        doubt = float(np.sum((estimated / sum(named.values())) ** 2 / freedoms))
        return named, 1 / max(doubt, 1 / _MANY)

    def budget(self, weights: Floats) -> dict[str, float]:
        """Gives the standard uncertainties, widened until twice their sum covers 95 %."""
        if not self.has_scatter:
            return {}
        named, freedom = self._spread(self._own, weights)
        budget = {name: math.sqrt(v) for name, v in named.items() if v or name != "integration"}
        if freedom < _MANY:
            widening = (student_t(_TWO_SIGMA, freedom) / 2) ** 2 - 1
            budget["few_calibration_runs"] = math.sqrt(max(widening, 0) * sum(named.values()))
        return budget

    def correlation(self, one: int, other: int) -> float | None:
        covariance = self._estimator @ sum(p.covariance for p in self._own) @ self._estimator.T
        scale = math.sqrt(max(covariance[one, one] * covariance[other, other], 0))
        return float(covariance[one, other] / scale) if self.has_scatter and scale else None

    def _least_covariance(self, found: Floats) -> Floats:
        relative = self._group.min_scatter**2 * isomers.variances(found @ self._factors, 2)
        # Factors from a single run each have scattered as much as the sample has.
        is_single = self._is_fresh and not self._matrix.scatter
        of_factors = self._of_factors(found, self._group.min_scatter * is_single)
        return np.asarray(np.diag(relative + self._noise**2) + of_factors)

    def critical_value(self, member: int, with_factors: bool = True) -> float:
        """Gives the most that a member would read, 99 times in 100, beside its partners alone."""
        own = np.eye(len(self.found))[member]
        partners = np.maximum(self.found, 0) * (1 - own)
        row = own @ self._estimator
        least = row @ self._least_covariance(partners) @ row
        if not partners.any():  # no signal is left to scatter in proportion
            least = row**2 @ self._noise**2
        critical = student_t(1 - ALPHA, _MANY) * math.sqrt(least)
        if partners.any() or self._matrix.power == 0:
            parts = (p for p in self._parts(partners) if with_factors or p.name != _OF_FACTORS)
            named, freedom = self._spread(list(parts), own)
            critical = max(critical, student_t(1 - ALPHA, freedom) * math.sqrt(sum(named.values())))
        return critical

    def lack_of_fit(self) -> tuple[float, float] | None:
        """Gives the misfit as a share of the summed ions, and the chance of one so large.

        None without spare ions.
        """
        members, ions = self._factors.shape
        if ions == members:
            return None
        residuals = self._responses - self.found @ self._factors
        unexplained = np.linalg.svd(self._factors)[2][members:]
        left, spare = unexplained @ self._responses, ions - members

        def chance(covariance: Floats, freedom: float) -> float:
            square = left @ np.linalg.pinv(unexplained @ covariance @ unexplained.T) @ left
            return f_tail(max(float(square), 0.0) / spare, spare, freedom)

        probability = chance(self._least_covariance(self.found), _MANY)
        if self.has_scatter:
            covariance = np.sum([part.covariance for part in self._own], axis=0)
            if covariance.any():
                freedom = self._matrix.freedom * (ions - 1) or _MANY
                probability = max(probability, chance(covariance, freedom))
        return float(np.abs(residuals).sum() / (np.abs(self._responses).sum() or 1)), probability
