"""The packed bytes here were made by pynumpress 0.1.5, which wraps the reference C++ code."""

import base64
import zlib
from contextlib import suppress

import numpy as np
import pytest

from methodc.errors import InputError
from methodc.readers import mzml
from methodc.readers.xml_formats.numpress import decode_linear, decode_pic, decode_slof
from tests.readers import writers_xml as w

MASSES = [50.05, 51.1, 77.0391, 78.0469, 128.0626, 128.5, 500.25, 501.0]
COUNTS = [0, 1, 15, 16, 255, 70000, 2e9, 3]
LINEAR = bytes.fromhex(
    "40f86a0000000000c85e4c00f0f84d002e4af52a635f9d26b7ca4aa7954b1cf396329026e9cd"
)
PIC = bytes.fromhex("8717f6016ff30711100049537773")
SLOF = bytes.fromhex("40a770000000000000001f087e203421fc40bd82f9fa3f10")
# As pynumpress decodes them.
SLOF_VALUES = [
    *(0.0, 0.9997056605411638, 15.0012471594341, 16.00203994009402),
    *(255.03991065729792, 70004.79710116089, 1999840637.003354, 3.0001558918914775),
]


def test_reference_vectors():
    assert decode_linear(LINEAR).tolist() == MASSES
    assert decode_pic(PIC).tolist() == COUNTS
    assert decode_slof(SLOF) == pytest.approx(SLOF_VALUES, rel=1e-14)


@pytest.mark.parametrize(("size", "values"), [(8, 0), (12, 1), (16, 2)])
def test_linear_arrays_too_short_to_predict(size, values):
    assert decode_linear(LINEAR[:size]).tolist() == MASSES[:values]


@pytest.mark.parametrize(
    ("codec", "packed"),
    [
        (decode_linear, LINEAR[:-1]),
        (decode_linear, LINEAR[:10]),
        (decode_linear, bytes(8) + LINEAR[8:]),
        (decode_pic, PIC[:-2]),
        (decode_slof, SLOF[:-1]),
    ],
)
def test_damage_is_refused(codec, packed):
    with pytest.raises(ValueError):
        codec(packed)


@pytest.mark.parametrize("codec", [decode_linear, decode_pic, decode_slof])
def test_random_bytes_decode_or_are_refused(codec):
    random = np.random.default_rng(1)
    for size in random.integers(0, 40, 300):
        with suppress(ValueError):
            assert len(codec(random.bytes(size))) <= 2 * size


def numpress_run(folder, linear, other, packed, zipped, length=8):
    def stored(kind, terms, data):
        text = base64.b64encode(zlib.compress(data) if zipped else data).decode()
        return w.binary("".join(map(w.cv, ["MS:1000521", kind, *terms])), text)

    arrays = stored(w.MZ, linear, LINEAR) + stored(w.INTENSITY, other, packed)
    spectra = [w.spectrum(t, MASSES[:length], [], arrays=arrays) for t in range(3)]
    return w.write(folder / "run.mzML", w.mzml_text(spectra))


@pytest.mark.parametrize(
    ("linear", "other", "packed", "zipped"),
    [
        (["MS:1002312"], ["MS:1002313"], PIC, False),
        (["MS:1002312"], ["MS:1002314"], SLOF, False),
        (["MS:1002746"], ["MS:1002747"], PIC, True),
        (["MS:1002746"], ["MS:1002748"], SLOF, True),
        (["MS:1002312", "MS:1000574"], ["MS:1000574", "MS:1002313"], PIC, True),
    ],
)
def test_in_mzml(tmp_path, linear, other, packed, zipped):
    (stream,) = mzml.read(numpress_run(tmp_path, linear, other, packed, zipped)).spectra
    assert stream.mz.tolist() == MASSES * 3
    expected = COUNTS if packed == PIC else SLOF_VALUES
    assert stream.intensity == pytest.approx(expected * 3, rel=1e-14)


def test_length_is_checked(tmp_path):
    with pytest.raises(InputError, match="as many points"):
        mzml.read(numpress_run(tmp_path, ["MS:1002312"], ["MS:1002313"], PIC, False, length=7))


def test_agrees_with_pynumpress():
    oracle = pytest.importorskip("pynumpress")
    random = np.random.default_rng(2)
    for size in range(3, 203):
        mz, counts = np.sort(random.uniform(30, 2000, size)), 10 ** random.uniform(-1, 9, size)
        packed = oracle.encode_linear(mz, oracle.optimal_linear_fixed_point(mz))
        assert np.array_equal(decode_linear(bytes(packed)), oracle.decode_linear(packed))
        packed = oracle.encode_pic(counts)
        assert np.array_equal(decode_pic(bytes(packed)), oracle.decode_pic(packed))
        packed = oracle.encode_slof(counts, oracle.optimal_slof_fixed_point(counts))
        assert decode_slof(bytes(packed)) == pytest.approx(oracle.decode_slof(packed), rel=1e-14)
