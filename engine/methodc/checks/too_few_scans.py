"""A segment with so many ions that too few cycles fall across a peak."""

from collections.abc import Iterator

from methodc.checks.check import Check, Objection, Subject

_FEWEST_SCANS = 5
# Where nothing is declared, a quick instrument and a broad peak: only the hopeless is reported.
_QUICK_DWELL_S = {"sim": 0.01, "scan": 0.01, "mrm": 0.001}
_BROAD_PEAK_S = 10.0


def _run(subject: Subject) -> Iterator[Objection]:
    acquisition = subject.method.acquisition
    for segment in sorted(acquisition.segments, key=lambda segment: -len(segment.ions)):
        dwell = segment.dwell_s or acquisition.dwell_s or _QUICK_DWELL_S[acquisition.mode]
        width = segment.peak_width_s or acquisition.peak_width_s or _BROAD_PEAK_S
        scans = round(width / (dwell * len(segment.ions)), 6)
        if scans < _FEWEST_SCANS:
            own = [f"{segment.name}.{key}" for key in ("dwell", "peak_width")]
            paths = (*own, "acquisition.dwell", "acquisition.peak_width", f"{segment.name}.ions")
            yield Objection(
                (*paths, segment.name),
                f"segment `{segment.name}` gives {scans:.2g} scans across a peak of {width:g} s,"
                f" with {len(segment.ions)} ions at {dwell * 1000:g} ms each",
                f"an area needs {_FEWEST_SCANS} or more: split the segment, or shorten the `dwell`",
            )


CHECK = Check("too-few-scans", "warning", _run)
