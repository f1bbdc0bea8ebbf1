"""methodc: a language, compiler and engine for quantitative GC/MS methods.

The names in `__all__` are the public API. Every submodule is private, and may change in any
release.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from methodc.version import __version__

__all__ = [
    "ArgumentError",
    "CompileError",
    "Diagnostic",
    "FragmentMonitor",
    "InputError",
    "Method",
    "MethodcError",
    "MixtureStatistics",
    "PatternMatch",
    "ResponseEstimate",
    "Results",
    "Run",
    "Trace",
    "Unmixing",
    "__version__",
    "check",
    "compile",
    "estimate_response_factor",
    "fragment_monitor",
    "match_patterns",
    "mixture_statistics",
    "read_results",
    "read_run",
    "run",
    "scan_errors",
    "subtract_fragment",
    "unmix_isomers",
]

if TYPE_CHECKING:
    from methodc.api.batches import Results, read_results, run
    from methodc.api.errors import ArgumentError, CompileError, Diagnostic
    from methodc.api.fragments import FragmentMonitor, fragment_monitor, subtract_fragment
    from methodc.api.homologs import PatternMatch, match_patterns, scan_errors
    from methodc.api.isomers import Unmixing, unmix_isomers
    from methodc.api.methods import Method, check, compile
    from methodc.api.mixtures import MixtureStatistics, mixture_statistics
    from methodc.api.response import ResponseEstimate, estimate_response_factor
    from methodc.api.runs import Run, Trace, read_run
    from methodc.errors import InputError, MethodcError
else:
    # Loaded on first use: the command line imports this file too, and must start quickly.
    _HOMES = {
        "api.batches": ("Results", "read_results", "run"),
        "api.errors": ("ArgumentError", "CompileError", "Diagnostic"),
        "api.fragments": ("FragmentMonitor", "fragment_monitor", "subtract_fragment"),
        "api.homologs": ("PatternMatch", "match_patterns", "scan_errors"),
        "api.isomers": ("Unmixing", "unmix_isomers"),
        "api.methods": ("Method", "check", "compile"),
        "api.mixtures": ("MixtureStatistics", "mixture_statistics"),
        "api.response": ("ResponseEstimate", "estimate_response_factor"),
        "api.runs": ("Run", "Trace", "read_run"),
        "errors": ("InputError", "MethodcError"),
    }

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"{__name__}.{home}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)
