"""Finds the closed areas in loose linework, and says what it repaired on the way."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.solver.arrays import norm
from slabline.solver.model.cells import coincident
from slabline.solver.model.shapes import parts, polygons_of


@dataclass(frozen=True)
class Loops:
    loops: list[BaseGeometry]
    # Linework that closes no loop.
    chains: list[BaseGeometry]
    duplicates: int
    gaps_closed: int
    degenerate: int

    def filled(self) -> BaseGeometry:
        return polygons_of(shapely.union_all(self.loops))

    def nested(self, snap: float) -> BaseGeometry:
        """A loop inside another is a hole in it, one inside a hole is an island, and neighbours unite."""
        loops = np.array(self.loops, object)
        inner, outer = shapely.STRtree(shapely.buffer(loops, snap, quad_segs=2)).query(loops, "within")
        depth = np.bincount(inner[inner != outer], minlength=len(loops))
        region = shapely.Polygon()
        for level in np.unique(depth):
            members = welded(list(loops[depth == level]), snap)
            region = region.difference(members) if level % 2 else region.union(members)
        return polygons_of(region)


def find_loops(curves: list[BaseGeometry], snap: float) -> Loops:
    sized = [curve for curve in curves if curve.length > snap / 100]
    distinct = without_duplicates(sized, snap / 10)
    loops, loose, gaps = [], [], 0
    for curve in distinct:
        xy = shapely.get_coordinates(curve)
        gap = float(norm(xy[-1] - xy[0]))
        if len(xy) > 3 and gap <= snap and curve.length > 4 * snap:
            gaps += gap > snap / 1000
            loops += _areas_inside(np.vstack([xy[:-1], xy[:1]]))
        else:
            loose.append(xy)
    chains: list[BaseGeometry] = []
    if loose:
        joined, closed = _joined(loose, snap)
        faces, cuts, dangles, invalid = shapely.polygonize_full(parts(joined, 1))
        loops += [shapely.Polygon(face.exterior) for face in parts(faces, 2)]
        rest = shapely.MultiLineString(parts(cuts, 1) + parts(dangles, 1) + parts(invalid, 1))
        chains = [chain for chain in parts(shapely.line_merge(rest), 1) if chain.length > 2 * snap]
        gaps += closed
    solid = [loop for loop in loops if loop.area > snap * loop.length / 20]
    unique = without_duplicates(solid, snap)
    duplicates = len(sized) - len(distinct) + len(solid) - len(unique)
    return Loops(unique, chains, duplicates, gaps, len(curves) - len(sized) + len(loops) - len(solid))


def without_duplicates(shapes: list[BaseGeometry], tolerance: float) -> list[BaseGeometry]:
    if not shapes:
        return []
    every = np.array(shapes, object)
    same_box = coincident(shapely.bounds(every), 2 * tolerance)
    kept: dict[int, list[BaseGeometry]] = {}
    unique = []
    for shape, box in zip(shapes, same_box, strict=True):
        if not any(shapely.hausdorff_distance(shape, other) <= tolerance for other in kept.get(box, ())):
            kept.setdefault(box, []).append(shape)
            unique.append(shape)
    return unique


def welded(areas: list[BaseGeometry], snap: float) -> BaseGeometry:
    """The union, without the cracks that neighbours leave where they miss each other by less than `snap`."""
    union = shapely.union_all(areas)
    if len(areas) < 2:
        return union
    first, second = shapely.STRtree(areas).query(areas, "dwithin", snap)
    if np.all(first == second):
        return union
    style = {"join_style": "mitre", "mitre_limit": 50}
    return union.buffer(snap / 2, **style).buffer(-snap / 2, **style).simplify(snap / 1000)


def _areas_inside(ring: np.ndarray) -> list[BaseGeometry]:
    polygon = shapely.Polygon(ring)
    return [polygon] if polygon.is_valid else parts(shapely.make_valid(polygon), 2) or [shapely.Polygon()]


def _joined(curves: list[np.ndarray], snap: float) -> tuple[BaseGeometry, int]:
    """The curves noded, after ends that nearly meet each other or another curve are made to."""
    ends = np.array([[xy[0], xy[-1]] for xy in curves]).reshape(-1, 2)
    # Ends that already meet stay put, so that a run of tiny segments does not collapse.
    exact = coincident(ends, snap / 1000)
    targets = ends[np.unique(exact, return_index=True)[1]][exact]
    free = np.flatnonzero(np.bincount(exact)[exact] == 1)
    gaps = 0
    if len(free):
        near = coincident(ends[free], snap)
        counts = np.bincount(near)
        means = np.column_stack([np.bincount(near, axis) for axis in ends[free].T]) / counts[:, None]
        targets[free] = means[near]
        gaps, free = int(np.sum(counts > 1)), free[counts[near] == 1]
    lines = [
        shapely.LineString(np.vstack([a, xy[1:-1], b]))
        for xy, (a, b) in zip(curves, targets.reshape(-1, 2, 2), strict=True)
    ]
    end, line = shapely.STRtree(lines).query(shapely.points(ends[free]), "dwithin", snap)
    for index, other in {e: k for e, k in zip(free[end], line, strict=True) if k != e // 2}.items():
        start, foot = shapely.get_coordinates(shapely.shortest_line(shapely.Point(ends[index]), lines[other]))
        if (gap := float(norm(foot - start))) > 0:
            # The bridge overshoots, so that noding is sure to find the crossing.
            lines.append(shapely.LineString([start, foot + (foot - start) / gap * snap / 100]))
            gaps += gap > snap / 1000
    return shapely.union_all(lines, grid_size=2.0 ** np.floor(np.log2(snap / 10_000))), gaps
