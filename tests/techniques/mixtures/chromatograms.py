"""Simulated chromatograms of random mixtures, whose truth is known."""

import numpy as np

WINDOW = (1800.0, 3000.0)
WIDTH = 4.5
HEIGHTS = {
    "exponential": lambda rng, n: rng.exponential(1, n),
    "uniform": lambda rng, n: rng.uniform(0, 2, n),
    "lognormal": lambda rng, n: rng.lognormal(-0.32, 0.8, n),
    "equal": lambda rng, n: np.ones(n),
}


def peaks(times, centres, heights, width=WIDTH):
    offsets = (times[:, None] - np.asarray(centres)) / width
    return np.exp2(-4 * np.minimum(offsets**2, 100)) @ np.asarray(heights, float)


def area_of(heights, width=WIDTH):
    return np.sum(heights) * width * np.sqrt(np.pi / np.log(16))


def drift(times):
    """Rises by twice the mean peak height of 1000, with a slow wave on it."""
    return 500 + 2000 * ((times - 1600) / 1400) ** 2 + 150 * np.sin(times / 110)


def random_mixture(seed, count, heights="exponential", step=1.0, noise=5.0, jitter=0.0):
    """Times, values and the true total area."""
    rng = np.random.default_rng(seed)
    times = np.arange(1680.0, 3120, step)
    times += jitter * step * rng.uniform(-1, 1, len(times))
    tops = 1000 * HEIGHTS[heights](rng, count)
    signal = peaks(times, rng.uniform(WINDOW[0] + 8, WINDOW[1] - 8, count), tops)
    scatter = noise * np.sqrt(1 + signal / 200) * rng.normal(size=len(times))
    return times, signal + drift(times) + scatter, area_of(tops)
