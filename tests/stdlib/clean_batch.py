"""A simulated batch that meets every rule set, and ways to spoil one thing in it.

Every response factor is 1, so a peak is given as the concentration that it should read.
"""

from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache

from methodc.batch.pipeline import evaluate_batch
from methodc.doubts.catalogue.runs import NO_TUNE_SPECTRUM
from methodc.results.measurement import IonSignal, Measurement, PeakShape
from methodc.results.samples import Sample, TuneSpectrum
from tests.support import levels, plan_of

LEVELS = (1, 2, 5, 10, 20, 50)
TARGETS = """
standard s { ions = 110(100), 112(50); at = 4 min ± 1 min; amount = 10 ug/mL }
standard lab { ions = 120(100), 122(50); at = 4 min ± 1 min; amount = 10 ug/mL; against = s }
analyte sur { ions = 130(100), 132(50); at = 4 min ± 1 min; amount = 10 ug/mL; against = s }
analyte a { ions = 100(100), 102(50); at = 4 min ± 1 min; against = s }
analyte b { ions = 140(100), 142(50); at = 4 min ± 1 min; against = lab }
"""
MASSES = {"s": 110, "lab": 120, "sur": 130, "a": 100, "b": 140}
DFTPP = {68: 0.5, 69: 45, 70: 0.3, 197: 0.4, 198: 100, 199: 6.7, 365: 3, 441: 11, 442: 75, 443: 15}
START = datetime(2024, 3, 4, 8)


def peak(target, reads, *, rt=240.0, ratio=0.5, lag=0.0, sn=100.0, ion_sn=50.0, **shape):
    if reads is None:
        return Measurement("not_detected")
    area, mass = 100.0 * reads, MASSES.get(target, 100)
    ions = [
        IonSignal(str(mass), area, apex_s=rt, signal_to_noise=sn),
        IonSignal(str(mass + 2), area * ratio, ratio, 0.5, True, rt + lag, ion_sn),
    ]
    whole = replace(PeakShape(rt - 5, rt + 5, 0, 0, area / 3, 3, 21), **shape)
    return Measurement("detected", rt_s=rt, area=area, signal_to_noise=sn, shape=whole, ions=ions)


@cache
def plan_with(text):
    return plan_of(TARGETS, levels(*LEVELS), text)


class Batch:
    def __init__(self, *sets):
        self.text = "".join(f"use std.{name}\n" for name in sets)
        self.samples, self.peaks = {}, {}
        self.add("tune", "tune").tune()
        for i, level in enumerate(LEVELS):
            self.add(f"cal{i}", "calibration", level, level=f"L{i}").set(f"cal{i}", "sur", level)
        if "epa8270e" in sets:  # which asks for a blank after the standards
            self.add("mb0", "blank", prep_batch="3")
        self.add("early", "sample", 4, prep_batch="1")
        for prep in "12":
            self.add(f"ccv{prep}", "check", 10, level="L3")
            self.add(f"mb{prep}", "blank", prep_batch=prep)
            self.add(f"lcs{prep}", "spike", 10, level="L3", prep_batch=prep)
            self.add(f"x{prep}", "sample", 4, prep_batch=prep)
            self.add(f"ms{prep}", "spike", 14, level="L3", parent=f"x{prep}", prep_batch=prep)
            self.add(f"msd{prep}", "duplicate", 14, level="L3", parent=f"ms{prep}", prep_batch=prep)
        self.add("nd", "sample", prep_batch="2")
        for i in "123":
            self.add(f"rep{i}", "replicate", 10, level="L3", prep_batch="3")
        self.add("ccv3", "check", 10, level="L3")

    def add(self, name, type, reads=None, *, before=None, **fields):
        entries = list(self.samples.items())
        place = list(self.samples).index(before) if before else len(entries)
        entries.insert(place, (name, Sample(name, type, **fields)))
        self.samples = dict(entries)
        self.peaks[name] = {t: peak(t, reads if t in ("a", "b") else 10) for t in MASSES}
        return self

    def tune(self, changes=None, problem=""):
        spectrum = TuneSpectrum("epa8270e_dftpp", 400, (35, 500), DFTPP | (changes or {}))
        spectrum = (
            TuneSpectrum(spectrum.tune, refusal=NO_TUNE_SPECTRUM(case="no_peak"))
            if problem
            else spectrum
        )
        return self.change("tune", tunes=[spectrum])

    def change(self, name, **fields):
        self.samples[name] = replace(self.samples[name], **fields)
        return self

    def set(self, name, target, reads, **fields):
        self.peaks[name][target] = peak(target, reads, **fields)
        return self

    def alter(self, name, target, **fields):
        self.peaks[name][target] = replace(self.peaks[name][target], **fields)
        return self

    def scale(self, name, factor):
        """As a weaker or stronger injection would."""
        for target, found in self.peaks[name].items():
            self.alter(name, target, area=found.area and found.area * factor)
        return self

    def drop(self, *names):
        for name in names:
            del self.samples[name]
        return self

    def write(self, text):
        self.text += text + "\n"
        return self

    def wait(self, name, hours):
        self.pause = name, timedelta(hours=hours)
        return self

    pause = "", timedelta()

    def run(self):
        samples, now = [], START
        for sample in self.samples.values():
            now += timedelta(minutes=20) + self.pause[1] * (sample.name == self.pause[0])
            samples.append(replace(sample, acquired_at=now))
        return evaluate_batch(plan_with(self.text), samples, self.peaks)


def flagged(batch, flag, analyte="a"):
    return {r.sample for r in batch.results if r.analyte == analyte and flag in r.qualifiers}


def seen(batch, rule):
    return {finding.outcome for finding in batch.qc if finding.rule == rule}
