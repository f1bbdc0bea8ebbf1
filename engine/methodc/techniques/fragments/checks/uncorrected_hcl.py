"""A loss of Cl that is corrected without the loss of HCl that comes with it."""

from collections.abc import Iterator

from methodc.checks.check import Check, Objection, Subject
from methodc.checks.ladders import named
from methodc.plan.targets import PeakTarget
from methodc.techniques.fragments.equations import Fragment, atoms_lost


def _run(subject: Subject) -> Iterator[Objection]:
    """Objects to each single loss whose targets are not corrected for that of HCl or HBr too."""
    method = subject.method
    # Loss of Cl2 from the next homolog gives the same ion, so its monitor measures both.
    covered = {n for each in method.interferences if atoms_lost(each) == 2 for n in each.targets}
    for single in (each for each in method.interferences if atoms_lost(each) == 1):
        loss, lacking = f"H{single.loss}", [n for n in single.targets if n not in covered]
        if not lacking or not (fragment := Fragment.of(single.source or "", loss)):
            continue
        targets = (method.target[name] for name in lacking)
        ions = [ion for target in targets if isinstance(target, PeakTarget) for ion in target.ions]
        monitor = fragment.monitor(fragment.offset_ppm(ions))
        stated = "" if method.acquisition.resolution else ", state the acquisition's `resolution`"
        yield Objection(
            (f"{single.name}.loss", single.name),
            f"{single.source} also loses {loss}, and nothing takes that off {named(lacking)}",
            f"acquire {monitor:.4f}{stated}, and add: interference {single.name}_{loss.lower()}"
            f' {{ targets = {", ".join(lacking)}; source = "{single.source}"; loss = "{loss}" }}',
        )


CHECK = Check("uncorrected-hcl", "warning", _run, needs_whole=True)
