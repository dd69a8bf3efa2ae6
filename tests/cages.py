"""Checks a floor's bars against each other from summary.json alone. Lengths are in mm."""

from typing import NamedTuple

import numpy as np
import shapely


class Piece(NamedTuple):
    layer: str
    beam: str
    diameter: float
    level: float
    line: shapely.LineString


def pieces(summary):
    return [
        Piece(
            run["layer"],
            run.get("beam", ""),
            run["diameter_mm"],
            run["below_top_mm"],
            shapely.LineString(1000 * (np.array([run["start_m"], run["end_m"]]) + n * np.array(run["step_m"]))),
        )
        for run in summary["design"]["bar_runs"]
        for n in range(run["number"])
    ]


def clashes(summary):
    """Pairs of a beam's bar and any other level bar that take up the same place. Bars may touch."""
    bars = [each for each in pieces(summary) if each.layer not in ("LINKS", "U-BARS")]
    lines = np.array([each.line for each in bars])
    own = [index for index, each in enumerate(bars) if each.beam]
    found = []
    for one, other in shapely.STRtree(lines).query(lines[own], "dwithin", 40).T:
        a, b = bars[own[one]], bars[other]
        is_same_bar = a.beam == b.beam and a.level == b.level and a.line.touches(b.line)
        if (
            a is not b
            and not is_same_bar
            and np.hypot(a.line.distance(b.line), a.level - b.level) < (a.diameter + b.diameter) / 2 - 0.1
        ):
            found.append((a, b))
    return found


def across(summary, start, end):
    """The beams' main bars that cross a line, given in m."""
    cut = shapely.LineString(1000 * np.array([start, end]))
    return [each for each in pieces(summary) if each.beam and each.layer != "LINKS" and each.line.crosses(cut)]


def area_of(bars):
    return sum(np.pi * each.diameter**2 / 4 for each in bars)
