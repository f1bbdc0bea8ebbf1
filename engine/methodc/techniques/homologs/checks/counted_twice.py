"""A homolog's window that takes in peaks which belong to another target."""

from collections.abc import Iterator

from methodc.checks import far_from_native, ion_not_acquired
from methodc.checks.check import Check, Objection, Subject
from methodc.checks.in_turn import in_turn, put_before
from methodc.plan.method import Method
from methodc.plan.targets import SignalTarget
from methodc.techniques.homologs.plan import Homolog

_MOST_COVERED = 0.75  # of a heavier homolog's window; neighbours in a series do overlap in part


def _clash(method: Method, homolog: Homolog, other: SignalTarget) -> str | None:
    """Says, as a clause, how a homolog's window would count another target's peak, if it would."""
    own, at, mass = homolog.at, other.at, homolog.ions[0].mz
    shared = min(own.end_s, at.end_s) - max(own.start_s, at.start_s)
    if shared <= 1e-6:
        return None
    is_same_ion = other.ions[0].mz == mass
    if not isinstance(other, Homolog):
        is_inside = is_same_ion and own.start_s <= at.expected_s <= own.end_s
        sums = (t.name for t in method.totals if {homolog.name, other.name} <= set(t.over))
        total = next(sums, None) if is_inside else None
        return total and f"which is also on {mass}, and `{total}` adds the two"
    if is_same_ion:
        mine, theirs = (
            {frozenset(i.mz for i in p) for p in h.patterns.values()} for h in (homolog, other)
        )
        is_later = (own.start_s, homolog.name) > (at.start_s, other.name)
        return "which has a pattern of the same ions" if is_later and mine & theirs else None
    is_fragment = any(ion.mz == mass for ion in other.extracted_ions)
    if is_fragment and shared > _MOST_COVERED * (at.end_s - at.start_s):
        return f"over most of its window, and {mass} is one of its fragments"
    return None


def _search(subject: Subject, blamed: frozenset[str]) -> Iterator[Objection]:
    targets = [target for target in subject.method.targets if target.name not in blamed]
    for homolog in (target for target in targets if isinstance(target, Homolog)):
        for other in targets:
            if other is not homolog and (clash := _clash(subject.method, homolog, other)):
                yield Objection(
                    (f"{homolog.name}.window", homolog.name),
                    f"this window takes in `{other.name}`, {clash}",
                    "narrow the window, so that each peak belongs to one of them",
                    related=tuple(("the other", f"{other.name}.{k}") for k in ("window", "at")),
                )
                break


CHECK = Check("counted-twice", "warning", in_turn(_search, far_from_native.CHECK), needs_whole=True)


put_before(CHECK, ion_not_acquired.CHECK)
