"""What the page's scripts know of a whole batch: its samples, targets, rules and curves."""

from methodc.plan.targets import Target
from methodc.report import words
from methodc.report.anchors import Anchors
from methodc.report.figures import percent
from methodc.report.views.chromatograms import standards_to_compare
from methodc.report.views.panel.peaks import PanelRecord, floats
from methodc.results.batch import BatchResult
from methodc.results.curves import Curve
from methodc.results.samples import Sample


def batch_record(batch: BatchResult, anchors: Anchors) -> PanelRecord:
    method = batch.plan.method
    groups = {member.name: member.group for member in method.members}
    numbers, standards = {t: n for n, t in enumerate(method.target)}, standards_to_compare(batch)
    return {
        "method": {"label": method.label, "version": method.version, "hash": batch.plan_hash},
        "program": batch.program_version,
        "statuses": words.STATUSES,
        "outcomes": words.OUTCOMES,
        "rules": [
            {"label": rule.label, "flag": rule.flag, "binding": bool(rule.otherwise)}
            for rule in method.rules
        ],
        "samples": [_sample(sample) for sample in batch.samples],
        "targets": [
            _target(t, groups.get(t.name, t.name), anchors)
            | {"peakNumber": numbers[groups.get(t.name, t.name)], "standard": standards.get(t.name)}
            for t in method.target.values()
        ],
        "curves": {anchors.curve(*c.key): _curve(c) for c in batch.curves if c.fit},
    }


def _target(target: Target, peak: str, anchors: Anchors) -> PanelRecord:
    return {
        "name": target.name,
        "label": target.label,
        "kind": target.kind,
        "form": target.form,
        "peak": peak,  # the target that an edit names: a member's is its group
        "standards": target.standards,
        "curveOf": target.response or target.name,
        "curve": anchors.curve(target.response or target.name),
        "certified": target.kind != "standard" and not target.amount,
    }


def _sample(sample: Sample) -> PanelRecord:
    facts = {
        "Type": sample.type,
        "File": sample.file,
        "Acquired": sample.acquired_at and sample.acquired_at.strftime("%Y-%m-%d %H:%M"),
        "Amount": sample.sample_amount and words.unit(str(sample.sample_amount)),
        "Extract": sample.extract_volume and words.unit(str(sample.extract_volume)),
        "Dilution": sample.dilution and f"× {sample.dilution:g}",
        "Moisture": None if sample.moisture is None else percent(sample.moisture),
    }
    return {
        "name": sample.name,
        "type": sample.type,
        "level": sample.level,
        "real": sample.is_real,
        "simulated": sample.simulated,
        "error": sample.error,
        "notes": sample.notes,
        "hash": sample.sha256,
        "facts": [(name, value) for name, value in facts.items() if value],
    }


def _curve(curve: Curve) -> PanelRecord:
    assert curve.fit
    return {
        "unit": words.unit(curve.unit),
        "coefficients": floats(curve.fit.coefficients),
        "points": [(*floats((p.x, p.y)), p.used) for p in curve.points if p.y is not None],
    }
