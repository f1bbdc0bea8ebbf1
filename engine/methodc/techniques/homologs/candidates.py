"""The candidates in one homolog's window: found, judged, and parted where they are fused."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from methodc.doubts.catalogue.peaks import CUT_SHORT, SATURATED
from methodc.doubts.record import Doubt
from methodc.readers.run import Floats
from methodc.results.judged_peaks import JudgedPeak
from methodc.signal.detect import Survey
from methodc.signal.peak import Peak
from methodc.signal.shape import is_saturated
from methodc.signal.sheet import Flags
from methodc.signal.trace import Trace
from methodc.techniques.homologs.adaptive import counting_gain, is_pure, judge
from methodc.techniques.homologs.deconvolution import APART, CLOSEST, Deconvolved, resolve
from methodc.techniques.homologs.ion_table import IonTable, tabulate
from methodc.techniques.homologs.literal import judge_literally
from methodc.techniques.homologs.patterns import Judgement, Library, PeakScans
from methodc.techniques.homologs.plan import Matching

_MOST_FITTED = 6  # peaks at a time, besides a neighbour on each side
_FIT_SIGNAL_TO_NOISE = 10
_GROSS = 1.5  # tolerances: a part of a peak that matches as a whole is given up only beyond this
_NEAR = 4  # tolerances by which a peak may miss a pattern, and still be tried as two
_LOW_VALLEY = 0.03  # of the height: a perpendicular here moves next to no area
_NEARBY = 10  # widths
_SLIVER = 0.1  # of a close neighbour's height: so little may be that peak's own odd shape
_ROOT_2PI = 2.5066


@dataclass(frozen=True, slots=True)
class Claim:
    """A candidate, with what is needed to weigh it against those of other homologs."""

    candidate: JudgedPeak
    judgement: Judgement
    sigma_s: float
    signal_to_noise: float
    flaw: Doubt | None = None  # it is cut short or saturated


def find_candidates(
    survey: Survey, confirming: Sequence[Trace | None], library: Library, matching: Matching
) -> list[Claim]:
    findings: list[Claim] = []
    for stretch in survey.stretches:
        peaks = [peak for peak in survey.peaks if peak.stretch is stretch]
        if not peaks:
            continue
        table = tabulate(peaks, confirming, survey.sigma_s or 1.0)
        scans = [table.scans_of(peak) for peak in peaks]
        if matching.mode == "literal":
            verdicts = (judge_literally(each, library, matching) for each in scans)
            findings += map(_whole, peaks, verdicts)
        else:
            findings += _Window(table, peaks, scans, library, matching).findings()
    return sorted(findings, key=lambda finding: finding.candidate.rt_s)


def _whole(peak: Peak, judgement: Judgement) -> Claim:
    integral, flaw = peak.integral, None
    if peak.truncated:
        flaw = CUT_SHORT(case="homolog", rt_s=peak.apex_s)
    elif is_saturated(integral, peak.stretch.ceiling):
        flaw = SATURATED(case="homolog", rt_s=peak.apex_s)
    candidate = JudgedPeak(
        peak.apex_s,
        peak.bounds.start_s,
        peak.bounds.end_s,
        float(integral.baseline[0]),
        float(integral.baseline[-1]),
        integral.area,
        0.0,
        "rejected",
        "",
        area_uncertainty=integral.uncertainty,
    )
    sigma_s = integral.area / integral.height / _ROOT_2PI
    judged = _with_verdict(candidate, judgement)
    return Claim(judged, judgement, sigma_s, integral.signal_to_noise, flaw)


def _with_verdict(candidate: JudgedPeak, judgement: Judgement) -> JudgedPeak:
    return replace(
        candidate,
        counted_area=candidate.area * judgement.share * (judgement.verdict == "confirmed"),
        verdict=judgement.verdict,
        reason=judgement.reason,
        patterns=judgement.patterns,
        q_value=judgement.q_value,
        q_ratios=judgement.ratios,
        good_scans=judgement.good_scans,
    )


class _Window:
    """The peaks of one unbroken piece of the molecular ion's trace."""

    def __init__(
        self,
        table: IonTable,
        peaks: list[Peak],
        scans: list[PeakScans],
        library: Library,
        matching: Matching,
    ) -> None:
        self.table, self.peaks, self.library, self.matching = table, peaks, library, matching
        self.gain = counting_gain(scans)
        self.scans = [
            replace(each, variance=each.variance + self.gain * np.maximum(each.net, 0))
            for each in scans
        ]
        self.whole = [
            _whole(peak, judge(each, library, matching))
            for peak, each in zip(peaks, self.scans, strict=True)
        ]

    def findings(self) -> Iterator[Claim]:
        for group in self._fused_groups():
            for first in range(0, len(group), _MOST_FITTED):
                own = group[first : first + _MOST_FITTED]
                around = group[max(first - 1, 0) : first + _MOST_FITTED + 1]
                is_needed, parted = self._needs_parting(around), None
                if is_needed or any(map(self._is_near_miss, own)):
                    parted = self._parted(own, self._with_examples(around))
                # A near miss gets no second verdict unless it proves to be more than one compound.
                is_better = parted and (is_needed or len(parted) > len(own))
                yield from parted if parted and is_better else (self.whole[i] for i in own)

    def _fused_groups(self) -> list[list[int]]:
        groups: list[list[int]] = []
        for i, peak in enumerate(self.peaks):
            if not i or peak.bounds.start_s > self.peaks[i - 1].bounds.end_s:
                groups.append([])
            groups[-1].append(i)
        return groups

    def _with_examples(self, group: list[int]) -> list[int]:
        """With the next peak on each side. Alone, a close pair could pass for any wider shape."""
        if len(group) > 2:
            return group
        peaks, first, last = self.peaks, group[0], group[-1]
        beside = [
            other
            for own, other in ((first, first - 1), (last, last + 1))
            if 0 <= other < len(peaks) and not self.whole[other].flaw
            if abs(peaks[other].apex_s - peaks[own].apex_s) < _NEARBY * peaks[own].width_s
        ]
        return sorted(group + beside)

    def _needs_parting(self, group: list[int]) -> bool:
        strong = [i for i in group if self.whole[i].signal_to_noise >= _FIT_SIGNAL_TO_NOISE]
        if not strong or any(self.peaks[i].truncated for i in group):
            return False
        verdicts = {self.whole[i].candidate.verdict for i in group}
        peaks = [self.peaks[i] for i in group]
        is_fused = any(peak.skimmed or (peak.valley or 0) > _LOW_VALLEY for peak in peaks)
        is_mixed = is_fused and "rejected" in verdicts
        return is_mixed or not all(is_pure(self.scans[i]) for i in strong)

    def _is_near_miss(self, number: int) -> bool:
        """Whether it may be an isomer and a look-alike, too close for their ions to show it."""
        whole = self.whole[number]
        is_near = whole.candidate.verdict == "rejected" and whole.judgement.misfit < _NEAR
        return is_near and whole.signal_to_noise >= 3 * _FIT_SIGNAL_TO_NOISE and not whole.flaw

    def _parted(self, own: list[int], around: list[int]) -> list[Claim] | None:
        """The compounds in the peaks `own`, or None if a fit gives no better account of them."""
        table, wholes = self.table, [self.whole[i] for i in around]
        start_s, end_s = _span(wholes)
        sigma_s = float(np.median([finding.sigma_s for finding in wholes]))
        apexes = np.array([finding.candidate.rt_s for finding in wholes])
        part = table.between(start_s - 2 * sigma_s, end_s + 2 * sigma_s)
        acquired = np.asarray(np.isfinite(table.values[part]).all(axis=0))
        times, signals = table.times[part], table.values[part][:, acquired]
        noise = np.sqrt(table.sigma[acquired] ** 2 + self.gain * np.ptp(signals, axis=0) / 3)
        fit = resolve(times, signals, noise, apexes, sigma_s, APART)
        if fit is None:
            return None
        parted = self._compounds(fit, part, acquired, own, wholes)
        found = parted or [self.whole[i] for i in own]
        # So close a pair may be an artefact. It can show an isomer, but never take one away.
        if fit.has_closer and any(f.candidate.verdict == "rejected" for f in found):
            fit = resolve(times, signals, noise, apexes, sigma_s, CLOSEST)
            closer = self._compounds(fit, part, acquired, own, wholes) if fit else None
            if closer and _counted(closer) > 1.02 * _counted(found):
                return closer
        return parted

    def _compounds(
        self, fit: Deconvolved, part: slice, acquired: Flags, own: list[int], wholes: list[Claim]
    ) -> list[Claim] | None:
        table, (start_s, end_s) = self.table, _span(wholes)
        apexes = np.array([finding.candidate.rt_s for finding in wholes])
        # A flat top is two compounds, or else it is clipped, which takes more than two to imitate.
        flat = [finding for finding in wholes if finding.flaw]
        if any((np.abs(fit.centres - f.candidate.rt_s) < 2 * f.sigma_s).sum() > 2 for f in flat):
            return None

        heights = fit.heights[:, 0]
        doubts = self._height_doubts(fit, acquired)
        beside = (
            fit.profiles.T @ fit.profiles / (fit.profiles**2).sum(axis=0).clip(1e-9)
        ) * heights
        least = np.maximum(3 * doubts[:, 0], 0.03 * beside.max(axis=1))
        is_peak = (heights > least) & (heights > self.matching.min_signal_to_noise * table.sigma[0])
        kept = np.flatnonzero(is_peak & (fit.centres > start_s) & (fit.centres < end_s))
        if not len(kept):
            return None
        # The fit only shares out the area that was integrated.
        areas = heights[kept] * fit.profiles[:, kept].sum(axis=0)
        areas *= sum(finding.candidate.area for finding in wholes) / areas.sum()
        centres = fit.centres[kept]
        edges = [start_s, *((centres[1:] + centres[:-1]) / 2).tolist(), end_s]
        own_start_s, own_end_s = _span([self.whole[i] for i in own])
        parted: list[Claim] = []
        previous = None
        for n, k in enumerate(kept.tolist()):
            if not own_start_s <= centres[n] < own_end_s:
                continue
            whole = wholes[int(np.abs(apexes - centres[n]).argmin())]
            judgement = self._judge_compound(fit, k, part, acquired, doubts[k], whole.judgement)
            was = whole.candidate
            neighbour = heights[np.abs(fit.centres - centres[n]) < 3 * fit.sigma].max()
            is_sliver = heights[k] < _SLIVER * neighbour
            if is_sliver and judgement.verdict == "confirmed" != was.verdict:
                reason = "It is too small a part of a larger peak to be judged."
                judgement = replace(judgement, verdict="too_weak", reason=reason)
            baseline = np.interp(
                edges[n : n + 2], (was.start_s, was.end_s), (was.baseline_start, was.baseline_end)
            )
            doubt = np.hypot(was.area_uncertainty or 0, areas[n] * doubts[k, 0] / heights[k])
            candidate = replace(
                was,
                rt_s=float(centres[n]),
                start_s=edges[n],
                end_s=edges[n + 1],
                baseline_start=float(baseline[0]),
                baseline_end=float(baseline[1]),
                area=float(areas[n]),
                area_uncertainty=float(doubt),
            )
            strength = float(heights[k] / table.sigma[0])
            finding = Claim(_with_verdict(candidate, judgement), judgement, fit.sigma, strength)
            if whole is previous and self._is_one_isomer(parted[-1], finding, whole):
                finding = _joined(parted.pop(), finding, whole)
            parted.append(finding)
            previous = whole
        verdicts = {finding.candidate.verdict for finding in (*parted, *wholes)}
        return parted if len(verdicts) > 1 else None

    def _is_one_isomer(self, first: Claim, second: Claim, whole: Claim) -> bool:
        """Whether the fit has only taken a confirmed peak's front or tail for another compound."""
        small, large = sorted((first.candidate.area, second.candidate.area))
        if {each.candidate.verdict for each in (first, second, whole)} != {"confirmed"}:
            return False
        return small < _SLIVER * large or is_pure(self.scans[self.whole.index(whole)])

    def _height_doubts(self, fit: Deconvolved, acquired: Flags) -> Floats:
        """Compound × ion, from the noise or from what the fit leaves there, if that is more."""
        weights = (fit.profiles / fit.profiles.sum(axis=0)).T
        signal = np.maximum(weights @ fit.profiles @ fit.heights, 0)
        noise = self.table.memory * self.table.sigma[acquired] ** 2 + self.gain * signal
        variance = np.maximum(noise, weights @ fit.residuals**2)
        return np.asarray(np.sqrt(fit.leverage[:, None] * variance))

    def _judge_compound(
        self,
        fit: Deconvolved,
        k: int,
        part: slice,
        acquired: Flags,
        doubts: Floats,
        whole: Judgement,
    ) -> Judgement:
        """On the scans less the other compounds and the background."""
        near = np.flatnonzero(fit.profiles[:, k] > 0.02)
        if len(near) < 3:
            return whole
        rows = slice(int(near[0]), int(near[-1]) + 1)
        part = slice(part.start + rows.start, part.start + rows.stop)
        profile = fit.profiles[rows, k, None]
        net = np.full((len(profile), len(acquired)), np.nan)
        net[:, acquired] = profile * fit.heights[k] + fit.residuals[rows]
        if net[:, 0].max() <= 0:
            return whole
        offset = np.zeros(len(acquired))
        offset[acquired] = 0.7 * doubts  # the top of a peak averages 0.7 of its height
        values = self.table.values[part]
        scans = self.table.scans(part, net, np.maximum((values - net).mean(axis=0), 0), offset)
        counts = np.zeros_like(net)
        counts[:, acquired] = np.maximum(fit.profiles[rows] @ fit.heights, 0)
        scans = replace(scans, variance=scans.variance + self.gain * counts)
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
        is_close = found.verdict == "rejected" and found.misfit < _GROSS
        return whole if whole.verdict == "confirmed" and is_close else found


def _joined(first: Claim, second: Claim, whole: Claim) -> Claim:
    a, b = first.candidate, second.candidate
    main = first if a.area > b.area else second
    candidate = replace(
        main.candidate,
        start_s=a.start_s,
        end_s=b.end_s,
        baseline_start=a.baseline_start,
        baseline_end=b.baseline_end,
        area=a.area + b.area,
        counted_area=a.counted_area + b.counted_area,
        reason=whole.candidate.reason,
    )
    return replace(main, candidate=candidate)


def _counted(findings: Sequence[Claim]) -> float:
    return sum(finding.candidate.counted_area for finding in findings)


def _span(findings: Sequence[Claim]) -> tuple[float, float]:
    return min(f.candidate.start_s for f in findings), max(f.candidate.end_s for f in findings)
