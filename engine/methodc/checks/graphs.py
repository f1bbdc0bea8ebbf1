"""Cycles among things that depend on each other."""

from collections.abc import Iterable, Iterator, Mapping
from graphlib import CycleError, TopologicalSorter


def cycles(depends_on: Mapping[str, Iterable[str]]) -> Iterator[list[str]]:
    """Finds cycles that share no name, each once and as a list that ends with its first name."""
    graph = {name: sorted(others) for name, others in sorted(depends_on.items())}
    while True:
        try:
            TopologicalSorter(graph).prepare()
        except CycleError as error:
            cycle = error.args[1][::-1]
            yield cycle
            graph = {name: others for name, others in graph.items() if name not in cycle}
        else:
            return
