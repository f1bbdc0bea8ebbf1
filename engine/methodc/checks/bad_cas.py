"""A CAS number that is malformed, fails its check digit, or stands on two compounds."""

import re
from collections.abc import Iterator

from methodc.checks.check import Check, Objection, Subject

_FORM = re.compile(r"0*([1-9]\d{1,6})-?(\d\d)-?(\d)")
_HELP = "copy it again from the certificate, or remove it"


def _run(subject: Subject) -> Iterator[Objection]:
    first: dict[tuple[str, bool], str] = {}
    for target in subject.method.target.values():
        if not (cas := target.identity.cas):
            continue
        paths, match = (f"{target.name}.cas", target.name), _FORM.fullmatch(cas.strip())
        if not match:
            yield Objection(paths, f'"{cas}" is not a CAS number, such as "129-00-0"', _HELP)
            continue
        digits = reversed(match[1] + match[2])
        if sum(place * int(digit) for place, digit in enumerate(digits, 1)) % 10 != int(match[3]):
            yield Objection(paths, f"the CAS number {cas} fails its check digit", _HELP)
            continue
        # A labelled standard is often listed under the number of its native compound.
        other = first.setdefault(("".join(match.groups()), bool(target.amount)), target.name)
        if other != target.name:
            both = (paths[0], f"{other}.cas")
            yield Objection(
                (*(path for path in both if path in subject.own), *paths),
                f"`{other}` and `{target.name}` both have the CAS number {cas}",
                _HELP,
            )


CHECK = Check("bad-cas", "warning", _run)
