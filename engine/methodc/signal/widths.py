"""A first idea of the width of the peaks in each span, before any is found."""

from collections.abc import Sequence

import numpy as np

from methodc.readers.run import Floats
from methodc.signal.sheet import Ints, Sheet, Walks

CLEAN = 15  # S/N from which a peak's own width and shape can be trusted
NEIGHBOURS = 5  # so many clean peaks speak for one that is weak
_BOXES = np.array([1, 2, 3, 4, 6, 9, 13, 19, 27, 39, 57, 81, 121, 181, 271])[:, None]
_SIGNIFICANT = 4.5  # standard deviations
_GUESS = 4.7  # scans


def sharpest_peaks(sheet: Sheet, first: Ints, last: Ints) -> tuple[Floats, Floats]:
    """The width and S/N of the most striking peak between two places of each stretch.

    The mean of a box of scans is set against the boxes on either side. Dividing by the cube root
    of the box's size lets a peak outrank both a taller hump and its own ragged top.
    """
    span = Walks(first, last)
    widest = np.minimum(np.maximum(last - first, 12), (sheet.last - sheet.first + 1) // 3)
    boxes = _BOXES[: max(int(_BOXES[:, 0].searchsorted(widest.max(), "right")), 1)]
    # Sums start afresh in each stretch, so that a large one costs the next no digits.
    sums = np.concatenate([np.append(0.0, each.values.cumsum()) for each in sheet.stretches])
    row = sheet.row[span.places]
    low, high, start = sheet.first[row] + row, sheet.last[row] + row + 1, span.places + row
    scatter = (sheet.loudness(1) * sheet.fine[sheet.row])[span.places]
    scatter = np.maximum(scatter, sheet.noise[row])
    heights = np.empty((len(boxes), len(row)))
    for number, box in enumerate(boxes[:, 0].tolist()):
        edges = start + (np.arange(-1, 3) * box - box // 2)[:, None]
        fits = (edges[0] >= low) & (edges[3] <= high) & (box <= np.maximum(widest[row], 1))
        a, b, c, d = sums.take(edges, mode="clip")
        heights[number] = fits * (1.5 * (c - b) - 0.5 * (d - a)) / box
    sureness = heights / (scatter * np.sqrt(1.5 * np.minimum(sheet.memory[row] / boxes, 1)))
    # Beside a sure peak, chance ripples on it must not count.
    least = np.clip(span.highest(sureness.max(axis=0)) / 2, _SIGNIFICANT, 2 * _SIGNIFICANT)
    real = np.maximum.reduceat(heights * (sureness > least[row]), span.starts, axis=1)
    scores = real / np.cbrt(boxes + 3)
    best = scores.max(axis=0)
    weights = (scores / np.where(best > 0, best, 1)) ** 12
    logs = (weights * np.log(boxes)).sum(axis=0) / np.maximum(weights.sum(axis=0), 1)
    widths = np.where(best > 0, np.maximum(1.15 * np.exp(logs), 1.5), _GUESS)
    return widths, 1.7 * best * np.cbrt(np.exp(logs) + 3) / sheet.noise


def nearest_median(at_s: float, known: Sequence[tuple[float, float]]) -> float:
    """Gives the median of the values that are known at the nearest times."""
    nearest = sorted(known, key=lambda each: abs(each[0] - at_s))[:NEIGHBOURS]
    return sorted(value for _, value in nearest)[len(nearest) // 2]
