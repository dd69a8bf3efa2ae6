"""Small helpers on shapely geometry."""

import math
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.solver.arrays import Floats, Ints, cross, heading, left_of, norm

# Curves are held as polylines that turn by at most this at a vertex: a circle's area is then within 0.02 %.
CURVE_STEP = math.radians(2.0)
# An edge that turns by less than this at a vertex is taken as a smooth curve there.
SMOOTH_TURN = math.radians(17)


def dimension(shape: BaseGeometry) -> int:
    return int(shapely.get_dimensions(shape))


def parts(shape: BaseGeometry, of_dimension: int) -> list[BaseGeometry]:
    """The single points (0), lines (1) or polygons (2) in any geometry."""
    if hasattr(shape, "geoms"):
        return [part for member in shape.geoms for part in parts(member, of_dimension)]
    return [shape] if not shape.is_empty and dimension(shape) == of_dimension else []


def polygons_of(shape: BaseGeometry) -> BaseGeometry:
    """The areas in a geometry, without the stray lines and points that clipping leaves."""
    found = parts(shape, 2)
    return found[0] if len(found) == 1 else shapely.MultiPolygon(found)


def shells_of(shape: BaseGeometry) -> np.ndarray:
    """Each of its polygons, without the holes."""
    return np.array([shapely.Polygon(piece.exterior) for piece in parts(shape, 2)], object)


def mitred(shape: BaseGeometry, distance: float) -> BaseGeometry:
    """Grown or shrunk, with sharp corners. At some mitres GEOS divides by zero, or folds the outline over itself."""
    with np.errstate(divide="ignore", invalid="ignore"):
        found = shape.buffer(distance, join_style="mitre", mitre_limit=20, cap_style="square")
    return found if found.is_valid else polygons_of(shapely.make_valid(found, method="structure"))


def measure(shape: BaseGeometry) -> float:
    """The count of points, the length of lines or the area of polygons."""
    return float((len(parts(shape, 0)), shape.length, shape.area)[dimension(shape)])


def size_of(shape: BaseGeometry) -> float:
    """The diameter of the smallest circle round a shape, which does not change as the shape turns."""
    return 2 * float(shapely.minimum_bounding_radius(shape))


def tolerance_of(plan: BaseGeometry) -> float:
    """Places nearer to each other than this coincide."""
    return min(1e-3, 2e-4 * size_of(plan))


def width_of(polygon: BaseGeometry) -> float:
    """The diameter of the largest circle inside a polygon."""
    return 2 * float(shapely.maximum_inscribed_circle(polygon, math.sqrt(polygon.area) / 500).length)


def box_axes(box: BaseGeometry) -> tuple[Floats, Floats, Floats]:
    """A rectangle's middle, and its short side and its long one as vectors."""
    corners = shapely.get_coordinates(box)[:4]
    short, long = sorted(np.diff(corners[:3], axis=0), key=norm)
    return corners.mean(axis=0), short, long


def box_sides(shapes: np.ndarray) -> Floats:
    """Of the smallest rectangle round each area, the short side and the long one."""
    rings = shapely.get_exterior_ring(shapely.oriented_envelope(shapes))
    corners = [shapely.get_point(rings, index) for index in range(3)]
    sides = np.column_stack([shapely.distance(corners[0], corners[1]), shapely.distance(corners[1], corners[2])])
    return np.sort(np.nan_to_num(sides), axis=1)


def outline_of(shape: BaseGeometry) -> list[BaseGeometry]:
    """The lines of a shape, and the rings of its polygons with the inside on their left."""
    rings = shapely.get_rings([shapely.orient_polygons(polygon) for polygon in parts(shape, 2)] or None)
    return [shapely.LineString(line.coords) for line in (*parts(shape, 1), *rings)]


def segments_of(shape: BaseGeometry) -> Floats:
    """The straight pieces of `outline_of`, as (n, 2 ends, 2)."""
    chains = [shapely.get_coordinates(line) for line in outline_of(shape)]
    if not chains:
        return np.empty((0, 2, 2))
    segments = np.concatenate([np.stack([xy[:-1], xy[1:]], axis=1) for xy in chains])
    return segments[norm(segments[:, 1] - segments[:, 0]) > 0]


def segments_by_shape(shapes: np.ndarray) -> tuple[Floats, Ints]:
    """The sides of the polygons in many shapes at once, inside on the left, and the shape that each belongs to."""
    pieces, shape = shapely.get_parts(shapes, return_index=True)
    rings, piece = shapely.get_rings(shapely.orient_polygons(pieces), return_index=True)
    xy, ring = shapely.get_coordinates(rings, return_index=True)
    follows = (ring[1:] == ring[:-1]) & (xy[1:] != xy[:-1]).any(axis=1)
    return np.stack([xy[:-1], xy[1:]], axis=1)[follows], shape[piece[ring[1:][follows]]]


def own_axes(shape: BaseGeometry) -> tuple[Floats, Floats]:
    """The centroid, and as rows two axes along and across the direction that most of the edge follows."""
    steps = np.diff(segments_of(shape), axis=1)[:, 0]
    quarter = math.pi / 2
    angles, lengths = np.arctan2(steps[:, 1], steps[:, 0]), norm(steps)
    longest = angles[np.argsort(-lengths.round(6), kind="stable")[:50]]
    aligned = np.abs((angles - longest[:, None] + quarter / 2) % quarter - quarter / 2) < 1e-4
    along = heading(longest[np.argmax((aligned @ lengths).round(6))])
    return np.array(shape.centroid.coords[0]), np.stack([along, left_of(along)])


def turns(xy: Floats) -> Floats:
    """The anticlockwise turn at each inner vertex of a polyline."""
    steps = np.diff(xy, axis=0)
    return np.arctan2(cross(steps[:-1], steps[1:]), np.sum(steps[:-1] * steps[1:], axis=1))


def edge_turns(plan: BaseGeometry) -> tuple[Floats, Floats, Floats]:
    """Every vertex of a plan's edges, the turn there (positive where convex), and the shorter side beside it."""
    rings = []
    for ring in outline_of(plan):
        xy = shapely.get_coordinates(ring)
        lengths = norm(np.diff(xy, axis=0))
        rings.append((xy[:-1], turns(np.vstack([xy[-2], xy])), np.minimum(lengths, np.roll(lengths, 1))))
    vertices, turn, side = (np.concatenate(column) for column in zip(*rings, strict=True))
    return vertices, turn, side


def obtuse_corners(plan: BaseGeometry) -> Floats:
    """Corners wider than a right angle, re-entrant ones too. Between supports, moments there are unbounded."""
    vertices, turn, _ = edge_turns(plan)
    return vertices[(np.abs(turn) > SMOOTH_TURN) & (turn < math.radians(80))]


def smooth_sides(ring: BaseGeometry, sharpest: float = SMOOTH_TURN) -> list[BaseGeometry]:
    """A ring's stretches from corner to corner. A corner turns by more than `sharpest`."""
    xy = shapely.get_coordinates(ring)
    corners = np.flatnonzero(np.abs(turns(np.vstack([xy[-2], xy]))) > sharpest).tolist() or [0]
    twice = np.vstack([xy[:-1], xy])
    return [shapely.LineString(twice[a : b + 1]) for a, b in pairwise([*corners, corners[0] + len(xy) - 1])]


def circle(x: float, y: float, radius: float) -> BaseGeometry:
    return shapely.Point(x, y).buffer(radius, quad_segs=round(math.pi / 2 / CURVE_STEP))


def second_moments(polygon: BaseGeometry) -> tuple[float, float, float]:
    """∫x², ∫y² and ∫xy about the centroid."""
    ends = segments_of(polygon) - np.array(polygon.centroid.coords[0])
    (x0, y0), (x1, y1) = ends[:, 0].T, ends[:, 1].T
    twice_area = cross(ends[:, 0], ends[:, 1])
    return (
        float(twice_area @ (x0 * x0 + x0 * x1 + x1 * x1)) / 12,
        float(twice_area @ (y0 * y0 + y0 * y1 + y1 * y1)) / 12,
        float(twice_area @ (2 * x0 * y0 + x0 * y1 + x1 * y0 + 2 * x1 * y1)) / 24,
    )


def area_rule(shapes: np.ndarray, pieces: int = 1) -> tuple[Floats, Floats, Ints]:
    """Points and weights that integrate over polygons of any form, and the shape that each point serves.

    Each shape is cut by a grid of `pieces` each way, and each piece is a fan of signed triangles with 3×3 points.
    """
    owner = np.arange(len(shapes)).repeat(pieces**2)
    if pieces > 1:
        low, high = shapely.bounds(shapes).reshape(-1, 2, 1, 2).transpose(1, 0, 2, 3)
        corner = np.indices((pieces, pieces)).reshape(2, -1).T
        bounds = np.concatenate([low + (high - low) * (corner + offset) / pieces for offset in (0, 1)], axis=-1)
        shapes = shapely.intersection(shapes[owner], shapely.box(*bounds.reshape(-1, 4).T))
    filled = shapely.area(shapes) > 0
    sides, piece = segments_by_shape(shapes[filled])
    hubs = shapely.get_coordinates(shapely.centroid(shapes[filled]))[piece, None]
    abscissae, weights = np.polynomial.legendre.leggauss(3)
    out, across = (np.stack(np.meshgrid(abscissae, abscissae)).reshape(2, -1) + 1) / 2
    spokes = sides - hubs
    points = hubs + np.column_stack([out * (1 - across), out * across]) @ spokes
    weight = np.outer(cross(spokes[:, 0], spokes[:, 1]), np.outer(weights, weights).ravel() * out / 4)
    return points.reshape(-1, 2), weight.ravel(), owner[filled][piece].repeat(9)


def skew_of(plan: BaseGeometry) -> float | None:
    """Degrees from x to the square axes that most edges follow; None if there are none, or they are x and y."""
    sides = segments_of(plan)
    steps = (sides[:, 1] - sides[:, 0]) @ [1, 1j]
    lengths, turns = np.abs(steps), np.angle(steps)
    longest = turns[np.argsort(-lengths)[:20]]
    following = (np.abs(np.sin(2 * (turns - longest[:, None]))) < math.radians(2)) @ lengths
    skew = (math.degrees(longest[following.argmax()]) + 45) % 90 - 45
    return round(skew, 1) if following.max() > 0.6 * lengths.sum() and abs(skew) > 2 else None
