"""A response that cannot be borrowed as written."""

from collections.abc import Iterator

from methodc.checks.check import Check, Objection, Subject


def _run(subject: Subject) -> Iterator[Objection]:
    method = subject.method
    for target in method.targets:
        lender = method.target.get(target.response or "")
        if lender is None or lender is target:
            continue
        paths = (f"{target.name}.response",)
        if lender.response and method.target.get(lender.response) is not target:
            yield Objection(
                paths,
                f"`{lender.name}` has no response of its own to lend",
                f"write response = {lender.response}",
            )
        elif lender.estimate and lender.estimate.purpose == "replace":
            yield Objection(
                paths,
                f"`{lender.name}` is estimated, so it has no calibration to lend",
                f"write response = {lender.estimate.model}",
            )
        elif not lender.is_measured:
            yield Objection(
                paths,
                f"`{lender.name}` is only a reference, so it has no calibration to lend",
                "borrow from a calibrated analyte",
            )
        elif target.standards != lender.standards:
            yield Objection(
                (f"{target.name}.against", *paths),
                f"`{target.name}` borrows the response of `{lender.name}`,"
                " which is relative to another standard",
                f"remove `against`, and it uses the standard of `{lender.name}`",
            )


CHECK = Check("borrowed-response", "error", _run)
