"""An amount or a limit that is far from the levels that it is used with, or from its spike."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from statistics import median_low

from methodc import units
from methodc.checks.check import Check, Objection, Subject
from methodc.checks.impossible_amount import is_impossible
from methodc.checks.ladders import Rung, ladders, size_of
from methodc.checks.suspect_level import level_slips
from methodc.plan.base import Amount
from methodc.plan.targets import Target

_FAR = 30  # about the square root of the thousand that a wrong prefix gives
_SMALLEST_EXTRACT_L, _LARGEST_EXTRACT_L = 2e-6, 0.1
_HELP = "check the number and the unit; both are those of the injected solution"


def _amounts(rungs: list[Rung]) -> Iterable[Amount]:
    """Lists the rungs' amounts, each object once.

    Targets share their level's object, and hashing its value is slow.
    """
    return {id(rung.amount): rung.amount for rung in rungs}.values()


def _outside(amount: Amount, rungs: list[Rung], below: float, above: float) -> str | None:
    like = [r for r in rungs if r.size and r.amount.dimension == amount.dimension]
    if not like or is_impossible(amount) or any(map(is_impossible, _amounts(like))):
        return None
    low, high = min(like, key=lambda r: r.size), max(like, key=lambda r: r.size)
    if size_of(amount) > high.size * above:
        return f"above the highest level, {high.amount}"
    return f"below the lowest level, {low.amount}" if size_of(amount) < low.size / below else None


def _limits(target: Target, rungs: list[Rung]) -> Iterator[Objection]:
    detection, reporting = target.detection_limit, target.reporting_limit
    # One level is no range: a limit may well lie far below it.
    below = 10 * _FAR if len(rungs) > 2 else float("inf")
    for key, limit, low in (
        ("reporting", reporting, below),
        ("detection", detection, float("inf")),
    ):
        if limit and (where := _outside(limit, rungs, low, 1)):
            message = f"a {key} limit of {limit} is {where}"
            yield Objection((f"{target.name}.{key}_limit",), message, _HELP)
            return
    if not detection or not reporting or detection.dimension != reporting.dimension:
        return
    if size_of(detection) > size_of(reporting):
        message = f"the detection limit is above the reporting limit, {reporting}"
        yield Objection((f"{target.name}.detection_limit",), message, _HELP)


def _extract_volume(target: Target) -> float | None:
    """Works out the volume, in L, at which its spiked mass gives its `amount`."""
    if not target.spiked or not target.amount or is_impossible(target.amount):
        return None
    return size_of(target.spiked) / size_of(target.amount)


def _spiking(target: Target, volume: float, usual: float | None) -> Iterator[Objection]:
    message = f"{target.spiked} gives {target.amount} only in an extract of {_volume(volume)}"
    help = "check both units: `spiked` is what each sample gets, and `amount` what a standard holds"
    if _is_absurd(volume):
        yield Objection((f"{target.name}.spiked",), message, help)
    elif usual and not _is_absurd(usual) and not 1 / _FAR <= volume / usual <= _FAR:
        message = f"{message}, where the others need {_volume(usual)}"
        yield Objection((f"{target.name}.spiked",), message, help)


def _is_absurd(volume: float) -> bool:
    return not _SMALLEST_EXTRACT_L <= units.tidy(volume) <= _LARGEST_EXTRACT_L


def _volume(litres: float) -> str:
    unit = next((u for u in ("L", "mL", "uL") if units.convert(litres, "L", u) > 0.999), "nL")
    rounded = float(f"{units.convert(litres, 'L', unit):.3g}")
    return f"{rounded:g} {unit}"


def _run(subject: Subject) -> Iterator[Objection]:
    method = subject.method
    if level_slips(method):
        return
    found = ladders(method)
    served: dict[str, list[Rung]] = defaultdict(list)
    for name, rungs in found.items():
        for standard in method.target[name].standards:
            served[standard] += rungs
    every = list({rung for rungs in found.values() for rung in rungs})
    volumes = {t.name: volume for t in method.targets if (volume := _extract_volume(t))}
    usual = median_low(volumes.values()) if len(volumes) > 2 else None
    for target in method.targets:
        yield from _limits(target, found.get(target.name, []))
        # A standard's amount cancels, so 1 is the usual way of not stating it.
        if target.amount and (target.amount.value != 1 or target.is_measured):
            rungs = served.get(target.name) or every
            if where := _outside(target.amount, rungs, _FAR, _FAR):
                message = f"an amount of {target.amount} is far {where}"
                yield Objection((f"{target.name}.amount",), message, _HELP)
                continue
        if target.name in volumes:
            yield from _spiking(target, volumes[target.name], usual)


CHECK = Check("suspect-amount", "warning", _run, needs_whole=True)
