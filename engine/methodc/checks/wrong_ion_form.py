"""Ions of a form that the declared acquisition does not give."""

from collections.abc import Iterator

from methodc.checks import product_above_precursor
from methodc.checks.check import Check, Objection, Subject
from methodc.checks.in_turn import in_turn
from methodc.checks.ion_lists import IonList, each_list, lists_of


def _mixed(each: IonList) -> Iterator[Objection]:
    masses = [ion.mz for ion in each.ions if ion.mz and not ion.precursor]
    if masses and any(ion.precursor for ion in each.ions):
        message = f"{masses[0]} has no precursor, though the ions beside it have"
        yield Objection(
            each.paths, message, "write each transition in full: 362 -> 327, 362 -> 290"
        )
    whole = [mass for mass in masses if mass.nominal]
    if whole and any(map(each.is_exact, masses)):
        message = f"{whole[0]} is a nominal mass among exact ones"
        yield Objection(each.paths, message, "add its decimals, or a whole mass unit will count")


def _search(subject: Subject, blamed: frozenset[str]) -> Iterator[Objection]:
    method, mode = subject.method, subject.method.acquisition.mode
    mixed = list(each_list(_mixed)(subject, blamed))
    yield from mixed
    if "acquisition.mode" not in subject.written:
        return
    skipped = {finding.paths[-1] for finding in mixed}
    targets = [t for t in method.targets if t.ions[0].mz and t.name not in skipped]
    wrong = [t for t in targets if bool(t.ions[0].precursor) != (mode == "mrm")]
    form = "plain masses" if mode == "mrm" else "transitions"
    if 2 * len(wrong) > len(targets):
        message = f"the mode is `{mode}`, but the targets have {form}"
        help = "write mode = sim or mode = scan" if mode == "mrm" else "write mode = mrm"
        yield Objection(("acquisition.mode",), message, help)
        return
    for target in wrong:
        message = f"these are {form}, but the mode is `{mode}`"
        help = "write them like the other targets', unless each run holds both kinds of data"
        yield Objection(lists_of(method, target)[0].paths, message, help)


CHECK = Check("wrong-ion-form", "warning", in_turn(_search, product_above_precursor.CHECK))
