"""Recognises the textbook slabs in a model, wherever it lies and however it is turned."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.solver.arrays import Floats, left_of, norm, unit
from slabline.solver.model.shapes import dimension, parts, tolerance_of
from slabline.solver.model.slab import RIGID, Slab, Support

EdgeKind = Literal["free", "simple", "fixed", "symmetry"]
# A polygon on a circle is one if it has this share of its area: about 60 sides.
_ROUND = 0.998
# The corners at the ends of each edge.
_SIDES_OF_RECTANGLE = (3, 0), (1, 2), (0, 1), (2, 3)
_SIDES_OF_TRIANGLE = (0, 1), (1, 2), (2, 0)


@dataclass(frozen=True)
class Edge:
    line: BaseGeometry
    kind: EdgeKind
    in_plane: float = 0.0
    soft: bool = False

    @property
    def carries(self) -> bool:
        return self.kind in ("simple", "fixed")


@dataclass(frozen=True, eq=False)
class TextbookSlab:
    """A rectangle's edges are left, right, front and back; a triangle's follow its corners; the rest have one.

    A rectangle that is cut at lines of symmetry stands for the whole slab, in its `sides`, `centre`, edges and pins.
    """

    shape: Literal["rectangle", "triangle", "circle", "other"]
    edges: tuple[Edge, ...]
    pins: Floats
    centre: Floats
    axes: Floats
    # lx and ly; a circle's radius twice.
    sides: tuple[float, float]
    corners: Floats
    tolerance: float
    mirrored: bool = False

    def local(self, points: Floats) -> Floats:
        return (points - self.centre) @ self.axes.T

    def same(self, one: Floats, other: Floats) -> bool:
        return bool(np.all(norm(one - other) <= 2 * self.tolerance))

    def all_edges(self, *kinds: EdgeKind) -> bool:
        return all(edge.kind in kinds for edge in self.edges)


def recognise(slab: Slab) -> TextbookSlab | None:
    """None unless it is one unbroken piece of one thickness, on rigid pins and whole rigid edges that hold it down."""
    pieces, tolerance = parts(slab.plan, 2), tolerance_of(slab.plan)
    if slab.hinges:
        return None
    if len(pieces) != 1 or pieces[0].interiors or any(z.thickness not in (None, slab.thickness) for z in slab.zones):
        return None
    near_rim = pieces[0].exterior.buffer(2 * tolerance)
    if not all(_is_ideal(support, near_rim) for support in slab.supports):
        return None
    return _outlined(slab, pieces[0], tolerance)


def _is_ideal(support: Support, near_rim: BaseGeometry) -> bool:
    """A rigid pin, or a line on the rim that is simple, clamped or one of symmetry."""
    if not support.holds_down or not (support.vertical == RIGID or support.kind == "symmetry"):
        return False
    if dimension(support.shape) == 1:
        return support.rotational in (0, RIGID) and near_rim.covers(support.shape)
    return dimension(support.shape) == 0 and not support.rotational


def _outlined(slab: Slab, outline: shapely.Polygon, tolerance: float) -> TextbookSlab | None:
    """Named by its outline. None unless each edge is supported in one way from end to end, or not at all."""
    pins = shapely.get_coordinates([s.shape for s in slab.supports if dimension(s.shape) == 0]).reshape(-1, 2)
    corners = shapely.get_coordinates(shapely.orient_polygons(outline.simplify(tolerance)))[:-1]
    corners = _true_corners(corners, tolerance)
    centre = np.array(slab.plan.centroid.coords[0])
    is_rectangle = _is_rectangle(corners, centre, tolerance)
    ends = _SIDES_OF_RECTANGLE if is_rectangle else _SIDES_OF_TRIANGLE if len(corners) == 3 else ()
    edges = _edges([shapely.LineString(corners[list(e)]) for e in ends] or [outline.exterior], slab, tolerance)
    if edges is None:
        return None
    if is_rectangle:
        return _rectangle(edges, pins, centre, corners, tolerance)
    radius = float(norm(shapely.get_coordinates(outline.exterior) - centre).max())
    is_circle = slab.plan.area >= _ROUND * math.pi * radius**2
    shape: Literal["triangle", "circle", "other"] = "triangle" if ends else "circle" if is_circle else "other"
    return TextbookSlab(shape, tuple(edges), pins, centre, np.eye(2), (radius, radius), corners, tolerance)


def _is_rectangle(corners: Floats, centre: Floats, tolerance: float) -> bool:
    """Its diagonals are equal, and halve each other."""
    return bool(
        len(corners) == 4
        and np.ptp(norm(corners - centre)) <= tolerance
        and norm(corners[0] + corners[2] - corners[1] - corners[3]) <= 2 * tolerance
    )


def _edges(sides: list[BaseGeometry], slab: Slab, tolerance: float) -> list[Edge] | None:
    lines = [support for support in slab.supports if dimension(support.shape) == 1]
    edges = [edge for side in sides if (edge := _edge(side, lines, tolerance))]
    return edges if len(edges) == len(sides) else None


def _true_corners(corners: Floats, tolerance: float) -> Floats:
    """Simplifying a ring may keep its first vertex, although that lies within a side."""
    chord = shapely.LineString(corners[[-1, 1]])
    return corners[1:] if len(corners) > 3 and chord.distance(shapely.Point(corners[0])) <= tolerance else corners


def _edge(line: BaseGeometry, supports: list[Support], tolerance: float) -> Edge | None:
    """None where it is supported in part, or in more than one way."""
    near = line.buffer(2 * tolerance)
    along = [support for support in supports if support.shape.intersection(near).length > 10 * tolerance]
    if not along:
        return Edge(line, "free")
    kinds = {(s.kind == "symmetry", s.rotational, s.in_plane, s.soft) for s in along}
    if len(kinds) > 1 or not shapely.union_all([s.shape for s in along]).buffer(2 * tolerance).covers(line):
        return None
    first = along[0]
    kind: EdgeKind = "symmetry" if first.kind == "symmetry" else "fixed" if first.rotational else "simple"
    return Edge(line, kind, first.in_plane, first.soft)


def _rectangle(edges: list[Edge], pins: Floats, centre: Floats, corners: Floats, tolerance: float) -> TextbookSlab:
    along = unit(corners[1] - corners[0])
    axes = np.stack([along, left_of(along)])
    sides, mirrored = np.ptp(corners @ axes.T, axis=0), False
    for axis in (0, 1):
        for sign, cut, kept in ((-1, 2 * axis, 2 * axis + 1), (1, 2 * axis + 1, 2 * axis)):
            if edges[cut].kind == "symmetry" and edges[kept].kind != "symmetry":
                centre = centre + sign * sides[axis] / 2 * axes[axis]
                pins = np.concatenate([pins, pins - 2 * np.outer((pins - centre) @ axes[axis], axes[axis])])
                edges[cut], sides[axis], mirrored = edges[kept], 2 * sides[axis], True
    lx, ly = map(float, sides)
    return TextbookSlab("rectangle", tuple(edges), pins, centre, axes, (lx, ly), corners, tolerance, mirrored)
