"""Draws the peaks that are furthest from their references, as one HTML page."""

from itertools import groupby

import numpy as np

EACH = 18  # for a trial
WIDTH, HEIGHT = 300, 150


def _panel(answer):
    found, truth = answer.measurement, answer.truth
    title = f"{truth.sample} {truth.analyte} {answer.error:+.0%}" + " marked" * answer.is_marked
    if not found.get("traces"):
        return f"<figure>{title}: {answer.status}</figure>"
    trace, shape = found["traces"][0], found.get("shape")
    times, values = np.array(trace["times_s"]), np.array(trace["values"], float)
    low, high = np.nanmin(values), np.nanmax(values)

    def line(xs, ys, colour):
        x = (np.array(xs) - times[0]) / np.ptp(times) * WIDTH
        y = HEIGHT - 5 - (np.array(ys, float) - low) / (high - low or 1) * (HEIGHT - 10)
        points = " ".join(f"{a:.1f},{b:.1f}" for a, b in zip(x, y, strict=True) if b == b)
        return f'<polyline points="{points}" fill="none" stroke="{colour}"/>'

    lines = [line([60 * at] * 2, [low, high], "green") for at in truth.bounds_min or ()]
    lines.append(line(times, values, "black"))
    if shape and shape.get("skim"):
        lines.append(line(shape["skim"]["times_s"], shape["skim"]["values"], "red"))
    elif shape:
        ends = [shape["baseline_start"], shape["baseline_end"]]
        lines.append(line([shape["start_s"], shape["end_s"]], ends, "red"))
    return (
        f'<figure>{title}<br><svg width="{WIDTH}" height="{HEIGHT}">{"".join(lines)}</svg></figure>'
    )


def draw_worst(answers, path):
    """The reference's bounds are green, and our baseline is red."""
    parts = ["<meta charset=utf-8><style>figure{display:inline-block;margin:4px}</style>"]
    for name, group in groupby(sorted(answers, key=lambda a: a.trial), lambda a: a.trial):
        worst = sorted(group, key=lambda answer: -abs(answer.error))[:EACH]
        parts += [f"<h2>{name}</h2>", *map(_panel, worst)]
    path.write_text("\n".join(parts), encoding="utf-8")
