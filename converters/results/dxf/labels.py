"""Finds room for texts, so that none lies on another."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.results.dxf.sheet import CHARACTER_WIDTH
from slabline.solver.arrays import Floats, heading, left_of

# In text heights: the gap round a text, and how much farther it may go to spare one crossing line.
_MARGIN, _CROSSING = 0.3, 4.0
# The share of its box that a text fills in a narrow font, so that a leader reaches it in any.
_SURELY_FILLED = 0.7
_RINGS = (0, 1, 2, 4, 7, 12, 20, 40, 80, 160, 320)


@dataclass(frozen=True, eq=False)
class Label:
    start: Floats
    angle: float
    # From what it names to the text, where they are apart.
    leader: Floats | None


class Labeller:
    """Texts keep clear of each other always, and of the lines as far as they can."""

    def __init__(self, height: float, lines: list[BaseGeometry], taken: Sequence[BaseGeometry] = ()) -> None:
        self._height, self._lines = height, shapely.STRtree(lines)
        self._taken = list(taken)
        self._leaders: list[BaseGeometry] = []

    def place(self, text: str, anchors: Floats, angle: float) -> Label:
        """Beside one of the anchors, the earlier the better. It reads from below or from the right."""
        angle = (angle + math.pi / 2 - 0.02) % math.pi - math.pi / 2 + 0.02
        height, width = self._height, len(text) * CHARACTER_WIDTH * self._height
        axes = np.stack([heading(angle), left_of(heading(angle))])
        half = np.array([width, height]) / 2 + _MARGIN * height
        corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * half @ axes
        filled = np.array([[-1, -1], [2 * _SURELY_FILLED - 1, -1], [2 * _SURELY_FILLED - 1, 1], [-1, 1]]) * half @ axes
        taken, leaders, best = shapely.STRtree(self._taken), shapely.STRtree(self._leaders), None
        for near, far in pairwise(_RINGS):
            if best and best[0] < 1.5 * near:
                break
            rows = np.unique(np.linspace(near, far, 4, endpoint=False).astype(int))
            shifts = np.array(
                [(along, side * (row + 0.55)) for row in rows for side in (1, -1) for along in (0, -0.5, 0.5, -1, 1)]
            )
            centres = (anchors[:, None] + shifts * [half[0], 2 * half[1]] @ axes).reshape(-1, 2)
            boxes = shapely.polygons(centres[:, None] + corners)
            cost = (0.2 * np.arange(len(anchors))[:, None] + 1.5 * np.abs(shifts).sum(axis=1)).ravel()
            starts = shapely.points(np.repeat(anchors, len(shifts), axis=0))
            reaches = shapely.shortest_line(starts, shapely.polygons(centres[:, None] + filled))
            for drawn, new in ((self._lines, boxes), (leaders, boxes), (taken, reaches)):
                cost += _CROSSING * np.bincount(drawn.query(new, "intersects")[0], minlength=len(boxes))
            cost[taken.query(boxes, "intersects")[0]] = np.inf
            index = int(cost.argmin())
            if best is None or cost[index] < best[0]:
                best = float(cost[index]), centres[index], boxes[index], reaches[index]
        assert best is not None
        _, centre, box, reach = best
        self._taken.append(box)
        start = centre - np.array([width, height]) / 2 @ axes
        if reach.length <= 0.5 * height:
            return Label(start, angle, None)
        self._leaders.append(reach)
        return Label(start, angle, shapely.get_coordinates(reach))
