"""Quantiles. scipy.special has them without the second that scipy.stats takes to import."""


def student_t(probability: float, freedom: float) -> float:
    from scipy.special import stdtrit

    return float(stdtrit(freedom, probability))


def f_tail(ratio: float, freedom: float, other_freedom: float) -> float:
    from scipy.special import fdtrc

    return float(fdtrc(freedom, other_freedom, ratio))


def chi_squared(probability: float, freedom: int) -> float:
    from scipy.special import chdtri

    return float(chdtri(freedom, 1 - probability))
