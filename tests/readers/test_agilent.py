import random
from datetime import datetime

import numpy as np
import pytest

from methodc.errors import InputError
from methodc.readers import agilent
from methodc.readers.run import Segment
from tests.readers import writers_agilent as write
from tests.readers.vendor_checks import flip_bytes, lower_case_everything, points, totals

SIM_GROUPS = (Segment(0, 30, ions=(128.0, 136.0)), Segment(30, 40, ions=(136.0, 152.1)))


def read_ms(folder, scans, **options):
    return agilent.read(write.write_ms(folder / "run.D" / "data.ms", scans, **options).parent)


def test_random_scans_come_back_unbinned(tmp_path):
    chance = random.Random(2)
    scans = [
        (
            1 + i / 4,
            {
                mass / 20: chance.randrange(2**14) * 8 ** chance.randrange(4)
                for mass in chance.sample(range(700, 20000), chance.randrange(30))
            },
        )
        for i in range(200)
    ]
    (stream,) = read_ms(tmp_path, scans).spectra
    assert (stream.kind, stream.ceiling) == ("scan", 8_388_096)
    assert [(t, points(stream, i)) for i, t in enumerate(stream.times)] == scans


@pytest.mark.parametrize("status", [1, 3])
def test_sim_in_data_ms_keeps_its_groups_whether_marked_or_not(tmp_path, status):
    run = read_ms(tmp_path, write.sim_scans(), status=status)
    assert [(s.kind, s.segments) for s in run.spectra] == [("sim", SIM_GROUPS)]
    assert bool(run.doubts) == (status == 1)


def test_a_sparse_scan_is_not_taken_for_sim(tmp_path):
    scans = [(1 + i, {44.0: 600} | ({91.0: 800} if i % 20 < 3 else {})) for i in range(200)]
    assert read_ms(tmp_path, scans).spectra[0].kind == "scan"


def test_sim_and_scans_in_one_file_are_kept_apart(tmp_path):
    scans = sorted(write.full_scans() + write.sim_scans())
    scan, sim = read_ms(tmp_path, scans, status=[1, 3] * 40).spectra
    assert (len(scan.times), sim.segments) == (40, SIM_GROUPS)


@pytest.mark.parametrize("sample", [write.chemstation_both, write.masshunter_both])
def test_sim_and_scan_are_two_streams_in_any_letter_case(tmp_path, sample):
    run = sample(tmp_path)
    lower_case_everything(run)
    scan, sim = agilent.read(run).spectra
    assert (scan.segments, sim.segments) == ((Segment(0, 40, (50, 200)),), SIM_GROUPS)
    assert points(sim, 20) == {128.0: 8200, 136.0: 900}


def test_paths_straight_to_a_file(tmp_path):
    run = write.chemstation_both(tmp_path)
    assert [s.kind for s in agilent.read(run / "data.ms").spectra] == ["scan", "sim"]
    renamed = (run / "data.ms").rename(run / "copy.bin")
    assert agilent.recognises(renamed)
    assert [s.kind for s in agilent.read(renamed).spectra] == ["scan"]
    assert not agilent.recognises(tmp_path)
    assert not agilent.recognises(tmp_path / "absent.D")


@pytest.mark.parametrize(
    ("report", "expected"),
    [
        ("Low Mass   : 45.00\r\nHigh Mass  : 550.00\r\n", (45, 550)),
        ("Low Mass : 100\nHigh Mass : 550\n", (50, 200)),  # not this run's method
        ("Low Mass : 45\nHigh Mass : 300\nLow Mass : 45\nHigh Mass : 550\n", (50, 200)),
    ],
)
def test_scan_range_comes_from_the_method_report_if_it_fits(tmp_path, report, expected):
    run = write.chemstation_scan(tmp_path)
    (run / "acqmeth.txt").write_bytes(report.encode("utf-16"))
    assert agilent.read(run).spectra[0].segments[0].mass_range == expected


@pytest.mark.parametrize(
    ("date", "expected"),
    [
        ("23 Feb 22  12:10 am", datetime(2022, 2, 23, 0, 10)),
        (" 3 Oct 97  12:10 pm", datetime(1997, 10, 3, 12, 10)),
        ("10 May 2018  16:43", datetime(2018, 5, 10, 16, 43)),
        ("03/04/2025 10:00", None),
        ("31 Feb 22  03:10 pm", None),
    ],
)
def test_header(tmp_path, date, expected):
    run = read_ms(tmp_path, write.full_scans(), date=date)
    assert (run.sample_name, run.instrument, run.acquired_at) == ("Simulated µg", "MSD", expected)


def test_masshunter_header_and_transitions(tmp_path):
    run = agilent.read(write.masshunter_mrm(tmp_path))
    assert (run.sample_name, run.acquired_at) == ("Simulated", datetime(2024, 3, 4, 10, 4, 56))
    found = {(c.precursor, c.mz): c.intensity.max() for c in run.chromatograms}
    assert found == {(128, 78.1): 4100, (128, 102): 8200, (136, 102): 900}


def test_msms_is_not_read_from_a_flattened_data_ms(tmp_path):
    run = write.masshunter_mrm(tmp_path)
    write.write_ms(run / "data.ms", write.full_scans())
    assert len(agilent.read(run).chromatograms) == 3


@pytest.mark.parametrize(("layout", "profile"), [("ff", False), ("df", True), ("dd", True)])
def test_masshunter_product_ion_scans(tmp_path, layout, profile):
    scans = write.full_scans()
    events = [(write.SCAN, 0, scans), (write.PRODUCT_ION, 250.1, scans), (2048, 0, scans)]
    run = agilent.read(write.write_masshunter(tmp_path / "a.D", events, layout, profile))
    assert [s.precursor for s in run.spectra] == [None, 250.1]
    assert totals(run.spectra[1]).tolist() == [450 + write.peak(i) for i in range(40)]
    assert "neutral-loss" in run.doubts[0].message


def test_alternating_sim_events_do_not_share_a_stream(tmp_path):
    events = [(write.SIM, 0, [(i + mz / 1000, {mz: 500}) for i in range(9)]) for mz in (91, 105)]
    run = agilent.read(write.write_masshunter(tmp_path / "a.D", events))
    assert [s.segments for s in run.spectra] == [(Segment(0, 9, ions=(mz,)),) for mz in (91, 105)]


def test_what_cannot_be_read_is_refused_with_a_way_out(tmp_path):
    events = [(write.SCAN, 0, write.full_scans())]
    flight = write.write_masshunter(tmp_path / "tof.D", events, stored_mass=lambda mz: 300 * mz)
    integers = write.write_masshunter(tmp_path / "integers.D", events, "fi")
    profile = write.write_masshunter(tmp_path / "profile.D", events)
    (profile / "AcqData/MSPeak.bin").rename(profile / "AcqData/MSProfile.bin")
    (tmp_path / "fid.D").mkdir()
    for run, words in {
        flight: "flight times.*mzML",
        integers: "not known.*mzML",
        profile: "only profile.*mzML",
        tmp_path / "fid.D": "no mass spectra.*ANDI",
    }.items():
        assert agilent.recognises(run)
        with pytest.raises(InputError, match=words):
            agilent.read(run)


@pytest.mark.parametrize("name", write.SAMPLES)
def test_a_cut_file_is_refused(tmp_path, name):
    run = write.SAMPLES[name](tmp_path)
    for path in [p for p in run.rglob("*") if p.is_file()]:
        whole = path.read_bytes()
        for size in (*range(0, len(whole), 397), len(whole) - 1, len(whole) - write.RECORD_BYTES):
            path.write_bytes(whole[:size])
            with pytest.raises(InputError):
                agilent.read(run)
        path.write_bytes(whole)


def test_a_cut_index_is_noticed_without_a_declared_count(tmp_path):
    folder = write.masshunter_both(tmp_path) / "AcqData"
    (folder / "MSTS.xml").unlink()
    (folder / "MSScan.bin").write_bytes((folder / "MSScan.bin").read_bytes()[: -write.RECORD_BYTES])
    with pytest.raises(InputError, match="holds more scans"):
        agilent.read(folder.parent)


@pytest.mark.parametrize(
    ("at", "byte", "words"), [(0x119, 39, "do not fill"), (512 + 20, 0x7F, "scan 1.*stored total")]
)
def test_a_changed_count_or_abundance_is_refused(tmp_path, at, byte, words):
    path = write.chemstation_scan(tmp_path) / "data.ms"
    data = bytearray(path.read_bytes())
    data[at] = byte
    path.write_bytes(data)
    with pytest.raises(InputError, match=words):
        agilent.read(path)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", write.SAMPLES)
def test_flipped_bytes_give_no_traceback(tmp_path, name):
    assert flip_bytes(agilent, write.SAMPLES[name](tmp_path), 80) > 0


def test_real_sim_matches_the_reference_table(real_data):
    table = np.loadtxt(
        real_data / "agilent/sim-and-scan.expected-sim.csv", delimiter=",", skiprows=1
    )
    sim = agilent.read(real_data / "agilent/sim-and-scan.D").spectra[1]
    assert sim.segments == (Segment(0, 1309, ions=(131.0, 202.0)),)
    np.testing.assert_allclose(sim.times / 60, table[:, 0], rtol=1e-12)
    np.testing.assert_array_equal(sim.intensity.reshape(-1, 2), table[:, 1:])


def test_real_masshunter_matches_chemstation_for_the_same_injection(real_data):
    hunter = agilent.read(real_data / "agilent/masshunter-only.D")
    station = agilent.read(real_data / "agilent/sim-and-scan.D")
    assert hunter.instrument == station.instrument == "5977B GCMS"
    for ours, theirs in zip(hunter.spectra, station.spectra, strict=True):
        assert ours.kind == theirs.kind
        np.testing.assert_array_equal(ours.offsets, theirs.offsets)
        np.testing.assert_allclose(ours.times, theirs.times, atol=1e-3)
        np.testing.assert_allclose(ours.mz, theirs.mz, atol=0.05)  # one step of data.ms
        np.testing.assert_allclose(ours.intensity, theirs.intensity, atol=1, rtol=8 / 2**14)


# Scans and summed abundance as rainbow-api 1.5.5 reads them.
@pytest.mark.parametrize(
    ("name", "scans", "total"),
    [
        ("etizolam/220223001.D", 2430, 29419282),
        ("etizolam/220223008.D", 2430, 134425054),
        ("agilent/sim-and-scan.D", 1307, 307807852),
    ],
)
def test_real_runs_match_figures_from_rainbow(real_data, name, scans, total):
    stream = agilent.read(real_data / name).spectra[0]
    assert (stream.kind, len(stream.times), stream.intensity.sum()) == ("scan", scans, total)


def test_real_chemstation_runs_match_rainbow_point_for_point(real_data):
    rainbow = pytest.importorskip("rainbow")
    runs = [*real_data.glob("etizolam/*.D"), real_data / "agilent/sim-and-scan.D"]
    assert len(runs) == 17
    for run in runs:
        oracle = rainbow.read(str(run), bin_width=0.05, display_precision=2)
        for stream, name in zip(agilent.read(run).spectra, ("data.ms", "dataSim.ms"), strict=False):
            theirs = oracle.get_file(name)
            rows, columns = np.nonzero(theirs.data)
            np.testing.assert_allclose(stream.times / 60, theirs.xlabels, rtol=1e-12)
            np.testing.assert_allclose(stream.mz, theirs.ylabels[columns], atol=1e-4)
            np.testing.assert_array_equal(stream.intensity, theirs.data[rows, columns])


def test_real_masshunter_matches_rainbow_point_for_point(real_data):
    rainbow = pytest.importorskip("rainbow")
    path = real_data / "agilent/masshunter-only.D"
    theirs = rainbow.read(str(path), centroid=True).get_file("MSPeak.bin")
    streams = agilent.read(path).spectra
    ours = sorted((t, points(s, i)) for s in streams for i, t in enumerate(s.times))
    np.testing.assert_allclose([t / 60 for t, _ in ours], theirs.xlabels, rtol=1e-12)
    for i, (_, ions) in enumerate(ours):
        mz, whole_counts = theirs.scan(i)
        assert {m: int(v) for m, v in ions.items()} == dict(zip(mz, whole_counts, strict=True))
