import hashlib
from pathlib import Path

import pytest

from methodc.errors import InputError
from methodc.readers.registry import find_runs, fingerprint, is_run, read_run, run_name

# The SHA-256 of "abc", from FIPS 180-2.
ABC = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"


@pytest.mark.parametrize(
    ("name", "content", "advice"),
    [
        ("a.RAW", b"\x01\xa1" + "Finnigan".encode("utf-16-le"), "Thermo .* Xcalibur"),
        ("a.qgd", b"\xd0\xcf\x11\xe0", "Shimadzu .* AIA"),
        ("a.wiff", b"\xd0\xcf\x11\xe0", "Sciex .* msconvert"),
        ("a.peg", b"1", "LECO .* ChromaTOF"),
        ("a.SMS", b"1", "Varian .* ANDI"),
        ("a.cdf", b"\x89HDF\r\n\x1a\n", "netCDF-4 .* classic"),
        ("a.cdf", b"", "the file is empty"),
        ("a.cdf", b"PK\x03\x04", "Unpack it"),
        ("a.cdf", b"hello", "not a run that methodc can read"),
    ],
)
def test_runs_that_we_cannot_read_get_advice(tmp_path, name, content, advice):
    (tmp_path / name).write_bytes(content)
    assert is_run(tmp_path / name)
    with pytest.raises(InputError, match=advice):
        read_run(tmp_path / name)


def test_a_bruker_folder_is_not_taken_for_agilent(tmp_path):
    (tmp_path / "a.d").mkdir()
    (tmp_path / "a.d" / "analysis.baf").write_bytes(b"1")
    with pytest.raises(InputError, match="Bruker"):
        read_run(tmp_path / "a.d")


@pytest.mark.parametrize("function", [read_run, find_runs, fingerprint])
def test_a_missing_path_is_named(tmp_path, function):
    with pytest.raises(InputError, match="gone: there is no such file or folder"):
        function(tmp_path / "gone")


def test_runs_are_found_in_natural_order_among_other_files(tmp_path):
    for name in ("run10.cdf", "Run2.CDF", "run1.mzML.gz", "._run2.cdf", "sequence.csv", "a.zip"):
        (tmp_path / name).write_bytes(b"text")
    (tmp_path / "out").mkdir()
    assert [run_name(path) for path in find_runs(tmp_path)] == ["run1", "Run2", "run10"]


@pytest.mark.parametrize("name", ["std 0.5.D", "std 0.5", "std 0.5.mzML.GZ"])
def test_a_name_keeps_its_decimals(name):
    assert run_name(Path(name)) == "std 0.5"


def test_fingerprints(tmp_path):
    (tmp_path / "sub").mkdir()
    for name in ("z", "sub/a", "Thumbs.db"):
        (tmp_path / name).write_bytes(b"abc")
    assert fingerprint(tmp_path / "z") == ABC
    assert fingerprint(tmp_path) == hashlib.sha256(f"{ABC}  sub/a\n{ABC}  z\n".encode()).hexdigest()
