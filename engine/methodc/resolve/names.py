"""Names and data that are more alike than two things should be."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from methodc.doubts.catalogue.inputs import NAMES_ALIKE, SAME_DATA
from methodc.doubts.record import Doubt
from methodc.plan.method import Method
from methodc.results.samples import Sample
from methodc.textfiles import name_key


def doubt_names(method: Method, samples: Sequence[Sample]) -> Iterator[Doubt]:
    """Doubts names that are spelt in two ways, and samples that have the very same data."""
    for names in _spelt_two_ways(sample.name for sample in samples):
        yield NAMES_ALIKE(case="samples", samples=names)
    for names in _spelt_two_ways(sample.prep_batch for sample in samples if sample.prep_batch):
        members = [sample.name for sample in samples if sample.prep_batch in names]
        yield NAMES_ALIKE(case="prep_batch", names=[f"`{n}`" for n in names], samples=members)
    yield from _near_misses(method, samples)
    users = defaultdict(list)
    for sample in samples:
        if sample.sha256 and not sample.error:
            users[sample.sha256].append(sample.name)
    yield from (SAME_DATA(case="content", samples=names) for names in users.values() if names[1:])


def _key(name: str) -> str:
    """Folds a name's case, and drops the spaces that do not part two numbers: 1 12 is not 11 2."""
    return re.sub(r"(?<!\d) | (?!\d)", "", name_key(name))


def _spelt_two_ways(names: Iterable[str]) -> list[list[str]]:
    alike = defaultdict(list)
    for name in dict.fromkeys(names):
        alike[_key(name)].append(name)
    return [same for same in alike.values() if same[1:]]


def _near_misses(method: Method, samples: Sequence[Sample]) -> Iterator[Doubt]:
    """Doubts a text input that a rule or total would have matched, but for its case or spacing."""
    conditions = [node for rule in method.rules for node in rule.nodes()]
    conditions += [node for total in method.totals for node in total.value.walk()]
    for own in (own for own in method.inputs if own.type == "text"):
        asked = {
            text.name
            for node in conditions
            if any((part.op, part.name) == ("input", own.name) for part in node.args)
            for text in node.walk()
            if text.op == "text"
        }
        known, missed = {_key(word): word for word in asked}, defaultdict(list)
        for sample in samples:
            text = sample.inputs.get(own.name)
            if isinstance(text, str) and text not in asked and _key(text) in known:
                missed[text].append(sample.name)
        for text, names in missed.items():
            word = known[_key(text)]
            yield NAMES_ALIKE(case="input", column=own.name, text=text, known=word, samples=names)
