"""Beams whose widths are measured on the plan: between two faces, across a closed plan, or of a wide polyline."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import Layer
from slabline.converters.plans.bands import wide_bands, without_bands
from slabline.converters.plans.crosses import sides_of
from slabline.converters.plans.faces import Pair, pairs_of, straights, unpaired
from slabline.solver.arrays import Floats, cross, norm, unit
from slabline.solver.model.shapes import SMOOTH_TURN, box_axes, outline_of, turns

# In metres.
NARROWEST, WIDEST = 0.085, 1.25


@dataclass(frozen=True, eq=False)
class Axis:
    ends: Floats
    # None for a single line.
    width: float | None
    # A chord of a curve may be short.
    is_chord: bool = False


def measured_axes(found: Layer, edges: list[BaseGeometry], snap: float, wider: Collection[float] = ()) -> list[Axis]:
    """`edges` are the slab's, which may be the outer face of an edge beam. Labels may speak of `wider` beams."""
    bands = wide_bands(found)
    axes = [Axis(ends, band.width) for band in bands for ends in straights([band.centre], snap, band.width / 8)]
    lines = without_bands(found, bands).curves + outline_of(shapely.union_all(found.areas))
    plans = [_plan_of_one(line) for line in lines]
    # Otherwise closed loops are the panels between beams.
    if sum(plan is not None for plan in plans) > 0.7 * sum(line.is_closed for line in lines):
        axes += filter(None, plans)
        lines = [line for line, plan in zip(lines, plans, strict=True) if plan is None]
    curved, lines = _curved(lines, snap)
    pairs = _nearest_pairs(_straights(lines, snap), snap)
    single = unpaired(lines, [pair.footprint for pair in pairs], 0.3, snap)
    for width in wider:
        pairs += pairs_of(_straights(single, snap), width - snap, width + snap)
        single = unpaired(lines, [pair.footprint for pair in pairs], 0.3, snap)
    if pairs and single and edges:
        widths = np.array([pair.width for pair in pairs])
        pairs += [
            pair
            for pair in pairs_of(_straights([*single, *edges], snap), widths.min() - snap, widths.max() + snap)
            if np.abs(widths - pair.width).min() < snap
            and shapely.dwithin(single, pair.centre_line(0).centroid, 0.55 * pair.width).any()
            and shapely.dwithin(edges, pair.centre_line(0).centroid, 0.55 * pair.width).any()
        ]
        single = unpaired(lines, [pair.footprint for pair in pairs], 0.3, snap)
    axes += [Axis(np.array(pair.centre_line(0.5).coords), pair.width) for pair in pairs]
    return _joined(_to_junctions(axes), snap) + curved + [Axis(ends, None) for ends in _straights(single, snap)]


def _curved(lines: list[BaseGeometry], snap: float) -> tuple[list[Axis], list[BaseGeometry]]:
    """The chords of open curves, or of the middles between two of them; and the other lines."""

    def is_curve(line: BaseGeometry) -> bool:
        bends = np.abs(turns(shapely.get_coordinates(line)))
        return bool(len(bends) > 3 and bends.max() < SMOOTH_TURN and bends.sum() > SMOOTH_TURN / 2)

    curves, axes = sorted(filter(is_curve, lines), key=lambda line: line.length), []
    while curves:
        middle, width = curves.pop(0), None
        points = shapely.points(shapely.get_coordinates(middle))
        for index in np.argsort(shapely.distance(middle, curves)):
            gaps = shapely.distance(points[1:-1], curves[index])
            if NARROWEST < np.median(gaps) < WIDEST and np.mean(np.abs(gaps - np.median(gaps)) < snap) > 0.8:
                middle, width = (
                    shapely.LineString(shapely.centroid(shapely.shortest_line(points, curves.pop(index)))),
                    round(float(np.median(gaps)), 3),
                )
                break
        axes += [Axis(ends, width, True) for ends in straights([middle], snap, (width or 0.2) / 8)]
    return axes, [line for line in lines if not is_curve(line)]


def _plan_of_one(line: BaseGeometry) -> Axis | None:
    """A closed rectangle that is long and narrow."""
    if not line.is_closed or len(line.coords) < 5 or not line.convex_hull.area:
        return None
    box = shapely.oriented_envelope(line)
    middle, short, long = box_axes(box)
    if shapely.Polygon(line).area < 0.9 * box.area or not NARROWEST < norm(short) < min(2 * WIDEST, norm(long) / 2):
        return None
    # A centre line is run on by half its width later.
    half = (long - unit(long) * norm(short)) / 2
    return Axis(middle + np.array([-half, half]), float(norm(short)))


def _straights(lines: list[BaseGeometry], snap: float) -> Floats:
    sides = sides_of(lines)
    return straights(list(shapely.linestrings(sides)), snap) if len(sides) else sides


def _nearest_pairs(faces: Floats, snap: float) -> list[Pair]:
    """Each stretch of a face belongs to one beam, the narrowest. A line midway between two faces is none."""
    pairs = sorted(pairs_of(faces, NARROWEST, WIDEST), key=lambda pair: pair.width)
    if not pairs:
        return []
    tree = shapely.STRtree(shapely.linestrings(faces))
    centred = [p for p in pairs if _has_centre_line(p, faces[tree.query(p.centre_line(0), "dwithin", snap)], snap)]
    pairs = [pair for pair in centred if pair.width < WIDEST / 2] + pairs
    bodies = np.array([pair.centre_line(0).buffer(pair.width / 2 + snap, cap_style="flat") for pair in pairs])
    neighbours, kept = shapely.STRtree(bodies), np.zeros(len(pairs), bool)

    def taken_near(index: int) -> list[int]:
        return [each for each in neighbours.query(bodies[index], "intersects") if kept[each]]

    for index, pair in enumerate(pairs):
        kept[index] = not any(_share_a_face(pair, pairs[other], snap) for other in taken_near(index))

    def outer_beams(index: int) -> list[int]:
        """Two that lie on either side of a pair, and have faces left over if that is taken for a beam."""
        free = [
            other
            for other in neighbours.query(bodies[index], "intersects")
            if not kept[other] and _adjoin(pairs[index], pairs[other], snap)
            if not any(_share_a_face(pairs[other], pairs[each], snap) for each in taken_near(other) if each != index)
        ]
        apart = (two for two in combinations(free, 2) if not _share_a_face(pairs[two[0]], pairs[two[1]], snap))
        return next((list(two) for two in apart if _beside(pairs[two[0]], pairs[two[1]].ends)[1]), [])

    # The narrowest may be the joint between two beams.
    for index in np.flatnonzero(kept).tolist():
        if beams := outer_beams(index):
            kept[[index, *beams]] = False, True, True
    return [pair for pair, is_kept in zip(pairs, kept, strict=True) if is_kept]


def _beside(pair: Pair, ends: Floats) -> tuple[float, float]:
    """How far a straight is from a pair's middle, and for how long it runs beside it; 0 if it is not parallel."""
    step, offsets = pair.ends[1] - pair.ends[0], ends - pair.ends[0]
    if abs(cross(unit(step), unit(ends[1] - ends[0]))) > 0.02:
        return 0.0, 0.0
    stations = np.clip(offsets @ unit(step), 0, norm(step))
    return float(np.abs(cross(unit(step), offsets)).mean()), float(np.ptp(stations))


def _has_centre_line(pair: Pair, near: Floats, snap: float) -> bool:
    along = [length for apart, length in (_beside(pair, ends) for ends in near) if apart < snap]
    return bool(sum(along) > 0.5 * norm(pair.ends[1] - pair.ends[0]))


def _adjoin(one: Pair, other: Pair, snap: float) -> bool:
    apart, length = _beside(one, other.ends)
    return length > other.width and abs(apart - (one.width + other.width) / 2) < snap


def _share_a_face(one: Pair, other: Pair, snap: float) -> bool:
    apart, length = _beside(one, other.ends)
    return length > min(one.width, other.width) and apart < (one.width + other.width) / 2 + snap


def _to_junctions(axes: list[Axis]) -> list[Axis]:
    """A beam that stops at the face of another runs on to its middle."""
    if not axes:
        return []
    ends, widths = np.array([axis.ends for axis in axes]), np.array([axis.width for axis in axes])
    ways, lengths, joined = unit(ends[:, 1] - ends[:, 0]), norm(ends[:, 1] - ends[:, 0]), ends.copy()
    for tip, other in (
        shapely.STRtree(shapely.linestrings(ends))
        .query(shapely.points(ends.reshape(-1, 2)), "dwithin", 2 * widths.max())
        .T
    ):
        own, side = divmod(tip, 2)
        way = ways[own] * (2 * side - 1)
        if abs(sine := cross(way, ways[other])) > 0.3:
            ahead, station = cross(ends[other, 0] - ends[own, side], np.array([ways[other], way])) / sine
            reach = (widths[other] / 2 + widths[own] / 4) / abs(sine)
            if 0 < ahead < reach and -widths[own] < station < lengths[other] + widths[own]:
                joined[own, side] = ends[own, side] + ahead * way
    return [Axis(each, float(width)) for each, width in zip(joined, widths, strict=True)]


def _joined(axes: list[Axis], snap: float) -> list[Axis]:
    """Pieces of one width that meet end to end are one."""
    alike: dict[float, list[BaseGeometry]] = defaultdict(list)
    for axis in axes:
        width = next((w for w in alike if abs(w - (axis.width or 0)) < 0.003), round(axis.width or 0, 4))
        alike[width].append(shapely.LineString(axis.ends))
    return [Axis(ends, width) for width, lines in alike.items() for ends in straights(lines, snap)]
