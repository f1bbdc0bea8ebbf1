"""The tables that a procedure document is made of."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from methodc.plan.method import Method
from methodc.wording import listing

_MOST_NAMES = 8


@dataclass(frozen=True)
class ProcedureTable:
    title: str
    head: Sequence[str]
    rows: Sequence[Sequence[str]]


def table_of(title: str, head: str, rows: Iterable[Sequence[str]]) -> ProcedureTable:
    """Makes a table, without the columns that are empty throughout. `head` is split at |."""
    names, body = head.split("|"), list(rows)
    kept = [i for i in range(len(names)) if any(row[i] for row in body)]
    return ProcedureTable(title, [names[i] for i in kept], [[row[i] for i in kept] for row in body])


def labels_of(method: Method, names: Iterable[str]) -> str:
    return "; ".join(method.target[n].label if n in method.target else n for n in names)


def shared_table(method: Method, title: str, texts: dict[str, str]) -> ProcedureTable:
    """Makes a table of texts by target, in which targets with the same text share a row."""
    users = defaultdict(list)
    for name, text in texts.items():
        if text:
            users[text].append(name)
    rows = [(text, labels_of(method, names)) for text, names in users.items()]
    usual = max(users, key=lambda text: len(users[text]), default="")
    covered = {method.target[name].kind for name in texts}
    is_complete = all(texts.get(n) for n, t in method.target.items() if t.kind in covered)
    if is_complete and len(users.get(usual, ())) > _MOST_NAMES:
        rest = [row for row in rows if row[0] != usual]
        kinds = sorted({method.target[name].noun for name in texts})
        rows = [*rest, (usual, f"Every {'other ' * bool(rest)}{listing(kinds)}")]
    return table_of(title, "Setting|Applies to", rows)
