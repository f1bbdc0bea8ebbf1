import gzip
import re
from datetime import datetime

import numpy as np
import pytest

from methodc.errors import InputError
from methodc.readers import mzml
from methodc.readers.mzml import contents, repeats
from methodc.readers.xml_formats import document
from tests.readers import writers_xml as w

ROWS = list(w.simulated())
TEXT = w.mzml_text([w.spectrum(*row) for row in ROWS])


@pytest.fixture
def read(tmp_path):
    return lambda text, name="run.mzML": mzml.read(w.write(tmp_path / name, text))


def assert_holds_rows(run):
    (stream,) = run.spectra
    assert stream.times.tolist() == [time for time, _, _ in ROWS]
    assert np.diff(stream.offsets).tolist() == [len(mz) for _, mz, _ in ROWS]
    assert np.array_equal(stream.mz, np.concatenate([row[1] for row in ROWS]))
    assert np.array_equal(stream.intensity, np.concatenate([row[2] for row in ROWS]))


def test_header(read):
    run = read(TEXT)
    assert (run.format, run.sample_name, run.doubts) == ("mzML", "Std 5 µg", ())
    assert run.acquired_at == datetime(2024, 3, 4, 10, 20, 30)


@pytest.mark.parametrize("dtype", w.TYPES)
@pytest.mark.parametrize("zipped", [True, False])
def test_number_types(read, dtype, zipped):
    spectra = [w.spectrum(t, [50, 51], [t, 70000], dtype=dtype, zipped=zipped) for t in range(4)]
    spectra.append(w.spectrum(4, [], [], dtype=dtype, zipped=zipped))
    spectra += [w.spectrum(5, [], [], arrays=""), w.spectrum(6, [52.1], [0.1])]
    (stream,) = read(w.mzml_text(spectra)).spectra
    assert stream.offsets.tolist() == [0, 2, 4, 6, 8, 8, 8, 9]
    assert stream.mz.tolist() == [50, 51] * 4 + [52.1]
    assert stream.intensity.tolist() == [0, 70000, 1, 70000, 2, 70000, 3, 70000, 0.1]


def in_group(text):
    group = f'<referenceableParamGroup id="g">{w.cv("MS:1000523")}</referenceableParamGroup>'
    text = text.replace(w.cv("MS:1000523"), '<referenceableParamGroupRef ref="g"/>')
    listed = f'<referenceableParamGroupList count="1">{group}</referenceableParamGroupList>'
    return text.replace("<sampleList", listed + "<sampleList")


DECOY = w.spectrum(1, [60], [1])
LAYOUTS = {
    "plain": lambda text: text,
    "groups": in_group,
    "indented": lambda text: text.replace("><", ">\r\n\t<"),
    "single quotes": lambda text: text.replace('"', "'"),
    "spaced": lambda text: text.replace('value="', 'value = "'),
    "prefixed": lambda t: re.sub(r"<(/?)(?=\w)", r"<\1m:", t).replace("xmlns=", "xmlns:m="),
    "wrapped base64": lambda text: re.sub(r"(<binary>.{8})", "\\1\n", text),
    "CDATA": lambda text: re.sub(r"<binary>([^<]*)", r"<binary><![CDATA[\1]]>", text),
    "escapes": lambda text: text.replace('value="63', 'value="&#54;3'),
    "comment": lambda t: t.replace('<spectrum index="5"', f'<!--{DECOY}--><spectrum index="5"'),
    "commented list": lambda text: text.replace(
        "<sampleList", f'<!--<spectrumList count="1">{DECOY}</spectrumList>--><sampleList'
    ),
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.replace("utf-8", "utf-16").encode("utf-16"),
    "Latin-1": lambda text: text.replace("utf-8", "ISO-8859-1").encode("latin-1"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("name", ["run.xml", "run.gz"])
def test_any_layout(tmp_path, layout, name):
    path = w.write(tmp_path / name, LAYOUTS[layout](TEXT))
    assert mzml.recognises(path)
    assert_holds_rows(mzml.read(path))


@pytest.mark.parametrize("layout", ["plain", "groups", "indented"])
def test_the_fast_path_parses_only_two_spectra(monkeypatch, layout):
    parsed, parse = [], repeats.fromstring
    monkeypatch.setattr(repeats, "fromstring", lambda text: parsed.append(text) or parse(text))
    data = LAYOUTS[layout](TEXT).encode()
    assert contents.by_fast_path(data) == contents.by_parser(data)
    assert len(parsed) == 2


def outcome(reader, data):
    try:
        return reader(data)
    except document.Unreadable:
        return "refused"


def test_both_paths_agree_on_mixed_runs():
    random = np.random.default_rng(3)
    choices = {
        "kind": [w.MS1, w.SIM],
        "windows": [(), ((50, 300),), ((50, 310),)],
        "precursor": [None, 128, 129],
        "energy": [10, 20],
        "prefix": ["", "function=1 ", "function=2 "],
        "terms": ["", w.cv("MS:1000129"), w.cv("MS:1000616", 1), w.cv("MS:1000616", 2)],
        "unit": [w.SECOND, w.MINUTE],
        "dtype": ["<f4", "<f8"],
    }
    for name, values in choices.items():
        spectra = [
            w.spectrum(*row, **{"precursor": 128 * (name == "energy"), name: values[pick]})
            for row, pick in zip(w.simulated(20), random.integers(0, len(values), 20), strict=True)
        ]
        data = w.mzml_text(spectra).encode()
        assert contents.by_fast_path(data) == contents.by_parser(data)


def test_both_paths_agree_on_damage(read):
    random = np.random.default_rng(4)
    for _ in range(300):
        data = bytearray(TEXT.encode())
        data[random.integers(len(data) // 4, len(data))] ^= 1 << random.integers(8)
        data = bytes(data)
        assert outcome(contents.contents_of, data) == outcome(contents.by_parser, data)
        try:
            assert sum(len(stream.times) for stream in read(data).spectra) == len(ROWS)
        except InputError as refusal:
            assert "run.mzML" in str(refusal)


@pytest.mark.parametrize(
    ("unit", "seconds"),
    [
        (w.SECOND, 2),
        (w.MINUTE, 120),
        ('unitAccession="UO:0000028"', 0.002),
        ('unitName="minute"', 120),
    ],
)
def test_time_units(read, unit, seconds):
    trace = w.chromatogram("TIC", w.TIC, [2], [1], unit=unit)
    run = read(w.mzml_text([w.spectrum(2, [60], [1], unit=unit)], [trace]))
    assert run.spectra[0].times.tolist() == run.chromatograms[0].times.tolist() == [seconds]


@pytest.mark.parametrize(
    ("name", "kind", "q1", "q3", "expected"),
    [
        ("total", w.TIC, None, None, ("tic", None, None)),
        ("a", w.SIM_TRACE, 60.1, None, ("sim", None, 60.1)),
        ("a", w.SIM_TRACE, 60.1, 0, ("sim", None, 60.1)),
        ("a", w.SIM_TRACE, 60.1, 60.1, ("sim", None, 60.1)),
        ("SIM SIC 73.5", w.SIM_TRACE, None, None, ("sim", None, 73.5)),
        ("SRM SIC Q1=303 Q3=70", w.SRM_TRACE, 303.1, 70.2, ("mrm", 303.1, 70.2)),
        ("- SRM SIC Q1=303 Q3=70.2 start=1", w.SRM_TRACE, None, None, ("mrm", 303, 70.2)),
        ("SRM SIC 303.1,70.2", w.SRM_TRACE, None, None, ("mrm", 303.1, 70.2)),
        ("UV 254", "MS:1000812", None, None, ("detector", None, None)),
    ],
)
def test_chromatograms(read, name, kind, q1, q3, expected):
    text = w.mzml_text([], [w.chromatogram(name, kind, [1, 2], [5, 6], q1, q3)], indexed=True)
    (trace,) = read(text).chromatograms
    assert (trace.kind, trace.precursor, trace.mz) == expected
    assert (trace.name, trace.intensity.tolist()) == (name, [5, 6])


def test_what_is_left_out_is_noted(read):
    spectra = [w.spectrum(1, [60], [1], terms=w.cv("MS:1000128"))]
    spectra.append(w.spectrum(1, [254], [1], kind="MS:1000804"))
    traces = [
        w.chromatogram("Pump 1", "MS:1003019", [1], [1]),
        w.chromatogram("x", w.SRM_TRACE, [1], [1], q1=303),
        w.chromatogram("TIC", w.TIC, [2, 1], [1, 1]),
    ]
    run = read(w.mzml_text(spectra, traces))
    assert (len(run.spectra), run.chromatograms) == (1, ())
    words = ["profiles", "not mass spectra", "pressure", "their transition", "do not increase"]
    assert all(
        word in note for word, note in zip(words, (d.message for d in run.doubts), strict=True)
    )


def last(old, new):
    return new.join(TEXT.rsplit(old, 1))


def ending_with(*args, **options):
    return w.mzml_text([*(w.spectrum(*row) for row in ROWS), w.spectrum(*args, **options)])


REFUSED = [
    (TEXT.replace('count="12"', 'count="13"'), "12 of its 13 spectra"),
    (last('defaultArrayLength="', 'defaultArrayLength="1'), "'scan=11'.*as many points"),
    (last('defaultArrayLength="', 'defaultArrayLength="99999999'), "far more than a real run"),
    (last("<binary>", "<binary>*"), "base64"),
    (last("<binary>eJ", "<binary>eK"), "does not unpack"),
    (last("MS:1000574", "MS:1003780"), "compression that is not read"),
    (last("MS:1000523", "MS:1000520"), "32- or 64-bit"),
    (last(w.INTENSITY, "MS:1000517"), "lacks its masses or its intensities"),
    (last(w.SECOND, w.SECOND + ' unitName="minute"'), "two different units"),
    (TEXT.replace(w.SECOND, ""), "seconds or minutes"),
    (w.mzml_text([], [w.chromatogram("TIC", w.TIC, [1], [1], unit="")]), "seconds or minutes"),
    (w.mzml_text([], [w.chromatogram("a", w.SIM_TRACE, [1, 1], [1, 1], 60)]), "do not increase"),
    (ending_with("nan", [60], [1]), "retention time"),
    (ending_with(1, [60], [1]), "'scan=12'.*not later"),
    (ending_with(99, [60], [np.nan]), "'scan=12'.*not a number"),
    (ending_with(99, [60], np.zeros(10**5)), "as many points"),
    (in_group(TEXT).replace('id="g"', 'id="h"'), "parameter group"),
    (TEXT.replace("<mzML", '<!DOCTYPE mzML [<!ENTITY a "b">]><mzML'), "DTD"),
    (TEXT.replace("<run ", "<a>" * 200 + "<run "), "nested"),
    (TEXT.replace("utf-8", "unheard-of"), "encoding"),
    (w.mzml_text(), "no spectra or chromatograms"),
]


@pytest.mark.parametrize(("text", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_refusals(tmp_path, text, cause):
    path = w.write(tmp_path / "run.mzML", text)
    assert mzml.recognises(path)
    with pytest.raises(InputError, match=cause):
        mzml.read(path)


@pytest.mark.parametrize("data", [TEXT.encode(), gzip.compress(TEXT.encode())], ids=["xml", "gzip"])
def test_a_cut_file_is_recognised_and_refused(tmp_path, data):
    for size in np.linspace(300, len(data) - 1, 25, dtype=int):
        path = w.write(tmp_path / "run.mzML", data[:size])
        assert mzml.recognises(path)
        with pytest.raises(InputError, match="cut short"):
            mzml.read(path)


def test_gzip_is_bounded(read, monkeypatch):
    monkeypatch.setattr(document, "UNPACKED_ALLOWANCE", 1000)
    with pytest.raises(InputError, match="unpacks to far more"):
        read(TEXT + " " * 3_000_000, "run.mzML.gz")


def test_other_files_are_not_recognised(tmp_path):
    for text in ("", "see <mzML>", "<!-- <mzML> --><html/>", w.mzxml_text([]), b"\x1f\x8bno"):
        assert not mzml.recognises(w.write(tmp_path / "run.mzML", text))
    assert not mzml.recognises(tmp_path)
