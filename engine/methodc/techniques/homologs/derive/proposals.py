"""The patterns that a source proposes for one homolog, and the amendment that declares them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count

from methodc.techniques.homologs.plan import Homolog

_MOST_IONS = 4  # confirming ions, as in the paper's patterns
_WEAKEST = 0.08  # of the molecular ion. The paper lists none under 10 %
_ALIKE = 0.5  # of the ratio tolerance: nearer patterns than this are one


@dataclass(frozen=True)
class Proposal:
    """One spectrum of a possible member: a peak of a run, or an entry of a library."""

    ratios: Mapping[str, float]  # by confirming ion, to the molecular ion
    evidence: str
    objection: str = ""  # why a chemist must vouch for it first
    is_usable: bool = True  # False if not even a chemist's word could make a pattern of it

    @property
    def pattern(self) -> dict[str, float]:
        """The ratios of its strongest confirming ions."""
        strong = sorted((-r, ion) for ion, r in self.ratios.items() if r >= _WEAKEST)
        return {ion: -negated for negated, ion in strong[:_MOST_IONS]}

    def is_like(self, other: "Proposal", tolerance: float) -> bool:
        """Says whether the other's pattern would match it with room to spare."""
        pairs = ((self.ratios.get(ion, 0), ratio) for ion, ratio in other.pattern.items())
        return all(abs(own - ratio) <= _ALIKE * tolerance * ratio for own, ratio in pairs)


@dataclass(frozen=True)
class Derived:
    """What one source shows of one homolog."""

    homolog: Homolog
    proposals: Sequence[Proposal]  # the best evidence first
    window: str = ""  # a line for the amendment, with its evidence
    remarks: Sequence[str] = field(default=())

    def lines(self, replaces: bool) -> Iterator[str]:
        """Writes the amendment. `replaces` drops the method's own patterns, if any are found."""
        homolog, body, kept = self.homolog, [], dict[str, Proposal]()
        names = (name for n in count(1) if (name := f"own{n}") not in homolog.patterns)
        tolerance = homolog.matching.ratio_tolerance
        known = {} if replaces else self._declared
        for each in self.proposals:
            alike = (name for name, p in (known | kept).items() if each.is_like(p, tolerance))
            twin = next(alike, None)
            if twin:
                body.append(f"# {each.evidence}: it is like {twin}.")
            elif not each.is_usable or len(each.pattern) < 2:
                why = each.objection or "it has fewer than two clear confirming ions"
                body.append(f"# {each.evidence}: left out, since {why}.")
            elif each.objection:
                body.append(f"# TODO {each.evidence}: {each.objection}. If it is one, add:")
                body.append(f"# {self._line(next(names), each)}")
            else:
                kept[name := next(names)] = each
                body += [f"# {each.evidence}.", self._line(name, each)]
        if kept and replaces:
            body += [f"drop pattern {name}" for name in homolog.patterns]
        if not (kept or self.window):
            yield f"# {homolog.name}: no new pattern was found, so it keeps the method's."
            yield from (f"#   {line.removeprefix('# ')}" for line in (*self._remarks, *body))
            return
        yield f"amend homolog {homolog.name} {{"
        yield from (f"  {line}" for line in (*self._remarks, *body, *filter(None, [self.window])))
        yield "}"

    @property
    def _declared(self) -> dict[str, Proposal]:
        return {
            name: Proposal({str(ion): ion.ratio_to(first) or 0 for ion in others}, "")
            for name, (first, *others) in self.homolog.patterns.items()
        }

    @property
    def _remarks(self) -> list[str]:
        return [f"# {remark}" for remark in self.remarks]

    def _line(self, name: str, proposal: Proposal) -> str:
        ions = (f"{ion}({100 * ratio:.0f})" for ion, ratio in proposal.pattern.items())
        return f"pattern {name} = {self.homolog.ions[0]}(100), {', '.join(ions)}"
