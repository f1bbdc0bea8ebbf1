"""What TargetLynx's peak flags, such as `bb`, `MM-` or `bbX`, say of an area."""

from dataclasses import replace

from methodc.doubts.catalogue.areas import FROM_TABLE
from methodc.tables.peaks.export import Area, ExportedPeak


def flagged(peak: ExportedPeak, flags: str) -> ExportedPeak:
    if "-" in flags:  # the XML still holds the area that the peak had
        deleted = Area("not_detected", doubt=FROM_TABLE(case="deleted", program="TargetLynx"))
        return replace(peak, area=deleted, rt_s=None, signal_to_noise=None)
    if "M" in flags.upper() and peak.area.value:
        by_hand = FROM_TABLE(case="by_hand", program="TargetLynx")
        peak = replace(peak, area=replace(peak.area, doubt=by_hand))
    return replace(peak, excluded="X" in flags)
