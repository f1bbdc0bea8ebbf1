"""Simulated high-resolution SIM runs: every isotopologue, seen through a mass peak shape.

Nothing here comes from methodc. Isotope masses and abundances are NIST's.
"""

from functools import cache
from itertools import product
from math import comb, log, prod, sqrt

import numpy as np

from tests.readers.writers_andi import write_ms
from tests.support import measure_table, methodc, result_table

ISOTOPES = {  # light mass, heavy mass, heavy share
    "C": (12.0, 13.00335483507, 0.0107),
    "H": (1.00782503223, 2.01410177812, 0.000115),
    "Cl": (34.968852682, 36.965902602, 0.2424),
    "Br": (78.9183376, 80.9162897, 0.4931),
    "L": (13.00335483507, 13.00335483507, 0.0),  # the carbon of a label
}
SIGMA_S, HEIGHT, AT_S = 2.0, 2e6, 120.0
TIMES = np.arange(60, 180, 0.6)


@cache
def fine_structure(**atoms):
    """Masses and probabilities."""
    choices = [
        [
            ((n - k) * light + k * heavy, comb(n, k) * share**k * (1 - share) ** (n - k))
            for k in range(n + 1)
        ]
        for (light, heavy, share), n in ((ISOTOPES[symbol], n) for symbol, n in atoms.items())
    ]
    lines = [(sum(m for m, _ in c), prod(p for _, p in c)) for c in product(*choices)]
    return np.array(lines).T


def seen(channel, atoms, resolution, skew=0.0):
    """A peak is 1 / resolution wide at 5 % height. `skew` widens its high side."""
    masses, shares = fine_structure(**atoms)
    off = channel / masses - 1
    sigma = (1 + skew * np.sign(off)) / resolution / (2 * sqrt(2 * log(20)))
    return float(shares @ np.exp(-0.5 * (off / sigma) ** 2))


def peak(at_s, times=TIMES):
    return HEIGHT * np.exp(-0.5 * ((times - at_s) / SIGMA_S) ** 2)


def true_area(channel, atoms, resolution, skew=0.0):
    return HEIGHT * SIGMA_S * sqrt(2 * np.pi) * seen(channel, atoms, resolution, skew)


def write_run(path, channels, species, resolution, skew=0.0, until_s=None, seed=1, top=None):
    """`species` holds (atoms, amount, time). The last channel stops at `until_s`."""
    counts = np.full((len(TIMES), len(channels)), 200.0)
    for atoms, amount, at_s in species:
        counts += amount * np.outer(
            peak(at_s), [seen(c, atoms, resolution, skew) for c in channels]
        )
    counts = np.random.default_rng(seed).poisson(counts).clip(0, top)
    scans = [
        sorted(list(zip(channels, row, strict=True))[: -1 if until_s and t > until_s else None])
        for t, row in zip(TIMES, counts.tolist(), strict=True)
    ]
    write_ms(path, scans, label="SIM", scan_acquisition_time=("scan_number", TIMES))


def run(folder, method, *files):
    (folder / "m.meth").write_text(f'method m {{ version = "1" }}\n{method}', "utf-8")
    done = methodc("run", folder / "m.meth", *(files or [folder / "run.cdf"]), "-o", folder / "out")
    assert done.code == 0, done.out + done.err
    rows = {name: row for (_, name), row in result_table(folder / "out").items()}
    return rows, {key[1:]: value for key, value in measure_table(folder / "out").items()}
