"""How well simulated peaks are measured.

Print the figures with: python -m tests.measure.simulated_runs
"""

import numpy as np

from methodc.signal.trace import Trace
from tests.measure.build import TIMES, emg, gaussian, measure_one

AREA = 2506.6  # of a Gaussian with a height of 1000 and a sigma of 1 s
PEAK = gaussian(150, AREA)


def white(values, rng, sigma=2.0):
    return values + rng.normal(100, sigma, len(values))


def counted(values, rng, background=20, gain=1):
    return gain * rng.poisson((values + background) / gain).astype(float)


def thresholded(values, rng, threshold=20, background=10):
    counts = counted(values, rng, background, gain=2)
    return np.where(counts < threshold, 0.0, counts)


def filtered(values, rng):
    noise = np.convolve(rng.normal(0, 2, len(values) + 4), np.ones(5) / 5**0.5, "valid")
    return values + 100 + noise


def spiked(values, rng):
    return white(values, rng) + 500 * (rng.random(len(values)) < 0.01)


NOISES = {
    "white": white,
    "filtered over 5 scans": filtered,
    "counting, 20 a scan": counted,
    "counting, 1 a scan": lambda values, rng: counted(values, rng, 1),
    "thresholded, 5 % of scans above": thresholded,
    "thresholded, half of scans above": lambda values, rng: thresholded(values, rng, 20, 19),
    "white, with spikes": spiked,
}
# Each holds one peak of area AREA, at 150 s.
CASES = {
    "Gaussian, S/N 500": lambda rng: white(PEAK, rng),
    "Gaussian, S/N 30": lambda rng: white(PEAK, rng, 1000 / 30),
    "Gaussian, S/N 10": lambda rng: white(PEAK, rng, 100),
    "Gaussian, S/N 5": lambda rng: white(PEAK, rng, 200),
    "6 scans across": lambda rng: white(gaussian(150 + rng.random(), AREA, 0.25), rng),
    "60 scans across, counting noise": lambda rng: counted(gaussian(150, AREA, 2.5), rng),
    "60 scans across, S/N 10": lambda rng: white(gaussian(150, AREA, 2.5), rng, 40),
    "180 scans across, counting noise": lambda rng: counted(gaussian(150, AREA, 7.5), rng, 2),
    "tailing, tau 5 sigma": lambda rng: white(emg(148, AREA, 1, 5), rng),
    "tailing, counting noise": lambda rng: counted(emg(148, AREA, 1, 5), rng, 5),
    "tailing, thresholded": lambda rng: thresholded(emg(148, AREA, 1, 3), rng, 6, 1),
    "fronting, tau 3 sigma": lambda rng: white(emg(152, AREA, 1, -3), rng),
    "filtered noise": lambda rng: filtered(PEAK, rng),
    "spikes": lambda rng: spiked(PEAK, rng),
    "drift of 5 % of the height a sigma": lambda rng: white(PEAK + 50 * TIMES, rng),
    "top of a hump 3 times as tall": lambda rng: white(PEAK + gaussian(150, 120 * AREA, 40), rng),
    "side of that hump": lambda rng: white(PEAK + gaussian(120, 120 * AREA, 40), rng),
    "foot of that hump": lambda rng: white(PEAK + gaussian(80, 120 * AREA, 40), rng),
    "equal neighbour 3 sigma away": lambda rng: white(PEAK + gaussian(153, AREA), rng),
    "5-fold neighbour 4.5 sigma away": lambda rng: white(PEAK + gaussian(154.5, 5 * AREA), rng),
    "on the tail of a 100-fold peak": lambda rng: white(PEAK + emg(130, 100 * AREA, 1, 6), rng),
    "on a solvent's tail": lambda rng: white(PEAK + 3e5 * np.exp(-TIMES / 30), rng),
}


def false_positive_rate(noise, runs):
    rng = np.random.default_rng(1)
    found = (measure_one(Trace(TIMES, NOISES[noise](0 * TIMES, rng))) for _ in range(runs))
    return sum(measurement.status != "not_detected" for measurement in found) / runs


def area_errors(case, runs):
    """Relative errors, and stated relative uncertainties, of the runs where a peak was found."""
    rng = np.random.default_rng(2)
    found = [measure_one(Trace(TIMES, CASES[case](rng))) for _ in range(runs)]
    pairs = [(m.area / AREA - 1, m.area_uncertainty / AREA) for m in found if m.area]
    return np.array(pairs).reshape(-1, 2).T


def main():
    for noise in NOISES:
        print(f"| {noise} | {false_positive_rate(noise, 1000):.1%} |")
    for case in CASES:
        errors, stated = area_errors(case, 200)
        figures = f"{errors.mean():+.1%} | {errors.std():.1%} | {stated.mean():.1%}"
        print(f"| {case} | {len(errors) / 200:.0%} | {figures} | {np.abs(errors).max():.1%} |")


if __name__ == "__main__":
    main()
