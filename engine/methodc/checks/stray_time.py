"""A retention time far from all the others: s for min, or a slipped point."""

from collections.abc import Iterator

from methodc.checks.check import Check, Objection, Subject
from methodc.checks.in_turn import in_turn
from methodc.checks.times import minutes, window_paths


def _advice(time: float, first: float, last: float, others: int) -> str | None:
    if time < first / 8 and first / 3 <= time * 60 <= last * 3:
        return f"did you mean {time:.6g} min, and not s?"
    if time > last * 8 and first / 3 <= time / 60 <= last * 3:
        return f"did you mean {time / 60:.6g} s, and not min?"
    if others >= 4 and (time < first / 5 or time > max(3 * last, last + 1800)):
        return "look for a dropped digit or a misplaced point"
    return None


def _search(subject: Subject, _blamed: frozenset[str]) -> Iterator[Objection]:
    targets = sorted(subject.method.targets, key=lambda target: target.at.expected_s)
    if len(targets) < 2:
        return
    # The end that lies further from its neighbour is the stray; of two, the less likely time.
    times = [max(target.at.expected_s, 1e-6) for target in targets]
    early = times[1] / times[0] > times[-1] / times[-2] if len(times) > 2 else times[0] < 60
    target, others = (targets[0], times[1:]) if early else (targets[-1], times[:-1])
    time = target.at.expected_s
    if help := _advice(time, others[0], others[-1], len(others)):
        nearest = minutes(others[0] if early else others[-1])
        message = f"`{target.name}` is at {minutes(time)}, but the nearest target is at {nearest}"
        yield Objection(window_paths(target), message, help)


CHECK = Check("stray-time", "warning", in_turn(_search), needs_whole=True)
