"""How the scans of an mzML file become streams and segments."""

import numpy as np
import pytest

from methodc.readers import mzml
from methodc.readers.run import Segment
from tests.readers import writers_xml as w


@pytest.fixture
def streams(tmp_path):
    return lambda spectra: mzml.read(w.write(tmp_path / "run.mzML", w.mzml_text(spectra))).spectra


def sim(time, ions, **options):
    options = {"kind": w.SIM, "windows": [(ion - 0.5, ion + 0.5) for ion in ions]} | options
    return w.spectrum(time, ions, [7] * len(ions), **options)


def test_windows_in_sequence_are_segments(streams):
    groups = [[128, 136]] * 10 + [[152]] * 10 + [[128, 136]] * 10
    (stream,) = streams([sim(time, ions) for time, ions in enumerate(groups)])
    assert stream.kind == "sim"
    assert stream.segments == (
        Segment(0, 10, ions=(128, 136)),
        Segment(10, 20, ions=(152,)),
        Segment(20, 30, ions=(128, 136)),
    )


def test_a_monitored_ion_that_is_absent_is_still_covered(streams):
    (stream,) = streams([sim(1, [128], windows=[(127.5, 128.5), (135.5, 136.5)])])
    assert stream.segments == (Segment(0, 1, ions=(128, 136)),)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ({}, {"windows": [(50, 500)]}),
        ({}, {"kind": w.SIM, "windows": [(59.5, 60.5)]}),
        ({"terms": w.cv("MS:1000130")}, {"terms": w.cv("MS:1000129")}),
        ({"terms": w.cv("MS:1000616", 1)}, {"terms": w.cv("MS:1000616", 2)}),
        ({"prefix": "function=1 "}, {"prefix": "function=2 "}),
        ({}, {"precursor": 128}),
        ({"precursor": 128}, {"precursor": 136}),
        ({"precursor": 128}, {"precursor": 128, "energy": 35}),
    ],
)
def test_functions_that_take_turns_are_kept_apart(streams, one, other):
    found = streams([w.spectrum(t, [60], [t], **(other if t % 2 else one)) for t in range(12)])
    expected = [list(range(0, 12, 2)), list(range(1, 12, 2))]
    assert [s.times.tolist() for s in found] == [s.intensity.tolist() for s in found] == expected
    assert [s.precursor for s in found] == [one.get("precursor"), other.get("precursor")]


def test_srm_spectra(streams):
    (stream,) = streams([sim(t, [77, 102], kind=w.SRM, precursor=128) for t in range(3)])
    assert (stream.kind, stream.precursor) == ("sim", 128)
    assert stream.segments == (Segment(0, 3, ions=(77, 102)),)


def test_the_gap_between_two_ranges_is_not_covered(streams):
    low, high = streams([w.spectrum(1, [60, 210], [1, 2], windows=[(50, 100), (200, 250)])])
    assert (low.segments[0].mass_range, low.intensity.tolist()) == ((50, 100), [1])
    assert (high.segments[0].mass_range, high.intensity.tolist()) == ((200, 250), [2])


@pytest.mark.parametrize(
    "options", [{"windows": [(128, 136)]}, {"windows": []}, {"windows": [], "kind": w.MS1}]
)
def test_sim_without_a_window_for_each_ion(streams, options):
    (stream,) = streams([sim(t, [128, 136], **options) for t in range(12)])
    assert stream.segments == (Segment(0, 12, ions=(128, 136)),)


def test_unlabelled_sim_with_its_zeros_left_out(streams):
    kept = np.random.default_rng(5).random(80) < 0.6
    lists = [[128.1, 136.1] if both else [128.1] for both in kept]
    (stream,) = streams([sim(t, ions, windows=[], kind=w.MS1) for t, ions in enumerate(lists)])
    assert [list(s.ions) for s in stream.segments for _ in range(s.first, s.stop)] == lists


def test_unlabelled_sim_between_scans(streams):
    spectra = []
    for time, mz, intensity in w.simulated(20):
        spectra.append(w.spectrum(time, mz, intensity, windows=[]))
        spectra.append(sim(time + 0.25, [128, 136], windows=[], kind=w.MS1))
    swept, selected = streams(spectra)
    assert (swept.kind, len(swept.times)) == ("scan", 20)
    assert selected.segments == (Segment(0, 20, ions=(128, 136)),)


@pytest.mark.parametrize("echo", [True, False])
def test_without_a_true_range_the_masses_seen_are_covered(streams, echo):
    rows = list(w.simulated(15))
    (stream,) = streams(
        [w.spectrum(t, mz, y, windows=[(mz[0], mz[-1])] if echo else []) for t, mz, y in rows]
    )
    (segment,) = stream.segments
    seen = np.concatenate([mz for _, mz, _ in rows])
    assert segment.mass_range == pytest.approx((seen.min(), seen.max()), abs=0.5)
