"""Parts fused peaks of the molecular ion into compounds, and judges each without the others."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from methodc.readers.run import Floats
from methodc.signal.detect import WIDTH_PER_SIGMA
from methodc.signal.form import Form
from methodc.signal.peak import Peak
from methodc.signal.sheet import Flags
from methodc.techniques.homologs.adaptive import falls_short, judge
from methodc.techniques.homologs.claims import Claim
from methodc.techniques.homologs.deconvolution import APART, CLOSEST, Deconvolved, deconvolve
from methodc.techniques.homologs.ion_table import IonTable
from methodc.techniques.homologs.patterns import Judgement, Library, PeakScans
from methodc.techniques.homologs.plan import Matching

_NARROWLY = 1.5  # tolerances: a part of a peak that matches as a whole is given up only beyond this
_GROSSLY = 3  # tolerances
_LARGE_PART = 0.25  # of a peak's area: more than a misjudged tail can be
_SLIVER = 0.1  # of a close neighbour's height: so little may be that peak's own odd shape


@dataclass(frozen=True, slots=True, eq=False)
class WholePeak:
    """One peak as the integrator found it, with its scans and its verdict."""

    peak: Peak
    scans: PeakScans
    claim: Claim


@dataclass(frozen=True, slots=True)
class _Fitted:
    """A fit, with the scans and the ions of the table that it covers."""

    fit: Deconvolved
    part: slice
    acquired: Flags


@dataclass(frozen=True, slots=True)
class Parting:
    table: IonTable
    library: Library
    matching: Matching
    gain: float  # the variance that each count adds

    def compounds(self, own: list[WholePeak], around: list[WholePeak]) -> list[Claim] | None:
        """Gives the compounds in the peaks `own`, or None if a fit accounts for them no better."""
        table, (start_s, end_s) = self.table, _span(around)
        sigma_s = float(np.median([whole.claim.sigma_s for whole in around]))
        apexes = np.array([whole.peak.apex_s for whole in around])
        part = table.between(start_s - 2 * sigma_s, end_s + 2 * sigma_s)
        acquired = np.asarray(np.isfinite(table.values[part]).all(axis=0))
        times, signals = table.times[part], table.values[part][:, acquired]
        noise = np.sqrt(table.sigma[acquired] ** 2 + self.gain * np.ptp(signals, axis=0) / 3)
        form = _first_form(max((w.peak for w in around), key=lambda p: p.integral.height), sigma_s)
        if (fit := deconvolve(times, signals, noise, apexes, form, APART)) is None:
            return None
        parted = self._judged(_Fitted(fit, part, acquired), own, around)
        found = parted or [whole.claim for whole in own]
        # So close a pair may be an artefact. It can show an isomer, but never take one away.
        if fit.has_closer and any(claim.peak.verdict == "rejected" for claim in found):
            fit = deconvolve(times, signals, noise, apexes, form, CLOSEST)
            closer = self._judged(_Fitted(fit, part, acquired), own, around) if fit else None
            if closer and _counted(closer) > 1.02 * _counted(found):
                return closer
        return parted

    def _judged(
        self, fitted: _Fitted, own: list[WholePeak], around: list[WholePeak]
    ) -> list[Claim] | None:
        # A flat top is two compounds, or else it is clipped, which takes more than two to imitate.
        for flat in (whole.claim for whole in around if whole.claim.flaw):
            if (np.abs(fitted.fit.centres - flat.peak.rt_s) < 2 * flat.sigma_s).sum() > 2:
                return None
        claims: list[Claim] = []
        for whole, pairs in groupby(self._pieces(fitted, own, around), key=lambda pair: pair[0]):
            claims += self._settled(whole, [piece for _, piece in pairs])
        verdicts = {claim.peak.verdict for claim in (*claims, *(w.claim for w in around))}
        return claims if len(verdicts) > 1 else None

    def _pieces(
        self, fitted: _Fitted, own: list[WholePeak], around: list[WholePeak]
    ) -> Iterator[tuple[WholePeak, Claim]]:
        """Judges each fitted compound that has the molecular ion, and gives it with its peak."""
        fit, noise, (start_s, end_s) = fitted.fit, self.table.sigma[0], _span(around)
        heights, errors = fit.heights[:, 0], self._height_errors(fitted)
        overlaps = fit.profiles.T @ fit.profiles / (fit.profiles**2).sum(axis=0).clip(1e-9)
        least = np.maximum(3 * errors[:, 0], 0.03 * (overlaps * heights).max(axis=1))
        is_peak = (heights > least) & (heights > self.matching.min_signal_to_noise * noise)
        kept = np.flatnonzero(is_peak & (fit.centres > start_s) & (fit.centres < end_s))
        if not len(kept):
            return
        # The fit only shares out the area that was integrated.
        areas = heights[kept] * fit.profiles[:, kept].sum(axis=0)
        areas *= sum(whole.claim.peak.area for whole in around) / areas.sum()
        centres, (own_start_s, own_end_s) = fit.centres[kept], _span(own)
        edges = [start_s, *((centres[1:] + centres[:-1]) / 2).tolist(), end_s]
        for n, k in enumerate(kept.tolist()):
            if not own_start_s <= (centre := float(centres[n])) < own_end_s:
                continue
            whole = next((w for w in own if centre < w.peak.bounds.end_s), own[-1])
            was = whole.claim.peak
            judgement = self._judge_compound(fitted, k, errors[k], whole.claim.judgement)
            neighbour = heights[np.abs(fit.centres - centre) < 3 * fit.sigma].max()
            if heights[k] < _SLIVER * neighbour and judgement.verdict == "confirmed" != was.verdict:
                reason = "It is too small a part of a larger peak to be judged."
                judgement = replace(judgement, verdict="too_weak", reason=reason)
            baseline = np.interp(
                edges[n : n + 2], (was.start_s, was.end_s), (was.baseline_start, was.baseline_end)
            )
            error = np.hypot(was.area_uncertainty or 0, areas[n] * errors[k, 0] / heights[k])
            peak = replace(
                was,
                rt_s=centre,
                start_s=edges[n],
                end_s=edges[n + 1],
                baseline_start=float(baseline[0]),
                baseline_end=float(baseline[1]),
                area=float(areas[n]),
                area_uncertainty=float(error),
            )
            piece = Claim(peak, judgement, fit.sigma, float(heights[k] / noise))
            yield whole, piece.judged(judgement)

    def _settled(self, whole: WholePeak, pieces: list[Claim]) -> list[Claim]:
        """Keeps a peak's pieces apart only where they are shown to be different compounds.

        Matrix on a confirming ion draws a piece of the fit to itself, and a real tail is never
        quite the fitted one. Such a piece is the peak's own.
        """
        main = max(pieces, key=lambda piece: (piece.peak.counted_area, piece.peak.area))
        if whole.claim.is_confirmed:
            main = main if main.is_confirmed else whole.claim
            pieces = [
                p if p.is_confirmed or self._is_other(whole, main, p) else p.judged(main.judgement)
                for p in pieces
            ]
        elif not main.is_confirmed and whole.claim.peak.verdict == "too_weak":
            pieces = [piece.judged(whole.claim.judgement) for piece in pieces]
        return [_joined(list(alike), whole.claim) for _, alike in groupby(pieces, key=_identity)]

    def _is_other(self, whole: WholePeak, main: Claim, piece: Claim) -> bool:
        is_large = piece.peak.area > _LARGE_PART * whole.claim.peak.area
        if is_large and piece.judgement.misfit > _GROSSLY:
            return True
        return falls_short(whole.scans, self.library, main.judgement.ratios, piece.peak.rt_s)

    def _height_errors(self, fitted: _Fitted) -> Floats:
        """Gives compound × ion, from the noise or from what the fit leaves, if that is more."""
        fit, table = fitted.fit, self.table
        weights = (fit.profiles / fit.profiles.sum(axis=0)).T
        signal = np.maximum(weights @ fit.profiles @ fit.heights, 0)
        noise = table.memory * table.sigma[fitted.acquired] ** 2 + self.gain * signal
        variance = np.maximum(noise, weights @ fit.residuals**2)
        return np.asarray(np.sqrt(fit.leverage[:, None] * variance))

    def _judge_compound(
        self, fitted: _Fitted, k: int, errors: Floats, whole: Judgement
    ) -> Judgement:
        """Judges the kth compound on the scans less the other compounds and the background."""
        fit, acquired = fitted.fit, fitted.acquired
        near = np.flatnonzero(fit.profiles[:, k] > 0.02)
        if len(near) < 3:
            return whole
        rows = slice(int(near[0]), int(near[-1]) + 1)
        part = slice(fitted.part.start + rows.start, fitted.part.start + rows.stop)
        profile = fit.profiles[rows, k, None]
        net = np.full((len(profile), len(acquired)), np.nan)
        net[:, acquired] = profile * fit.heights[k] + fit.residuals[rows]
        if net[:, 0].max() <= 0:
            return whole
        offset, counts = np.zeros(len(acquired)), np.zeros_like(net)
        offset[acquired] = 0.7 * errors  # the top of a peak averages 0.7 of its height
        counts[:, acquired] = np.maximum(fit.profiles[rows] @ fit.heights, 0)
        under = np.maximum((self.table.values[part] - net).mean(axis=0), 0)
        scans = self.table.scans(part, net, under, offset)
        # What lies under this compound is fitted, and is no sign of a baseline drawn too high.
        scans = replace(scans, variance=scans.variance + self.gain * counts, lift=0 * scans.lift)
        found = judge(scans, self.library, self.matching)
        if found.verdict == "confirmed":
            others = np.delete(fit.profiles[rows], k, 1) @ np.delete(fit.heights, k, 0)
            overlap = (profile.T @ others)[0] / (float((profile**2).sum()) * fit.heights[k, 0])
            # A peak that matched as it stood may only have had its own tail fitted as another.
            mattered = overlap[0] > 2 * _SLIVER if whole.verdict == "confirmed" else True
            if not mattered or overlap.max() < 0.05:
                return found
            removed = "Signal of what elutes beside it was subtracted."
            return replace(found, reason=f"{found.reason} {removed}")
        is_close = found.verdict == "rejected" and found.misfit < _NARROWLY
        return whole if whole.verdict == "confirmed" and is_close else found


def _first_form(tallest: Peak, sigma_s: float) -> Form:
    """Guesses the peaks' shape from the asymmetry of one, at a tenth of its height."""
    net, times = tallest.integral.net, tallest.integral.times
    above, half_step = times[net >= 0.1 * net.max()], (times[1] - times[0]) / 2
    front, back = (
        max(side, 0) + half_step for side in np.diff((above[0], tallest.apex_s, above[-1]))
    )
    return Form.like(WIDTH_PER_SIGMA * sigma_s, max(back / front, 1.0))


def _identity(piece: Claim) -> object:
    """Gives what neighbouring pieces share if they are one compound."""
    patterns = piece.peak.patterns
    return max(patterns, key=patterns.__getitem__) if piece.is_confirmed else id(piece.judgement)


def _joined(pieces: list[Claim], whole: Claim) -> Claim:
    """Makes one peak of neighbouring pieces, with the verdict of the largest."""
    main, first, last = max(pieces, key=lambda p: p.peak.area), pieces[0].peak, pieces[-1].peak
    peak = replace(
        main.peak,
        start_s=first.start_s,
        end_s=last.end_s,
        baseline_start=first.baseline_start,
        baseline_end=last.baseline_end,
        area=sum(piece.peak.area for piece in pieces),
    )
    is_whole = pieces[1:] and whole.is_confirmed and _identity(whole) == _identity(main)
    return replace(main, peak=peak).judged(whole.judgement if is_whole else main.judgement)


def _counted(claims: Sequence[Claim]) -> float:
    return sum(claim.peak.counted_area for claim in claims)


def _span(wholes: Sequence[WholePeak]) -> tuple[float, float]:
    return min(w.peak.bounds.start_s for w in wholes), max(w.peak.bounds.end_s for w in wholes)
