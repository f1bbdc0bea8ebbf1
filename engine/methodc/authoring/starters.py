"""The text that a new method begins with."""

import os
import re
import unicodedata
from collections.abc import Collection
from pathlib import Path

from methodc.errors import InputError
from methodc.plan.method import Method
from methodc.plan.targets import Retention
from methodc.resources import bundled_methods

_TAKEN = ("all", "none", "tic", "true", "false", "limits", "and", "or", "not", "in")

_STARTER = """\
# Every value here is an example: put your own in its place. A # starts a comment.

{heading}

acquisition {{ mode = scan }}  # or: sim, mrm

standard my_standard "My internal standard" {{
  ions   = 188(100), 184(14)
  at     = 13.4 min ± 0.2 min
  amount = 5 ug/mL  # in every vial
}}

# One block like this for each compound.
analyte my_analyte "My analyte" {{
  ions    = 202(100), 200(20)   # the first quantifies; relative abundances are in brackets
  at      = 17.1 min ± 0.2 min  # where the top of its peak must lie
  against = my_standard
}}

# The calibration solutions.
level L1 {{ all = 1 ug/mL }}
level L2 {{ all = 2 ug/mL }}
level L3 {{ all = 5 ug/mL }}
level L4 {{ all = 10 ug/mL }}
level L5 {{ all = 20 ug/mL }}

"""
CURVE_AND_CHECK = """\
calibration { model = linear; weight = 1/x }  # or: average_rf, quadratic

limits { check_recovery = 80 .. 120 % }

rule check_standard "Check standards read true" {
  each      = result
  when      = sample.type == "check"
  require   = recovery in limits.check_recovery
  otherwise = fail
  problem   = "A check standard does not read true"
  shows     = "The recovery is", recovery, "(allowed:", limits.check_recovery, ")"
  advice    = "Correct the fault or calibrate again, and inject the samples again"
}
"""


def identifier(text: str, taken: Collection[str] = (), prefix: str = "c") -> str:
    """Turns a label into a valid name that is not yet taken.

    `Benzo[a]pyrene` gives `benzo_a_pyrene`, and `α-HCH` gives `alpha_hch`.
    """
    spelt = re.sub("[α-ω]", lambda m: f"_{unicodedata.name(m[0]).split()[-1]}_", text.lower())
    plain = "".join(c for c in unicodedata.normalize("NFKD", spelt) if not unicodedata.combining(c))
    stem = re.sub(r"[^a-z0-9]+", "_", plain.lower()).strip("_") or prefix
    if stem[0].isdigit() or stem in _TAKEN:
        stem = f"{prefix}_{stem}"
    name, number = stem, 1
    while name in taken:
        number += 1
        name = f"{stem}_{number}"
    return name


def quoted(text: str) -> str:
    return '"' + re.sub('["“”„]', "''", " ".join(text.split())).replace("\\", "/") + '"'


def decimal(value: float, places: int = 9) -> str:
    return f"{value:.{places}f}".rstrip("0").rstrip(".") if places else f"{value:.0f}"


def heading(name: str, label: str) -> str:
    return f'method {identifier(name, prefix="m")} {quoted(label)} {{ version = "1.0" }}'


def window_at(at: Retention, apex_s: float) -> str:
    """Writes a window around `apex_s` that is as wide as the method's."""
    return f"{apex_s / 60:.3f} min ± {decimal((at.end_s - at.start_s) / 120, 4)} min"


def starter(output: Path | None) -> str:
    name = output.stem if output else "My method"
    return _STARTER.format(heading=heading(name, name)) + CURVE_AND_CHECK


def variant_heading(method: Method, source: Path, output: Path | None) -> str:
    name = output.stem if output else f"our_{method.name}"
    label = f"{method.label}, our variant"
    return f"{heading(name, label)}\n\nuse {_reference(source, output)}\n"


def variant(method: Method, source: Path, output: Path | None) -> str:
    """Writes the text of a variant of a method, with its times as commented-out amendments."""
    timed = [
        f"# amend {t.kind} {t.name} {{ at = {window_at(t.at, t.at.expected_s)} }}"
        if t.form == "peak"
        else f"# amend {t.kind} {t.name} {{ window = {span(t.at.start_s, t.at.end_s)} }}"
        for t in method.targets
        if not t.at.index
    ]
    timed += [
        f"# {segment_line(part.name, part.start_s, part.end_s)}"
        for part in method.acquisition.segments
    ]
    advice = (
        "# These are the method's times. Remove the # from a line, and put in your own.\n"
        "# `methodc new METHOD RUN` finds them in a run of a standard."
    )
    return "\n".join([variant_heading(method, source, output), advice, *timed, ""])


def segment_line(name: str, start_s: float, end_s: float) -> str:
    return f"amend acquisition {{ segment {name} {{ window = {span(start_s, end_s)} }} }}"


def span(start_s: float, end_s: float) -> str:
    return f"{decimal(start_s / 60, 3)} .. {decimal(end_s / 60, 3)} min"


def relative_path(path: Path, output: Path | None) -> str:
    """Gives a path as the new file must name it: relative to it, or in full on another drive."""
    try:
        return Path(os.path.relpath(path, output.parent if output else Path())).as_posix()
    except ValueError:
        return path.resolve().as_posix()


def _reference(source: Path, output: Path | None) -> str:
    for name, path in bundled_methods().items():
        if path == source:
            return f"methods.{name}"
    if source.suffix.lower() != ".meth":
        raise InputError(source, "only a file whose name ends in .meth can be amended")
    return f'"{relative_path(source, output)}"'
