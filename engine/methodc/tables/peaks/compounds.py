"""Which of the method's targets a table's compound is. Never by likeness."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from unicodedata import normalize

from methodc.doubts.catalogue.inputs import LEFT_ASIDE, MATCHED, OTHER_COMPOUND
from methodc.doubts.record import Doubt
from methodc.errors import InputError
from methodc.plan.method import Method
from methodc.tables.peaks.export import Export, ExportedPeak
from methodc.wording import closest, listing

_STANDARD_MARK = re.compile(r" ?\(ISTD\)$")
_LOOSE = 3  # the first rank of match that is not to the letter


@dataclass
class Compounds:
    target_of: dict[str, str] = field(default_factory=dict)
    doubts: list[Doubt] = field(default_factory=list)


def loosely(name: str) -> str:
    """Gives a name without case, spaces or punctuation, but for what tells isomers apart.

    PCB 20/8 is not PCB 208, 2,3',4 is not 2,3,4', and (+)- is not (-)-.
    """
    text = re.sub("[’′´`]", "'", name)
    text = normalize("NFKC", text).casefold().replace("−", "-").replace("(-)", "minus")
    return "".join(re.findall(r"\d+'*(?:[\W_]+(?=\d))?|[^\W\d_]|\+", _joined(text)))


def _joined(text: str) -> str:
    return re.sub(r"(?<=[\d'])(?:[^\w'+]|_)+(?=\d)", "_", text)


def match_compounds(export: Export, method: Method) -> Compounds:
    """Matches a table's compounds to targets by name, label, alias or CAS number."""
    first: dict[str, ExportedPeak] = {}
    samples: dict[str, set[int]] = defaultdict(set)
    for index, injection in enumerate(export.injections):
        for peak in injection.peaks:
            first.setdefault(peak.compound, peak)
            samples[peak.compound].add(index)
    names = _Names(method)
    found = {name: match for name, peak in first.items() if (match := names.find(export, peak))}
    rivals = defaultdict(list)
    for name, (rank, target) in found.items():
        rivals[target].append((rank, name))
    compounds, loose = Compounds(), []
    doubts = compounds.doubts
    for name, (rank, target) in found.items():
        better = [n for r, n in rivals[target] if r < rank and samples[n] & samples[name]]
        if better and export.is_vendors:
            doubts.append(LEFT_ASIDE(case="rival", compound=name, better=better[0], target=target))
            continue
        compounds.target_of[name] = target
        if rank >= _LOOSE:
            loose.append(f"`{name}` as {target}")
        theirs, ours = _cas(first[name].cas), _cas(method.target[target].identity.cas or "")
        if theirs and ours and theirs != ours:
            other = OTHER_COMPOUND(compound=name, theirs=theirs, target=target, ours=ours)
            doubts.append(other.at(analyte=target))
    matched = set(compounds.target_of.values())
    lacking = [target.name for target in method.targets if target.name not in matched]
    unmatched = _with_hints([name for name in first if name not in found], lacking, method)
    if not found:
        cause = (
            f"none of its compounds is in the method: {listing(unmatched)}. "
            "Give each target the table's name as its label or alias"
        )
        raise InputError(export.path, cause)
    if loose:
        doubts.append(MATCHED(case="compounds", pairs=loose))
    if unmatched:
        doubts.append(LEFT_ASIDE(case="compounds", compounds=unmatched))
    return compounds


def _cas(text: str) -> str:
    match = re.fullmatch(r"0*([1-9]\d{1,6})-?(\d\d)-?(\d)", text)
    return "-".join(match.groups()) if match else ""


def _with_hints(names: Iterable[str], lacking: list[str], method: Method) -> list[str]:
    known = {word: name for name in lacking for word in (name, method.target[name].label)}
    hinted = []
    for name in names:
        near = closest(name, known)
        hinted.append(f"`{name}` (did you mean `{near}`?)" if near else f"`{name}`")
    return hinted


class _Names:
    def __init__(self, method: Method) -> None:
        self._targets: dict[tuple[str, str], set[str]] = defaultdict(set)
        for target in method.targets:
            self._targets["name", target.name].add(target.name)
            for word in (target.name, target.label, *target.identity.aliases):
                self._targets["exact", word].add(target.name)
                self._targets["loose", loosely(word)].add(target.name)
            self._targets["cas", _cas(target.identity.cas or "")].add(target.name)

    def find(self, export: Export, peak: ExportedPeak) -> tuple[int, str] | None:
        """The rank of the match, the lower the better, and the target."""
        name, bare = peak.compound, _STANDARD_MARK.sub("", peak.compound)
        keys = [
            ("name", name),
            ("exact", name),
            ("exact", bare),
            ("loose", loosely(name)),
            ("loose", loosely(bare)),
            ("cas", _cas(name) if "-" in name else ""),
            ("cas", _cas(peak.cas)),
        ]
        for rank, key in enumerate(keys):
            targets = sorted(self._targets.get(key, ())) if key[1] else []
            if len(targets) > 1:
                cause = f"`{name}` could be {listing(targets, 'or')}; give just one that label"
                raise InputError(export.path, cause, peak.place)
            if targets:
                return rank, targets[0]
        return None
