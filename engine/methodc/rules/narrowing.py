"""Finds the things that a rule's `when` holds for, sharing the work with the rules before it."""

from collections.abc import Iterator, Sequence

from methodc.plan.expression import Expression
from methodc.rules.evaluate import compiled, subjects_of
from methodc.rules.facts.base import Scope
from methodc.rules.index import BatchIndex


def narrowed(scope: str, when: Expression, index: BatchIndex) -> tuple[Sequence[Scope], bool]:
    """Gives the things for which no part of `when` is false, and whether all parts were known.

    Most rules begin alike, as with `sample.is_extract and analyte.is_native`.
    """
    things, is_known = index.things(scope), True
    path: tuple[object, ...] = (scope,)
    # What is only about the sample or the analyte is cheap, and the likeliest to be shared.
    for part in sorted(_parts(when), key=_rank):
        path += (part,)
        if path not in index.narrowed:
            values = list(map(compiled(part, index), things))
            kept = [
                thing for thing, value in zip(things, values, strict=True) if value is not False
            ]
            index.narrowed[path] = kept, is_known and values.count(True) == len(kept)
        things, is_known = index.narrowed[path]
    return things, is_known


def _parts(condition: Expression) -> Iterator[Expression]:
    if condition.op == "and":
        for argument in condition.args:
            yield from _parts(argument)
    else:
        yield condition


def _rank(part: Expression) -> int:
    subjects = subjects_of(part)
    return 0 if subjects == {"sample"} else 1 if subjects == {"analyte"} else 2
