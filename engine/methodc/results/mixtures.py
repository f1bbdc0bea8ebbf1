"""The evidence behind a mixture's figures."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class MixtureEvidence:
    lags_s: list[float]
    autocovariance: list[float]
