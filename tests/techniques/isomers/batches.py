"""Methods and peak tables of a group of isomers, and a way to run them."""

import numpy as np
from typer.testing import CliRunner

from methodc.cli.main import app
from methodc.results.file import read_results

# Areas of m/z 325 and 290 per ng/mL, fitted to samples 2 to 7 of Zeng, Chou and Yu's Table 4.
FACTORS = np.array([[1311.0, 1130.0], [660.0, 1876.0]])
IONS = ("360 -> 325", "360 -> 290", "360 -> 255", "360 -> 220")
MEMBERS = ("first", "second", "third")


def pure(amounts=(20, 50, 200), members=2):
    return [amount * row for row in np.eye(members) for amount in amounts]


def method_text(levels, shape=(2, 2), inside="", after="", calibration="model = average_rf"):
    members, ions = MEMBERS[: shape[0]], IONS[: shape[1]]
    lines = [
        "method m { }\nacquisition { mode = mrm }",
        *(f"compound {name} {{ }}" for name in members),
        f"isomers hexa {{ members = {', '.join(members)}; products = {', '.join(ions)}",
        f"at = 10 min ± 0.2 min\n{inside} }}\ncalibration {{ {calibration} }}\n{after}",
    ]
    for i, level in enumerate(levels):
        held = (f"{name} = {x:g} ng/mL" for name, x in zip(members, level, strict=True) if x)
        lines.append(f"level L{i} {{ {'; '.join(held)} }}")
    return "\n".join(lines)


def run(folder, text, *inputs):
    (folder / "m.meth").write_text(text, encoding="utf-8")
    arguments = ["run", folder / "m.meth", *inputs, "-o", folder / "out"]
    outcome = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert (folder / "out" / "report.html").exists(), outcome.output
    batch = read_results(folder / "out" / "results.json")
    return batch, {(r.sample, r.analyte): r for r in batch.results}


def run_table(folder, samples, levels=(), factors=FACTORS, options=(), text=None, **method):
    folder.mkdir(exist_ok=True)
    runs = [(f"cal{i}", f"calibration,L{i}", np.dot(x, factors)) for i, x in enumerate(levels)]
    runs += [(name, "sample,", areas) for name, areas in samples.items()]
    lines = ["sample,type,level,analyte,ion,area"]
    for name, kind, areas in runs:
        lines += [f"{name},{kind},hexa,{ion},{a}" for ion, a in zip(IONS, areas, strict=False)]
    (folder / "peaks.csv").write_text("\n".join(lines), encoding="utf-8")
    text = text or method_text(levels, np.shape(factors), **method)
    return run(folder, text, folder / "peaks.csv", *options)


def measure(result, name):
    own = [*result.measures, *(result.measurement.measures if result.measurement else ())]
    return next(each.value for each in own if each.name == name)


def estimate(result):
    if result.concentration is not None:
        return result.concentration
    return measure(result, "unconstrained_concentration")
