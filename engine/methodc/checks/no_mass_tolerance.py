"""An exact mass with the default tolerance, which is meant for unit resolution."""

from collections.abc import Iterator

from methodc.checks.check import Check, Objection, Subject


def _run(subject: Subject) -> Iterator[Objection]:
    if "acquisition.tolerance" in subject.written:
        return
    for target in subject.method.targets:
        for ion in target.extracted_ions:
            if ion.mz and round(ion.mz.value, 2) != ion.mz.value:
                yield Objection(
                    (f"{target.name}.ions", target.name),
                    f"{ion.mz} is an exact mass, but everything within 0.3 Da of it would count",
                    "say how close it must be: acquisition { tolerance = 10 ppm }",
                )
                return


CHECK = Check("no-mass-tolerance", "warning", _run, needs_whole=True)
