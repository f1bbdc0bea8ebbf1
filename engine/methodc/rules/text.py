"""An expression, written out again."""

from methodc.plan.expression import Expression

_LEVELS = (
    ("or",),
    ("and",),
    ("not",),
    ("<", "<=", ">", ">=", "==", "!=", "in", "member"),
    ("..", "±"),
    ("+", "-"),
    ("*", "/"),
    ("negate",),
    ("^",),
)
_BINDING = {op: level for level, ops in enumerate(_LEVELS) for op in ops}
_ATOM = len(_LEVELS)


def written(expression: Expression, within: int = 0) -> str:
    binding = _BINDING.get(expression.op, _ATOM)
    text = _written(expression, binding)
    return f"({text})" if binding < within else text


def _written(expression: Expression, binding: int) -> str:
    name, args = expression.name, expression.args
    # An operator writes its operands below. Doing it here too would double the work at each level.
    named = [written(argument) for argument in args if argument.op != "self" and binding == _ATOM]
    match expression.op:
        case "number":
            return str(expression.amount)
        case "text":
            return f'"{name}"'
        case "truth" | "self":
            return name
        case "limit":
            return f"limits.{name}"
        case "fact" | "property" | "input":
            return ".".join([*named, name])
        case "mz":
            return f"mz({name})"
        case "member":
            return f"{written(args[0])} in {f'({name})' if ',' in name else name}"
        case "passed" | "failed":
            return f"{expression.op}({', '.join([name, *named])})"
        case "call" | "over" | "list":
            is_plain_count = name == "count" and args[1].op == "truth"
            return f"{name}({', '.join(named[:1] if is_plain_count else named)})"
        case "not" | "negate":
            return ("not " if expression.op == "not" else "-") + written(args[0], binding)
    left = written(args[0], binding + (expression.op == "^"))
    return f"{left} {expression.op} {written(args[1], binding + 1)}"
