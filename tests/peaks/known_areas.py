"""Simulated peaks of known area, added to pieces of real chromatograms.

Each peak gets an ion of its own, at its own place in one long made-up run. Peaks that elute
near each other have about the same width and shape, as in a real run.
"""

from dataclasses import dataclass

import numpy as np
from scipy.signal import fftconvolve
from scipy.stats import exponnorm, norm

from methodc.readers.registry import read_run
from tests.peaks.trials import Trial, Truth
from tests.readers import writers_xml as xml

BACKGROUNDS = {
    "petrol": "petrol/petrol.cdf",
    "pyrolysis": "runs/pyrolysis.cdf",
    "propellant": "batches/propellant/b-1.cdf",
    "gc-scan": "mzml/gc-scan.mzML",
}
SCANS_ACROSS = (3, 5, 8, 14, 28, 60)  # of the Gaussian core, at a tenth of its height
SHAPES = ("gaussian", "tailing", "two tails", "fronting")
SCENES = ("alone",) * 5 + ("declared", "neighbour", "rider", "slope", "absent") * 2
PLAIN = 20  # times the noise
RATIO = 0.5  # of the confirming ion, which every other target has
_FINE = 8  # points to a scan


def profile(shape, sigma, scans, apex):
    """A peak with a height of one, and its area in scans."""
    x = np.arange(-60 * sigma, 60 * sigma, 1 / _FINE)
    z = x / sigma
    if shape == "tailing":
        y = exponnorm.pdf(z, 2.5)
    elif shape == "two tails":
        y = 0.85 * exponnorm.pdf(z, 0.7) + 0.15 * exponnorm.pdf(z, 5)
    elif shape == "fronting":  # the triangle of an overloaded column
        y = fftconvolve(np.where((z > -4) & (z <= 0), z + 4, 0), norm.pdf(z, 0, 0.7), "same")
    else:
        y = norm.pdf(z)
    y = np.maximum(y, 0) / y.max()
    width = np.ptp(x[y >= 0.5])
    return np.interp(scans - apex, x - x[y.argmax()], y, 0, 0), y.sum() / _FINE, width


class Background:
    def __init__(self, path):
        spectra = read_run(path).spectra[0]
        scan = np.repeat(np.arange(len(spectra.times)), np.diff(spectra.offsets))
        mass = np.floor(spectra.mz + 0.3).astype(int)
        table = np.zeros((mass.max() + 1, len(spectra.times)))
        np.add.at(table, (mass, scan), spectra.intensity)
        self.ions = table[np.count_nonzero(table, axis=1) > 0.2 * table.shape[1]]
        self.step_s = float(np.median(np.diff(spectra.times)))
        self.threshold = float(spectra.intensity[spectra.intensity > 0].min())
        self.least = float(np.percentile(spectra.intensity[spectra.intensity > 0], 5))

    def pieces(self, random, length):
        """Two ions over the same scans."""
        first = random.integers(self.ions.shape[1] - length)
        return self.ions[random.choice(len(self.ions), 2, replace=False), first : first + length]

    def stored(self, values):
        """As the instrument would store them: small counts are zero."""
        return np.where(values < self.threshold, 0, values)

    def noise(self, values):
        """The scatter of the background where the peak will be, its lumps included."""
        return max(1.48 * np.median(np.abs(values - np.median(values))), self.least / 2)


@dataclass
class Case:
    name: str
    scene: str
    times: np.ndarray
    sample: np.ndarray  # by ion
    standard: np.ndarray
    areas: dict  # by target
    apexes_s: dict
    width_s: float
    is_plain: bool


def make_case(random, background, number, start_s, scans_across, shape):
    scene, sigma = SCENES[number % len(SCENES)], scans_across / 4.3 * random.uniform(0.9, 1.1)
    scans = np.arange(2 * max(130, round(45 * sigma)) + 1)
    middle = scans[-1] / 2 + random.uniform(-0.5, 0.5)
    own, area, width = profile(shape, sigma, scans, middle)
    under = background.pieces(random, len(scans))
    noise = background.noise(under[0, np.abs(scans - middle) < max(6 * width, 12)])
    height = noise * 10 ** random.uniform(0.8, 3)
    added = np.outer([1, RATIO], height * own) * (scene != "absent")
    standard, name = np.outer([1, RATIO], 1e3 * noise * own), f"t{number}"
    areas, apexes = {name: height * area * (scene != "absent")}, {name: middle}
    if scene in ("declared", "neighbour"):
        at = middle + random.choice([-1, 1]) * width * random.uniform(1.2, 3)
        other, size = profile(shape, sigma, scans, at)[0], height * 10 ** random.uniform(-0.7, 0.7)
        is_declared = scene == "declared"
        added += np.outer([1, RATIO if is_declared else random.uniform(0, 1)], size * other)
        if is_declared:
            standard += np.outer([1, RATIO], 1e3 * noise * other)
            areas[name + "b"], apexes[name + "b"] = size * area, at
    elif scene == "rider":
        parent = profile("two tails", 1.5 * sigma, scans, middle - width * random.uniform(3.5, 8))[
            0
        ]
        added += np.outer([1, random.uniform(0, 1)], height * 10 ** random.uniform(1, 2) * parent)
    elif scene == "slope":
        ramp = random.choice([-1, 1]) * height * random.uniform(0.02, 0.3) * scans / width
        under = under + np.outer([1, random.uniform(0, 1)], ramp - ramp.min())
    # Counting noise, by which a peak of 100 times the background's noise scatters by 3 %.
    jitter = np.sqrt(0.09 * noise * added) * random.normal(size=added.shape)
    clean = random.normal(5 * noise, noise, added.shape)
    standard += clean + np.sqrt(0.09 * noise * standard) * random.normal(size=added.shape)
    step_s = background.step_s
    return Case(
        name,
        scene,
        start_s + (scans - middle) * step_s,
        background.stored(under + added + jitter),
        standard,
        {target: each * step_s for target, each in areas.items()},
        {target: start_s + (at - middle) * step_s for target, at in apexes.items()},
        width * step_s,
        height >= PLAIN * noise,
    )


def make_cases(background, seed):
    random, cases, at_s = np.random.default_rng(seed), [], 1000.0
    for scans_across in SCANS_ACROSS:
        for shape in SHAPES:
            for _ in SCENES:
                cases.append(make_case(random, background, len(cases), at_s, scans_across, shape))
                at_s += 3
            at_s += 200
    return cases


def _write_run(path, cases, values):
    channels = [
        xml.chromatogram(f"{n} {ion}", xml.SIM_TRACE, case.times, signal, 100 + 2 * n + ion)
        for n, case in enumerate(cases)
        for ion, signal in enumerate(values(case))
    ]
    xml.write(path, xml.mzml_text(chromatograms=channels))


def _method(cases, random):
    lines = ['method m { version = "1" }', "acquisition { mode = sim }"]
    for n, case in enumerate(cases):
        ions = f"{100 + 2 * n}" + f"(100), {101 + 2 * n}({100 * RATIO:g})" * (n % 2)
        # A declared time is never quite right.
        off_s, within_s = random.normal(0, 0.2 * case.width_s), max(4.0, 2 * case.width_s)
        for name, at_s in case.apexes_s.items():
            at = f"{at_s + off_s:.2f} s ± {within_s:.2f} s"
            lines.append(f"analyte {name} {{ ions = {ions}; at = {at} }}")
    return "\n".join(lines) + "\n"


def known_areas(data, scratch, seed):
    """Each background twice: after a standard, and with none."""
    for number, (name, path) in enumerate(BACKGROUNDS.items()):
        cases = make_cases(Background(data / path), [seed, number])
        folder = scratch / f"{name}-{seed}"
        folder.mkdir(parents=True, exist_ok=True)
        _write_run(folder / "sample.mzML", cases, lambda case: case.sample)
        _write_run(folder / "standard.mzML", cases, lambda case: case.standard)
        method = _method(cases, np.random.default_rng(seed))
        calibrated = method + "level L { all = 1 ug/mL }\ncalibration { model = average_rf }\n"
        (folder / "alone.meth").write_text(method, encoding="utf-8")
        (folder / "calibrated.meth").write_text(calibrated, encoding="utf-8")
        (folder / "sequence.csv").write_text(
            "sample,file,type,level\nstandard,standard.mzML,calibration,L\nsample,sample.mzML,sample,\n"
        )
        truths = [
            Truth("sample", target, area, case.scene, is_plain=case.is_plain)
            for case in cases
            for target, area in case.areas.items()
        ]
        yield Trial(
            "known, after a standard", folder / "calibrated.meth", folder / "sequence.csv", truths
        )
        yield Trial("known, no standard", folder / "alone.meth", folder / "sample.mzML", truths)
