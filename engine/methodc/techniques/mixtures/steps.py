"""How a batch's records are read for mixtures: clean-up steps, their replicates, and figures."""

from collections import defaultdict
from collections.abc import Sequence

from methodc.results.samples import Sample


def is_step(sample: Sample) -> bool:
    """Says whether a sample is a clean-up step of its parent.

    Spikes and duplicates are not: a spike has more than its parent had, and a duplicate has been
    through nothing more.
    """
    return bool(sample.parent) and sample.type in ("sample", "replicate") and not sample.level


def lineages(samples: Sequence[Sample]) -> dict[str, list[str]]:
    """Gives for each clean-up step its parent, and so on back to the original.

    A step whose parents go round in a circle has none.
    """
    parents = {s.name: s.parent for s in samples if s.parent and is_step(s)}
    found = {}
    for name, parent in parents.items():
        chain = [parent]
        while chain[-1] in parents and len(chain) <= len(parents):
            chain.append(parents[chain[-1]])
        if chain[-1] not in parents:
            found[name] = chain
    return found


def replicate_sets(samples: Sequence[Sample]) -> list[list[str]]:
    """Groups the clean-up steps that are replicates of one another.

    They are as many steps from one original, with the same `prep_batch` at each step.
    """
    batches = {sample.name: sample.prep_batch for sample in samples}
    sets = defaultdict(list)
    for name, earlier in lineages(samples).items():
        sets[earlier[-1], *(batches[step] for step in (name, *earlier[:-1]))].append(name)
    return list(sets.values())
