"""A change to the method: drafted, checked, and then saved to the lab's own file."""

from dataclasses import replace
from typing import Literal, cast

from methodc.authoring.rewriting import with_settings
from methodc.authoring.starters import window_at
from methodc.errors import MethodcError
from methodc.language.formatter.encoding import with_line_feeds
from methodc.plan.method import Method
from methodc.plan.targets import SignalTarget
from methodc.workbench.bench import Workbench
from methodc.workbench.calls import Answer, Asked, call
from methodc.workbench.decisions import Author
from methodc.workbench.drafts import MethodHome, check_unchanged, compiled_draft, method_described
from methodc.workbench.live import inputs_of, with_kept_edits


class CurveChange(Asked):
    analyte: str = ""  # or else the method's default
    model: Literal["average_rf", "linear", "quadratic"]
    weight: Literal["none", "1/x", "1/x^2"]


class TimeChange(Asked):
    analyte: str
    apex_s: float


class MethodDraft(Asked):
    text: str | None = None  # or else the file's own
    seen: str | None = None  # the file's fingerprint when the text was begun
    curve: CurveChange | None = None
    time: TimeChange | None = None


class MethodText(Asked):
    text: str
    seen: str
    who: str
    why: str


@call
def method_draft(bench: Workbench, asked: MethodDraft) -> Answer:
    home = _home(bench)
    if asked.seen is not None:
        check_unchanged(home.file, asked.seen)
    text = home.text if asked.text is None else with_line_feeds(asked.text)
    if asked.curve:
        text = _with_curve(bench, home, text, asked.curve)
    if asked.time:
        target = _target(bench.parts.batch.plan.method, asked.time.analyte)
        if target.at.index or target.form != "peak":
            raise MethodcError(f"the window of `{target.name}` is not one time; change it by hand")
        at = window_at(target.at, asked.time.apex_s)
        text = with_settings(text, target.kind, target.name, {"at": at})
    return _checked(bench, home, text) | {"start": home.text}


@call
def method_save(bench: Workbench, asked: MethodText) -> Answer:
    with bench.changing():
        home, text = _home(bench), with_line_feeds(asked.text)
        check_unchanged(home.file, asked.seen)
        author, draft = Author.now(asked.who, asked.why), _checked(bench, home, text)
        if draft["errors"]:
            raise MethodcError("the method has errors, so it was not saved")
        line = author.changing(home.file.path.name, cast(list[str], draft["changes"]))
        bench.rewrite(home.file, text, line, replace(bench.given, method=home.file.path))
    bench.wait()
    return {}


def _home(bench: Workbench) -> MethodHome:
    if not bench.given.inputs:
        raise MethodcError(bench.problem or "no batch is open")
    return MethodHome.of(bench, bench.given.method)


def _checked(bench: Workbench, home: MethodHome, text: str) -> dict[str, object]:
    compilation, live = compiled_draft(bench, text, home.file.path), bench.live
    draft = method_described(home.file, text, compilation, live.files.plan.method if live else None)
    if live and compilation.plan:
        try:
            inputs_of(compilation.plan, with_kept_edits(bench.given, live.output))
        except MethodcError as error:
            draft["errors"] = [f"The batch does not fit this method: {error}"]
    return draft


def _with_curve(bench: Workbench, home: MethodHome, text: str, change: CurveChange) -> str:
    settings: dict[str, str | None] = {"model": change.model, "weight": change.weight}
    if change.model == "average_rf":
        settings |= {"weight": None, "origin": None}
    # Whether there is a block to amend shows only when the used files are read.
    default = with_settings(text, "calibration", "", settings)
    if not (plan := compiled_draft(bench, default, home.file.path).plan):
        default = default.replace("\namend calibration {", "\ncalibration {")
        plan = compiled_draft(bench, default, home.file.path).plan
    if not change.analyte:
        return default
    method = bench.parts.batch.plan.method
    target = _target(method, change.analyte)
    changed = [t for t in plan.method.targets if t != method.target.get(t.name)] if plan else []
    curves = [(t.name, t.calibration.model, t.calibration.weight) for t in changed if t.calibration]
    if curves == [(target.name, change.model, change.weight)]:  # no other takes the default
        return default
    return with_settings(text, target.kind, target.name, settings, "calibration")


def _target(method: Method, name: str) -> SignalTarget:
    if not isinstance(target := method.target.get(name), SignalTarget):
        raise MethodcError(f"the method has no target called `{name}`")
    return target
