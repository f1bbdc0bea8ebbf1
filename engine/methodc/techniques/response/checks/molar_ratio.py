"""A response model's molar term, typed in as a number that the formulas do not give."""

import re
from collections.abc import Iterator

from methodc.checks.check import Check, Objection, Subject
from methodc.plan.base import Amount
from methodc.techniques.response.models import CompoundFacts

_MOLAR = re.compile(r"molar(_ratio)?|m_?r", re.IGNORECASE)
_ROUNDING = 0.02  # lets nominal masses pass


def _run(subject: Subject) -> Iterator[Objection]:
    """Objects to each typed molar term that is not the ratio of the two molar masses."""
    method = subject.method
    for target in method.targets:
        if not target.estimate or target.response or len(target.standards) != 1:
            continue
        model = method.response_model[target.estimate.model]
        for name, term in model.terms.items():
            typed, path = term.amount, f"{model.name}.term {name}"
            if term.op == "property" and term.args[0].name == "analyte":
                value = target.identity.properties.get(term.name)
                typed = value if isinstance(value, Amount) else None
                path = f"{target.name}.property {term.name}"
            if not typed or typed.unit or not _MOLAR.fullmatch(name):
                continue
            pair = (CompoundFacts(method, n, {}) for n in (target.standards[0], target.name))
            theirs, own = (facts.catalogue["molar_mass"].get(facts) for facts in pair)
            if theirs and own and abs(typed.value * own / theirs - 1) > _ROUNDING:
                yield Objection(
                    (path, target.name),
                    f"the formulas give `{target.name}` a molar ratio of {theirs / own:.3f},"
                    f" not {typed}",
                    f"write term {name} = standard.molar_mass / analyte.molar_mass",
                )


CHECK = Check("molar-ratio", "warning", _run, needs_whole=True)
