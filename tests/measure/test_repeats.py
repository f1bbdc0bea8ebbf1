"""An ion or a transition that a file holds twice."""

import numpy as np
import pytest
from pytest import approx

from methodc.measure.targets import measure_run
from methodc.readers.registry import read_run
from methodc.readers.run import Chromatogram, Run, Segment, Spectra
from tests.measure.build import TIMES, codes, gaussian, marks, noisy
from tests.readers import writers_xml as write
from tests.support import plan_of

STRONG, WEAK = (noisy(gaussian(150, area), seed).values for seed, area in enumerate((1e4, 4e3)))


def measure(run, ion="178 -> 152", at_s=150):
    mode = "mrm" if "->" in ion else "sim"
    text = f"acquisition {{ mode = {mode} }}\nanalyte a {{ ions = {ion}; at = {at_s} s ± 6 s }}"
    return measure_run(plan_of(text).method, run).measurements["a"]


def transition(values, part=slice(None)):
    return Chromatogram("mrm", "", TIMES[part], values[part], 152, 178)


def run_of(*channels):
    return Run("test", chromatograms=channels)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    ("energies", "area"), [((25, 10), 1e4), ((10, 25), 4e3), ((None, None), 1e4)]
)
def test_the_order_in_the_file_never_decides(tmp_path, energies, area, order):
    stored = [
        write.chromatogram(f"c{n}", write.SRM_TRACE, TIMES, values, 178, 152, energy=energy)
        for n, (values, energy) in enumerate(zip((STRONG, WEAK), energies, strict=True))
    ]
    (tmp_path / "a.mzML").write_text(write.mzml_text(chromatograms=stored[::order]), "utf-8")
    found = measure(read_run(tmp_path / "a.mzML"))
    assert (found.area, marks(found)) == (approx(area, rel=0.01), ["ion-recorded-twice"])
    assert found.doubts[0].facts["difference"] == approx(0.6, abs=0.01)


@pytest.mark.parametrize("order", [1, -1])
def test_a_sim_scan_that_lists_an_ion_twice(order):
    count = len(TIMES)
    values = np.column_stack((STRONG, WEAK)[::order]).ravel()
    segments = (Segment(0, count, ions=(178.0,)),)
    scans = Spectra(
        "sim", TIMES, 2 * np.arange(count + 1), np.full(2 * count, 178.0), values, segments
    )
    found = measure(Run("test", (scans,)), "178")
    assert (found.area, marks(found)) == (approx(1e4, rel=0.01), ["ion-recorded-twice"])


@pytest.mark.parametrize(
    "channels",
    [
        (transition(STRONG), transition(STRONG)),
        (transition(STRONG), transition(noisy(gaussian(150, 1e4), 5).values)),
        (transition(STRONG, slice(800)), transition(WEAK, slice(800, None))),
        (transition(STRONG, slice(900)), transition(3 * WEAK, slice(800, None))),
    ],
    ids=["identical", "but for noise", "consecutive", "overlapping elsewhere"],
)
def test_no_doubt_where_the_choice_changes_nothing(channels):
    for order in 1, -1:
        found = measure(run_of(*channels[::order]))
        assert (found.area, codes(found)) == (approx(1e4, rel=0.01), [])


def test_a_non_detect_is_doubted_if_the_other_recording_has_a_peak():
    empty = transition(noisy(0 * TIMES, 7).values)
    run = run_of(transition(STRONG, slice(400, None)), empty)
    assert (measure(run).status, marks(measure(run))) == ("not_detected", ["ion-recorded-twice"])
    assert codes(measure(run, at_s=250)) == ["no-peak"]
