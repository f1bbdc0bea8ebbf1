"""`methodc test`."""

from typing import Annotated

import typer

from methodc.cli.terminal import complain, say
from methodc.errors import MethodcError
from methodc.wording import counted


def test(
    methods: Annotated[
        list[str], typer.Argument(help=".meth files, compiled plans or bundled methods' names.")
    ],
) -> None:
    """Run the examples that are written in methods."""
    codes = []
    for method in methods:
        try:
            codes.append(int(not _passes(method)))
        except MethodcError as error:
            complain(f"error: {error}")
            codes.append(2)
    raise typer.Exit(max(codes))


def _passes(method: str) -> bool:
    from methodc.authoring.examples import expectations_in, failures_of
    from methodc.batch.methods import load_method

    compilation = load_method(method)
    if compilation.plan is None:
        complain("\n\n".join(found.render() for found in compilation.diagnostics))
        complain(f"\n{method}: does not compile, so nothing was tested.")
        return False
    plan, failed = compilation.plan, 0
    if not plan.examples:
        say(f"{method}: has no examples, so nothing was tested.")
        return True
    for example in plan.examples:
        failures = failures_of(plan, example)
        failed += bool(failures)
        file = method if method.lower().endswith(".meth") else example.file
        for failure in failures:
            say(failure.render(file) + "\n")
    examples = counted(len(plan.examples), "example")
    expected = counted(sum(len(expectations_in(e)) for e in plan.examples), "expectation")
    outcome = f"{failed} of {examples} failed" if failed else f"{examples} passed ({expected})"
    say(f"{method}: {outcome}.")
    return not failed
