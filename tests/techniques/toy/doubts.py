from methodc.doubts.record import DoubtKind

SLICED = DoubtKind("sliced", "info", "A slice", "It is the sum of {scans} scans.", "Nothing.")
