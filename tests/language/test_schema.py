"""Every key of every kind has its effect, and its stated default. Driven by the schema."""

import pytest

from methodc.language.kinds.catalogue import KINDS
from tests.language.helpers import plan_of

# For each kind: where its block stands (@ is its body), and the keys that it starts with.
PEAK = {"ions": "ions = 100", "at": "at = 5 min ± 3 s"}
HOMES = {
    "method": ("method m { @ }", {}),
    "acquisition": ("acquisition { @ }", {}),
    "segment": (
        "acquisition { segment s { @ } }",
        {"window": "window = 1 .. 2 min", "ions": "ions = 100"},
    ),
    "compound": ("compound pyrene { @ }", {}),
    "standard": ("standard x { @ }", PEAK | {"amount": "amount = 3 ug/mL"}),
    "analyte": ("analyte x { @ }", PEAK),
    "group": ("group g { @\nanalyte x { } }", PEAK),
    "integration": ("integration { @ }", {}),
    "confirmation": ("confirmation { @ }", {}),
    "level": ("level L2 { @ }", {"chrysene": "chrysene = 2 ug/mL"}),
    "calibration": ("calibration { @ }", {"model": "model = quadratic"}),
    "uncertainty": ("uncertainty { @ }", {}),
    "reporting": ("reporting { @ }", {}),
    "input": ("input toc { @ }", {}),
    "total": (
        "compound pyrene { property tef = 0.1 }\ntotal t { @ }",
        {"over": "over = pyrene", "non_detects": "non_detects = zero"},
    ),
    "tune": ("tune t { @ }", {"ions": "ions = 198"}),
    "index": ("index i { @ }", {"pyrene": "pyrene = 350", "naphthalene": "naphthalene = 200"}),
    "homolog": (
        "homolog x { @ }",
        {"window": "window = 5 .. 6 min", "A": "pattern A = 142(100), 141(50), 115(9)"},
    ),
    "matching": (
        "matching { @ }\nhomolog x { window = 5 .. 6 min; pattern A = 142(100), 141(50), 115(9) }",
        {},
    ),
    "isomers": (
        "isomers x { @ }",
        {
            "members": "members = pcb153, pcb132",
            "products": "products = 362 -> 290, 362 -> 327",
            "at": PEAK["at"],
        },
    ),
    "interference": (
        "group penta { analyte x { ions = 323.8834; at = 5 min ± 3 s } }\ninterference i { @ }",
        {"targets": "targets = penta", "source": 'source = "C12H4Cl6"', "loss": 'loss = "Cl"'},
    ),
    "mixture": ("mixture x { @ }", {"ions": "ions = tic", "window": "window = 5 .. 9 min"}),
    "response_model": (
        "response_model r { @ }",
        {"one": "term one = 1", "uncertainty": "uncertainty = 5 %"},
    ),
    "cross_sections": ("cross_sections { @ }", {"constant": "constant = 1"}),
    "limits": ("limits { @ }", {}),
    "doubt": (
        "doubt d { @ }",
        {"code": 'code = "standard-recovery"', "level": "level = info", "reason": 'reason = "r"'},
    ),
    "rule": (
        "rule r { @ }",
        {"each": "each = calibration", "require": "require = true", "flag": 'flag = "J"'},
    ),
}
# Keys whose example needs other neighbours.
BESIDE = {
    ("isomers", "rf"): {"members": "members = pcb153, pcb168; rf_unit = ng/mL"},
    ("rule", "when"): {"each": "each = result"},
    ("rule", "identifies"): {"each": "each = result"},
    ("calibration", "response_from"): {"model": "model = average_rf"},
    **{(kind, "spiked"): {"amount": "amount = 3 ug/mL"} for kind in ("analyte", "group")},
}
_MEASURED = {"source": "", "loss": "", "monitor": "monitor = 360", "factor": "factor = 0.1"}
BESIDE |= {("interference", key): _MEASURED for key in ("monitor", "factor")}
BESIDE["interference", "targets"] = _MEASURED | {"targets": "targets = pyrene"}
for _kind in ("analyte", "homolog", "group"):
    BESIDE[_kind, "estimate"] = {"against": "against = chrysene_d12"}
AROUND = """
response_model quadrupole_ei { term one = 1; uncertainty = 18 % }
standard chrysene_d12 { ions = 240; at = 15 min ± 3 s; amount = 1 ug/mL }
analyte pyrene { ions = 202; at = 12 min ± 3 s }
analyte chrysene { ions = 228; at = 15 min ± 3 s }
group surrogates { analyte naphthalene { ions = 128; at = 6 min ± 3 s } }
level L1 { all = 1 ug/mL }
"""
KEYS = [
    pytest.param(kind.name, key, id=f"{kind.name}.{key.name}")
    for kind in KINDS.values()
    for key in (*kind.keys, *filter(None, [kind.other_keys]))
    # Examples leave the hash alone. test_examples.py tries their keys.
    if kind.name not in ("example", "injection")
    # A group's keys are those of the targets. One kind is enough to show that they reach them.
    if kind.name != "group" or key.name in ("members", *KINDS["analyte"].key)
    # The ions fix both, so that no other value compiles. test_interference.py varies them.
    if (kind.name, key.name) not in (("interference", "source"), ("interference", "loss"))
]


def hash_with(kind, key, line):
    assert kind in HOMES, f"add `{kind}` to HOMES, so that its keys are tested"
    home, lines = HOMES[kind]
    lines = lines | BESIDE.get((kind, key.name), {}) | ({key.name: line} if line else {})
    header = "" if kind == "method" else "method m { }"
    return plan_of(header + AROUND + home.replace("@", "\n".join(lines.values()))).hash


@pytest.mark.parametrize(("kind", "key"), KEYS)
def test_the_example_compiles_and_changes_the_plan(kind, key):
    assert hash_with(kind, key, key.example) != hash_with(kind, key, None)


@pytest.mark.parametrize(("kind", "key"), [p for p in KEYS if p.values[1].default])
def test_writing_the_default_changes_nothing(kind, key):
    written = hash_with(kind, key, f"{key.name} = {key.default}")
    if key.name == "model":  # a top-level `calibration` must name it, so leave the block out
        assert written == plan_of("method m { }" + AROUND).hash
    else:
        assert written == hash_with(kind, key, None)


@pytest.mark.parametrize(
    ("kind", "key"),
    [p for p in KEYS if len(p.values[1].type.words) > 1 and p.values[1].name != "otherwise"],
)
def test_each_word_means_something_else(kind, key):
    hashes = [hash_with(kind, key, f"{key.name} = {word}") for word in key.type.words]
    assert len(set(hashes)) == len(hashes)
