"""Slips in the bundled methods' levels, amounts, standards, limits and rules, one at a time.

`python -m tests.checks.calibration_slips` prints the share of each kind that `check` catches.
"""

import random
import re
from collections import Counter
from functools import cache
from pathlib import Path

from methodc.language.compiler import compile_text

METHODS = Path(__file__).parents[2] / "methods"
NAMES = ("pah16", "pcb_isomers", "estimated_rf", "aroclor_cleanup", "pah_mfpph", "pcb_1668")
_PREFIX = {"ng": "ug", "ug": "ng", "pg": "ng"}
_SIGN = {"<": ">", ">": "<"}


def _other_standard(match, text, rng):
    return rng.choice(sorted(set(re.findall(r"against += (\w+)", text)) - {match[1]}) or [match[1]])


def _times(factor):
    return lambda match, *_: f"{float(match[1]) * factor:.10g}"


_LEVEL = r"(?:^level .*?|^ +(?!amount|\w+_limit)\w+ +)= "
# By kind: a pattern whose first group is replaced, and what with.
SLIPS = {
    "level: ug for ng": (_LEVEL + r"[\d.]+ ([nup]g)/", lambda m, *_: _PREFIX[m[1]]),
    "level: ten times too much": (_LEVEL + r"([\d.]+) [nup]g/", _times(10)),
    "level: ten times too little": (_LEVEL + r"([\d.]+) [nup]g/", _times(0.1)),
    "level: line deleted": (r"^(level .*\})$", ""),
    "amount: ug for ng": (r"\bamount += [\d.]+ ([nup]g)/", lambda m, *_: _PREFIX[m[1]]),
    "amount: ten times too much": (r"\bamount += ([\d.]+) ", _times(10)),
    "standard: `against` deleted": (r"((?:; )?against += \w+(?:, \w+)*)", ""),
    "standard: another one": (r"against += (\w+)", _other_standard),
    "limit: % lost": (r"^ *(?:limits \{ )?\w+ += [\d. ]+?( %)", ""),
    "limit: ten times too much": (r"^ *(?:limits \{ )?\w+ += (?:\d+ \.\. )?([\d.]+) %", _times(10)),
    "limit: ten times too little": (
        r"^ *(?:limits \{ )?\w+ += ([\d.]+) (?:\.\. \d+ )?%",
        _times(0.1),
    ),
    "rule: < for >": (r"^ +require .*? ([<>])", lambda m, *_: _SIGN[m[1]]),
    "rule: `or` for `and`": (r"^ +(?:when|require) .*? (and) ", "or"),
    "rule: sample type misspelt": (r'sample\.type [=!]= "\w+(\w)"', ""),
    "rule: deleted": (r"^(rule .*\n(?: .*\n)+\})", ""),
}


@cache
def source_of(name):
    path = METHODS / name / f"{name}.meth"
    return path, path.read_text(encoding="utf-8")


def mutants(name, kind, most, seed=7):
    """Up to `most` texts, each with one slip."""
    _, text = source_of(name)
    (pattern, change), rng = SLIPS[kind], random.Random(seed)
    places = [
        match
        for match in re.finditer(pattern, text, re.MULTILINE)
        if "#" not in text[text.rfind("\n", 0, match.start(1)) : match.start(1)]
    ]
    for match in rng.sample(places, min(most, len(places))):
        new = change if isinstance(change, str) else change(match, text, rng)
        if new != match[1]:
            yield text[: match.start(1)] + new + text[match.end(1) :]


def new_codes(name, text):
    path, _ = source_of(name)
    found = Counter(d.code for d in compile_text(text, path).diagnostics)
    return list((found - _codes_before(name)).elements())


@cache
def _codes_before(name):
    path, text = source_of(name)
    return Counter(d.code for d in compile_text(text, path).diagnostics)


def main():
    print("| Slip | Tried | Caught | With more than one message |\n|---|---|---|---|")
    for kind in SLIPS:
        counts = [
            len(new_codes(name, text))
            for name in NAMES
            for text in mutants(name, kind, 1 if name in ("pah_mfpph", "pcb_1668") else 3)
        ]
        caught, noisy = sum(n > 0 for n in counts), sum(n > 1 for n in counts)
        print(f"| {kind} | {len(counts)} | {caught} ({caught / len(counts):.0%}) | {noisy} |")


if __name__ == "__main__":
    main()
