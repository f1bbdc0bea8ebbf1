"""Simulated homolog windows with a known true area. Run as a module, it prints the sweeps."""

import re
from dataclasses import dataclass

import numpy as np
from scipy.special import erfc

from methodc.plan.acquisition import Ion, Mass
from methodc.plan.targets import Retention
from methodc.signal.trace import Trace
from methodc.techniques.homologs.measure import measure_homologs
from methodc.techniques.homologs.plan import Homolog, Matching

# Robbat and Wilton 2014, Table 3.
TABLE_3 = {
    "c2_naphthalenes": "A 156:100 141:182 155:33 115:22; B 156:100 141:85 155:30 115:15;"
    "D 156:100 141:75 155:18 157:13 115:13; E 156:100 141:55 155:30 115:12",
    "c4_naphthalenes": "A 184:100 169:200 154:40 170:30; B 184:100 169:68 185:15 153:12;"
    "C 184:100 169:125 185:15 153:12; D 184:100 169:92 153:21 141:15;"
    "E 184:100 169:105 153:26 165:26 170:16; F 184:100 155:333 156:47 153:40;"
    "G 184:100 141:250 142:125 115:63; H 184:100 141:333 142:240 115:77;"
    "I 184:100 141:333 142:67 115:33; J 184:100 169:333 141:153 129:153 128:57;"
    "K 184:100 169:333 141:100 129:50 128:50",
    "c1_fluorenes": "A 180:100 165:133 178:33 179:33; B 180:100 165:106 178:27 179:27 166:16;"
    "C 180:100 165:93 179:22 178:20 181:15",
    "c2_fluorenes": "A 194:100 179:91 89:17 180:16; B 194:100 179:125 89:25 180:21;"
    "C 194:100 179:153 178:78 89:39 180:32; D 194:100 165:400 166:140 180:10;"
    "E 194:100 179:250 180:35 89:25; F 194:100 165:263 166:42",
    "c1_phenanthrenes": "A 192:100 191:55 189:30 193:17 190:15;"
    "B 192:100 191:39 189:20 193:15 190:10",
    "c2_phenanthrenes": "A 206:100 191:142 189:29 192:29; B 206:100 191:85 189:16 89:15;"
    "E 206:100 191:20 205:20 189:17; F 206:100 191:40 189:18 205:16",
    "c1_chrysenes": "A 242:100 241:23 243:20 121:11; B 242:100 241:57 239:42 120:19 243:19;"
    "C 242:100 241:35 239:32 243:20 240:12; D 242:100 241:48 243:30 226:15",
}
START_S, END_S, SIGMA_S, NOISE = 100.0, 340.0, 1.5, 10.0


def spectra(name):
    """By pattern, then by m/z, as ratios to the molecular ion."""
    return {
        text.split()[0]: {int(m): int(a) / 100 for m, a in re.findall(r"(\d+):(\d+)", text)}
        for text in TABLE_3[name].split(";")
    }


def homolog(name, patterns=None, window=(START_S, END_S), **matching):
    ions = {
        key: tuple(Ion(mz=Mass(value=m, nominal=True), abundance=a) for m, a in ratios.items())
        for key, ratios in (patterns or spectra(name)).items()
    }
    return Homolog(
        name=name,
        label=name,
        ions=(Ion(mz=next(iter(ions.values()))[0].mz),),
        at=Retention(expected_s=window[0], start_s=window[0], end_s=window[1]),
        patterns=ions,
        matching=Matching(**matching),
    )


@dataclass
class Compound:
    time_s: float
    height: float
    spectrum: dict

    @property
    def area(self):
        return self.height * SIGMA_S * np.sqrt(2 * np.pi)


def traces_of(compounds, homologs, seed=0, step_s=0.4, threshold=0, hump=0, tail=0.5):
    """Exponentially modified Gaussians, with counting noise."""
    random, times = np.random.default_rng(seed), np.arange(0, 440, step_s)
    shapes = []
    for compound in compounds:
        x = np.clip((times - compound.time_s) / SIGMA_S, -12, 30)
        shape = np.exp(0.5 / tail**2 - x / tail) * erfc((1 / tail - x) / np.sqrt(2))
        shapes.append(compound.area * shape / (2 * tail * SIGMA_S))
    traces = {}
    for ion in sorted({str(ion) for each in homologs for ion in each.extracted_ions}):
        counts = hump * random.uniform(0.2, 1) * np.exp(-(((times - 230) / 110) ** 2))
        counts += 0 if threshold else 60
        for compound, shape in zip(compounds, shapes, strict=True):
            counts = counts + compound.spectrum.get(int(ion), 0) * shape
        values = random.poisson(counts) + random.normal(0, NOISE, len(times))
        traces[ion] = Trace(times, np.where(values < threshold, 0.0, values))
    return traces


def isomer(random, name, scatter=0.06):
    patterns = list(spectra(name).values())
    (molecular, _), *rest = patterns[random.integers(len(patterns))].items()
    factors = 1 + np.clip(random.normal(0, scatter, len(rest)), -0.15, 0.15)
    return {molecular: 1.0} | {m: r * f for (m, r), f in zip(rest, factors, strict=True)}


def look_alike(random, name):
    (m, _), *rest = isomer(random, name).items()
    kind = random.integers(4)
    if kind == 0:
        return {m: 1.0}
    if kind == 1:  # a sulfur heterocycle: it loses H, CS and CHS, and has a 34S isotope
        lost = {m - 1: random.uniform(0.05, 0.7), m - 32: 0.08, m - 45: 0.15}
        return {m: 1.0, m + 1: 0.14, m + 2: 0.05} | lost
    shared = random.permutation(len(rest))[: min(kind - 1, len(rest) - 1)]
    return {m: 1.0} | {rest[i][0]: rest[i][1] for i in shared}


def sample(seed, signal_to_noise=300, isomers=True, fused=2, resolution=None):
    """Five isomers, and six look-alikes that add 80 to 250 %. Gives the result and the truth."""
    random = np.random.default_rng(seed)
    name = list(TABLE_3)[seed % len(TABLE_3)]
    slots = random.permutation(np.linspace(START_S + 10, END_S - 10, 11)) + random.uniform(
        -2, 2, 11
    )
    heights = signal_to_noise * NOISE * random.uniform(0.4, 1.6, 11)
    heights[5:] *= random.uniform(0.8, 2.5) * heights[:5].sum() / heights[5:].sum()
    for i in range(fused):
        apart = random.uniform(0.4, 1.0) if resolution is None else resolution
        slots[5 + i] = slots[i] + random.choice((-1, 1)) * 4 * SIGMA_S * apart
    true = [Compound(slots[i], heights[i], isomer(random, name)) for i in range(5 * isomers)]
    false = [Compound(slots[i], heights[i], look_alike(random, name)) for i in range(5, 11)]
    target = homolog(name)
    traces = traces_of(
        true + false,
        [target],
        seed,
        step_s=random.choice((0.2, 0.4, 0.8)),
        threshold=random.choice((0, 30)),
        hump=random.choice((0, 0.3)) * signal_to_noise * NOISE,
        tail=random.uniform(0.2, 0.8),
    )
    return measure_homologs([target], traces)[name], sum(each.area for each in true)


def errors(seeds, **settings):
    """Of the confirmed area, in percent."""
    samples = (sample(seed, **settings) for seed in seeds)
    return np.array([100 * ((m.area or 0) * (m.status == "detected") / t - 1) for m, t in samples])


def _row(label, found):
    low, middle, high = np.percentile(found, (5, 50, 95))
    within = np.mean(np.abs(found) <= 5)
    print(f"| {label} | {middle:+.1f} | {low:+.1f} to {high:+.1f} | {100 * within:.0f} % |")


def _confirmed_share(departure, seeds):
    target, hits = homolog("c1_phenanthrenes"), 0
    spectrum = spectra("c1_phenanthrenes")["A"]
    spectrum[189] *= 1 + departure
    for seed in seeds:
        traces = traces_of([Compound(200, 3000, spectrum)], [target], seed)
        hits += measure_homologs([target], traces)[target.name].status == "detected"
    return hits / len(seeds)


if __name__ == "__main__":
    seeds = range(1000, 1070)
    for level in (3000, 300, 100, 30, 10, 5):
        _row(f"S/N {level}", errors(seeds, signal_to_noise=level))
        false = [sample(s, level, isomers=False)[0].status == "detected" for s in seeds]
        print(f"  look-alikes alone: {sum(false)} of {len(false)} detected")
    for apart in (1.0, 0.6, 0.4, 0.3, 0.2, 0.1):
        _row(f"resolution {apart}", errors(seeds, resolution=apart))
    for departure in (0.1, 0.2, 0.25, 0.3, 0.4):
        print(f"m/z 189 {departure:+.0%}: {_confirmed_share(departure, seeds):.0%} confirmed")
