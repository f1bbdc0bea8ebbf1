"""What TargetLynx's peak flags, such as `bb`, `MM-` or `bbX`, say of an area."""

from dataclasses import replace

from methodc.tables.peaks.export import Area, Peak


def flagged(peak: Peak, flags: str) -> Peak:
    if "-" in flags:  # the XML still holds the area that the peak had
        note = "The peak was deleted by hand in TargetLynx."
        return replace(peak, area=Area("not_detected", note=note), rt_s=None, signal_to_noise=None)
    if "M" in flags.upper() and peak.area.value:
        peak = replace(peak, area=replace(peak.area, note="Integrated by hand in TargetLynx."))
    return replace(peak, excluded="X" in flags)
