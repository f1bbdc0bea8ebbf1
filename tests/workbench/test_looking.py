"""Traces, spectra and library matches."""

import numpy as np
import pytest
from pytest import approx

from tests.readers.writers_andi import write_ms
from tests.workbench.serving import Refused, serving, unpacked

TIMES = 60 + 0.5 * np.arange(200)
SPECTRUM = {77: 40, 105: 100, 120: 30}
LIBRARY = b"""Name: Other\nNum Peaks: 2\n105 100; 207 90\n
Name: Acetophenone\nCAS#: 98-86-2\nNum Peaks: 4\n15 50; 77 40; 105 100; 120 30\n
Name: Cut short\nNum Peaks: 3\n105 100\n"""


@pytest.fixture
def viewer(tmp_path):
    """One peak, on bleed at m/z 207 that rises and is far taller."""
    peak = 1e3 * np.exp(-0.5 * np.minimum(((TIMES - 100) / 1.5) ** 2, 200))
    scans = [
        [
            (50, 5.0),
            *((mz, 5 + height * part) for mz, part in SPECTRUM.items()),
            (207, 2e5 + 100 * n),
        ]
        for n, height in enumerate(peak)
    ]
    scans = [[*scan, (210 + n % 90, 1.0)] for n, scan in enumerate(scans)]  # as a scan has
    write_ms(tmp_path / "run.cdf", scans, scan_acquisition_time=("scan_number", TIMES))
    with serving(tmp_path) as page:
        yield page
    assert [path.name for path in tmp_path.iterdir()] == ["run.cdf"]


def test_any_ion_and_the_total(viewer):
    for ion, top in (("105", 1e5 + 5), ("m/z 120", 3e4 + 5), ("TIC", 170e3 + 21 + 208e3)):
        (times, values), series = unpacked(viewer("trace", run="run", ion=ion)["block"])
        assert series(values)[series(times) == 100] == approx([top])
    for ion, cause in (("500", "did not acquire"), ("phenol", "not an ion"), ("0", "not an ion")):
        with pytest.raises(Refused, match=cause):
            viewer("trace", run="run", ion=ion)


def test_a_spectrum_is_freed_of_its_background_and_finds_its_match(viewer):
    def lines(**asked):
        found = viewer("spectrum", run="run", ion="105", time_s=100.1, **asked)
        return {int(name): counts / 1e3 for _, counts, name in found["peaks"]}, found["matches"]

    assert viewer.post("/library?name=lab.msp", LIBRARY)["used"] == {
        "name": "lab.msp",
        "spectra": 2,
        "skipped": 1,
    }
    net, (best, other) = lines()
    assert net.pop(207, 0) < 0.5
    assert net == approx(SPECTRUM, rel=0.01)
    assert (best["name"], best["cas"]) == ("Acetophenone", "98-86-2")
    assert best["likeness"] > 0.99 > 0.6 > other["likeness"]  # m/z 15 was not scanned
    assert lines(background_s=[])[0][207] == approx(208)
    assert lines(background_s=[70])[0][207] == approx(6.1)
    with pytest.raises(Refused, match="not an MSP library"):
        viewer.post("/library?name=notes.txt", b"hello")


def test_real_methylnaphthalene_matches_its_entry_in_epa_1625(real_data):
    with serving(real_data / "petrol" / "petrol.cdf") as page:
        library = real_data / "spectra" / "epa1625c-appendix-a-public-domain.msp"
        page.post("/library?name=epa.msp", library.read_bytes())
        best, second, *_ = page("spectrum", run="petrol", ion="142", time_s=19.44 * 60)["matches"]
    assert best["name"] == "2-methylnaphthalene"
    assert best["likeness"] > 0.85 > 0.7 > second["likeness"]


def test_every_real_run_can_be_looked_at(real_data):
    for folder in ("agilent", "andi-chrom", "andi-ms", "mzml", "waters"):
        with serving(real_data / folder) as page:
            for run in page("status")["runs"]:
                found = page("trace", run=run)
                (times, values), series = unpacked(found["block"])
                top_s = float(series(times)[np.nanargmax(series(values))])
                assert all(page("trace", run=run, ion=ion) for ion in found["monitored"][:2])
                if folder != "andi-chrom":
                    assert page("spectrum", run=run, time_s=top_s)["peaks"]
