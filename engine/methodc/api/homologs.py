"""`scan_errors` and `match_patterns`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from methodc.api.arrays import as_array, as_ion, as_number
from methodc.api.errors import ArgumentError
from methodc.readers.run import Floats
from methodc.techniques.homologs import equations
from methodc.techniques.homologs.literal import judge_literally
from methodc.techniques.homologs.patterns import PeakScans, make_library
from methodc.techniques.homologs.plan import Matching


@dataclass(frozen=True, kw_only=True)
class PatternMatch:
    confirmed: bool
    pattern: str  # the one that matches, or else the nearest
    q_value: float
    consecutive_scans: int  # the most in a row that match it
    reason: str


def scan_errors(signals: ArrayLike, pattern: ArrayLike) -> Floats:
    """Each scan's error ΔE against a pattern (Robbat and Wilton 2014).

    `signals` has counts less the background: a row for each scan and a column for each ion, the
    molecular ion first. ΔE scales with log10 of that ion, so it is NaN at one count or less.
    """
    table = as_array("signals", signals, 2)
    ratios = equations.q_ratios(_pattern("pattern", pattern, table.shape[1]))
    errors, present = np.full(len(table), np.nan), table[:, 0] > 1
    reduced = equations.reduced_intensities(table[present], ratios)
    errors[present] = equations.delta_e(reduced, table[present, 0])
    return errors


def match_patterns(
    signals: ArrayLike,
    ions: Sequence[str | float],
    patterns: Mapping[str, ArrayLike],
    *,
    ratio_tolerance: float = 0.2,
    consecutive_scans: int = 4,
    max_scan_error: float = 7,
    min_q_value: float = 80,
) -> PatternMatch:
    """Judge one peak by the paper's criteria as printed, with no allowance for noise.

    `signals` is as for `scan_errors`, and `ions` names its columns. Each pattern has an abundance
    for each ion, or None for one that it does not list.
    """
    table = as_array("signals", signals, 2)
    names = [str(as_ion(ion)) for ion in np.atleast_1d(np.array(ions, dtype=object))]
    if len(names) != table.shape[1] or len(set(names)) < len(names):
        raise ArgumentError(f"ions must name each of the {table.shape[1]} columns of signals once")
    if not (table[:, 0] > 1).any():
        raise ArgumentError("signals must be in counts, and its first column has none above 1")
    if not isinstance(patterns, Mapping) or not 1 <= len(patterns) <= 100:
        raise ArgumentError("patterns must be a dict of 1 to 100, such as {'A': [100, 55, 30]}")
    listed = {}
    for name, pattern in patterns.items():
        pairs = zip(names, _pattern(f"pattern {name}", pattern, len(names)).tolist(), strict=True)
        listed[str(name)] = {ion: share for ion, share in pairs if share > 0}
    least_scans = as_number("consecutive_scans", consecutive_scans, 1, 1e6)
    if not least_scans.is_integer():
        raise ArgumentError("consecutive_scans must be a whole number")
    matching = Matching(
        mode="literal",
        ratio_tolerance=as_number("ratio_tolerance", ratio_tolerance, 0, 1),
        consecutive_scans=int(least_scans),
        max_scan_error=as_number("max_scan_error", max_scan_error, 0, 1e6),
        min_q_value=as_number("min_q_value", min_q_value, 0, 100),
    )
    library = make_library(listed)
    net = table[:, [names.index(ion) for ion in library.ions]]
    found = judge_literally(PeakScans.exact(net), library, matching)
    assert found.q_value is not None
    return PatternMatch(
        confirmed=found.verdict == "confirmed",
        pattern=next(iter(found.patterns)),
        q_value=found.q_value,
        consecutive_scans=found.good_scans,
        reason=found.reason,
    )


def _pattern(name: str, value: ArrayLike, ions: int) -> Floats:
    pattern = as_array(name, value, 1, gaps=True)
    if len(pattern) != ions:
        raise ArgumentError(f"signals has {ions} ions (columns), and {name} {len(pattern)}")
    if (pattern <= 0).any():
        raise ArgumentError(f"{name} needs abundances above zero; write None for an unlisted ion")
    if np.isnan(pattern[0]) or np.isnan(pattern[1:]).all():
        raise ArgumentError(f"{name} needs the molecular ion, and at least one more")
    return pattern
