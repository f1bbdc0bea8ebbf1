"""A peak judged by the paper's criteria, allowing for noise, thresholds and mixed isomers."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from methodc.readers.run import Floats
from methodc.signal.sheet import Flags
from methodc.techniques.homologs import equations
from methodc.techniques.homologs.matrix import without_matrix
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
from methodc.wording import listing

COVERAGE = 2  # standard uncertainties by which a peak's tolerance is widened
_SCAN_COVERAGE = 3  # and a scan's: there are many, and each must pass
_DECISIVE = 9  # in χ²: three standard uncertainties
_DECISIVE_OF_MIXTURE = 16  # four, since there are hundreds of mixtures to choose from
_UNLIKELY = 4  # in χ²: two
_DROWNED = 2  # an error of so many times the noise is the matrix's
_FEW_PATTERNS = 4


def judge(scans: PeakScans, library: Library, matching: Matching) -> Judgement:
    """Gives the verdict on one peak, and the pattern or mixture that is nearest to it."""
    clean, found = without_matrix(scans), None
    # A pattern that is confirmed outranks every mixture, and there can be hundreds of those.
    if len(library.names) > _FEW_PATTERNS:
        found = _judge(clean, library.unmixed, matching)
    if found is None or found.verdict != "confirmed":
        found = _judge(clean, library, matching)
    ratios, (_, own) = by_ion(library, scans.ratios), scans.ratio_errors()
    errors = by_ion(library, np.hypot(own, scans.ratios * own[0]))
    return replace(found, gross={ion: (ratio, errors[ion]) for ion, ratio in ratios.items()})


class _Comparison:
    """One peak's ratios against every row of a library. Arrays are by ion, or row × ion."""

    def __init__(self, scans: PeakScans, library: Library, matching: Matching) -> None:
        top, least, most = scans.top, library.least, library.most
        count, area, tolerance = int(top.sum()), scans.net[top, 0].sum(), matching.ratio_tolerance
        ratios, (noise, own) = scans.ratios, scans.ratio_errors()
        self.ratios, self.errors = ratios, np.hypot(own, ratios * own[0])
        self.hidden = scans.hidden[top].sum(axis=0) / area
        self.nearest = nearest = np.clip(ratios, least, most)
        error = np.hypot(own, nearest * own[0])  # the molecular ion's noise moves every ratio
        off = np.maximum(np.maximum(least - ratios - self.hidden, ratios - most), 0)
        self.misfits = np.nan_to_num(off / (tolerance * nearest + COVERAGE * error + 1e-12))
        # How much better, in χ², an ion fits the row than it would fit being absent.
        gains = (np.maximum(ratios, 0) ** 2 - off**2) / (own**2 + 1e-12)
        is_drowned = (own > _DROWNED * noise) & (2 * _DECISIVE * own**2 > nearest**2)
        is_under_lump = (ratios > most) & (off <= scans.tallest / scans.net[:, 0].max())
        is_under_lump &= (self.misfits > 1) & ((self.misfits > 1).sum(axis=1, keepdims=True) == 1)
        # An ion that the matrix drowns, or may well have added to, has no say while two others do.
        self.excused = (is_drowned & (gains > -_UNLIKELY) & (self.misfits <= 1)) | is_under_lump
        self.excused &= (np.isfinite(gains) & ~self.excused)[:, 1:].sum(axis=1)[:, None] >= 2
        self.misfits[self.excused] = 0
        beyond_error = np.where(is_drowned | self.excused, np.nan, np.maximum(off - error, 0))
        self.q_values = equations.q_value(beyond_error, nearest)
        self.agrees = (self.misfits.max(axis=1) <= 1) & (self.q_values >= matching.min_q_value)
        # Agreement is evidence only if an ion is seen, and its absence would have been noticed.
        unseen = scans.floor * count / area + COVERAGE * error
        self.telling = (least * (1 - min(tolerance, 0.5)) > unseen) & (ratios > 3 * own)
        self.telling &= ~self.excused
        self.complete = np.asarray(~(np.isfinite(least) & np.isnan(ratios)).any(axis=1))
        self.is_single = np.arange(len(least)) < len(library.names)
        evidence = _beyond_shared_ions(np.where(self.excused, np.nan, gains)[:, 1:])
        self.proven = self.agrees & self.complete & self.telling[:, 1:].any(axis=1)
        self.proven &= evidence >= np.where(self.is_single, _DECISIVE, _DECISIVE_OF_MIXTURE)

    def best_row(self) -> int:
        closeness = equations.q_value(self.ratios - self.nearest, self.nearest) / 101
        of_agreeing = 4 * self.proven + 2 * self.complete + self.is_single + closeness
        of_others = -self.misfits.max(axis=1) - ~self.is_single
        return int(np.where(self.agrees, of_agreeing, of_others).argmax())


def _judge(scans: PeakScans, library: Library, matching: Matching) -> Judgement:
    """Judges a peak against the rows of one library: by its ratios first, and then scan by scan."""
    seen = _Comparison(scans, library, matching)
    row, ratios = seen.best_row(), seen.ratios
    composition, q_value = library.composition(row), float(seen.q_values[row])
    found = Judgement(
        "rejected",
        "",
        composition,
        q_value,
        by_ion(library, ratios),
        by_ion(library, seen.errors),
        possible_share=library.possible_share(ratios, seen.errors + seen.hidden / 2),
        misfit=float(seen.misfits.max(axis=1).min()),
    )
    if seen.misfits[row, i := int(seen.misfits[row].argmax())] > 1:
        reason = wrong_ratio(library.ions[i], ratios[i], seen.nearest[row, i], composition)
        return replace(found, reason=reason)
    if not seen.agrees[row]:
        reason = f"Its Q-value is {q_value:.0f}, under {matching.min_q_value:g}."
        return replace(found, reason=reason)
    if not seen.complete[row]:
        return not_acquired(library, row, ratios)
    if not seen.proven[row]:
        reason = "Its confirming ions are too weak to tell it from a look-alike."
        return replace(found, verdict="too_weak", reason=reason, q_value=None)
    needed, heard = matching.consecutive_scans, _without(scans, seen.excused[row])
    run = _good_run(heard, library, matching, np.array([row]))
    if run < needed:  # the mixture changes across overlapping isomers
        run = _good_run(heard, library, matching, np.flatnonzero(seen.complete))
    found = replace(found, good_scans=run)
    if run >= needed:
        return _confirmed(found, library, seen, row)
    if (present := int(equations.longest_run(_present(scans)))) < needed:
        reason = f"Consecutive scans above the noise: {present}, where {needed} must match."
        return replace(found, verdict="too_weak", reason=reason)
    return replace(found, reason=f"Consecutive scans that match: {run}, where {needed} are needed.")


def _without(scans: PeakScans, ions: Flags) -> PeakScans:
    return replace(scans, net=np.where(ions, np.nan, scans.net)) if ions.any() else scans


def _confirmed(found: Judgement, library: Library, seen: _Comparison, row: int) -> Judgement:
    told = [library.ions[i] for i in np.flatnonzero(seen.telling[row]) if i]
    on_one_ion = len(told) == 1 < int(np.isfinite(library.least[row, 1:]).sum())
    reason = f"Matches {describe(found.patterns)}."
    if on_one_ion:
        reason += f" Only m/z {told[0]} is strong enough to confirm it."
    elif excused := [library.ions[i] for i in np.flatnonzero(seen.excused[row])]:
        reason += f" The matrix hides m/z {listing(excused)}."
    return replace(found, verdict="confirmed", reason=reason, on_one_ion=on_one_ion)


def _beyond_shared_ions(gains: Floats) -> Floats:
    """Gives by row how much better it fits than a look-alike that has only its clearest ions.

    `gains` is row × confirming ion: χ² with the ion absent, less χ² with it as in the pattern.
    """
    rising = np.sort(gains, axis=1)  # unlisted ions are NaN, and go last
    is_unshared = np.arange(gains.shape[1]) < unshared(gains)[:, None]
    return np.asarray(np.where(is_unshared, rising, 0).sum(axis=1))


def _present(scans: PeakScans) -> Flags:
    return np.asarray(scans.net[:, 0] > np.sqrt(scans.variance[:, 0]))


def _good_run(
    scans: PeakScans, library: Library, matching: Matching, rows: NDArray[np.intp]
) -> int:
    """Counts the most consecutive scans that each pass the ratio tests and ΔE for one of `rows`."""
    present = _present(scans)
    molecular = np.where(present, scans.net[:, 0], 1.0)[:, None]
    ratios = scans.net / molecular
    nearest = np.clip(ratios, library.least[rows, None], library.most[rows, None])
    noise = np.sqrt(scans.variance + scans.offset**2 + nearest**2 * scans.variance[:, :1])
    slack = _SCAN_COVERAGE * noise + nearest * scans.skew  # the paper's Δ0
    off = ratios - nearest
    slack = (slack + scans.hidden * (off < 0)) / molecular
    reduced = 1 + np.sign(off) * np.maximum(np.abs(off) - slack, 0) / nearest
    good = ~(np.abs(reduced - 1) > matching.ratio_tolerance).any(axis=2)
    good &= equations.delta_e(reduced, molecular[:, 0]) <= matching.max_scan_error
    return int(equations.longest_run(present & good.any(axis=0)))


def is_pure(scans: PeakScans) -> bool:
    """Says whether every ion rises and falls with the molecular ion, as one compound's do."""
    off = scans.net - scans.ratios * scans.net[:, :1]
    off = np.where(off < 0, np.minimum(off + scans.hidden, 0), off)
    noise = scans.variance + scans.ratios**2 * scans.variance[:, :1]
    # What another compound adds is smooth, so it is looked for in sums of about a sigma.
    starts = np.arange(0, len(off), max(int(scans.top.sum()) // 4, 1))
    size = np.diff(starts, append=len(off))[:, None]
    off, noise, shape = (np.add.reduceat(x, starts) for x in (off, noise, scans.shape_error()))
    allowed = 4 * np.sqrt(noise + (size * scans.offset) ** 2) + shape
    return not (np.abs(off) > allowed + 0.002 * scans.net[:, 0].sum()).any()


def falls_short(scans: PeakScans, library: Library, ratios: dict[str, float], at_s: float) -> bool:
    """Says whether an ion is too weak at this time for the molecular ion to have these ratios.

    Matrix only adds, so that is the sign of a second compound on the molecular ion.
    """
    near = np.abs(scans.times - at_s) <= max(scans.sigma_s, np.diff(scans.times).max(initial=0))
    wanted = np.array([1, *(ratios.get(ion, np.nan) for ion in library.ions[1:])])
    wanted = np.minimum(wanted, np.fmax.reduce(library.patterns))  # more than that is matrix
    missing = (wanted * scans.net[:, :1] - scans.net - scans.hidden)[near].sum(axis=0)
    noise = (scans.variance + wanted**2 * scans.variance[:, :1])[near].sum(axis=0)
    of_background = near.sum() ** 2 * (scans.offset**2 + scans.wander**2)
    allowed = 3 * np.sqrt(noise + of_background) + near.sum() * scans.lift
    return bool((missing > allowed + scans.shape_error()[near].sum(axis=0)).any())


def counting_gain(peaks: list[PeakScans]) -> float:
    """Estimates the variance that each count adds.

    It is read from how roughly the ions follow the molecular ion.
    """
    estimates: list[float] = []
    for scans in peaks:
        top = scans.top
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
