"""Inputs just past each limit. Each case writes its files, and gives the one to open."""

import base64
import gzip
import os
import struct
import zlib

from methodc import chemistry
from methodc.batch.methods import LARGEST_PLAN
from methodc.language import loader, msp, parser, sizes
from methodc.language.expressions.functions import DEEPEST_COLLECTIONS
from methodc.plan.file import MOST_VALUES
from methodc.readers import invariants, netcdf, vendor_files
from methodc.readers.xml_formats import arrays, document
from tests.readers import writers_agilent, writers_andi, writers_waters
from tests.readers import writers_xml as xml
from tests.support import EXTERNAL, HEADER


def many(line, count):
    return "".join(line.replace("@", str(i)).replace("$", str(i + 1)) + "\n" for i in range(count))


def written(name, content):
    def write(folder):
        data = content() if callable(content) else content
        (folder / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return folder / name

    return write


def method(text, *others):
    def write(folder):
        for other in others:
            other(folder)
        return written("m.meth", HEADER + EXTERNAL + text)(folder)

    return write


def grown(write, size, inside=""):
    """With zeros that take no room on the disk."""

    def grow(folder):
        path = write(folder)
        os.truncate(next(path.glob(inside)) if inside else path, size + 1)
        return path

    return grow


def rule(condition):
    return method(f'rule r {{ each = result; require = {condition}; flag = "J" }}')


def formula(text):
    return method(f'compound c {{ formula = "{text}" }}')


def library(*files, name="l.msp"):
    return method(f'analyte b {{ ions = 50; at = 1 .. 2 min; fraction = "{name}" }}', *files)


def chain(count, line):
    return [written(f"f{i}.meth", line.replace("$", str(i + 1))) for i in range(count)]


def mzml(old="", new="", **options):
    text = xml.mzml_text([xml.spectrum(60, [100.0], [5.0], **options)])
    assert old in text
    return written("r.mzML", text.replace(old, new, 1))


def bomb(compression):
    def write(folder):
        packed = base64.b64encode(zlib.compress(bytes(2**25))).decode()
        terms = xml.cv("MS:1000523") + xml.cv(compression)
        both = [xml.binary(terms + xml.cv(kind), packed) for kind in ("MS:1000514", "MS:1000515")]
        return mzml(arrays=both)(folder)

    return write


def patched(write, at, value, inside=""):
    def patch(folder):
        path = write(folder)
        with (next(path.glob(inside)) if inside else path).open("r+b") as file:
            file.seek(at)
            file.write(value)
        return path

    return patch


def andi(mz=100):
    return lambda folder: writers_andi.write_ms(folder / "r.cdf", [[(mz, 1)]] * 9)


def loop(path):
    path.symlink_to(path.name)


def wide_sim(folder):
    scans = [[(1 + i % 2000, 1)] for i in range(100_001)]
    return writers_andi.write_ms(folder / "r.cdf", scans, label="Selected Ion Detection")


TARGET = "analyte pesticide_@ { ions = 100; at = 1 .. 2 min }"
LADDER = "group g@ { members = g$, h$ }\ngroup h@ { members = g$, h$ }"
NESTED = DEEPEST_COLLECTIONS + 1
HALF = "#" * (loader.LARGEST_METHOD // 2)
CHEMSTATION, WATERS = writers_agilent.chemstation_scan, writers_waters.SAMPLES["waters-sir"]

# By name: the case, and words of its refusal.
METHODS = {
    "size": (method("#" * loader.LARGEST_METHOD), "larger than 2 MB"),
    "size in all": (method(f'use "f0.meth"\n{HALF}', *chain(1, HALF)), "larger than 2 MB"),
    "words": (method(";" * parser.MOST_WORDS), "words and signs"),
    "long name": (method("x" * (parser.LONGEST_WORD + 1)), "longer than 200"),
    "unbroken line": (method("9" * 2_000_000), "longer than 200"),
    "long text": (formula("C" * parser.LONGEST_TEXT), "longer than 10,000"),
    "braces": (method("group g {" * (parser.DEEPEST_NESTING + 1)), "nested too deeply"),
    "brackets": (rule("(" * 21 + "detected" + ")" * 21), "nested too deeply"),
    "operators": (rule("not " * (parser.MOST_OPERATORS + 1) + "detected"), "80 operators"),
    "collections": (rule("any(sample.results, " * NESTED + "true" + ")" * NESTED), "4 deep"),
    "import depth": (method('use "f0.meth"', *chain(21, 'use "f$.meth"')), "too many files"),
    "imports": (method(many('use "f@.meth"', 200), *chain(200, "")), "too many files"),
    "used pipe": (method('use "p.meth"', lambda f: os.mkfifo(f / "p.meth")), "or a pipe"),
    "used loop": (method('use "p.meth"', lambda f: loop(f / "p.meth")), "cannot"),
    "used huge": (method('use "p.meth"', grown(written("p.meth", ""), 2**33)), "2 MB"),
    "targets": (method(many(TARGET, sizes.MOST_TARGETS)), "3000 target"),
    "compounds": (method(many("compound c@ {}", sizes.MOST_COMPOUNDS + 1)), "10000 compound"),
    "groups": (method(many("group g@ {}", sizes.MOST_OF_A_KIND + 1)), "500 group"),
    "amounts": (method(many(TARGET, 200) + many("level l@ {}", 500)), "100,000 amounts"),
    "group ladder": (method(many(LADDER, 27)), "inside more than 50 groups"),
    "settings": (method(f"limits {{ {many('l@ = 1', 501)} }}"), "500 settings"),
    "listed": (
        method(
            f"group g {{ {many(TARGET, 1001)} }}\n"
            + many('rule r@ { each = result; require = analyte in g; flag = "J" }', 500)
        ),
        "list more than 500,000",
    ),
    "misspelt": (
        method(many(TARGET, 2900) + f"group g {{ members = {many('pestcide_@,', 5000)} a }}"),
        "more than 200 errors",
    ),
    "unknown kinds": (method(many("analite a@ {}", 20_000)), "more than 200 errors"),
    "syntax errors": (method(many(TARGET, 2900) + many("= =", 9000)), "error[syntax]"),
    "formula length": (formula("C" * (chemistry.LONGEST_FORMULA + 1)), "longer than 200"),
    "atoms": (formula(f"C{chemistry.MOST_ATOMS}H"), "1000 atoms"),
    "elements": (formula("CHNOFPSIBKNaClBr"), "12 elements"),
    "isotopes of one": (formula("Sn12"), "too many isotopic"),
    "isotopes of all": (formula("Sn5Xe5Hg5Te5"), "too many isotopic"),
    "library pipe": (library(lambda f: os.mkfifo(f / "l.msp")), "or a pipe"),
    "library size": (library(grown(written("l.msp", ""), msp.LARGEST_LIBRARY)), "256 MB"),
    "library lines": (library(written("l.msp", lambda: "\n" * (msp.MOST_LINES + 1))), "lines"),
    "library line": (library(written("l.msp", "a" + " " * msp.LONGEST_LINE + "b")), "longer"),
    "library spectra": (library(written("l.msp", lambda: "Name: a\n" * 500_001)), "500,000"),
    "plan size": (grown(written("p.json", "{"), LARGEST_PLAN), "64 MB"),
    "plan values": (written("p.json", lambda: '{"a":[' + "0," * MOST_VALUES + "0]}"), "values"),
    "plan depth": (written("p.json", '{"a":' + "[" * 200_000), "damaged"),
}
RUNS = {
    "andi size": (grown(andi(), netcdf.MAX_BYTES), "2 GiB"),
    "andi count": (patched(andi(), 12, b"\x7f\xff\xff\xff"), "header is damaged"),
    "andi mass": (andi(invariants.LARGEST_MASS), "impossible"),
    "andi cells": (wide_sim, "far more than SIM"),
    "agilent size": (grown(CHEMSTATION, vendor_files.MAX_FILE_BYTES, "*.ms"), "2 GB"),
    "agilent scans": (patched(CHEMSTATION, 0x116, struct.pack(">I", 2**31 - 1), "*.ms"), "scan"),
    "waters size": (grown(WATERS, vendor_files.MAX_FILE_BYTES, "*.[dD][aA][tT]"), "2 GB"),
    "xml size": (grown(mzml(), document.MAX_BYTES), "4 GiB"),
    "xml entities": (mzml("<mzML", '<!DOCTYPE mzML [<!ENTITY a "aaaa">]><mzML'), "DTD"),
    "xml depth": (mzml("<run", "<a>" * document.MAX_DEPTH + "<run"), "nested more than 100"),
    "xml elements": (mzml("<run", "<a/>" * (document.MAX_IDLE_ELEMENTS + 1) + "<run"), "no data"),
    "xml points": (mzml('Length="1"', f'Length="{2 * arrays.POINT_ALLOWANCE}"'), "declares"),
    "xml scans": (mzml('spectrumList count="1"', 'spectrumList count="9999999999"'), "incomplete"),
    "mzxml points": (
        written(
            "r.mzXML",
            xml.mzxml_text([xml.scan(1, [9], [9]).replace('Count="1"', 'Count="9999999999"')]),
        ),
        "declares",
    ),
    "gzip": (
        written("r.mzML.gz", gzip.compress(b"<mzML>") + gzip.compress(b" " * 2**20) * 90),
        "unpacks to far more",
    ),
    "zlib": (bomb("MS:1000574"), "as many points as it declares"),
    "numpress": (bomb("MS:1002747"), "as many points as it declares"),
}
