"""Quantiles. scipy.special has them without the second that scipy.stats takes to import."""


def student_t(probability: float, freedom: int) -> float:
    from scipy.special import stdtrit

    return float(stdtrit(freedom, probability))


def chi_squared(probability: float, freedom: int) -> float:
    from scipy.special import chdtri

    return float(chdtri(freedom, 1 - probability))
