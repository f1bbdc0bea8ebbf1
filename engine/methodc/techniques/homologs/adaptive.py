"""A peak judged by the paper's criteria, allowing for noise, thresholds and mixed isomers."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from methodc.readers.run import Floats
from methodc.signal.sheet import Flags
from methodc.techniques.homologs import equations
from methodc.techniques.homologs.patterns import (
    Judgement,
    Library,
    PeakScans,
    by_ion,
    describe,
    not_acquired,
    unshared,
    wrong_ratio,
)
from methodc.techniques.homologs.plan import Matching

COVERAGE = 2  # standard uncertainties by which a peak's tolerance is widened
_SCAN_COVERAGE = 3  # and a scan's: there are many, and each must pass
_DECISIVE = 9  # in χ²: three standard uncertainties
_FEW_PATTERNS = 4
_TOP = 0.25  # of the height. Lower scans add more noise and neighbours than signal
_SKEW = 0.3  # of a scan: a quadrupole reads the ions at different moments
_SHAPE = 0.03  # of the signal: how far the ions of one compound differ in profile


def top_of(molecular: Floats) -> Flags:
    return np.asarray(molecular >= _TOP * molecular.max())


def judge(scans: PeakScans, library: Library, matching: Matching) -> Judgement:
    # A pattern that is confirmed outranks every mixture, and there can be hundreds of those.
    if len(library.names) > _FEW_PATTERNS:
        found = _judge(scans, library.unmixed, matching)
        if found.verdict == "confirmed":
            return found
    return _judge(scans, library, matching)


def _judge(scans: PeakScans, library: Library, matching: Matching) -> Judgement:
    top = top_of(scans.net[:, 0])
    count, areas = int(top.sum()), scans.net[top].sum(axis=0)
    ratios, hidden = equations.q_ratios(areas), scans.hidden[top].sum(axis=0) / areas[0]
    own = np.sqrt(scans.variance[top].sum(axis=0) + (count * scans.offset) ** 2) / areas[0]
    least, most, tolerance = library.least, library.most, matching.ratio_tolerance

    # Row × ion from here on. The molecular ion's noise moves every ratio in proportion.
    nearest = np.clip(ratios, least, most)
    doubt = np.hypot(own, nearest * own[0])
    off = np.maximum(np.maximum(least - ratios - hidden, ratios - most), 0)
    misfits = np.nan_to_num(off / (tolerance * nearest + COVERAGE * doubt + 1e-12))
    q = equations.q_value(np.maximum(off - doubt, 0), nearest)
    misfit = misfits.max(axis=1)
    agrees = (misfit <= 1) & (q >= matching.min_q_value)

    # Agreement is evidence only if an ion is seen, and its absence would have been noticed.
    unseen = scans.floor * count / areas[0] + COVERAGE * doubt
    telling = (least * (1 - min(tolerance, 0.5)) > unseen) & (ratios > 3 * own)
    complete = np.asarray(~(np.isfinite(least) & np.isnan(ratios)).any(axis=1))
    proven = agrees & complete & telling[:, 1:].any(axis=1)
    gains = (np.maximum(ratios, 0) ** 2 - off**2) / (own**2 + 1e-12)
    proven[proven] = _beyond_shared_ions(gains[proven, 1:]) >= _DECISIVE

    is_single = np.arange(len(q)) < len(library.names)
    closeness = equations.q_value(ratios - nearest, nearest) / 101
    rank = np.where(agrees, 4 * proven + 2 * complete + is_single + closeness, -misfit - ~is_single)
    row = int(rank.argmax())
    composition = library.composition(row)
    found = Judgement(
        "rejected",
        "",
        composition,
        float(q[row]),
        by_ion(library, ratios),
        by_ion(library, np.hypot(own, ratios * own[0])),
        misfit=float(misfit.min()),
    )
    if misfit[row] > 1:
        i = int(misfits[row].argmax())
        reason = wrong_ratio(library.ions[i], ratios[i], nearest[row, i], composition)
        return replace(found, reason=reason)
    if not agrees[row]:
        reason = f"Its Q-value is {q[row]:.0f}, under {matching.min_q_value:g}."
        return replace(found, reason=reason)
    if not complete[row]:
        return not_acquired(library, row, ratios)
    if not proven[row]:
        reason = "Its confirming ions are too weak to tell it from a look-alike."
        return replace(found, verdict="too_weak", reason=reason, q_value=None)

    needed = matching.consecutive_scans
    run = _good_run(scans, library, matching, np.array([row]))
    if run < needed:  # the mixture changes across overlapping isomers
        run = _good_run(scans, library, matching, np.flatnonzero(complete))
    found = replace(found, good_scans=run)
    if run >= needed:
        told = [library.ions[i] for i in np.flatnonzero(telling[row]) if i]
        on_one_ion = len(told) == 1 < int(np.isfinite(least[row, 1:]).sum())
        reason = f"Matches {describe(composition)}."
        reason += f" Only m/z {told[0]} is strong enough to confirm it." * on_one_ion
        return replace(found, verdict="confirmed", reason=reason, on_one_ion=on_one_ion)
    if (seen := int(equations.longest_run(_present(scans)))) < needed:
        reason = f"Consecutive scans above the noise: {seen}, where {needed} must match."
        return replace(found, verdict="too_weak", reason=reason)
    reason = f"Consecutive scans that match: {run}, where {needed} are needed."
    return replace(found, reason=reason)


def _beyond_shared_ions(gains: Floats) -> Floats:
    """By row, how much better it fits than a look-alike that has only its clearest ions.

    `gains` is row × confirming ion: χ² with the ion absent, less χ² with it as in the pattern.
    """
    rising = np.sort(gains, axis=1)  # unlisted ions are NaN, and go last
    is_unshared = np.arange(gains.shape[1]) < unshared(gains)[:, None]
    return np.asarray(np.where(is_unshared, rising, 0).sum(axis=1))


def _present(scans: PeakScans) -> Flags:
    return np.asarray(scans.net[:, 0] > np.sqrt(scans.variance[:, 0]))


def _skew(molecular: Floats) -> Floats:
    """How much of the molecular ion's signal comes or goes while one scan is read."""
    return np.asarray(_SKEW * np.abs(np.gradient(molecular)))[:, None]


def _good_run(
    scans: PeakScans, library: Library, matching: Matching, rows: NDArray[np.intp]
) -> int:
    """The most consecutive scans that each pass the ratio tests and ΔE for one of these rows."""
    present = _present(scans)
    molecular = np.where(present, scans.net[:, 0], 1.0)[:, None]
    ratios = scans.net / molecular
    nearest = np.clip(ratios, library.least[rows, None], library.most[rows, None])
    noise = np.sqrt(scans.variance + scans.offset**2 + nearest**2 * scans.variance[:, :1])
    slack = _SCAN_COVERAGE * noise + nearest * _skew(scans.net[:, 0])  # the paper's Δ0
    off = ratios - nearest
    slack = (slack + scans.hidden * (off < 0)) / molecular
    reduced = 1 + np.sign(off) * np.maximum(np.abs(off) - slack, 0) / nearest
    good = ~(np.abs(reduced - 1) > matching.ratio_tolerance).any(axis=2)
    good &= equations.delta_e(reduced, molecular[:, 0]) <= matching.max_scan_error
    return int(equations.longest_run(present & good.any(axis=0)))


def is_pure(scans: PeakScans) -> bool:
    """Whether every ion rises and falls with the molecular ion, as those of one compound do."""
    molecular = scans.net[:, :1]
    top = top_of(molecular[:, 0])
    ratios = equations.q_ratios(scans.net[top].sum(axis=0))
    expected = ratios * molecular
    off = scans.net - expected
    off = np.where(off < 0, np.minimum(off + scans.hidden, 0), off)
    noise = scans.variance + ratios**2 * scans.variance[:, :1]
    shape = _SHAPE * np.abs(expected) + np.abs(ratios) * _skew(molecular[:, 0]) / 2
    # What another compound adds is smooth, so it is looked for in sums of about a sigma.
    starts = np.arange(0, len(off), max(int(top.sum()) // 4, 1))
    size = np.diff(starts, append=len(off))[:, None]
    off, noise, shape = (np.add.reduceat(each, starts) for each in (off, noise, shape))
    allowed = 4 * np.sqrt(noise + (size * scans.offset) ** 2) + shape
    return not (np.abs(off) > allowed + 0.002 * molecular.sum()).any()


def counting_gain(peaks: list[PeakScans]) -> float:
    """The variance that each count adds, from how roughly the ions follow the molecular ion."""
    estimates: list[float] = []
    for scans in peaks:
        top = top_of(scans.net[:, 0])
        if top.sum() < 4:
            continue
        net, variance = scans.net[top], scans.variance[top].mean(axis=0)
        mean = net.mean(axis=0)
        ratios = equations.q_ratios(mean)
        rough = (np.diff(net - ratios * net[:, :1], 2, axis=0) ** 2).mean(axis=0) / 6
        strong = mean > 5 * np.sqrt(variance)
        strong[0] = False
        excess = (rough - variance - ratios**2 * variance[0])[strong]
        gains = excess / (mean * (1 + ratios))[strong]
        estimates += np.clip(gains, 0, 0.02 * mean[0]).tolist()  # more is a second compound
    return sorted(estimates)[(len(estimates) - 1) // 2] if estimates else 0.0
