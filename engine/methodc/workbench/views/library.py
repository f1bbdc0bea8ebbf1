"""The choice of an MSP library to match spectra with."""

from pathlib import Path

from methodc.errors import MethodcError
from methodc.language.msp import parse_library, read_library
from methodc.textfiles import decode
from methodc.workbench.bench import Workbench
from methodc.workbench.calls import Answer, Asked, call
from methodc.workbench.library import SpectralLibrary
from methodc.workbench.table_text import one_line


class LibraryChoice(Asked):
    name: str = ""  # of one that is offered


@call
def library(bench: Workbench, asked: LibraryChoice) -> Answer:
    """Says which library is in use and which are at hand, after taking up the one that is named."""
    used = bench.live.files.compilation.files if bench.live else ()
    paths = [*(p for p in used if p.suffix.lower() == ".msp"), *bench.folders.files_ending(".msp")]
    offered = {path.name: path for path in paths}
    if asked.name:
        if asked.name not in offered:
            raise MethodcError(f"there is no library called `{asked.name}` here")
        bench.library = SpectralLibrary(asked.name, read_library(offered[asked.name]))
    own = bench.library
    return {
        "offered": list(offered),
        "used": own and {"name": own.name, "spectra": len(own), "skipped": own.skipped},
    }


def use_library(bench: Workbench, name: str, content: bytes) -> Answer:
    """Takes up a library that the user picked in the browser's own dialog, wherever it is."""
    path = Path(one_line(name)[:200] or "library")
    bench.library = SpectralLibrary(str(path), parse_library(decode(content, path), path))
    return library(bench, LibraryChoice())
