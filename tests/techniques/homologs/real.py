"""Homologs against real backgrounds and real look-alikes. As a module, it prints the figures."""

import sys
from pathlib import Path

import numpy as np
from scipy.stats import exponnorm

from methodc.batch.methods import load_method
from methodc.language.msp import read_library
from methodc.plan.acquisition import Acquisition, Mass
from methodc.plan.targets import Retention
from methodc.readers.registry import read_run
from methodc.signal.extract import extract
from methodc.signal.trace import Trace
from methodc.techniques.homologs.measure import measure_homologs
from tests.techniques.homologs.simulated import Compound, traces_of

# Each full scan, with the minutes in which it is crowded and its peaks' sigma in seconds.
CROWDED = {"runs/pyrolysis.cdf": (8, 36, 1.0), "petrol/petrol.cdf": (8, 26, 1.0)}
DECOY_SHIFTS = (-5, 5, 9)  # in mass units. Patterns that are moved by these are no PAH's
LIBRARIES = ("environmental-ei-ccby.msp", "epa1625c-appendix-a-public-domain.msp")


def homologs():
    return [t for t in load_method("pah_mfpph").plan.method.targets if t.kind == "homolog"]


def between(homolog, start_s, end_s):
    at = Retention(expected_s=start_s, start_s=start_s, end_s=end_s)
    return homolog.model_copy(update={"at": at})


def real_traces(path, targets):
    ions = {str(ion): ion for target in targets for ion in target.extracted_ions}
    return extract(read_run(path), ions.values(), Acquisition(mode="scan"))


def spiked(traces, homolog, at_s, sigma_s, times_background, random):
    """Adds two simulated isomers to real traces. Gives those, the apexes and the true area."""
    molecular = traces[str(homolog.ions[0])]
    times, near = molecular.times, np.abs(molecular.times - at_s) < 30 * sigma_s
    height = times_background * max(np.quantile(molecular.values[near], 0.9), 100)
    tail, added, apexes, area = random.uniform(0.2, 3), {}, [], 0
    for share, start_s in ((1, at_s), (random.uniform(0.3, 1), at_s + 22 * sigma_s)):
        shape = exponnorm.pdf(times, tail, start_s, sigma_s)
        shape *= share * height / shape.max()
        pattern = list(homolog.patterns.values())[random.integers(len(homolog.patterns))]
        for ion in pattern:
            scatter = 1 if ion is pattern[0] else random.normal(1, 0.05)
            own = shape * scatter * ion.abundance / pattern[0].abundance
            added[str(ion)] = added.get(str(ion), 0) + own + random.normal(0, 1.5 * np.sqrt(own))
        apexes.append(times[shape.argmax()])
        area += np.trapezoid(shape, times)
    own, threshold = {}, min(t.values[t.values > 0].min(initial=np.inf) for t in traces.values())
    for ion, trace in traces.items():
        values = trace.values + added.get(ion, 0)
        own[ion] = Trace(times, np.where(values < threshold, 0, values))
    return own, apexes, area


def recoveries(path, span, times_background, count):
    """Each spiked window's confirmed area over the true one, and whether it is doubted."""
    (start, end, sigma_s), targets = span, homologs()
    traces, random, found = real_traces(path, targets), np.random.default_rng(1), []
    for n in range(count):
        homolog, at_s = targets[n % len(targets)], 60 * random.uniform(start, end)
        own, apexes, area = spiked(traces, homolog, at_s, sigma_s, times_background, random)
        window = between(homolog, apexes[0] - 4 * sigma_s, apexes[1] + 4 * sigma_s)
        measured = measure_homologs([window], own)[homolog.name]
        counted = sum(peak.counted_area for peak in measured.candidates)
        shares = (d.number("together") or 1 for d in measured.doubts if d.is_open)
        found.append((counted / area, any(share > 0.2 for share in shares)))
    return np.array(found)


def decoy(homolog, shift):
    def moved(ions):
        masses = (Mass(value=ion.mz.value + shift, nominal=True) for ion in ions)
        return tuple(i.model_copy(update={"mz": m}) for i, m in zip(ions, masses, strict=True))

    patterns = {name: moved(ions) for name, ions in homolog.patterns.items()}
    return homolog.model_copy(update={"ions": moved(homolog.ions), "patterns": patterns})


def false_peaks(path):
    """How many real peaks are confirmed by patterns at the wrong masses, and how many judged."""
    targets = [decoy(homolog, shift) for homolog in homologs() for shift in DECOY_SHIFTS]
    traces, verdicts = real_traces(path, targets), []
    for homolog in targets:
        times = traces[str(homolog.ions[0])].times
        for start_s in np.arange(480, min(times[-1] - 140, 1800), 120):
            measured = measure_homologs([between(homolog, start_s, start_s + 120)], traces)
            verdicts += [peak.verdict for peak in measured[homolog.name].candidates]
    return verdicts.count("confirmed"), len(verdicts)


def false_spectra(folder):
    """The library spectra that a homolog confirms as a clean peak, and how many were judged."""
    accepted, judged, targets = [], 0, [between(h, 180, 220) for h in homologs()]
    for entry in (entry for name in LIBRARIES for entry in read_library(folder / name)):
        spectrum = entry.spectrum()
        for homolog in targets:
            molecular = spectrum.get(int(homolog.ions[0].mz.value), 0)
            if molecular >= 0.01 * max(spectrum.values()):
                ratios = {mass: value / molecular for mass, value in spectrum.items()}
                traces = traces_of([Compound(200, 3000, ratios)], [homolog], judged)
                judged += 1
                if measure_homologs([homolog], traces)[homolog.name].status == "detected":
                    accepted.append((entry.names[0], homolog.name))
    return accepted, judged


if __name__ == "__main__":
    data = Path(sys.argv[1])
    for name, span in CROWDED.items():
        for level in (30, 10):
            ratio, doubted = recoveries(data / name, span, level, 100).T
            off = np.abs(ratio - 1)
            print(
                f"{name}, {level} times the background: {np.mean(off < 0.1):.0%} within 10 %,"
                f" {np.mean(off > 0.2):.0%} off by over 20 %,"
                f" {np.mean((off > 0.2) & (doubted == 0)):.0%} of all with no doubt;"
                f" {np.mean((off < 0.1) & (doubted == 1)):.0%} right and doubted"
            )
    for name in CROWDED:
        print(name, "{} of {} peaks confirmed".format(*false_peaks(data / name)))
    print("{} of {} library spectra confirmed".format(*false_spectra(data / "spectra")))
