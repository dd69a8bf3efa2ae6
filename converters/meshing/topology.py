"""A network of lines as gmsh's points, curves and faces. Tags count from 1; a negative curve runs backwards."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import TypedDict

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.solver.arrays import Floats
from slabline.solver.model.linework import Network
from slabline.solver.model.shapes import outline_of, parts, turns


class MeshFace(TypedDict):
    """A plain dict, as it is sent to gmsh's process."""

    # Of curves, the outer one first.
    loops: list[list[int]]
    # What lies loose inside it, for its mesh to follow.
    points: list[int]
    curves: list[int]


@dataclass(frozen=True, eq=False)
class Topology:
    vertices: Floats
    curves: list[list[int]]
    # Of each curve; None leaves it to the size field.
    divisions: list[int | None]
    faces: list[MeshFace]


class _Vertices(dict[tuple[float, ...], int]):
    """Each point gets its tag when it is first met."""

    def tags(self, points: Floats) -> list[int]:
        return [self.setdefault(tuple(point), len(self) + 1) for point in points]


def topology_of(network: Network, polylines: list[Floats], size: float) -> Topology:
    vertices = _Vertices()
    curves = [vertices.tags(polyline) for polyline in polylines]
    lines = [shapely.LineString(polyline) for polyline in polylines]
    polygons = [p for p in parts(shapely.polygonize(lines), 2) if network.plan.contains(p.representative_point())]
    faces, tree = _faces(polygons, curves, vertices), shapely.STRtree(polygons)
    bounding = {abs(tag) for face in faces for loop in face["loops"] for tag in loop}
    for tag, line in enumerate(lines, 1):
        if tag not in bounding:
            faces[tree.nearest(line.interpolate(0.5, normalized=True))]["curves"].append(tag)
    for point in network.points:
        faces[tree.nearest(shapely.Point(point))]["points"] += vertices.tags(point[None])
    divisions = [_divisions(polyline, network, size) for polyline in polylines]
    return Topology(np.array(list(vertices)), curves, divisions, faces)


def _faces(polygons: list[BaseGeometry], curves: list[list[int]], vertices: _Vertices) -> list[MeshFace]:
    curve_at = {pair: tag for tag, curve in enumerate(curves, 1) for pair in pairwise(curve)}
    curve_at |= {(b, a): -tag for (a, b), tag in curve_at.items()}

    def loop(ring: BaseGeometry) -> list[int]:
        return list(dict.fromkeys(curve_at[pair] for pair in pairwise(vertices.tags(shapely.get_coordinates(ring)))))

    return [{"loops": list(map(loop, outline_of(polygon))), "points": [], "curves": []} for polygon in polygons]


def _divisions(polyline: Floats, network: Network, size: float) -> int | None:
    """A curve has a least number of sides for the angle that it turns through; the size field does the rest."""
    line, needed = shapely.LineString(polyline), math.ceil(np.abs(turns(polyline)).sum() / math.radians(50))
    on_edge = shapely.dwithin(network.plan.boundary, line.interpolate(0.5, normalized=True), network.tolerance)
    return needed if needed > 1 and line.length / needed < size / (4 if on_edge else 1.5) else None
