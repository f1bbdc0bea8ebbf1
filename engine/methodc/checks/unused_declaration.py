"""Something that the method's own file declares, and nothing uses."""

from collections.abc import Iterator

from methodc.checks import missing_standard, wrong_standard
from methodc.checks.check import Check, Objection, Subject
from methodc.checks.hooks import check_hooks
from methodc.plan.method import Group

# Where one of these speaks, an idle standard is only a sign of the same slip.
_ON_STANDARDS = (missing_standard, wrong_standard)
_COMPARED = ("", "ions", "at", "against", "formula", "cas", "aliases")  # "" is the block


def _may_give_defaults(subject: Subject, group: Group) -> bool:
    """Says whether a group may have given its members a value.

    The plan does not say which values came from a group, so any that could have counts.
    """
    names = set(group.members)
    members = [t for t in subject.method.targets if t.name in names]
    paths = (path.partition(".") for path in subject.written)
    if len(members) < 2 or any(name in names and key not in _COMPARED for name, _, key in paths):
        return True
    values = [
        value
        for t in members
        for value in (t.ions, t.at, t.standards, t.identity.formula, t.identity.aliases)
        if value
    ]
    return len(set(values)) < len(values)


def _unused(subject: Subject) -> Iterator[tuple[str, str, str]]:
    """Lists what nothing uses: each one's path, what it is, and how it would be used."""
    method = subject.method
    nodes = [node for rule in method.rules for node in rule.nodes()]
    nodes += [node for rule in method.rules for part in rule.shows for node in part.walk()]
    nodes += [node for total in method.totals for node in total.value.walk()]
    read = {(node.op, node.name) for node in nodes}
    for name in method.limits:
        if ("limit", name) not in read and f"limits.{name}" not in subject.referred_to:
            yield f"limits.{name}", f"limit `{name}`", f"read it in a rule as limits.{name}"
    for column in method.inputs:
        if ("input", column.name) not in read:
            yield column.name, f"input `{column.name}`", f"read it as sample.{column.name}"
    scales = {t.at.index.name for t in method.targets if t.at.index}
    for name in method.index.keys() - scales:
        yield name, f"index `{name}`", f"give a window in it, such as 210 .. 220 {name}"
    techniques = check_hooks(subject)
    for hooks in techniques:
        yield from hooks.unused()
    for group in method.groups:
        is_idle = group.name not in subject.referred_to and group.label == group.name
        if is_idle and not _may_give_defaults(subject, group):
            yield group.name, f"group `{group.name}`", "name it in a level, total or rule"
    for path, kind in subject.declared.items():
        name = path.replace(".", " ").split()[-1]
        if kind == "compound" and name not in method.target and name not in subject.referred_to:
            yield path, f"compound `{name}`", "declare an analyte or standard of that name"
    needed = {name for target in method.targets for name in target.depends_on}
    needed |= {anchor.target for index in method.indices for anchor in index.anchors}
    needed |= {name for rule in method.rules for name in rule.over or ()}
    idle = [t.name for t in method.targets if not t.is_measured and t.name not in needed]
    if not idle or any(hooks.faults_standards() for hooks in techniques):
        return
    if not any(any(module.CHECK.run(subject)) for module in _ON_STANDARDS):
        for name in idle:
            yield name, f"standard `{name}`", f"give its analytes against = {name}"


def _run(subject: Subject) -> Iterator[Objection]:
    if subject.method.name and subject.method.targets:  # a library is there for others to use
        for path, what, use in _unused(subject):
            if path in subject.own:
                yield Objection((path,), f"nothing uses the {what}", f"{use}, or remove it")


CHECK = Check("unused-declaration", "warning", _run, needs_whole=True)
