"""Joints and grid lines on the outline's layer, whose cells would pass for openings or for more slab."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.plans.crosses import sides_of
from slabline.converters.plans.faces import straights

_MOST_LINES = 3000


@dataclass(frozen=True)
class Across:
    lines: list[BaseGeometry]
    rest: list[BaseGeometry]


def lines_across(curves: list[BaseGeometry], snap: float) -> Across | None:
    """Straights that pass through a closed polyline from edge to edge, or beyond, and end at no corner outside it."""
    drawn = np.array(curves, object)
    is_ring = shapely.is_ring(drawn) & (shapely.get_num_points(drawn) > 3)
    sides = sides_of(drawn[~is_ring])
    if not is_ring.any() or not 0 < len(sides) <= _MOST_LINES:
        return None
    shells = shapely.polygons([shapely.linearrings(shapely.get_coordinates(ring)) for ring in drawn[is_ring]])
    whole, pieces = shapely.union_all(shells), shapely.linestrings(sides)
    # Smaller loops are openings in an outline of loose lines.
    if whole.area < 0.25 * shapely.multilinestrings(pieces).convex_hull.area:
        return None
    ends, inside = straights(list(pieces), snap), whole.buffer(-2 * snap)
    lines, tips = shapely.linestrings(ends), shapely.points(ends)
    meeting = np.bincount(shapely.STRtree(tips.ravel()).query(tips.ravel(), "dwithin", snap)[0]).reshape(-1, 2)
    is_corner = (meeting > 1) & ~shapely.dwithin(whole, tips, 2 * snap)
    crossing = shapely.intersects(inside, lines) & ~(shapely.intersects(inside, tips) | is_corner).any(axis=1)
    if not crossing.any():
        return None
    # The rest of a grid passes beside the slab, and ends at no corner either.
    crossing |= ~shapely.dwithin(whole, tips, 2 * snap).any(axis=1) & (meeting == 1).all(axis=1)
    taken = shapely.multilinestrings(lines[crossing]).buffer(2 * snap)
    return Across(list(lines[crossing]), [*drawn[is_ring], *pieces[~shapely.covers(taken, pieces)]])
