"""Finds the closed areas in loose linework, and says what it repaired on the way."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import Layer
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
    # Areas that loose lines part from their neighbours. They count as part of the loop round them all.
    divided: list[BaseGeometry]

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
    divided: list[BaseGeometry] = []
    if loose:
        joined, closed = noded(loose, snap)
        faces, chains = _faces_of_loose(loose, joined, snap)
        outer, divided = _united(faces, snap)
        loops += outer
        gaps += closed
    solid = [loop for loop in loops if loop.area > snap * loop.length / 20]
    unique = without_duplicates(solid, snap)
    duplicates = len(sized) - len(distinct) + len(solid) - len(unique)
    return Loops(unique, chains, duplicates, gaps, len(curves) - len(sized) + len(loops) - len(solid), divided)


def closed_shapes(layer: Layer) -> list[BaseGeometry]:
    """At a glance, before the unit and so the snap are known."""
    extent = float(np.ptp(shapely.get_coordinates(layer.shapes), axis=0).max()) if layer.shapes else 0.0
    return find_loops(layer.curves, max(extent, 1e-9) / 5e3).loops + layer.areas if extent else []


def _faces_of_loose(
    loose: list[np.ndarray], joined: BaseGeometry, snap: float
) -> tuple[list[BaseGeometry], list[BaseGeometry]]:
    """Lines that run right across, such as grid lines, bound nothing if the rest closes without them."""
    faces, chains = _faces(joined, snap)
    crossing = _crossing_lines(loose, chains, snap) if len(faces) > 1 else set()
    if crossing and len(crossing) < len(loose):
        fewer, left = _faces(noded([xy for i, xy in enumerate(loose) if i not in crossing], snap)[0], snap)
        if sum(face.area for face in fewer) > 0.5 * sum(face.area for face in faces):
            return fewer, left + [shapely.LineString(loose[i]) for i in sorted(crossing)]
    return faces, chains


def _faces(lines: BaseGeometry, snap: float) -> tuple[list[BaseGeometry], list[BaseGeometry]]:
    """The smallest areas that the lines enclose, and the lines that bound none."""
    faces, cuts, dangles, invalid = shapely.polygonize_full(shapely.get_parts(lines))
    rest = shapely.multilinestrings(shapely.get_parts([cuts, dangles, invalid]))
    chains = shapely.get_parts(shapely.line_merge(rest)) if rest else np.empty(0, object)
    return list(shapely.get_parts(faces)), list(chains[shapely.length(chains) > 2 * snap])


def _crossing_lines(curves: list[np.ndarray], chains: list[BaseGeometry], snap: float) -> set[int]:
    """The curves that hang loose at both ends."""
    if not chains:
        return set()
    # A little way in from each end, as a stub may start from the very end of a true side.
    lines = np.array([shapely.LineString(xy) for xy in curves], object)
    ends = shapely.line_interpolate_point(lines[:, None], [1.5 * snap, -1.5 * snap]).ravel()
    loose = np.zeros(len(ends), bool)
    loose[shapely.STRtree(chains).query(ends, "dwithin", snap / 2)[0]] = True
    return set(np.flatnonzero(loose.reshape(-1, 2).all(axis=1)).tolist())


def _united(faces: list[BaseGeometry], snap: float) -> tuple[list[BaseGeometry], list[BaseGeometry]]:
    """One loop round each set of faces that adjoin, and all but the largest face of each set."""
    if not faces:
        return [], []
    shells = shapely.polygons(shapely.get_exterior_ring(faces))
    one, other = shapely.STRtree(shapely.boundary(shells)).query(shapely.boundary(shells), "intersects")
    one, other = one[one < other], other[one < other]
    shared = shapely.length(shapely.intersection(shapely.boundary(shells[one]), shapely.boundary(shells[other]))) > snap
    links = coo_array((np.ones(shared.sum()), (one[shared], other[shared])), shape=(len(shells),) * 2)
    label = connected_components(links, directed=False)[1]
    alone = np.bincount(label)[label] == 1
    loops, divided = list(shells[alone]), []
    sized = shapely.area(shells) > snap * shapely.length(shells) / 2
    real = shared & sized[one] & sized[other]
    neighbours = np.bincount(np.concatenate([one[real], other[real]]), minlength=len(shells))
    order = np.flatnonzero(~alone)[np.argsort(label[~alone], kind="stable")]
    for members in np.split(order, np.flatnonzero(np.diff(label[order])) + 1) if len(order) else ():
        rings = shapely.get_rings(parts(shapely.union_all(shells[members]), 2))
        loops += list(shapely.polygons(rings))
        lesser = members[sized[members] & (members != members[shapely.area(shells[members]).argmax()])]
        # A face that only touches the loop, and has one neighbour all round, is an opening in that neighbour.
        rim, single = shapely.multilinestrings(rings).buffer(snap, quad_segs=2), lesser[neighbours[lesser] == 1]
        touching = single[shapely.length(shapely.intersection(shapely.boundary(shells[single]), rim)) < 20 * snap]
        loops += list(shells[touching])
        divided += list(shells[np.setdiff1d(lesser, touching)])
    return loops, divided


def without_duplicates(shapes: list[BaseGeometry], tolerance: float) -> list[BaseGeometry]:
    if not shapes:
        return []
    every = np.array(shapes, object)
    same_box = coincident(shapely.bounds(every), 2 * tolerance)
    kept: dict[int, list[BaseGeometry]] = {}
    unique = np.bincount(same_box)[same_box] == 1
    for index in np.flatnonzero(~unique):
        others = kept.setdefault(same_box[index], [])
        if not (others and (shapely.hausdorff_distance(shapes[index], others) <= tolerance).any()):
            others.append(shapes[index])
            unique[index] = True
    return list(every[unique])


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


def noded(curves: list[np.ndarray], snap: float) -> tuple[BaseGeometry, int]:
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
