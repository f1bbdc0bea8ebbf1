import numpy as np
import pytest

from methodc.errors import InputError
from methodc.readers import mzxml
from methodc.readers.run import Segment
from tests.readers import writers_xml as w

ROWS = list(w.simulated())
TEXT = w.mzxml_text([w.scan(*row) for row in ROWS])
PARENT = "<precursorMz>128.1</precursorMz>"


@pytest.fixture
def read(tmp_path):
    return lambda scans: mzxml.read(w.write(tmp_path / "run.mzXML", w.mzxml_text(scans)))


@pytest.mark.parametrize("bits", [32, 64])
@pytest.mark.parametrize("zipped", [True, False])
@pytest.mark.parametrize("name", ["run.xml", "run.gz"])
def test_values(tmp_path, bits, zipped, name):
    more = 'startMz="45" endMz="310" lowMz="60" highMz="200"'
    scans = [w.scan(*row, bits=bits, zipped=zipped, more=more) for row in ROWS]
    path = w.write(tmp_path / name, w.mzxml_text(scans))
    assert mzxml.recognises(path)
    (stream,) = mzxml.read(path).spectra
    assert stream.segments == (Segment(0, 12, (45, 310)),)
    assert stream.times.tolist() == [row[0] for row in ROWS]
    assert np.array_equal(stream.mz, np.concatenate([row[1] for row in ROWS]))
    assert np.array_equal(stream.intensity, np.concatenate([row[2] for row in ROWS]))


@pytest.mark.parametrize(
    ("duration", "seconds"),
    [("PT1.5S", 1.5), ("PT1.5M", 90), ("PT1H2M3S", 3723), ("P0Y0M0DT0H1M.5S", 60.5), ("PT0S", 0)],
)
def test_durations(read, duration, seconds):
    assert read([w.scan(duration, [60], [1])]).spectra[0].times.tolist() == [seconds]


def test_nested_scans(read):
    third = w.scan(1.2, [51], [3], level=3, inside=PARENT)
    second = w.scan(1.1, [77], [2], level=2, inside=PARENT + third)
    run = read([w.scan(1, [128], [1], inside=second), w.scan(2, [128], [4])])
    found = [(s.precursor, s.times.tolist(), s.intensity.tolist()) for s in run.spectra]
    assert found == [(None, [1, 2], [1, 4]), (128.1, [1.1], [2])]
    assert "Left out: MS3 and higher spectra (1)." in [doubt.message for doubt in run.doubts]


@pytest.mark.parametrize(("kind", "level", "precursor"), [("SIM", 1, None), ("SRM", 2, 128.1)])
def test_selected_ions(read, kind, level, precursor):
    options = {"more": f'scanType="{kind}"', "level": level, "inside": PARENT}
    groups = [[77.1, 102.1]] * 3 + [[51, 52]] * 3
    (stream,) = read([w.scan(t, mz, [1, 2], **options) for t, mz in enumerate(groups)]).spectra
    assert (stream.kind, stream.precursor) == ("sim", precursor)
    assert stream.segments == (Segment(0, 3, ions=(77.1, 102.1)), Segment(3, 6, ions=(51, 52)))


def test_sim_groups_that_take_turns(read):
    scans = [w.scan(t, [60 + t % 2], [t], more='scanType="SIM"') for t in range(8)]
    assert [s.intensity.tolist() for s in read(scans).spectra] == [[0, 2, 4, 6], [1, 3, 5, 7]]


def test_empty_scans_and_separate_lists(read):
    zeros = w.scan(2, [0], [0]).replace('peaksCount="1"', 'peaksCount="0"')
    lists = "".join(
        f'<peaks precision="64" contentType="{kind}">{w.encoded(values, ">f8", False)}</peaks>'
        for kind, values in (("intensity", [5, 6]), ("m/z", [70, 71]))
    )
    apart = f'<scan num="4" msLevel="1" peaksCount="2" retentionTime="PT4S">{lists}</scan>'
    (stream,) = read([w.scan(1, [60], [4]), zeros, w.scan(3, [], [], zipped=True), apart]).spectra
    assert stream.offsets.tolist() == [0, 1, 1, 1, 3]
    assert (stream.mz.tolist(), stream.intensity.tolist()) == ([60, 70, 71], [4, 5, 6])


def test_profiles_are_noted(read):
    doubt = read([w.scan(1, [60], [1], more='centroided="0"')]).doubts[0]
    assert (doubt.code, "profiles" in doubt.message) == ("run-spectra", True)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('scanCount="12"', 'scanCount="13"', "12 of its 13 scans"),
        ('peaksCount="', 'peaksCount="1', "as many points"),
        (f'peaksCount="{len(ROWS[0][1])}"', 'peaksCount="0"', "declares none"),
        ("PT60.0S", "60.0", "has no unit"),
        ("PT60.0S", "PT", "has no unit"),
        ("PT60.0S", "PT60.5S", "not later"),
        ('"none"', '"zlib"', "does not unpack"),
        ('"network"', '"little"', "form that is not read"),
        ("m/z-int", "m/z ruler", "no list of masses"),
        ("</msRun></mzXML>", "", "cut short"),
        ("</mzXML>", "", "cut short"),
        ("<mzXML", '<!DOCTYPE mzXML [<!ENTITY a "b">]><mzXML', "DTD"),
    ],
)
def test_refusals(tmp_path, old, new, cause):
    path = w.write(tmp_path / "run.mzXML", TEXT.replace(old, new, 1))
    assert mzxml.recognises(path)
    with pytest.raises(InputError, match=cause):
        mzxml.read(path)


def test_a_flipped_bit_never_shortens_the_run(tmp_path):
    random = np.random.default_rng(6)
    for _ in range(300):
        data = bytearray(TEXT.encode())
        data[random.integers(len(data))] ^= 1 << random.integers(8)
        try:
            run = mzxml.read(w.write(tmp_path / "run.mzXML", bytes(data)))
        except InputError:
            continue
        assert (
            sum(len(s.times) for s in run.spectra) == len(ROWS)
            or "Left out" in run.doubts[-1].message
        )
