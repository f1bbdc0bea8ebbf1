"""Write small simulated Agilent runs. A scan is (seconds, {m/z: abundance})."""

import math
import struct
from collections.abc import Callable
from pathlib import Path

SCAN, SIM, MRM, PRODUCT_ION = 1, 2, 256, 512


def peak(i):
    return 200 + round(8000 * math.exp(-(((i - 20) / 4) ** 2)))


def full_scans():
    return [(60 + i / 2, {50.1 + i % 2: 300, 128.05: peak(i), 199.9: 150}) for i in range(40)]


def sim_scans():
    groups = [{128.0: peak(i), 136.0: 900} if i < 30 else {136.0: 0, 152.1: 70} for i in range(40)]
    return [(60.25 + i / 2, ions) for i, ions in enumerate(groups)]


def pack_abundance(value):
    power = next(p for p in range(4) if value // 8**p < 2**14)
    return power << 14 | value // 8**power


def write_ms(path, scans, status=1, date="23 Feb 22  03:10 pm"):
    header, body, directory = bytearray(512), bytearray(), bytearray()
    texts = {0: "2", 4: "GC / MS Data File", 0x18: "Simulated µg", 0xB2: date, 0xD0: "MSD"}
    for at, text in texts.items():
        header[at : at + 1 + len(text)] = bytes([len(text)]) + text.encode("cp1252")
    statuses = status if isinstance(status, list) else [status] * len(scans)
    for (seconds, ions), mark in zip(scans, statuses, strict=True):
        ms, total, words = round(seconds * 1000), sum(ions.values()), 14 + 2 * len(ions)
        directory += struct.pack(">III", 257 + len(body) // 2, ms, total)
        body += struct.pack(">HI6H", words, ms, words - 8, mark, 0, len(ions), 0, 0)
        for mz in sorted(ions, reverse=True):
            body += struct.pack(">HH", round(mz * 20), pack_abundance(ions[mz]))
        body += struct.pack(">3HI", 5, 4, 0, total)
    struct.pack_into(">II", header, 0x104, 257 + len(body) // 2, 257)
    struct.pack_into(">I", header, 0x116, len(scans))
    struct.pack_into("<H", header, 0x142, len(scans))
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(header + body + directory)
    return path


SCHEMA = """<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">
<xs:complexType name="ScanRecordType"><xs:sequence>
<xs:element name="ScanID" type="xs:int"/><xs:element name="ScanMethodID" type="xs:int"/>
<xs:element name="ScanTime" type="xs:double"/><xs:element name="ScanType" type="xs:int"/>
<xs:element name="TIC" type="xs:double"/><xs:element name="BasePeakMZ" type="xs:double"/>
<xs:element name="MzOfInterest" type="xs:double"/>
<xs:element name="SpectrumParamValues" type="SpectrumParamsType" maxOccurs="unbounded"/>
</xs:sequence></xs:complexType>
<xs:complexType name="SpectrumParamsType"><xs:sequence>
<xs:element name="SpectrumOffset" type="xs:long"/><xs:element name="ByteCount" type="xs:int"/>
<xs:element name="PointCount" type="xs:int"/>
</xs:sequence></xs:complexType></xs:schema>"""
RECORD_BYTES = 60


def write_masshunter(run, events, layout="dd", profile=False, stored_mass=float):
    """An event is (scan type, precursor, scans); `layout` is the struct codes of a point."""
    rows = sorted(
        (seconds, method, kind, precursor, ions)
        for method, (kind, precursor, scans) in enumerate(events, start=1)
        for seconds, ions in scans
    )
    index, peaks = bytearray(0x58) + struct.pack("<I", 0x5C), bytearray(68)
    for number, (seconds, method, kind, precursor, ions) in enumerate(rows, start=1):
        n, total, base = len(ions), sum(ions.values()), max(ions, key=ions.get, default=0)
        index += struct.pack("<iididdd", number, method, seconds / 60, kind, total, base, precursor)
        block = struct.pack(
            f"<{n}{layout[0]}{n}{layout[1]}", *map(stored_mass, ions), *ions.values()
        )
        if profile:
            index += struct.pack("<qii", 0, 1234, 5000)
        index += struct.pack("<qii", len(peaks), len(block), n)
        peaks += block
    folder = run / "AcqData"
    folder.mkdir(parents=True)
    (folder / "MSScan.bin").write_bytes(index)
    (folder / "MSPeak.bin").write_bytes(peaks)
    texts = {
        "MSScan.xsd": SCHEMA,
        "MSTS.xml": f"<TimeSegments><NumOfScans>{len(rows)}</NumOfScans></TimeSegments>",
        "Contents.xml": "<Contents><AcquiredTime>2024-03-04T10:04:56.8446838-05:00</AcquiredTime>"
        "<AcqStatus>2</AcqStatus><InstrumentName>MSD</InstrumentName></Contents>",
        "sample_info.xml": "<SampleInfo><Field><Name>Sample Name</Name>"
        "<Value>Simulated</Value></Field></SampleInfo>",
    }
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8-sig")
    return run


def chemstation_scan(folder):
    return write_ms(folder / "scan.D" / "data.ms", full_scans()).parent


def chemstation_sim(folder):
    return write_ms(folder / "sim.d" / "DATA.MS", sim_scans(), status=3).parent


def chemstation_both(folder):
    write_ms(folder / "both.D" / "data.ms", full_scans())
    return write_ms(folder / "both.D" / "dataSim.ms", sim_scans(), status=3).parent


def masshunter_both(folder):
    return write_masshunter(folder / "hunter.D", [(SCAN, 0, full_scans()), (SIM, 0, sim_scans())])


def masshunter_mrm(folder):
    first = [(60 + i / 2, {102.0: peak(i), 78.1: peak(i) // 2}) for i in range(40)]
    second = [(60.25 + i / 2, {102.0: 900}) for i in range(40)]
    return write_masshunter(folder / "mrm.D", [(MRM, 128, first), (MRM, 136, second)], "ff")


SAMPLES: dict[str, Callable[[Path], Path]] = {
    "agilent-scan": chemstation_scan,
    "agilent-sim": chemstation_sim,
    "agilent-sim-and-scan": chemstation_both,
    "masshunter-sim-and-scan": masshunter_both,
    "masshunter-mrm": masshunter_mrm,
}
