"""The compound libraries, against what chemistry says that they must hold."""

import re
from collections import Counter
from functools import cache
from itertools import product
from pathlib import Path

import pytest

from tests.support import plan_of

STDLIB = Path(__file__).parents[2] / "stdlib"
# WHO 2005 and 2022, as transcribed in github.com/osparcomm/HARSAT.
TEFS = {77: (1e-4, 3e-4), 81: (3e-4, 0.006), 126: (0.1, 0.05), 169: (0.03, 0.005)}
TEFS |= dict.fromkeys((105, 114, 118, 123, 156, 157, 167, 189), (3e-5, 3e-5))
# The molecular ions of C1, C2, ... in Table 3 of Robbat and Wilton (Talanta, 2014).
HOMOLOG_IONS = {
    "naphthalenes": (142, 156, 170, 184),
    "fluorenes": (180, 194, 208),
    "phenanthrenes": (192, 206, 220, 234),
    "pyrenes": (216, 230, 244),
    "chrysenes": (242, 256, 270, 284),
}


@cache
def library(name):
    """Its compounds, as analytes inherit them."""
    text = (STDLIB / f"{name}.meth").read_text(encoding="utf-8")
    names = re.findall(r"^compound (\w+)", text, re.MULTILINE)
    analytes = (f"analyte {n} {{ ions = {50 + i}; at = 5 min ± 1 s }}" for i, n in enumerate(names))
    return plan_of(f"use std.{name}", *analytes).method.target


def atoms(target):
    pairs = re.findall(r"([A-Z][a-z]?)(\d*)", target.identity.formula)
    return Counter({element: int(count or 1) for element, count in pairs})


def rings(target):
    places = target.identity.properties["structure"].split(",")
    return [{int(p[0]) for p in places if p.endswith("'") == primed} for primed in (False, True)]


def molecule(pair):
    """The same for every way to turn or swap the rings."""
    return tuple(sorted(min(tuple(sorted(r)), tuple(sorted(8 - p for p in r))) for r in pair))


def number(target, name):
    return target.identity.properties[name].value


@pytest.mark.parametrize(("name", "count"), [("pcb", 209), ("pah", 41)])
def test_cas_numbers_differ_and_have_their_check_digits(name, count):
    numbers = [t.identity.cas for t in library(name).values() if t.identity.cas]
    assert len(numbers) == len(set(numbers)) == count
    for cas in numbers:
        check, *digits = map(int, reversed(cas.replace("-", "")))
        assert sum(i * digit for i, digit in enumerate(digits, 1)) % 10 == check, cas


def test_the_congeners_are_every_possible_chlorobiphenyl_once():
    ring = [{p for p in range(2, 7) if bits >> (p - 2) & 1} for bits in range(32)]
    possible = {molecule(pair) for pair in product(ring, ring) if any(pair)}
    assert sorted(molecule(rings(t)) for t in library("pcb").values()) == sorted(possible)


def test_formulas_and_counts_follow_from_the_structures():
    counts = []
    for n in range(1, 210):
        target = library("pcb")[f"pcb{n}"]
        places = [place for ring in rings(target) for place in ring]
        assert target.label == f"PCB {n}"
        assert atoms(target) == Counter(C=12, H=10 - len(places), Cl=len(places))
        assert number(target, "chlorines") == len(places)
        assert number(target, "ortho") == sum(place in (2, 6) for place in places)
        counts.append(len(places))
    assert counts == sorted(counts)
    assert list(Counter(counts).values()) == [3, 12, 24, 42, 46, 42, 24, 12, 3, 1]


def test_tefs_are_on_the_congeners_that_are_shaped_like_dioxin():
    for n in range(1, 210):
        target = library("pcb")[f"pcb{n}"]
        one, other = rings(target)
        meta = len(one & {3, 5}) + len(other & {3, 5})
        assert (4 in one & other and meta >= 2 and number(target, "ortho") <= 1) == (n in TEFS)
        tefs = tuple(v.value for k, v in target.identity.properties.items() if "tef" in k)
        assert tefs == TEFS.get(n, ())


def test_homologs_have_the_published_molecular_ions():
    for family, ions in HOMOLOG_IONS.items():
        for carbons, ion in enumerate(ions, 1):
            found = atoms(library("pah")[f"c{carbons}_{family}"])
            assert 12 * found["C"] + found["H"] == ion


def test_there_are_34_benchmarks_and_they_are_nearly_one_molar_concentration():
    """Narcosis depends on moles, so a mistyped benchmark stands out."""
    listed = [t for t in library("pah").values() if "benchmark" in t.identity.properties]
    assert len(listed) == 34
    for target in listed:
        mass = 12.011 * atoms(target)["C"] + 1.008 * atoms(target)["H"]
        assert 2.9 < target.identity.properties["benchmark"].to("ug/g") / mass < 4.4, target.name
    unverified = {target.name for target in listed if target.identity.unverified}
    assert unverified == {"c1_fluorenes", "c2_fluorenes", "c3_fluorenes"}
