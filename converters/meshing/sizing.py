"""How large elements are, and where they are finer."""

import math

import numpy as np
import shapely

from slabline.solver.arrays import Floats
from slabline.solver.model.hinges import cut_along, loose_ends
from slabline.solver.model.linework import CORNER_TURN
from slabline.solver.model.shapes import (
    SMOOTH_TURN,
    dimension,
    edge_turns,
    obtuse_corners,
    parts,
    tolerance_of,
    width_of,
)
from slabline.solver.model.slab import RIGID, Slab

# Size gained per metre away from a fine spot.
GROWTH = 0.3
_ELEMENTS_PER_SPAN = 16
_DEFAULT_ELEMENT_BUDGET = 6000
# The most that one element's side turns on a curved edge.
_SIDE_TURN = math.radians(15)
_STRETCH = 2


def default_size(slab: Slab) -> float:
    widest = max(width_of(piece) for piece in parts(slab.plan, 2))
    size = min(slab.span / _ELEMENTS_PER_SPAN, widest / 6)
    # Three digits, so that turning or moving a drawing does not change the size.
    return float(f"{max(size, math.sqrt(slab.plan.area / _DEFAULT_ELEMENT_BUDGET)):.3g}")


def fine_spots(slab: Slab, size: float) -> list[tuple[Floats, float]]:
    """Points, and the element size wanted at them."""
    spots: dict[float, list[Floats]] = {}

    def add(points: Floats, fraction: float) -> None:
        if len(points) and fraction < 1:
            spots.setdefault(fraction * size, []).append(points)

    for shape in [load.shape for load in slab.loads if load.down] + [support.shape for support in slab.supports]:
        if dimension(shape) == 0:
            add(shapely.get_coordinates(shape), 1 / 3)
    for support in slab.supports:
        if support.kind == "column" and dimension(support.shape) == 2:
            add(shapely.get_coordinates(support.shape.boundary.segmentize(size / 3)), 1 / 2)
        elif support.kind == "wall":
            add(shapely.get_coordinates(support.shape.simplify(size / 10)), 1 / 2)
    add(loose_ends(slab.hinges, slab.plan), 1 / 4)

    rigid = shapely.GeometryCollection([s.shape for s in slab.supports if s.vertical == RIGID and s.kind != "symmetry"])
    obtuse = obtuse_corners(cut_along(slab.plan, slab.hinges, slab.plan))
    add(obtuse[shapely.dwithin(rigid, shapely.points(obtuse), tolerance_of(slab.plan))], 1 / 16)
    xy, turn, side = edge_turns(slab.plan)
    add(xy[turn < -2 * SMOOTH_TURN], 1 / 2)
    curved = (np.abs(turn) > 1e-3) & (np.abs(turn) <= CORNER_TURN)
    halvings = np.clip(np.round(np.log2(size * np.abs(turn[curved]) / (_SIDE_TURN * side[curved]))), 0, 4)
    for count in np.unique(halvings):
        add(xy[curved][halvings == count], 0.5**count)
    return [(np.concatenate(points), fine) for fine, points in spots.items()]


def narrow_spots(curves: list[Floats], size: float) -> list[tuple[Floats, float]]:
    """Where curves that do not meet come close, elements are kept to about twice the gap."""
    lines = np.array([shapely.LineString(curve) for curve in curves])
    one, other = shapely.STRtree(lines).query(lines, "dwithin", size / _STRETCH)
    apart = shapely.disjoint(lines[one], lines[other])
    near = shapely.intersection(lines[one[apart]], shapely.buffer(lines[other[apart]], size / _STRETCH))
    points, pair = shapely.get_coordinates(shapely.segmentize(near, size / 4), return_index=True)
    gap = shapely.distance(shapely.points(points), lines[other[apart]][pair])
    halvings = np.clip(np.ceil(np.log2(size / (_STRETCH * gap)) - 0.2), 0, 3)
    return [(points[halvings == count], size * 0.5**count) for count in np.unique(halvings) if count]
