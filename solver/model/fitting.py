"""Puts points and lines that were drawn near the slab's edge exactly on it."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.solver.arrays import Floats, norm
from slabline.solver.model.shapes import parts, segments_of


def fit_point(point: BaseGeometry, plan: BaseGeometry, reach: float) -> BaseGeometry | None:
    """None where the point is off the slab."""
    if not shapely.dwithin(plan, point, reach):
        return None
    return shapely.Point(_onto_edge(np.array(point.coords[0]), plan, reach))


def fit_lines(lines: list[BaseGeometry], plan: BaseGeometry, reach: float) -> tuple[BaseGeometry, BaseGeometry]:
    """The parts of the lines on the slab, each stretch once, and the parts off it."""
    drawn = shapely.line_merge(shapely.union_all(lines))
    along = _edge_beside(drawn, plan, reach)
    rest = drawn.difference(along.buffer(2 * reach, cap_style="flat", join_style="mitre"))
    inner = []
    for piece in _longer_than(rest.intersection(plan), 6 * reach if not along.is_empty else reach):
        xy = shapely.get_coordinates(piece)
        xy[[0, -1]] = [_onto_edge(end, plan, 2.5 * reach) for end in xy[[0, -1]]]
        inner.append(shapely.LineString(xy))
    off = _longer_than(drawn.difference(plan.buffer(2 * reach)), 2 * reach)
    return shapely.MultiLineString(parts(along, 1) + inner), shapely.MultiLineString(off)


def _longer_than(shape: BaseGeometry, length: float) -> list[BaseGeometry]:
    merged = shapely.line_merge(shapely.MultiLineString(parts(shape, 1)))
    return [line for line in parts(merged, 1) if line.length > length]


def _edge_beside(drawn: BaseGeometry, plan: BaseGeometry, reach: float) -> BaseGeometry:
    """The stretches of the slab's edge that the lines run along, and do not merely cross or end on."""
    band = drawn.buffer(reach, cap_style="flat", join_style="mitre")
    sides = segments_of(plan)
    found = []
    for side, beside in zip(sides, shapely.intersection(shapely.linestrings(sides), band), strict=True):
        length = float(norm(side[1] - side[0]))
        if beside.length > max(length - 2 * reach, length / 2):
            found.append(shapely.LineString(side))
            continue
        for piece in _longer_than(beside, 6 * reach):
            ends = shapely.get_coordinates(piece)[[0, -1]]
            found.append(
                shapely.LineString([next((v for v in side if norm(v - end) < 2 * reach), end) for end in ends])
            )
    return shapely.MultiLineString(_longer_than(shapely.MultiLineString(found), 6 * reach))


def _onto_edge(xy: Floats, plan: BaseGeometry, reach: float) -> Floats:
    vertices = shapely.get_coordinates(plan)
    nearest = vertices[norm(vertices - xy).argmin()]
    if norm(nearest - xy) <= reach:
        return nearest
    foot = shapely.get_coordinates(shapely.shortest_line(plan.boundary, shapely.Point(xy)))[0]
    return foot if norm(foot - xy) <= reach else xy
