"""Makes a tired chemist's slips in the ions, formulas and times of the bundled methods.

`python -m tests.checks.ion_slips 40` prints the share that `check` catches, of 40 of each kind.
"""

import random
import re
import sys
from collections import Counter
from functools import cache
from pathlib import Path

from methodc.language.compiler import compile_text

METHODS = Path(__file__).parents[2] / "methods"
NAMES = ("pah16", "pah_mfpph", "pcb_1668", "pcb_isomers", "estimated_rf")
ION_LIST = r"\b(?:ions|products|pattern \w+) *= *(\d[^;}#\n]*[\d)])"
TIME = r"\b(?:at|window) *= *(\d[^;}#\n]*\w)"
MASS = r"(?<![(\d.])\d[\d.]+"
NUMBER = r"^\d[\d.]*"


def _transposed(text, rng):
    places = [m.start() for m in re.finditer(r"(?=(\d)(?!\1)\d)", text)]
    i = rng.choice(places) if places else None
    return text if i is None else text[:i] + text[i + 1] + text[i] + text[i + 2 :]


def _dropped(text, rng):
    i = rng.choice([m.start() for m in re.finditer(r"\d", text)])
    return text[:i] + text[i + 1 :]


def _mistyped(text, rng):
    i = rng.choice([m.start() for m in re.finditer(r"\d", text)])
    return text[:i] + rng.choice("0123456789".replace(text[i], "")) + text[i + 1 :]


def _no_point(text, _rng):
    return text.replace(".", "")


def _in(pattern, change):
    def slip(value, _neighbour, rng):
        if not (found := list(re.finditer(pattern, value))):
            return value
        match = rng.choice(found)
        return value[: match.start()] + change(match[0], rng) + value[match.end() :]

    return slip


def _swapped(pattern):
    return lambda value, *_: re.sub(pattern, r"\3\2\1", value, count=1)


def _pasted(_value, neighbour, _rng):
    return neighbour


SLIPS = {
    "Mass: digits transposed": (ION_LIST, _in(MASS, _transposed)),
    "Mass: digit dropped": (ION_LIST, _in(MASS, _dropped)),
    "Mass: wrong digit": (ION_LIST, _in(MASS, _mistyped)),
    "Mass: point dropped": (ION_LIST, _in(MASS, _no_point)),
    "Transition reversed": (ION_LIST, _swapped(r"(\d+)( -> )(\d+)")),
    "Abundances swapped": (ION_LIST, _swapped(r"(\([\d.]+\))(, [\d.]+)(\([\d.]+\))")),
    "Abundance: digit dropped": (ION_LIST, _in(r"(?<=\()[\d.]{2,}", _dropped)),
    "Neighbour's ions pasted": (ION_LIST, _pasted),
    "Formula: wrong digit": (r'formula *= *"(.+?)"', _in(r"(?<![\[\d])\d+", _mistyped)),
    "Time: digits transposed": (TIME, _in(NUMBER, _transposed)),
    "Time: digit dropped": (TIME, _in(NUMBER, _dropped)),
    "Time: point dropped": (TIME, _in(NUMBER, _no_point)),
    "s for min": (TIME, _in(r"\bmin\b", lambda *_: "s")),
    "min for s": (TIME, _in(r"\bs\b", lambda *_: "min")),
    "Neighbour's time pasted": (TIME, _pasted),
}


@cache
def _source(name):
    path = METHODS / name / f"{name}.meth"
    return path, path.read_text(encoding="utf-8")


@cache
def _codes_before(name):
    path, text = _source(name)
    return Counter(found.code for found in compile_text(text, path).diagnostics)


@cache
def _values(name, pattern):
    text = _source(name)[1]
    found = re.finditer(pattern, text)
    return [m for m in found if "#" not in text[text.rfind("\n", 0, m.start()) : m.start()]]


def trials(kind, count, names=NAMES, seed=1):
    """Each slip as it was typed, with the codes that it adds."""
    rng, (pattern, slip) = random.Random(f"{kind} {seed}"), SLIPS[kind]
    names = [name for name in names if _values(name, pattern)]
    for _ in range(200 * count if names else 0):
        name = rng.choice(names)
        (path, text), values = _source(name), _values(name, pattern)
        i = rng.randrange(len(values))
        match = values[i]
        typed = slip(match[1], values[i - 1 if i else 1][1], rng)
        if typed != match[1]:
            found = compile_text(text[: match.start(1)] + typed + text[match.end(1) :], path)
            codes = Counter(d.code for d in found.diagnostics) - _codes_before(name)
            yield f"{name}: {match[1]} as {typed}", list(codes.elements())
            if not (count := count - 1):
                return


if __name__ == "__main__":
    count, seed = int(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 1
    for kind in SLIPS:
        tally = Counter()
        for typed, codes in trials(kind, count, seed=seed):
            tally[min(len(codes), 2)] += 1
            if len(codes) != 1:
                print(f"  {kind}: {typed[:130]}: {dict(Counter(codes))}", file=sys.stderr)
        print(f"| {kind} | {100 * (1 - tally[0] / tally.total()):.0f} % | {tally[2]} |", flush=True)
