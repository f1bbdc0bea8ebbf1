from methodc.checks.check import Check, Objection


def _run(subject):
    for target in subject.method.targets:
        if target.kind == "slice" and target.ions[1:]:
            yield Objection((f"{target.name}.ions",), "a slice reads one ion", "keep the first")


CHECK = Check("idle-ion", "warning", _run)
