"""A peak judged by the paper's criteria as printed: one pattern, and no allowance for noise."""

import numpy as np

from methodc.techniques.homologs import equations
from methodc.techniques.homologs.patterns import (
    Judgement,
    Library,
    PeakScans,
    by_ion,
    describe,
    not_acquired,
    wrong_ratio,
)
from methodc.techniques.homologs.plan import Matching


def judge_literally(scans: PeakScans, library: Library, matching: Matching) -> Judgement:
    """Gives the paper's verdict on one peak, and the single pattern that is nearest to it."""
    present = scans.net[:, 0] > 0
    net = np.where(present[:, None], scans.net, 1.0)
    patterns, tolerance = library.patterns, matching.ratio_tolerance
    whole = equations.q_ratios(scans.net[present].sum(axis=0))
    usable = ~(np.isfinite(patterns) & np.isnan(whole)).any(axis=1)
    if not usable.any():
        return not_acquired(library, 0, whole)

    reduced = equations.reduced_intensities(net, patterns[:, None])  # pattern × scan × ion
    accepted = present & (equations.delta_e(reduced, net[:, 0]) <= matching.max_scan_error)
    runs = equations.longest_run(accepted & ~(np.abs(reduced - 1) > tolerance).any(axis=2))
    has_run = runs >= matching.consecutive_scans
    # Once consecutive scans have shown the compound, an excess in its other scans is matrix.
    is_matrix = (reduced > 1 + tolerance) & has_run[:, None, None]
    cleaned = np.where(is_matrix, patterns[:, None] * net[:, :1], net)
    counted = np.where(has_run[:, None], accepted, present)
    ratios = equations.q_ratios((cleaned * counted[..., None]).sum(axis=1))
    off = np.nan_to_num(np.abs(ratios / patterns - 1))
    q = equations.q_value(ratios - patterns, patterns)
    passes = has_run & (off.max(axis=1) <= tolerance) & (q >= matching.min_q_value)
    row = int(np.where(usable, q + 200 * passes, -1).argmax())

    composition, worst = library.composition(row), int(off[row].argmax())
    if passes[row]:
        reason = f"Matches {describe(composition)}."
    elif off[row, worst] > tolerance:
        ion = library.ions[worst]
        reason = wrong_ratio(ion, ratios[row, worst], patterns[row, worst], composition)
    elif not has_run[row]:
        reason = (
            f"Consecutive scans that match {describe(composition)}: {runs[row]},"
            f" where {matching.consecutive_scans} are needed."
        )
    else:
        reason = f"Its Q-value is {q[row]:.0f}, under {matching.min_q_value:g}."
    return Judgement(
        "confirmed" if passes[row] else "rejected",
        reason,
        composition,
        float(q[row]),
        by_ion(library, ratios[row]),
        good_scans=int(runs[row]),
        possible_share=library.possible_share(whole, np.zeros(len(whole))),
        share=float(net[counted[row], 0].sum() / net[present, 0].sum()),
    )
