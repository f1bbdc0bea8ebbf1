"""`methodc new METHOD RUN`, on simulated SIM runs of a standard."""

import re

import numpy as np
import pytest
from pytest import approx

from methodc.batch.methods import load_method
from tests.readers.writers_andi import write_ms
from tests.support import methodc, result_table

METHOD = """method m { version = "1" }
analyte chrysene { ions = 228(100), 226(28); at = 100 s ± 3 s }
analyte bbf { ions = 252(100), 250(23), 253(22); at = 200 s ± 2 s }
analyte bkf { ions = 252(100), 250(22), 253(22); at = 205.4 s ± 2 s }
analyte bap { ions = 252(100), 250(24), 253(22); at = 247 s ± 3 s }
analyte ghi { ions = 276(100), 277(24); at = 400 s ± 3 s }
"""
TIMES = np.arange(60, 480, 0.4)
FIVE_RINGS = {252: 100, 250: 23, 253: 22, 126: 15}
OTHERS = [(110, 1, {228: 100, 226: 28}), (420, 1, {276: 100, 277: 24})]
CHANNELS = (226, 228, 250, 252, 253, 276, 277)


def variant(folder, peaks, channels=CHANNELS, method=METHOD):
    """The variant's line for each target. A peak is a time, an amount and a spectrum."""
    counts = np.full((len(TIMES), len(channels)), 30.0)
    for at_s, amount, spectrum in [*OTHERS, *peaks]:
        profile = 500 * amount * np.exp(-0.5 * np.minimum((TIMES - at_s) ** 2, 200))
        counts += np.outer(profile, [spectrum.get(mz, 0) for mz in channels])
    rows = np.random.default_rng(1).poisson(counts).tolist()
    scans = [list(zip(channels, row, strict=True)) for row in rows]
    write_ms(folder / "std.cdf", scans, label="SIM", scan_acquisition_time=("scan_number", TIMES))
    (folder / "m.meth").write_text(method, encoding="utf-8")
    done = methodc("new", folder / "m.meth", folder / "std.cdf", "-o", folder / "own.meth")
    assert done.code == 0, done.err
    lines = (folder / "own.meth").read_text(encoding="utf-8").splitlines()
    return {found[1]: line for line in lines if (found := re.search(r"analyte (\w+)", line))}


def five_rings(*times_s):
    return [(at_s, 1, FIVE_RINGS) for at_s in times_s]


def amended(folder):
    return load_method(str(folder / "own.meth")).plan_or_raise().method.target


def test_as_many_peaks_as_targets_are_named_in_order(tmp_path):
    lines = variant(tmp_path, five_rings(215, 221, 263))
    assert not any("TODO" in line for line in lines.values())
    times = [target.at.expected_s for target in amended(tmp_path).values()]
    assert times == approx([110, 215, 221, 263, 420], abs=0.2)


@pytest.mark.parametrize("ratio", [23, 45])
def test_a_fused_pair_is_not_passed_over_for_three_later_isomers(tmp_path, ratio):
    """The benzofluoranthenes as one peak, then benzo[e]pyrene, benzo[a]pyrene and perylene."""
    lines = variant(tmp_path, [(215, 2, FIVE_RINGS | {250: ratio}), *five_rings(257, 263, 277)])
    for name in ("bbf", "bkf", "bap"):
        assert lines[name].startswith(f"# TODO analyte {name}: ambiguous")
    assert "more peaks than targets" in lines["bbf"]
    assert "3.583" in lines["bbf"]
    assert lines["chrysene"].startswith("amend") and lines["ghi"].startswith("amend")


@pytest.mark.parametrize("spare", [(240, 0.1, FIVE_RINGS), (240, 1, {252: 100})])
def test_a_small_peak_or_one_with_other_ions_is_no_rival(tmp_path, spare):
    lines = variant(tmp_path, [*five_rings(215, 221, 263), spare])
    assert not any("TODO" in line for line in lines.values())


def test_the_ions_that_the_run_acquired_replace_those_that_it_did_not(tmp_path):
    label = (263, 1, {264: 100})  # a labelled standard at the same time
    channels = (126, 226, 228, 252, 253, 264, 276, 277)
    lines = variant(tmp_path, [*five_rings(215, 221, 263), label], channels)
    assert "TODO check it: the run lacks m/z 250, and has 126 there" in lines["bap"]
    ions = {str(ion): ion.abundance for ion in amended(tmp_path)["bap"].ions}
    assert ions == approx({"252": 100, "253": 22, "126": 15}, abs=0.6)
    methodc("run", tmp_path / "own.meth", tmp_path / "std.cdf", "-o", tmp_path / "out")
    assert result_table(tmp_path / "out")["std", "bap"]["status"] == "detected"


def test_the_ions_of_a_sum_are_left_as_they_are(tmp_path):
    method = METHOD.replace("247 s ± 3 s", "247 s ± 3 s; quantify = sum")
    lines = variant(
        tmp_path, five_rings(215, 221, 263), (126, *CHANNELS[:2], *CHANNELS[3:]), method
    )
    assert "ions =" not in lines["bap"]
    assert "confirming ions are lacking" in lines["bap"]


def test_a_standard_that_lacks_most_targets_names_no_isomer_by_order(tmp_path):
    absent = "".join(
        f"analyte x{n} {{ ions = {300 + n}, 150; at = {300 + 9 * n} s ± 2 s }}\n" for n in range(7)
    )
    lines = variant(tmp_path, five_rings(215, 221, 263), method=METHOD + absent)
    assert all("ambiguous" in lines[name] for name in ("bbf", "bkf", "bap"))
    assert lines["chrysene"].startswith("amend")
