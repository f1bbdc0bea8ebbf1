"""Which of the method's levels a table's standard has."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from methodc.doubts.catalogue.inputs import LEVEL_DISAGREES, MATCHED
from methodc.doubts.record import Doubt
from methodc.errors import InputError
from methodc.plan.method import Level, Method
from methodc.results.samples import Sample
from methodc.tables.peaks.compounds import loosely
from methodc.tables.peaks.export import Export, ExportedInjection
from methodc.wording import suggest

_PREFIX = re.compile(r"^(?:level|lvl|calibration|cal|standard|std|(?:cs|cc|[lcs])(?=\d))?0*(?=.)")
_SAME = 1e-3  # vendors print stated concentrations rounded

Stated = dict[str, float]  # by target


@dataclass
class Levels:
    samples: list[Sample] = field(default_factory=list)  # each with its level
    doubts: list[Doubt] = field(default_factory=list)


def levels_of(
    export: Export, method: Method, samples: Sequence[Sample], target_of: Mapping[str, str]
) -> Levels:
    """Gives each sample its level in the method, by the table's name for it or its amounts."""
    stated = [_stated(injection, method, target_of) for injection in export.injections]
    rows = list(zip(export.injections, samples, stated, strict=True))
    kinds = {(i.level, *sorted(said.items())) for i, s, said in rows if s.type == "calibration"}
    found, inferred = Levels(), []
    for injection, sample, said in rows:
        level = None
        # Vendors' tables keep a level on rows whose type has since been changed.
        if not export.is_vendors or sample.type not in ("sample", "blank", "tune"):
            level = _named(export, injection, sample, method) or _holding(said, method)
        if not level and sample.type == "calibration" and len(method.levels) == len(kinds) == 1:
            level = method.levels[0]
        if level:
            sources = sample.sources | {"level": f"{export.path.name}, {injection.place}"}
            sample = replace(sample, level=level.name, sources=sources)
            sample = sample.doubted(*_disagreement(said, level, method))
        found.samples.append(sample)
        if level and level is not method.find_level(injection.level):
            source = f"level `{injection.level}`" if injection.level else sample.name
            inferred.append(f"{source} as {level.name}")
    if inferred:
        found.doubts.append(MATCHED(case="levels", pairs=list(dict.fromkeys(inferred))[:40]))
    return found


def _stated(injection: ExportedInjection, method: Method, target_of: Mapping[str, str]) -> Stated:
    """Gives the concentrations that the table states for an injection, by target.

    Standards are left out: their amount tells no level from another.
    """
    stated = {target_of.get(peak.compound): peak.stated for peak in injection.peaks if peak.stated}
    return {name: v for name, v in stated.items() if name and method.target[name].amount is None}


def _named(
    export: Export, injection: ExportedInjection, sample: Sample, method: Method
) -> Level | None:
    word = injection.level
    if not word:
        return None
    if level := method.find_level(word):
        return level

    def core(name: str) -> str:
        name = loosely(name)
        return _PREFIX.sub("", name.removeprefix("qc") if sample.type == "check" else name)

    for form in (loosely, core):
        near = [v for v in method.levels if form(word) in (form(v.name), form(v.label))]
        if len(near) == 1:
            return near[0]
    if not export.is_vendors:
        help = suggest(word, method.level, "the method declares none")
        raise InputError(export.path, f"there is no level called `{word}`; {help}", injection.place)
    return None


def _pairs(stated: Stated, level: Level, method: Method) -> dict[str, tuple[float, float]]:
    """The table's concentration and the level's, for each target that both give."""
    return {
        name: (value, amount.to(method.target[name].unit or amount.unit))
        for name, value in stated.items()
        if (amount := level.amounts.get(name))
    }


def _holding(stated: Stated, method: Method) -> Level | None:
    levels = [
        level
        for level in method.levels
        if (pairs := _pairs(stated, level, method))
        and all(math.isclose(*pair, rel_tol=_SAME) for pair in pairs.values())
    ]
    return levels[0] if len(levels) == 1 else None


def _disagreement(stated: Stated, level: Level, method: Method) -> list[Doubt]:
    """Gives a doubt if a stated concentration differs from the level's.

    Tables do not give their unit, so a factor of a thousand or a million is let pass.
    """
    factors = (1, 1e3, 1e-3, 1e6, 1e-6)
    for name, (theirs, ours) in _pairs(stated, level, method).items():
        if not any(math.isclose(theirs * factor, ours, rel_tol=10 * _SAME) for factor in factors):
            held = str(level.amounts[name])
            return [LEVEL_DISAGREES(level=level.name, theirs=theirs, target=name, ours=held)]
    return []
