"""Plans and level sections of a body that is given as triangles. They may face either way."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.solver.arrays import Floats, cross, norm
from slabline.solver.model.shapes import parts, polygons_of

# Vertices nearer than this are one, and heights nearer than `LEVEL` are one.
_HAIR, LEVEL = 1e-6, 0.002
_MOST_SECTIONS = 24


class Face(NamedTuple):
    height: float
    plan: BaseGeometry
    # Rise over run.
    slope: float


def tidied(shape: BaseGeometry, gap: float = 2e-4) -> BaseGeometry:
    """Without the cracks and hairs that round-off leaves, or vertices along a straight side."""
    style = {"join_style": "mitre", "mitre_limit": 50}
    given = polygons_of(shape).simplify(10 * _HAIR)
    with np.errstate(all="ignore"):
        tidy = given.buffer(gap / 2, **style).buffer(-gap, **style).buffer(gap / 2, **style).simplify(10 * _HAIR)
    # GEOS's buffer now and then loses a whole ring.
    return polygons_of(tidy) if tidy.is_valid and abs(tidy.area - given.area) <= gap * given.length else given


def united(shapes: list[BaseGeometry]) -> BaseGeometry:
    return tidied(shapely.union_all(shapes))


def lying(triangles: Floats) -> tuple[Floats, Floats, Floats]:
    """Those that are not upright, their areas in plan, and their slopes."""
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    kept = np.abs(normals[:, 2]) > np.maximum(1e-3 * norm(normals[:, :2]), 1e-9)
    slopes = norm(normals[kept, :2]) / np.abs(normals[kept, 2])
    # A slope that is finely divided rises little in each triangle.
    slopes[(np.ptp(triangles[kept, :, 2], axis=1) < LEVEL) & (slopes < 0.005)] = 0
    return triangles[kept], np.abs(normals[kept, 2]) / 2, slopes


def seen_from(triangles: Floats, side: int) -> list[Face]:
    """What is seen from above (1) or from below (-1). A sloping face has the height at which the body is thinnest."""
    faces_up_or_down, _, slopes = lying(triangles)
    plans, lowest = shapely.polygons(faces_up_or_down[..., :2]), (side * faces_up_or_down[..., 2]).min(axis=1)
    order = np.argsort(-lowest)
    faces, hidden = [], shapely.Polygon()
    for group in np.split(order, np.flatnonzero(np.diff(lowest[order]) < -LEVEL) + 1):
        for members in (group[slopes[group] == 0], group[slopes[group] > 0]):
            whole = united(list(plans[members]))
            if (shown := tidied(whole.difference(hidden))).area:
                slope = np.average(slopes[members], weights=shapely.area(plans[members]))
                faces.append(Face(side * float(lowest[members].min()), shown, float(slope)))
                hidden = united([hidden, whole])
    return faces


def volume_of(triangles: Floats) -> float | None:
    """None unless the triangles close, and all face the same way."""
    corners = triangles - triangles[0, 0]
    _, numbers = np.unique(np.round(corners.reshape(-1, 3) / _HAIR) + 0.0, axis=0, return_inverse=True)
    starts = numbers.reshape(-1, 3)
    ends = np.roll(starts, 1, axis=1)
    there, back = (np.sort((a * starts.size + b).ravel()) for a, b in ((starts, ends), (ends, starts)))
    return abs(float(np.linalg.det(corners).sum())) / 6 if np.array_equal(there, back) else None


def section(triangles: Floats, height: float) -> BaseGeometry:
    above = triangles[..., 2] > height
    cut = above.any(axis=1) & ~above.all(axis=1)
    if not cut.any():
        return shapely.Polygon()
    origin = np.array([*triangles[0, 0, :2], 0.0])
    starts, above = triangles[cut] - origin, above[cut]
    ends, next_above = np.roll(starts, -1, axis=1), np.roll(above, -1, axis=1)

    def crossings(low: Floats, high: Floats) -> Floats:
        return (low + (high - low) * ((height - low[:, 2]) / (high[:, 2] - low[:, 2]))[:, None])[:, :2]

    up, down = ~above & next_above, above & ~next_above
    sides = np.stack([crossings(starts[up], ends[up]), crossings(ends[down], starts[down])], axis=1)
    # Faces that do not quite meet need a coarser grid.
    for grid in (1e-9, 1e-6, 1e-4):
        lines = shapely.union_all(shapely.linestrings(sides), grid_size=grid)
        cells, _, loose, _ = shapely.polygonize_full(parts(lines, 1))
        if loose.is_empty:
            break
    solid = [cell for cell in parts(cells, 2) if _is_inside(cell, sides)]
    return shapely.transform(united(solid), lambda xy: xy + origin[:2])


def _is_inside(cell: BaseGeometry, sides: Floats) -> bool:
    """Counting crossings needs no orientation. The winding number also finds where two solids overlap."""
    start, end = np.moveaxis(sides - cell.representative_point().coords[0], 1, 0)
    turning = cross(start, end)
    crossings = ((start[:, 1] > 0) != (end[:, 1] > 0)) & ((turning > 0) == (end[:, 1] > start[:, 1]))
    winding = abs(np.arctan2(turning, np.sum(start * end, axis=1)).sum()) / (2 * np.pi)
    return bool(crossings.sum() % 2 or (winding > 1 and abs(winding - round(winding)) < 1e-6))


def sections(triangles: Floats, low: float, high: float) -> list[tuple[float, BaseGeometry]]:
    """From the top down, one for each stretch between vertices, with the height of that stretch's top."""
    heights = np.unique(np.append(triangles[..., 2].clip(low, high).round(3), [low, high]))
    stretches = [(a, b) for a, b in pairwise(heights.tolist()) if b - a > LEVEL] or [(low, high)]
    longest = sorted(stretches, key=lambda each: each[0] - each[1])[:_MOST_SECTIONS]
    return [(b, section(triangles, (a + b) / 2)) for a, b in sorted(longest, reverse=True)]


def common(cuts: list[tuple[float, BaseGeometry]]) -> BaseGeometry:
    """What is solid at every height."""
    return tidied(shapely.intersection_all([shape for _, shape in cuts]))


def sides_of(shape: BaseGeometry) -> tuple[float, float]:
    """The width and the length of the least rectangle round it."""
    near = shapely.transform(shape, lambda xy: xy - xy[0])
    width, length = sorted(norm(np.diff(shapely.get_coordinates(shapely.oriented_envelope(near))[:3], axis=0)))
    return float(width), float(length)


def rectangle_round(shape: BaseGeometry) -> BaseGeometry:
    """GEOS loses digits far from the origin."""
    origin = shapely.get_coordinates(shape)[0]
    box = shapely.oriented_envelope(shapely.transform(shape, lambda xy: xy - origin))
    return shapely.transform(box, lambda xy: xy + origin)
