"""Applies the rules with `identifies = yes`, before anything rests on a peak's identity."""

from dataclasses import replace

from methodc.doubts.catalogue.results import EDITED, NOT_IDENTIFIED
from methodc.results.batch import BatchResult
from methodc.results.measurement import Measured, Measurement
from methodc.rules.apply import judged
from methodc.rules.index import BatchIndex
from methodc.rules.own_words import figures_of


def identified(batch: BatchResult, measured: Measured) -> Measured | None:
    """Gives the measurements, with the peaks that break an identifying rule unconfirmed.

    None if no peak breaks one.
    """
    rules = [rule for rule in batch.plan.method.rules if rule.identifies]
    if not rules:
        return None
    index, changed = BatchIndex(batch), {name: dict(peaks) for name, peaks in measured.items()}
    is_changed = False
    for rule in rules:
        for thing, outcome, message in judged(rule, index, lists_passes=False):
            peak = measured[thing.sample_name].get(thing.target_name)
            if outcome in ("warn", "fail") and peak and _is_open_to_question(peak):
                figures = (figures_of(rule, thing) or message).rstrip(".")
                so_far = changed[thing.sample_name][thing.target_name].doubts
                doubts = [*so_far, NOT_IDENTIFIED(rule=rule.name, figures=figures)]
                unconfirmed = replace(peak, status="not_confirmed", doubts=doubts)
                changed[thing.sample_name][thing.target_name], is_changed = unconfirmed, True
    return changed if is_changed else None


def _is_open_to_question(peak: Measurement) -> bool:
    """Says whether a peak is detected and not accepted: an analyst's `accept` has the last word."""
    is_accepted = any(d.code == EDITED.code and d.facts["case"] == "accept" for d in peak.doubts)
    return peak.status == "detected" and not is_accepted
