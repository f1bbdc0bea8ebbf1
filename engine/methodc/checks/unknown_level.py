"""A comparison with the name of a level or target that the method does not have."""

from collections.abc import Iterator

from methodc.checks.check import Check, Objection, Subject
from methodc.plan.expression import Expression
from methodc.plan.method import Method
from methodc.wording import suggest


def _choices(method: Method, fact: Expression) -> tuple[str, list[str]] | None:
    if fact.op == "fact" and fact.name == "level":
        return "level", list(method.level)
    if fact.op == "fact" and fact.name == "name" and fact.args[0].name == "analyte":
        return "target", list(method.target)
    return None


def _run(subject: Subject) -> Iterator[Objection]:
    method = subject.method
    for rule in method.rules if method.name else ():
        for key, condition in (("when", rule.when), ("require", rule.require)):
            path = f"{rule.name}.{key}"
            # A shared rule may provide for levels that only some methods have.
            for node in condition.walk() if condition and path in subject.own else ():
                if node.op not in ("==", "!=", "in"):
                    continue
                for fact, other in (node.args, node.args[::-1]):
                    kind, known = _choices(method, fact) or ("", [])
                    for word in other.args if other.op == "list" else (other,):
                        if kind and word.op == "text" and word.name not in ("", *known):
                            yield Objection(
                                (path,),
                                f'the method has no {kind} called "{word.name}"',
                                suggest(word.name, known, f"declare the {kind} first"),
                            )


CHECK = Check("unknown-level", "warning", _run, needs_whole=True)
