"""A method as a procedure document that a chemist can read, print and sign."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from jinja2 import Environment, PackageLoader, StrictUndefined

from methodc.plan.file import Plan
from methodc.plan.method import Method
from methodc.plan.rules import Rule
from methodc.plan.targets import SignalTarget, Target
from methodc.report import procedure_words as say
from methodc.report import words
from methodc.rules.text import written
from methodc.wording import listing

_LEVELS_ACROSS, _MOST_NAMES = 8, 8


@dataclass(frozen=True)
class Table:
    title: str
    head: Sequence[str]
    rows: Sequence[Sequence[str]]


def render_procedure(plan: Plan) -> str:
    method = plan.method
    sections = {
        "Acquisition": _acquisition(method),
        "Targets": _targets(method, standards=False),
        "Standards": _targets(method, standards=True),
        "Identification": _identification(method),
        "Levels": _levels(method),
        "Calibration": _calibration(method),
        "Calculation": _calculation(method),
        "Quality control": _quality_control(method),
        "Record": _record(plan),
    }
    filled = {title: [t for t in tables if t.rows] for title, tables in sections.items()}
    environment = Environment(
        loader=PackageLoader("methodc.report", "documents"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["unit"] = words.unit
    return environment.get_template("procedure.html").render(
        plan=plan, sections={title: tables for title, tables in filled.items() if tables}
    )


def _table(title: str, head: str, rows: Iterable[Sequence[str]]) -> Table:
    """Without the columns that are empty throughout."""
    names, body = head.split("|"), list(rows)
    kept = [i for i in range(len(names)) if any(row[i] for row in body)]
    return Table(title, [names[i] for i in kept], [[row[i] for i in kept] for row in body])


def _labels(method: Method, names: Iterable[str]) -> str:
    return "; ".join(method.target[n].label if n in method.target else n for n in names)


def _set_of(method: Method, names: Sequence[str]) -> str:
    """Names some targets, by their group if they make up one."""
    group = next((g.label for g in method.groups if set(g.members) == set(names)), "")
    return (group or _labels(method, names)) if names else "no target"


def _shared(method: Method, title: str, texts: dict[str, str]) -> Table:
    """Targets that have the same text share a row."""
    users = defaultdict(list)
    for name, text in texts.items():
        if text:
            users[text].append(name)
    rows = [(text, _labels(method, names)) for text, names in users.items()]
    usual = max(users, key=lambda text: len(users[text]), default="")
    covered = {method.target[name].kind for name in texts}
    is_complete = all(texts.get(n) for n, t in method.target.items() if t.kind in covered)
    if is_complete and len(users.get(usual, ())) > _MOST_NAMES:
        rest = [row for row in rows if row[0] != usual]
        kinds = sorted(say.KINDS.get(kind, kind) for kind in covered)
        rows = [*rest, (usual, f"Every {'other ' * bool(rest)}{listing(kinds)}")]
    return _table(title, "Setting|Applies to", rows)


def _acquisition(method: Method) -> Iterator[Table]:
    acquisition = method.acquisition
    rows = [
        ("Mode", say.MODES[acquisition.mode]),
        (
            "Tolerance of exact masses",
            f"± {acquisition.tolerance.value:g} {acquisition.tolerance.unit}",
        ),
        ("Resolution", say.value(acquisition.resolution)),
        ("Dwell time", say.value(acquisition.dwell_s, " s")),
        ("Peak width at the base", say.value(acquisition.peak_width_s, " s")),
        ("Ion offset", "; ".join(f"{v:g} V at m/z {mz:g}" for mz, v in acquisition.voltage)),
    ]
    yield _table("", "Setting|Value", (row for row in rows if row[1]))
    yield _table(
        "Segments",
        "Segment|Time (min)|Ions (m/z)|Dwell time|Peak width",
        (
            (
                *(s.name, f"{s.start_s / 60:.3f} to {s.end_s / 60:.3f}", say.ions(s.ions)),
                *(say.value(s.dwell_s, " s"), say.value(s.peak_width_s, " s")),
            )
            for s in acquisition.segments
        ),
    )
    tunes = ((t.label, say.ions(t.ions), say.window(t.at)) for t in method.tunes)
    yield _table("Tune", "Compound|Ions (m/z)|Window", tunes)


def _targets(method: Method, standards: bool) -> Iterator[Table]:
    def row(target: Target) -> tuple[str, ...]:
        signal = target if isinstance(target, SignalTarget) else None
        return (
            *(target.label, "" if standards else say.KINDS.get(target.kind, target.kind)),
            *(target.identity.formula or "", target.identity.cas or ""),
            *((say.ions(signal.ions), say.window(signal.at)) if signal else ("", "")),
            _labels(method, target.standards),
            say.amount(target),
            *(say.value(target.detection_limit), say.value(target.reporting_limit)),
        )

    head = "Name|Kind|Formula|CAS|Ions: m/z (abundance)|Window|Internal standard|Amount"
    chosen = [t for t in method.target.values() if (t.kind == "standard") == standards]
    yield _table("", f"{head}|Detection limit|Reporting limit", map(row, chosen))
    properties = ((t.label, say.properties(t.identity)) for t in chosen if t.identity.properties)
    yield _table("Properties", "Name|Values", properties)
    if not standards:
        groups = ((g.label, _labels(method, g.members)) for g in method.groups)
        yield _table("Groups", "Group|Members", groups)


def _identification(method: Method) -> Iterator[Table]:
    for title, part in (
        ("Integration", "integration"),
        ("Confirmation", "confirmation"),
        ("Matching of homologs", "matching"),
    ):
        texts = {t.name: say.settings(getattr(t, part)) for t in method.targets if hasattr(t, part)}
        yield _shared(method, title, texts)
    yield _table(
        "Fragmentation patterns",
        "Homolog|Patterns: m/z (abundance)",
        (
            (t.label, "\n".join(f"{name}: {say.ions(ions)}" for name, ions in t.patterns.items()))
            for t in method.targets
            if t.kind == "homolog"
        ),
    )
    separation = {"patterns", "rf", "max_amplification", "max_lack_of_fit", "min_scatter"}
    yield _table(
        "Coeluting isomers",
        "Group|Members|Separation",
        (
            (t.label, _labels(method, t.members), say.settings(t, separation))
            for t in method.targets
            if t.kind == "isomers"
        ),
    )
    yield _table(
        "Mixtures",
        "Mixture|Quantified by|Congeners",
        (
            (t.label, say.value(t.quantify), _labels(method, t.congeners) or "All in its window")
            for t in method.targets
            if t.kind == "mixture"
        ),
    )
    for index in method.indices:
        dead_time = f", dead time {index.dead_time_s:g} s" * bool(index.dead_time_s)
        yield _table(
            f"Retention index: {index.label} ({index.scale}{dead_time})",
            "Anchor|Index|Time (min)",
            (
                (_labels(method, [a.target]), say.value(a.value), f"{a.declared_s / 60:.3f}")
                for a in index.anchors
            ),
        )
    yield _table(
        "Fragment corrections: factor × monitor is taken off each ion, in each scan",
        "Interference|Source|Loss|Monitor (m/z)|Factors|Targets",
        (
            (
                *(i.label, i.source or "", i.loss or "", str(i.monitor)),
                "\n".join(f"{ion}: {i.factor(ion):.4g}" for ion in i.factors | i.minor_factors),
                _labels(method, i.targets),
            )
            for i in method.interferences
        ),
    )


def _levels(method: Method) -> Iterator[Table]:
    for start in range(0, len(method.levels), _LEVELS_ACROSS):
        levels = method.levels[start : start + _LEVELS_ACROSS]
        rows = [
            [target.label, *(str(level.amounts.get(name, "–")) for level in levels)]
            for name, target in method.target.items()
            if any(name in level.amounts for level in levels)
        ]
        yield Table("", ["Target", *(level.label for level in levels)], rows)


def _calibration(method: Method) -> Iterator[Table]:
    yield _shared(method, "", {t.name: say.calibration(method, t) for t in method.targets})
    yield _shared(
        method,
        "Which runs give the response",
        {t.name: say.response_runs(t) for t in method.targets},
    )
    for model in method.response_models:
        rows = [(name, written(term)) for name, term in model.terms.items()]
        rows.append(
            ("Bounds", say.settings(model, {"uncertainty", "max_mass_ratio", "max_rt_gap_s"}))
        )
        yield _table(
            f"Response model: {model.label} (the product of its terms)", "Term|Value", rows
        )
    fractions = {
        t.name: f"{say.value(t.fraction.value)} ({t.fraction.source})".strip() if t.fraction else ""
        for t in method.targets
    }
    yield _shared(method, "Share of the total ion current", fractions)
    if sections := method.cross_sections:
        yield _table(
            "Ionisation cross sections",
            "Term|Coefficient",
            (
                (name, say.value(value) + " (unverified)" * (name in sections.unverified))
                for name, value in {"constant": sections.constant, **sections.atoms}.items()
            ),
        )


def _calculation(method: Method) -> Iterator[Table]:
    yield _table("", "Quantity|Formula", say.formulas(method))
    yield _table(
        "Totals",
        "Total|Each member adds|Non-detects|Unconfirmed peaks|Members",
        (
            (
                *(t.label, written(t.value), say.NON_DETECTS[t.non_detects].format(t.limit)),
                "Included" if t.unconfirmed == "include" else "As non-detects",
                _labels(method, t.over),
            )
            for t in method.totals
        ),
    )
    yield _table(
        "Extra columns of the sequence",
        "Column|Meaning|Type|Unit|Default|Allowed",
        (
            (i.name, i.label, i.type, i.unit, say.value(i.default), say.value(i.allowed))
            for i in method.inputs
        ),
    )
    parts = {
        t.name: "; ".join(f"{name} {100 * size:g} %" for name, size in t.uncertainty.items())
        for t in method.targets
    }
    yield _shared(method, "Declared relative standard uncertainties", parts)


def _quality_control(method: Method) -> Iterator[Table]:
    def row(rule: Rule) -> tuple[str, ...]:
        scope = f"Each {rule.each.replace('_', ' ')}"
        scope += f" where {say.in_words(rule.when, method)}" if rule.when else ""
        if rule.over is not None:
            scope += f"\nOnly for: {_set_of(method, rule.over)}"
        requirement = say.in_words(rule.require, method)
        return rule.label, scope, requirement, say.effects(rule), rule.advice, rule.source

    head = "Rule|Applies to|Requirement|If not met|What to do|Source"
    yield _table("", head, map(row, method.rules))
    yield _table("Limits", "Limit|Value", ((n, str(v)) for n, v in method.limits.items()))
    own = {
        t.name: "\n".join(f"{n}: {v}" for n, v in t.limits.items()) for t in method.target.values()
    }
    yield _shared(method, "Limits of single targets", own)
    yield _table(
        "Doubts that this method treats differently",
        "Doubt|Applies to|Change|Reason",
        (
            (
                say.doubt_title(doubt),
                "Every target" if doubt.over is None else _set_of(method, doubt.over),
                *(say.doubt_change(doubt), doubt.reason),
            )
            for doubt in method.doubts
        ),
    )


def _record(plan: Plan) -> Iterator[Table]:
    yield _table(
        "Waived warnings",
        "Check|Message|Reason|Place",
        ((w.code, w.message, w.reason, f"{w.origin.file}:{w.origin.line}") for w in plan.waivers),
    )
    yield _table("Worked examples", "Example|Source", ((e.label, e.source) for e in plan.examples))
    files = "; ".join(sorted({origin.file for origin in plan.origins.values()}))
    rows = [
        ("Method hash", plan.hash),
        ("Compiled by", f"methodc {plan.compiler}"),
        ("From", files),
    ]
    yield _table("Identity", "Item|Value", rows)
