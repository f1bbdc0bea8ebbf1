import random
import struct
from datetime import datetime

import numpy as np
import pytest

from methodc.errors import InputError
from methodc.readers import waters
from methodc.readers.run import Segment
from tests.readers import writers_waters as write
from tests.readers.vendor_checks import flip_bytes, lower_case_everything, points


def read(folder, *functions, **options):
    return waters.read(write.write_raw(folder / "run.raw", functions, **options))


def random_scans(width):
    chance = random.Random(width)
    scans = [
        (
            1 + i,
            [
                (mass / 4, chance.randrange(1, 2**15) * 4 ** chance.randrange(6))
                for mass in sorted(chance.sample(range(200, 4000), chance.randrange(20)))
            ],
        )
        for i in range(80)
    ]
    return write.Function(write.SCAN, width, [50], [1000], scans)


@pytest.mark.parametrize("width", [6, 8])
def test_random_scans_come_back(tmp_path, width):
    function = random_scans(width)
    (stream,) = read(tmp_path, function).spectra
    assert stream.segments == (Segment(0, 80, (50, 1000)),)
    assert [points(stream, i) for i in range(80)] == [dict(ions) for _, ions in function.scans]


@pytest.mark.parametrize("width", [2, 4, 6, 8])
def test_sir_and_mrm_channels(tmp_path, width):
    run = read(tmp_path, write.sir(width), write.mrm(width))
    assert run.spectra[0].segments == (Segment(0, 40, ions=(128.0, 136.1)),)
    assert points(run.spectra[0], 20) == {128.0: 7200, 136.1: 900}
    found = {(c.precursor, c.mz): c.intensity.max() for c in run.chromatograms}
    assert found == {(128, 102): 7200, (136.1, 108.1): 900}


def test_an_empty_sir_scan_is_missing_and_a_repeated_ion_is_not_doubled(tmp_path):
    scans = [(77, [(91, 10), (91, 11)]), (78, []), (79, [(91, 20), (91, 21)])]
    run = read(tmp_path, write.Function(write.SIR, 2, [91, 91], [], scans))
    assert run.spectra[0].times == pytest.approx([77, 79])
    assert run.spectra[0].intensity.tolist() == [11, 21]
    assert [(c.mz, c.intensity.tolist()) for c in run.chromatograms] == [(91, [10, 20])]


def test_scans_without_their_header_have_no_mass_calibration(tmp_path):
    read(tmp_path, write.scan())
    (header,) = tmp_path.rglob("_HEADER.TXT")
    header.unlink()
    assert [doubt.code for doubt in waters.read(header.parent).doubts] == ["masses-uncalibrated"]


def test_four_byte_abundances_must_match_the_stored_totals(tmp_path):
    run = write.write_raw(tmp_path / "run.raw", [write.mrm(4)])
    path = run / "_FUNC001.DAT"
    packed = np.frombuffer(path.read_bytes(), "<u4")
    path.write_bytes((packed - (1 << 22)).tobytes())
    assert waters.read(run).chromatograms[0].intensity.max() == 7200
    path.write_bytes((packed + (3 << 22)).tobytes())
    with pytest.raises(InputError, match="stored totals"):
        waters.read(run)


def test_calibration_belongs_to_its_function(tmp_path):
    daughters = write.scan(code=write.DAUGHTERS, set_mass=250.1, calibration="-0.4,1.001,1e-6,T0")
    run = read(tmp_path, write.scan(code=write.DIODE_ARRAY), write.scan(), daughters)
    assert [(d.code, d.message) for d in run.doubts] == [
        ("run-left-out", "Function 1 (diode array) is left out.")
    ]
    assert [s.precursor for s in run.spectra] == [None, 250.1]
    assert [s.mz[0] for s in run.spectra] == pytest.approx([55.25, 54.9083025625], abs=1e-9)


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (write.scan(calibration="0.1,1.0,T1"), "unknown kind"),
        (write.scan(calibration="0.1,2.0,T0"), "too far"),
        (write.scan(code=write.TOF), "mzML.*time of flight"),
        (write.scan(width=4), "4-byte points"),
    ],
)
def test_what_cannot_be_decoded_is_refused(tmp_path, function, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, function)


@pytest.mark.parametrize(
    ("date", "expected"), [("04-Mar-2024", datetime(2024, 3, 4, 18, 34, 5)), ("03/04/24", None)]
)
def test_header_in_any_letter_case(tmp_path, date, expected):
    path = write.write_raw(tmp_path / "run.raw", [write.sir()], date)
    lower_case_everything(path)
    assert waters.recognises(path)
    assert not waters.recognises(tmp_path)
    run = waters.read(path)
    assert (run.sample_name, run.acquired_at) == ("Simulated", expected)


@pytest.mark.parametrize("name", write.SAMPLES)
def test_a_cut_or_missing_file_is_refused(tmp_path, name):
    run = write.SAMPLES[name](tmp_path)
    for path in sorted(run.glob("_FUNC*")):
        whole = path.read_bytes()
        for size in (0, len(whole) // 3, len(whole) // 2, len(whole) - 22, len(whole) - 1):
            path.write_bytes(whole[:size])
            with pytest.raises(InputError):
                waters.read(run)
        path.unlink()
        with pytest.raises(InputError, match="missing"):
            waters.read(run)
        path.write_bytes(whole)


def test_without_a_declared_count_a_cut_is_still_seen(tmp_path):
    run = write.write_raw(tmp_path / "run.raw", [write.sir(declare_scans=False)])
    index, data = run / "_FUNC001.IDX", run / "_FUNC001.DAT"
    index.write_bytes(index.read_bytes()[: 10 * 22])
    with pytest.raises(InputError, match="cut or damaged"):
        waters.read(run)
    data.write_bytes(data.read_bytes()[: 10 * 4])
    assert "before its end" in waters.read(run).doubts[0].message
    assert waters.read(run).doubts[0].code == "run-stopped"


def test_a_changed_abundance_is_refused(tmp_path):
    run = write.SAMPLES["waters-sir"](tmp_path)
    path = run / "_FUNC001.DAT"
    path.write_bytes(struct.pack("<H", 5000 << 3) + path.read_bytes()[2:])
    with pytest.raises(InputError, match=r"scan 1.*stored total"):
        waters.read(run)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", write.SAMPLES)
def test_flipped_bytes_give_no_traceback(tmp_path, name):
    assert flip_bytes(waters, write.SAMPLES[name](tmp_path), 80) > 0


def test_real_sir_matches_the_reference_table(real_data):
    table = np.loadtxt(real_data / "waters/single-mass.expected.csv", delimiter=",", skiprows=1)
    run = waters.read(real_data / "waters/single-mass.raw")
    (stream,) = run.spectra
    assert (run.instrument, run.acquired_at) == ("ZQ", datetime(2011, 12, 3, 18, 34, 5))
    assert stream.segments == (Segment(0, 3865, ions=(534.0,)),)
    np.testing.assert_allclose(stream.times / 60, table[:, 0], rtol=1e-12)
    np.testing.assert_array_equal(stream.intensity, table[:, 1])


@pytest.mark.parametrize("width", [6, 8])
def test_rainbow_reads_written_scans_as_we_do(tmp_path, width):
    rainbow = pytest.importorskip("rainbow")
    function = random_scans(width)
    function.calibration = "-0.25,1.0,T0"
    path = write.write_raw(tmp_path / "run.raw", [function])
    (path / "_extern.inf").write_text("Instrument Parameters\nPolarity\t\t\tES+\n")
    theirs = rainbow.read(str(path), bin_width=0.25, display_precision=2).get_file("_FUNC001.DAT")
    (stream,) = waters.read(path).spectra
    rows, columns = np.nonzero(theirs.data)
    np.testing.assert_allclose(stream.mz, theirs.ylabels[columns], atol=1e-4)
    np.testing.assert_array_equal(stream.intensity, theirs.data[rows, columns])
