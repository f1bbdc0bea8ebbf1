"""Two targets that a peak table or a report would call by one name."""

from collections.abc import Iterator

from methodc.checks.check import Check, Objection, Subject


def _run(subject: Subject) -> Iterator[Objection]:
    first: dict[str, tuple[str, str]] = {}
    said: set[tuple[str, str]] = set()
    for target in subject.method.target.values():
        words = dict.fromkeys(target.identity.aliases, f"{target.name}.aliases")
        for word, path in (words | dict.fromkeys((target.name, target.label), target.name)).items():
            other, there = first.setdefault(word, (target.name, path))
            if other != target.name and (other, target.name) not in said:
                said.add((other, target.name))
                own = [place for place in (path, there) if place in subject.own]
                yield Objection(
                    (*sorted(own, key=lambda place: "." not in place), path, target.name),
                    f'"{word}" could mean `{other}` or `{target.name}`',
                    "give each its own label and aliases, so that a table's rows find their target",
                )


CHECK = Check("ambiguous-label", "warning", _run)
