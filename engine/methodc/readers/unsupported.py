"""Instrument formats that we do not read, and how to get from each to one that we do."""

from pathlib import Path

_MSCONVERT = "convert it to mzML with ProteoWizard's msconvert"
_THERMO = (
    "a Thermo .raw file",
    f"Export it as ANDI with Xcalibur's File Converter, or {_MSCONVERT}",
)
_SHIMADZU = ("a Shimadzu data file", "Export it as AIA (ANDI) from GCMSsolution or LabSolutions")
_SCIEX = ("a Sciex data file", f"Please {_MSCONVERT}")
_LECO = ("a LECO data file", "Export it as ANDI-MS (netCDF) from ChromaTOF")
_VARIAN = (
    "a Varian or Bruker MS Workstation file",
    "Convert it to ANDI (netCDF) in MS Workstation",
)
_BRUKER = ("a Bruker data folder", f"Export it as netCDF from DataAnalysis, or {_MSCONVERT}")
_OPENLAB = ("an Agilent OpenLab CDS file", "Export it as AIA (ANDI) from OpenLab")
_OPEN = ("an open format other than mzML or mzXML", f"Please {_MSCONVERT}")
_HDF5 = ("a netCDF-4 (HDF5) file", "Export it as classic netCDF, or use 'nccopy -k classic'")
_RAW = ("a vendor's .raw file", f"Export it as ANDI (netCDF) from its software, or {_MSCONVERT}")
_ARCHIVE = ("a compressed archive", "Unpack it, and give the run that is inside")

_BY_SUFFIX = {
    ".raw": _RAW,
    **dict.fromkeys((".qgd", ".gcd", ".lcd"), _SHIMADZU),
    **dict.fromkeys((".wiff", ".wiff2"), _SCIEX),
    **dict.fromkeys((".peg", ".smp"), _LECO),
    **dict.fromkeys((".sms", ".xms"), _VARIAN),
    **dict.fromkeys((".baf", ".tdf", ".yep"), _BRUKER),
    **dict.fromkeys((".mz5", ".mzmlb", ".mzdata"), _OPEN),
    ".dx": _OPENLAB,
}
_BRUKER_FILES = {"analysis.baf", "analysis.tdf", "analysis.tsf", "analysis.yep"}
_ARCHIVES = (b"PK\x03\x04", b"7z\xbc\xaf", b"Rar!", b"\x1f\x8b")


def vendor_advice(path: Path) -> str | None:
    """What to do with a run in a format that we know of and do not read."""
    if path.is_dir():
        names = {entry.name.lower() for entry in path.iterdir()}
        return _advice(_BRUKER) if names & _BRUKER_FILES else None
    head, suffix = _head(path), path.suffix.lower()
    if head.startswith(b"\x01\xa1" + "Finnigan".encode("utf-16-le")):
        return _advice(_THERMO)
    if head.startswith(b"\x89HDF") and suffix in (".cdf", ".nc"):
        return _advice(_HDF5)
    if suffix == ".dx" and not head.startswith(b"PK"):
        return None  # JCAMP-DX text, such as a library spectrum
    return _advice(_BY_SUFFIX[suffix]) if suffix in _BY_SUFFIX else None


def advice(path: Path) -> str:
    """Why a file or folder that no reader recognises cannot be used."""
    if known := vendor_advice(path):
        return known
    if path.is_file():
        head = _head(path)
        if not head:
            return "the file is empty. Copy or export it again"
        if head.startswith(b"\x89HDF"):
            return _advice(_HDF5)
        if head.startswith(_ARCHIVES) and path.suffix.lower() not in (".xlsx", ".docx", ".ods"):
            return _advice(_ARCHIVE)
    return (
        "this is not a run that methodc can read, or it is damaged. methodc reads ANDI netCDF "
        "(.cdf), Agilent .D folders, Waters .raw folders, mzML and mzXML"
    )


def _advice(entry: tuple[str, str]) -> str:
    return f"this is {entry[0]}, which methodc does not read. {entry[1]}"


def _head(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(32)
