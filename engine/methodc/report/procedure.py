"""A method as a procedure document that a chemist can read, print and sign."""

from collections.abc import Iterator, Sequence

from jinja2 import Environment, PackageLoader, StrictUndefined

from methodc.plan.file import Plan
from methodc.plan.method import Method
from methodc.plan.rules import Rule
from methodc.plan.targets import SignalTarget, Target
from methodc.report import procedure_words as say
from methodc.report import words
from methodc.report.hooks import ProcedurePart, report_hooks
from methodc.report.procedure_tables import ProcedureTable, labels_of, shared_table, table_of
from methodc.rules.text import written

_LEVELS_ACROSS = 8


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


def _set_of(method: Method, names: Sequence[str]) -> str:
    """Names some targets, by their group if they make up one."""
    group = next((g.label for g in method.groups if set(g.members) == set(names)), "")
    return (group or labels_of(method, names)) if names else "no target"


def _of_techniques(method: Method, part: ProcedurePart) -> Iterator[ProcedureTable]:
    return (table for hooks in report_hooks() for table in hooks.procedure(method, part))


def _acquisition(method: Method) -> Iterator[ProcedureTable]:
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
    yield table_of("", "Setting|Value", (row for row in rows if row[1]))
    yield table_of(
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
    yield table_of("Tune", "Compound|Ions (m/z)|Window", tunes)


def _targets(method: Method, standards: bool) -> Iterator[ProcedureTable]:
    def row(target: Target) -> tuple[str, ...]:
        signal = target if isinstance(target, SignalTarget) else None
        return (
            *(target.label, "" if standards else target.noun),
            *(target.identity.formula or "", target.identity.cas or ""),
            *((say.ions(signal.ions), say.window(signal.at)) if signal else ("", "")),
            labels_of(method, target.standards),
            say.amount(target),
            *(say.value(target.detection_limit), say.value(target.reporting_limit)),
        )

    head = "Name|Kind|Formula|CAS|Ions: m/z (abundance)|Window|Internal standard|Amount"
    chosen = [t for t in method.target.values() if (t.kind == "standard") == standards]
    yield table_of("", f"{head}|Detection limit|Reporting limit", map(row, chosen))
    properties = ((t.label, say.properties(t.identity)) for t in chosen if t.identity.properties)
    yield table_of("Properties", "Name|Values", properties)
    if not standards:
        groups = ((g.label, labels_of(method, g.members)) for g in method.groups)
        yield table_of("Groups", "Group|Members", groups)


def _identification(method: Method) -> Iterator[ProcedureTable]:
    for title, part in (
        ("Integration", "integration"),
        ("Confirmation", "confirmation"),
    ):
        texts = {t.name: say.settings(getattr(t, part)) for t in method.targets if hasattr(t, part)}
        yield shared_table(method, title, texts)
    yield from _of_techniques(method, "identification")
    for index in method.indices:
        dead_time = f", dead time {index.dead_time_s:g} s" * bool(index.dead_time_s)
        yield table_of(
            f"Retention index: {index.label} ({index.scale}{dead_time})",
            "Anchor|Index|Time (min)",
            (
                (labels_of(method, [a.target]), say.value(a.value), f"{a.declared_s / 60:.3f}")
                for a in index.anchors
            ),
        )
    yield from _of_techniques(method, "corrections")


def _levels(method: Method) -> Iterator[ProcedureTable]:
    for start in range(0, len(method.levels), _LEVELS_ACROSS):
        levels = method.levels[start : start + _LEVELS_ACROSS]
        rows = [
            [target.label, *(str(level.amounts.get(name, "–")) for level in levels)]
            for name, target in method.target.items()
            if any(name in level.amounts for level in levels)
        ]
        yield ProcedureTable("", ["Target", *(level.label for level in levels)], rows)


def _calibration(method: Method) -> Iterator[ProcedureTable]:
    yield shared_table(method, "", {t.name: say.calibration(method, t) for t in method.targets})
    yield shared_table(
        method,
        "Which runs give the response",
        {t.name: say.response_runs(t) for t in method.targets},
    )
    yield from _of_techniques(method, "response")


def _calculation(method: Method) -> Iterator[ProcedureTable]:
    yield table_of("", "Quantity|Formula", say.formulas(method))
    yield table_of(
        "Totals",
        "Total|Each member adds|Non-detects|Unconfirmed peaks|Members",
        (
            (
                *(t.label, written(t.value), say.NON_DETECTS[t.non_detects].format(t.limit)),
                "Included" if t.unconfirmed == "include" else "As non-detects",
                labels_of(method, t.over),
            )
            for t in method.totals
        ),
    )
    yield table_of(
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
    yield shared_table(method, "Declared relative standard uncertainties", parts)


def _quality_control(method: Method) -> Iterator[ProcedureTable]:
    def row(rule: Rule) -> tuple[str, ...]:
        scope = f"Each {rule.each.replace('_', ' ')}"
        scope += f" where {say.in_words(rule.when, method)}" if rule.when else ""
        if rule.over is not None:
            scope += f"\nOnly for: {_set_of(method, rule.over)}"
        requirement = say.in_words(rule.require, method)
        return rule.label, scope, requirement, say.effects(rule), rule.advice, rule.source

    head = "Rule|Applies to|Requirement|If not met|What to do|Source"
    yield table_of("", head, map(row, method.rules))
    yield table_of("Limits", "Limit|Value", ((n, str(v)) for n, v in method.limits.items()))
    own = {
        t.name: "\n".join(f"{n}: {v}" for n, v in t.limits.items()) for t in method.target.values()
    }
    yield shared_table(method, "Limits of single targets", own)
    yield table_of(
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


def _record(plan: Plan) -> Iterator[ProcedureTable]:
    yield table_of(
        "Waived warnings",
        "Check|Message|Reason|Place",
        ((w.code, w.message, w.reason, f"{w.origin.file}:{w.origin.line}") for w in plan.waivers),
    )
    yield table_of(
        "Worked examples", "Example|Source", ((e.label, e.source) for e in plan.examples)
    )
    files = "; ".join(sorted({origin.file for origin in plan.origins.values()}))
    rows = [
        ("Method hash", plan.hash),
        ("Compiled by", f"methodc {plan.compiler}"),
        ("From", files),
    ]
    yield table_of("Identity", "Item|Value", rows)
