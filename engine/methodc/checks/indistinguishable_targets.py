"""Two targets that elute together, where one's signal would be counted as the other's."""

from collections import deque
from collections.abc import Iterator, Sequence

from methodc.checks import odd_window, wrong_abundance
from methodc.checks.check import Check, Objection, Subject
from methodc.checks.hooks import check_hooks
from methodc.checks.in_turn import in_turn
from methodc.checks.labels import differ_by_label
from methodc.checks.overlapping_ions import overlap
from methodc.checks.times import window_paths
from methodc.chemistry import composition
from methodc.plan.acquisition import Ion
from methodc.plan.method import Method
from methodc.plan.targets import SignalTarget

_SAME_S = 0.5
_USUAL_WIDTH_S = 6.0  # at the base, on a capillary column
_MOST_COMPARED = 50  # with each target, so that a crowd at one time stays quick
_HEAVIEST_LABEL = 24  # in mass units above its native


def _too_close_s(method: Method, time_s: float) -> float:
    """Gives half a peak's width: a resolution of 0.5, at which two peaks show no valley."""
    acquisition = method.acquisition
    own = (s.peak_width_s for s in acquisition.segments if s.start_s <= time_s <= s.end_s)
    return (next(filter(None, own), None) or acquisition.peak_width_s or _USUAL_WIDTH_S) / 2


def _coelute(subject: Subject, early: SignalTarget, late: SignalTarget) -> bool:
    """Says whether two targets with near times elute together.

    Unless the times are the same, windows that do not meet, or hold many peaks, say otherwise.
    """
    if late.at.expected_s - early.at.expected_s < _SAME_S:
        return True
    if all(t.at.index and f"{t.name}.at" not in subject.own for t in (early, late)):
        return False  # a used file's indices, which only draw closer on a quicker program
    is_range = any(t.peak_settings and t.peak_settings.choose == "all" for t in (early, late))
    return not is_range and late.at.start_s < early.at.end_s


def _common(method: Method, ours: Sequence[Ion], theirs: Sequence[Ion]) -> Ion | None:
    tolerance = method.acquisition.tolerance
    return next((a for a in ours for b in theirs if overlap(a, b, tolerance)), None)


def _is_corrected(method: Method, target: SignalTarget, other: SignalTarget) -> bool:
    """Says whether an `interference` takes the other's signal off the target."""
    formula = other.identity.formula
    return any(
        (formula and each.source and composition(formula) == composition(each.source))
        or _common(method, [each.ion], other.ions)
        for each in method.monitors_of(target.name)
    )


def _is_native_and_label(subject: Subject, quantified: SignalTarget, other: SignalTarget) -> bool:
    """Says whether two targets are a native compound and its labelled form.

    A heavier standard that the other names counts as such.
    """
    if differ_by_label(quantified, other):
        return True
    is_named = other.against == quantified.name and f"{other.name}.against" in subject.written
    ours, theirs = quantified.ions[0].mz, other.ions[0].mz
    if not (is_named and ours and theirs) or (
        quantified.identity.formula and other.identity.formula
    ):
        return False
    return 0 < ours.value - theirs.value <= _HEAVIEST_LABEL


def _clash(
    subject: Subject, a: SignalTarget, b: SignalTarget, by_total: set[str]
) -> tuple[str, str] | None:
    """Says what two coeluting targets share, and what to do about it."""
    method, gap = subject.method, abs(a.at.expected_s - b.at.expected_s)
    when = "at the same time" if gap < _SAME_S else f"only {gap:.2g} s apart"
    if _is_corrected(method, a, b) or _is_corrected(method, b, a):
        return None
    if ion := _common(method, a.summed_ions, b.summed_ions):
        message = f"`{a.name}` and `{b.name}` are both on {ion} {when}"
        return (
            message,
            "correct a time or an ion; if they coelute, declare one analyte, or `isomers`",
        )
    for one, other in ((a, b), (b, a)):
        has_fraction = one.name in by_total and not (
            gap < _SAME_S and a.identity.is_same_compound(b.identity)
        )
        if has_fraction or any(ion.mz is None for ion in one.summed_ions):
            message = (
                f"`{one.name}` relies on the total ion current, and `{other.name}` adds to that:"
                f" they elute {when}"
            )
            if has_fraction:
                return message, "declare its `fraction`, or read it from a library"
            return message, "correct a time, or quantify it on an ion of its own"
        ion = _common(method, one.summed_ions, other.ions)
        if ion and not _is_native_and_label(subject, one, other):
            message = (
                f"`{one.name}` is quantified on {ion}, which `{other.name}` gives too:"
                f" they elute {when}"
            )
            return message, "quantify it on another ion, or declare an `interference`"
    return None


def _search(subject: Subject, blamed: frozenset[str]) -> Iterator[Objection]:
    method = subject.method
    by_total = {name for hooks in check_hooks(subject) for name in hooks.relying_on_total_current()}
    near: deque[SignalTarget] = deque(maxlen=_MOST_COMPARED)
    for target in sorted(method.targets, key=lambda target: target.at.expected_s):
        if target.name in blamed or target.form != "peak":
            continue
        time_s = target.at.expected_s
        reach = max(_too_close_s(method, time_s), _SAME_S)
        while near and round(time_s - near[0].at.expected_s, 6) > reach:
            near.popleft()
        for other in reversed(near):
            if _coelute(subject, other, target) and (
                clash := _clash(subject, target, other, by_total)
            ):
                yield _finding(subject, target, other, *clash)
                break
        near.append(target)


def _finding(
    subject: Subject, target: SignalTarget, other: SignalTarget, message: str, help: str
) -> Objection:
    """Makes an objection that points at the time that the author wrote, where a waiver can go."""
    if f"{other.name}.at" in subject.own and f"{target.name}.at" not in subject.own:
        target, other = other, target
    related = (("the other", f"{other.name}.at"),)
    return Objection((*window_paths(target), other.name), message, help, related=related)


CHECK = Check(
    "indistinguishable-targets",
    "warning",
    in_turn(_search, odd_window.CHECK, wrong_abundance.CHECK),
    needs_whole=True,
)
