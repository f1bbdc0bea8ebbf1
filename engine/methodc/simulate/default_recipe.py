"""A recipe for any method, as text, so that it can be saved, edited and used again."""

import json
from collections.abc import Iterator, Mapping
from itertools import combinations, compress

import numpy as np

from methodc import units
from methodc.plan.method import Level, Method
from methodc.plan.targets import Member, Target
from methodc.simulate.contents import unit_of
from methodc.simulate.tunes import usual_spectrum

_SMALLEST_AREA = 1e5  # counting noise is then well under the scatter between injections
_SIGMA_S = (0.3, 1.0)
_SIGMAS_APART = 8
_SHARE_ABSENT = 0.2
_UNCALIBRATED = (1.0, 10.0)
# 10 g at 20 % moisture is 8 g dry, so 1 ng/mL in 1 mL of extract is 1/8 ug/kg.
_SOLID = {"extract_volume": "1 mL", "sample_amount": "10 g", "moisture": "20 %", "unit": "ug/kg"}
_DRY_G_PER_ML = 8

TomlTable = Mapping[str, object]


def default_recipe(method: Method, seed: int, samples: int) -> str:
    """Writes the TOML of a recipe for a method: its levels, checks, a blank and random samples."""
    ranges = {target.name: _range_of(method, target) for target in _natives(method)}
    responses = _responses(method)
    amounts = {name: low for name, (low, _) in ranges.items()}
    amounts |= {t.name: t.amount.to(t.unit) for t in method.targets if t.amount and t.unit}
    least = min((v * responses.get(name, 1) for name, v in amounts.items() if v > 0), default=1)
    sigma_s = _sigma_s(method)
    instrument: dict[str, object] = {
        "sensitivity": _SMALLEST_AREA / least,
        "peak_sigma_s": [sigma_s, sigma_s],
        "scan_interval_s": sigma_s / 2.5,
        "jitter_s": sigma_s / 4,
    }
    if method.acquisition.mode == "scan":  # as on an instrument, a threshold keeps files small
        instrument |= {"background": 2, "threshold": 8}
    tunes = {tune.name: found for tune in method.tunes if (found := usual_spectrum(tune))}
    injections = [{"name": "tune", "type": "tune"}] if tunes else []
    parts = [
        f"# A simulated batch for {method.name}. Edit a copy, and give it to --recipe.",
        f"seed = {seed}",
        _table("[instrument]", instrument),
        *[_table("[fragments]", {"yields": "pcb"})] * any(m.source for m in method.monitors),
        *([_table("[tunes]", tunes)] if tunes else []),
        *(_table(f"[targets.{_key(name)}]", {"response": v}) for name, v in responses.items()),
        *(
            _table("[[samples]]", sample)
            for sample in (*injections, *_injections(method, ranges, seed, samples))
        ),
    ]
    return "\n\n".join(parts) + "\n"


def _natives(method: Method) -> list[Target]:
    compounds = (*method.targets, *method.members)
    return [
        t for t in compounds if t.kind != "standard" and not t.member_names and t.amount is None
    ]


def _range_of(method: Method, target: Target) -> tuple[float, float]:
    """Gives a target's range of concentrations: that of its levels, its lender's or its standard's.

    With one amount to go by, it is from half of that to it.
    """
    unit = unit_of(method, target)
    for name in (target.name, target.response or "", target.against or ""):
        amounts = [level.amounts[name] for level in method.levels if name in level.amounts]
        if not amounts and name and (own := method.target[name].amount):
            amounts = [own]
        if unit:
            like = (a for a in amounts if a.dimension == units.unit(unit).dimension)
            if values := [amount.to(unit) for amount in like if amount.value > 0]:
                return min(*values, max(values) / 2), max(values)
    return _UNCALIBRATED


def _responses(method: Method) -> dict[str, float]:
    """Gives a response to each target whose unit differs in scale from the first of its kind.

    Equal amounts give equal areas, though they are written in different units.
    """
    responses, first = {}, dict[units.Dimension, float]()
    for target in (*method.targets, *method.members):
        if target.unit and not target.member_names and not (target.response or target.estimate):
            unit = units.unit(target.unit)
            if unit.scale != first.setdefault(unit.dimension, unit.scale):
                responses[target.name] = unit.scale / first[unit.dimension]
    return responses


def _sigma_s(method: Method) -> float:
    """Chooses a peak sigma that is narrow enough to part the targets that share an ion."""
    peaks = [
        (target.at.expected_s, set(map(str, target.ions)))
        for target in method.targets
        if target.form == "peak"
    ]
    gaps = (abs(a - b) for (a, ours), (b, theirs) in combinations(peaks, 2) if ours & theirs)
    closest = min(filter(None, gaps), default=np.inf)
    return round(float(np.clip(closest / _SIGMAS_APART, *_SIGMA_S)), 2)


def _size(level: Level) -> float:
    return sum(amount.in_base_units for amount in level.amounts.values())


def _injections(
    method: Method, ranges: Mapping[str, tuple[float, float]], seed: int, samples: int
) -> Iterator[TomlTable]:
    levels, checks = sorted(method.levels, key=_size), []
    for number, level in enumerate(levels, 1):
        yield {"name": f"cal-{number}", "type": "calibration", "level": level.name}
    if levels:
        most = max(len(level.amounts) for level in levels)
        fullest = [level for level in levels if len(level.amounts) == most]
        middle = fullest[len(fullest) // 2].name
        checks = [{"name": f"check-{n}", "type": "check", "level": middle} for n in (1, 2)]
    solid = _is_of_solids(method)
    shared = (_SOLID if solid else {}) | _inputs(method)
    yield from checks[:1]
    yield {"name": "blank", "type": "blank", **shared}
    random = np.random.default_rng(seed)
    for number in range(1, samples + 1):
        absent = (random.random(len(ranges)) < _SHARE_ABSENT) & (number > 1)
        if number == 2 and ranges:
            absent[random.integers(len(ranges))] = True
        lacking = _with_congeners(method, set(compress(ranges, absent)))
        contains = {}
        for name, (low, high) in ranges.items():
            value = low * (high / low) ** random.uniform(0.25, 0.85)
            if isinstance(method.target[name], Member):  # so that the group's sum stays in range
                value = max(low, value / 2)
            if solid:
                unit = unit_of(method, method.target[name]) or ""
                value = units.convert(value, unit, "ng/mL") / _DRY_G_PER_ML
            contains[name] = 0.0 if name in lacking else float(f"{value:.3g}")
        yield {"name": f"sample-{number}", **shared, "contains": contains}
    yield from checks[1:]


def _with_congeners(method: Method, absent: set[str]) -> set[str]:
    """Adds the targets in an absent target's window, if all the signal there counts as its own."""
    windows = [t.at for t in method.targets if t.form == "window" and t.name in absent]
    return absent | {
        target.name
        for target in method.targets
        if any(at.start_s <= target.at.expected_s <= at.end_s for at in windows)
    }


def _is_of_solids(method: Method) -> bool:
    """Whether the method reports by weight what it measures in solution."""
    by_weight, in_solution = (units.unit(symbol).dimension for symbol in ("ug/kg", "ng/mL"))
    measured = (unit_of(method, target) for target in _natives(method))
    return any(units.unit(u).dimension == by_weight for u in method.reporting.units) and all(
        unit and units.unit(unit).dimension == in_solution for unit in measured
    )


def _inputs(method: Method) -> dict[str, object]:
    cells = {}
    for column in method.inputs:
        if column.default is None and column.type == "text":
            cells[column.name] = "simulated"
        elif column.default is None:
            value = 1.0
            if column.allowed:
                low, high = (e.to(column.unit) for e in (column.allowed.low, column.allowed.high))
                value = value if low < value < high else (low + high) / 2
            cells[column.name] = f"{value:g} {column.unit}".strip()
    return {"inputs": cells} if cells else {}


def _key(name: str) -> str:
    return name if name.isascii() and name.isidentifier() else _value(name)


def _value(value: object) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{_key(k)} = {_value(v)}" for k, v in value.items()) + " }"
    if isinstance(value, float):
        return repr(float(f"{value:.6g}"))
    return json.dumps(value, ensure_ascii=False)


def _table(header: str, table: TomlTable) -> str:
    return "\n".join([header, *(f"{_key(k)} = {_value(v)}" for k, v in table.items())])
