"""What the compiler derives for an `interference`, and the fragments that it finds undeclared."""

import pytest
from pytest import approx

from methodc.chemistry import isotopologues
from methodc.language.compiler import compile_text
from tests.language.helpers import HEADER, codes_of, method_of
from tests.techniques.fragments.runs import fine_structure, seen

SIM = "use std.pcb\nacquisition { mode = sim; resolution = 12000; tolerance = 5 ppm }\n"
PENTA = "analyte pcb114 { ions = 325.8804(100), 323.8834(62); at = 2000 s ± 6 s }\n"


def block(body, name="i"):
    return f"interference {name} {{ targets = pcb114; {body} }}\n"


@pytest.mark.parametrize(
    "body",
    [
        'source = "C12H4Cl6"; loss = "Cl"; monitor = 322.8756; offset = +13.7 ppm',
        'source = pcb133, pcb146; loss = "Cl"; offset = auto',
    ],
)
def test_the_papers_monitor_for_penta_cbs(body):
    assert codes_of(SIM + PENTA + block(body)) == ["uncorrected-hcl"]
    (found,) = method_of(SIM + PENTA + block(body)).interferences
    assert found.monitor.mz.value == 322.8800
    assert found.factors == approx({"323.8834": 0.130, "325.8804": 0.207}, abs=0.001)


def test_masses_less_the_electron_move_the_monitor_with_them():
    target = PENTA.replace("325.8804", "325.8799").replace("323.8834", "323.8828")
    (found,) = method_of(SIM + target + block('source = pcb133; loss = "Cl"')).interferences
    assert found.monitor.mz.value == approx(322.8800 - 0.00055, abs=0.0001)


@pytest.mark.parametrize("carbon", ["C", "L"])
@pytest.mark.parametrize("halogen", ["Cl", "Br"])
@pytest.mark.parametrize("count", [1, 3, 6, 8])
@pytest.mark.parametrize("lost", [1, 2])
def test_factors_of_any_homolog_match_its_fine_structure(carbon, halogen, count, lost):
    lightest = fine_structure(**{carbon: 12, "H": 10 - count, halogen: count})[0].min()
    ions = [round(lightest + step, 4) for step in (0, {"Cl": 1.99705, "Br": 1.99795}[halogen])]
    skeleton = "C12" if carbon == "C" else "[13C]12"
    left = 10 - count - lost
    source = f"{skeleton}{f'H{left}' if left else ''}{halogen}{count + lost}"
    (found,) = method_of(
        "acquisition { resolution = 10000; tolerance = 5 ppm }\n"
        f"analyte pcb114 {{ ions = {ions[0]}, {ions[1]}; at = 9 min ± 6 s }}\n"
        + block(f'source = "{source}"; loss = "{halogen}{"2" * (lost - 1)}"')
    ).interferences
    atoms = {carbon: 12, "H": left, halogen: count}
    monitor = seen(found.monitor.mz.value, atoms, 10000)
    for ion in ions:
        expected = seen(ion, atoms, 10000) / monitor
        assert found.factor(str(ion)) == approx(expected, rel=1e-3, abs=1e-6)


def test_the_papers_masses():
    masses = [round(line.mass, 4) for line in isotopologues("C12H4Cl5") if line.abundance > 0.1]
    assert masses[:4] == approx([322.8756, 323.8789, 324.8727, 325.8760], abs=1.1e-4)


def messages(body):
    found = compile_text(HEADER + SIM + body).diagnostics
    return [(d.message, d.help) for d in found if d.code == "uncorrected-fragment"]


@pytest.mark.parametrize(("at_s", "count"), [(1994.9, 0), (1995, 1), (2005, 1), (2005.1, 0)])
def test_coelution_is_within_five_seconds(at_s, count):
    hexa = f"analyte pcb133 {{ ions = 359.8415; at = {at_s} s ± 6 s }}\n"
    assert len(messages(PENTA + hexa)) == count
    assert messages(PENTA + hexa + block('source = pcb133; loss = "Cl"')) == []


def test_each_loss_needs_its_own_correction():
    hepta = "analyte pcb188 { ions = 393.8025; at = 1999.4 s ± 6 s }\n"
    ((message, help),) = messages(PENTA + hepta + block('source = pcb133; loss = "Cl"'))
    assert "`pcb188` (Δt -0.6 s) by loss of Cl2" in message
    assert "321.8766" in help


def test_at_unit_resolution_the_advice_is_a_factor():
    pair = """analyte pcb114 { ions = 326; at = 2000 s ± 6 s }
    analyte pcb133 { ions = 360; at = 2002 s ± 6 s }\n"""
    ((_, help),) = messages(pair)
    assert "monitor = 360 and a `factor`" in help
    assert messages(pair + block("monitor = 360; factor = 0.046")) == []
    assert len(messages(pair + block("monitor = 394; factor = 0.046"))) == 1
