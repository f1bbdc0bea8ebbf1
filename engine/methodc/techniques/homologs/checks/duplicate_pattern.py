"""Two patterns of one homolog that are the same spectrum."""

from collections.abc import Iterator

from methodc.checks import indistinguishable_targets
from methodc.checks.check import Check, Objection, Subject
from methodc.checks.in_turn import in_turn, put_before
from methodc.techniques.homologs.checks import thin_pattern
from methodc.techniques.homologs.plan import Homolog


def _search(subject: Subject, _blamed: frozenset[str]) -> Iterator[Objection]:
    """Objects to each pattern with the ions and ratios of an earlier one of its homolog."""
    for target in subject.method.targets:
        seen: dict[object, str] = {}
        for name, ions in target.patterns.items() if isinstance(target, Homolog) else ():
            scale = ions[0].abundance or 1
            shape = frozenset((str(ion), round((ion.abundance or 0) / scale, 3)) for ion in ions)
            if (first := seen.setdefault(shape, name)) != name:
                yield Objection(
                    (f"{target.name}.pattern {name}", target.name),
                    f"pattern {name} is the same as pattern {first}",
                    "enter the pattern that was meant, or remove this one",
                    related=(("the other", f"{target.name}.pattern {first}"),),
                )


CHECK = Check("duplicate-pattern", "warning", in_turn(_search, thin_pattern.CHECK))


put_before(CHECK, indistinguishable_targets.CHECK)
