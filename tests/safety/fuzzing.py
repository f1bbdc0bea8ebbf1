"""Damages methods, plans and runs at random, and gathers what escapes as other than a refusal."""

import json
import os
import random
import re
import signal
import struct
import traceback
import warnings
from collections import Counter
from contextlib import contextmanager
from dataclasses import dataclass, field

from methodc.errors import MethodcError
from methodc.language.formatter import Unparsable
from methodc.plan.file import digest

HANG_S = 10  # of processor time, so that a busy computer is not taken for a hang
NUMBERS = "0 -1 1 2 0.5 1e-320 1e-30 1e9 1e30 1e308 1e999 4294967296 99999999999999999999 nan"
_NUMBER = re.compile(rb"\d+(?:\.\d+)?")
_WORD = re.compile(rb"[A-Za-z_]\w*")
_PACKED = [
    struct.pack(order + code, value)
    for order in "<>"
    for code, values in {
        "H": (0, 1, 0x7FFF, 0xFFFF),
        "I": (0, 1, 2, 2**31 - 1, 2**31, 2**32 - 1),
        "f": (float("nan"), float("inf"), 3e38, 1e-44, 9e6),
        "d": (float("nan"), 1e308, 5e-324, -1.0, 9e6),
    }.items()
    for value in values
]
_JSON_VALUES = (None, "", "nonsense", 0, -1, 1e308, 1e-320, 10**12, True, [], {}, ["nonsense"])


def count(share):
    """This share of METHODC_FUZZ, the number of inputs in all."""
    return max(1, round(share * int(os.environ.get("METHODC_FUZZ", "400"))))


def generator(name):
    return random.Random(f"{name} {os.environ.get('METHODC_FUZZ_SEED', '0')}")


def mutated(data, rng, is_text):
    for _ in range(rng.choice((1, 1, 1, 2, 3))):
        data = _once(data or b" ", rng, is_text)
    return data


def _once(data, rng, is_text):
    reach = len(data) if is_text or rng.random() < 0.6 else min(len(data), 2000)  # headers
    at, kind = rng.randrange(reach), rng.randrange(10)
    if kind == 0:
        return data[:at]
    if kind <= 2:
        return data[:at] + bytes([data[at] ^ 1 << rng.randrange(8)]) + data[at + 1 :]
    if kind <= 4:
        start = rng.randrange(len(data))
        piece = data[start : start + rng.choice((0, 1, 4, 16, 200))]
        return data[:at] + piece + data[at + rng.choice((0, len(piece), 8)) :]
    if not is_text:
        piece, at = rng.choice(_PACKED), at - at % rng.choice((2, 4))
        return data[:at] + piece + data[at + len(piece) :]
    found = (_WORD if kind == 5 else _NUMBER).search(data, at)
    other = _WORD.search(data, rng.randrange(len(data)))
    piece = other[0] if kind == 5 and other else rng.choice(NUMBERS.split()).encode()
    return data[: found.start()] + piece + data[found.end() :] if found else data


def resealed(document, rehash=True):
    """As anybody can, since the seal is no signature."""
    body = {key: value for key, value in document.items() if key != "seal"}
    if rehash:
        body["hash"] = digest(body["method"])
    return json.dumps(body | {"seal": digest(body)})


def mutated_plan(text, rng):
    document, slots = json.loads(text), []
    pending = [document["method"]]
    while pending:
        node = pending.pop()
        for key in node if isinstance(node, dict) else range(len(node)):
            slots.append((node, key))
            if isinstance(node[key], dict | list):
                pending.append(node[key])
    node, key = rng.choice(slots)
    kind = rng.randrange(5)
    if kind == 0:
        del node[key]
    elif kind <= 2:
        node[key] = rng.choice(_JSON_VALUES)
    else:
        alike = [n[k] for n, k in slots if k == key]
        node[key] = json.loads(json.dumps(rng.choice(alike)))
    return resealed(document)


class Hang(BaseException):
    """Not an Exception, which the code under test might catch."""


def _ring(*_):
    raise Hang


@dataclass
class Tally:
    reached: Counter = field(default_factory=Counter)
    faults: dict = field(default_factory=dict)  # the first input of each kind of fault

    @contextmanager
    def trying(self, what):
        self.reached["inputs"] += 1
        has_alarm = hasattr(signal, "setitimer")
        if has_alarm:
            before = signal.signal(signal.SIGPROF, _ring)
            signal.setitimer(signal.ITIMER_PROF, HANG_S)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("error", RuntimeWarning)
                yield
        except (MethodcError, Unparsable) as refusal:
            if refusal.__cause__ and not isinstance(refusal.__cause__, OSError):
                self.reached["catch-all"] += 1
                self._record(refusal.__cause__, what)
        except (Exception, Hang) as fault:
            self._record(fault, what)
        finally:
            if has_alarm:
                signal.setitimer(signal.ITIMER_PROF, 0)
                signal.signal(signal.SIGPROF, before)

    def _record(self, fault, what):
        self.reached["faults"] += 1
        frames = traceback.extract_tb(fault.__traceback__)
        ours = [f"{f.filename.rpartition('methodc')[2]}:{f.lineno}" for f in frames[1:]]
        ours = [o for o, f in zip(ours, frames[1:], strict=True) if "methodc" in f.filename]
        kind = f"{type(fault).__name__} at {' < '.join(ours[:-3:-1])}"
        self.faults.setdefault(kind, f"{str(fault)[:150]} <- {what()}")

    def check(self, name):
        print(f"\n{name}: {dict(self.reached)}")
        assert not self.faults, "\n".join(f"{kind}: {why}" for kind, why in self.faults.items())
