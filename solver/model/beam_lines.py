"""Beams as they are built: pieces of one section that follow on from each other, with what they stand on and meet."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry
from shapely.ops import substring

from slabline.solver.arrays import Floats, Ints, cross, heading, left_of, norm, unit
from slabline.solver.model.shapes import parts, polygons_of, tolerance_of
from slabline.solver.model.slab import Slab, Zone

# Bars follow a beam round a kink of up to this angle.
_KINK = math.radians(30)
# A support that is longer than this along a beam carries it as a bed does.
LONGEST_BEARING = 1.5


class Bearing(NamedTuple):
    """Stations are in m along the beam's axis."""

    start: float
    end: float
    # Whether it clamps the beam at its faces, as a column that is cast with it does.
    is_monolithic: bool


class Junction(NamedTuple):
    start: float
    end: float
    other: Zone


class Span(NamedTuple):
    """From the face of a support, or of a beam at least as deep, to the next. An end that has neither is free."""

    start: float
    end: float
    is_held: tuple[bool, bool]
    continuous_ends: int

    @property
    def length(self) -> float:
        return self.end - self.start


@dataclass(frozen=True, eq=False)
class BeamLine:
    zones: tuple[Zone, ...]
    axis: BaseGeometry
    width: float
    depth: float
    # How far its top lies below the slab's mid-plane, which is negative.
    top: float
    bearings: tuple[Bearing, ...] = ()
    junctions: tuple[Junction, ...] = ()
    # Whether a hinge, a joint or an opening parts it from the rest of its pieces.
    is_parted: bool = False
    # How far an opening or the slab's edge cuts into its side, as a curve does into its chords; and at which station.
    pinch: tuple[float, float] = (0.0, 0.0)

    @cached_property
    def name(self) -> str:
        """That of its first piece, and the numbers of the others."""
        first, *others = dict.fromkeys(zone.name for zone in self.zones)
        stem = re.sub(r"\d+$", "", first)
        if len(others) > 2:
            return f"{first} to {others[-1].removeprefix(stem)}"
        return ", ".join([first, *(name.removeprefix(stem) for name in others)])

    @property
    def length(self) -> float:
        return float(self.axis.length)

    @property
    def reach(self) -> tuple[float, float]:
        """From the slab's mid-plane down to its bottom, and up to its top."""
        return self.top + self.depth, -self.top

    @cached_property
    def shape(self) -> BaseGeometry:
        """With what it shares of the beams that it meets."""
        body = self.axis.buffer(self.width / 2, cap_style="flat", join_style="mitre")
        own = shapely.union_all([zone.shape for zone in self.zones])
        shared = [each.other.shape.intersection(body).difference(own) for each in self.junctions]
        return polygons_of(shapely.union_all([own, *(each for each in shared if each.area > 1e-3 * self.width)]))

    @cached_property
    def vertices(self) -> Floats:
        """The stations of its ends and its kinks."""
        return np.append(0.0, np.cumsum(norm(np.diff(shapely.get_coordinates(self.axis), axis=0))))

    def at(self, stations: Floats) -> tuple[Floats, Floats]:
        """Points on the axis, and its direction there. Beyond an end it runs straight on; a ring goes round again."""
        xy, stations = shapely.get_coordinates(self.axis), stations % self.length if self.axis.is_closed else stations
        piece = np.clip(np.searchsorted(self.vertices, stations) - 1, 0, len(xy) - 2)
        along = unit(np.diff(xy, axis=0))[piece]
        return xy[piece] + (stations - self.vertices[piece])[:, None] * along, along

    def point_at(self, station: float) -> tuple[float, float]:
        x, y = self.at(np.array([station]))[0][0]
        return float(x), float(y)

    def path(self, start: float, end: float, aside: float = 0.0) -> Floats:
        """A line that keeps so far to the left of the axis."""
        kinks = self.vertices[1:-1]
        if self.axis.is_closed:
            kinks = np.concatenate([self.vertices[:-1] + turn * self.length for turn in (-1, 0, 1)])
        stations = np.array([start, *kinks[(kinks > start + 1e-4) & (kinks < end - 1e-4)], end])
        before, after = (self.at(stations + side)[1] for side in (-1e-5, 1e-5))
        mitre = left_of(before + after) / (1 + np.sum(before * after, axis=1))[:, None]
        return self.at(stations)[0] + aside * mitre

    def between(self, start: float, end: float) -> BaseGeometry:
        """The part of its shape."""
        if start <= 0 and end >= self.length and len(self.vertices) == 2 and not self.is_parted:
            return self.shape
        sides = self.path(start, end, 0.8 * self.width), self.path(start, end, -0.8 * self.width)[::-1]
        return polygons_of(shapely.make_valid(shapely.Polygon(np.concatenate(sides))).intersection(self.shape))

    def stations_of(self, shape: BaseGeometry) -> tuple[float, float]:
        """The first and the last that a shape is beside."""
        stations = shapely.line_locate_point(self.axis, shapely.points(shapely.get_coordinates(shape)))
        return float(stations.min()), float(stations.max())

    def zone_at(self, stations: Floats) -> Ints:
        """The piece, of its own, that each station is in."""
        lines = [shapely.LineString([zone.beam.start, zone.beam.end]) for zone in self.zones if zone.beam]
        return shapely.distance(shapely.points(self.at(stations)[0])[:, None], lines).round(6).argmin(axis=1)

    @cached_property
    def spans(self) -> list[Span]:
        carriers = [each for each in self.junctions if (each.other.thickness or 0.0) >= self.depth - 1e-6]
        held = merged([each[:2] for each in (*self.bearings, *carriers)])
        bounds = zip([0.0, *(end for _, end in held)], [*(start for start, _ in held), self.length], strict=True)
        found = [
            Span(start, end, (index > 0, index < len(held)), 0)
            for index, (start, end) in enumerate(bounds)
            if end - start > self.width
        ]
        return [
            span._replace(continuous_ends=(index > 0) + (index < len(found) - 1)) for index, span in enumerate(found)
        ] or [Span(0.0, self.length, (True, True), 0)]


def merged(stretches: list[tuple[float, float]], gap: float = 0.01) -> list[tuple[float, float]]:
    found: list[tuple[float, float]] = []
    for start, end in sorted(stretches):
        if found and start <= found[-1][1] + gap:
            found[-1] = found[-1][0], max(found[-1][1], end)
        else:
            found.append((start, end))
    return found


def beam_lines(slab: Slab) -> list[BeamLine]:
    beams, hair = slab.beams, tolerance_of(slab.plan)
    if not beams:
        return []
    bodies = np.array([s.shape if s.shape.area else s.shape.buffer(s.width / 2 + 3 * hair, 2) for s in slab.bearers])
    supports, others = shapely.STRtree(bodies), shapely.STRtree([zone.shape for zone in beams])
    lines = []
    for line in (part for chain in _chains(slab, beams) for part in _unbroken(slab, _through(chain, beams, others))):
        strip = line.axis.buffer(0.45 * line.width, cap_style="flat", join_style="mitre")
        bearings = [
            Bearing(*_along(line, piece), bool(each.shape.area and each.rotational and not each.pinned))
            for index in supports.query(strip, "intersects")
            for each in [slab.bearers[index]]
            for piece in parts(bodies[index].intersection(strip), 2)
        ]
        wider = line.axis.buffer(0.5 * line.width + 3 * hair, cap_style="flat", join_style="mitre")
        junctions = [
            Junction(*_along(line, piece), beams[index])
            for index in others.query(wider, "intersects")
            if all(beams[index] is not own for own in line.zones)
            for piece in parts(beams[index].shape.intersection(wider), 2)
            if _crosses(line, beams[index], piece)
        ]
        junctions.sort(key=lambda each: each.start)
        lines.append(
            replace(line, bearings=tuple(sorted(bearings)), junctions=tuple(junctions), pinch=_pinch(slab, line))
        )
    return lines


def _pinch(slab: Slab, line: BeamLine) -> tuple[float, float]:
    """A skew end is none."""
    if line.length <= 4.1 * line.width:
        return 0.0, 0.0
    inner = line.axis if line.axis.is_closed else substring(line.axis, 2 * line.width, line.length - 2 * line.width)
    gap = shapely.shortest_line(inner, slab.plan.boundary)
    depth = line.width / 2 - gap.length
    return depth * (depth > tolerance_of(slab.plan)), line.axis.project(shapely.Point(gap.coords[0]))


def _along(line: BeamLine, piece: BaseGeometry) -> tuple[float, float]:
    """What lies on the start of a ring counts on the side of its middle."""
    start, end = line.stations_of(piece)
    if line.axis.is_closed and end - start > line.length / 2 > piece.length:
        return 0.0, piece.length / 8
    return start, end


def _crosses(line: BeamLine, other: Zone, shared: BaseGeometry) -> bool:
    assert other.beam is not None
    along = line.at(np.array([line.axis.project(shared.centroid)]))[1][0]
    return abs(math.sin(math.atan2(along[1], along[0]) - other.beam.direction)) > math.sin(_KINK / 3)


def _chains(slab: Slab, beams: list[Zone]) -> Iterator[BeamLine]:
    """End 2·i is the start of piece i, and 2·i + 1 its end."""
    ends = np.array([[zone.beam.start, zone.beam.end] for zone in beams if zone.beam]).reshape(-1, 2)
    outward = unit(ends - ends.reshape(-1, 2, 2)[:, ::-1].reshape(-1, 2))
    partner, corner = _pairs(slab, beams, ends, outward)
    left = set(range(len(beams)))
    # Open chains start from a free end. What is then left are rings.
    for first in [*(end for end in range(len(ends)) if end not in partner), *range(0, len(ends), 2)]:
        end: int | None = first
        zones, points = [], [corner.get(first, ends[first])]
        while end is not None and end // 2 in left:
            left.remove(end // 2)
            zones.append(beams[end // 2])
            points.append(corner.get(end ^ 1, ends[end ^ 1]))
            end = partner.get(end ^ 1)
        if zones and (beam := zones[0].beam):
            axis, depth = shapely.LineString(points).simplify(tolerance_of(slab.plan) / 4), zones[0].thickness or 0.0
            yield BeamLine(tuple(zones), axis, beam.width, depth, zones[0].offset(slab.thickness) - depth / 2)


def _pairs(slab: Slab, beams: list[Zone], ends: Floats, outward: Floats) -> tuple[dict[int, int], dict[int, Floats]]:
    """For each end that another follows on from: that end, and the point at which they meet."""
    kinds = [(round(z.beam.width, 3), round(z.thickness or 0.0, 3), z.position) for z in beams if z.beam]
    solid = shapely.union_all([*(zone.shape for zone in beams), *(s.shape for s in slab.bearers if s.shape.area)])
    solid = solid.buffer(3 * tolerance_of(slab.plan))
    places, reach = shapely.points(ends), LONGEST_BEARING + max(width for width, _, _ in kinds)
    found = []
    for one, other in shapely.STRtree(places).query(places, "dwithin", reach).T.tolist():
        cosine, width = -float(outward[one] @ outward[other]), kinds[one // 2][0]
        if one // 2 >= other // 2 or kinds[one // 2] != kinds[other // 2] or cosine < math.cos(_KINK) - 1e-6:
            continue
        gap, sine = ends[other] - ends[one], float(cross(outward[one], outward[other]))
        point = (ends[one] + ends[other]) / 2
        if abs(sine) > 0.02:
            point = ends[one] + outward[one] * float(cross(gap, outward[other])) / sine
        elif abs(float(cross(outward[one], gap))) > width / 20:
            continue
        ahead = [float((point - ends[end]) @ outward[end]) for end in (one, other)]
        lengths = [float(norm(ends[end] - ends[end ^ 1])) for end in (one, other)]
        is_near = all(-min(reach, 0.6 * length) < step < reach for step, length in zip(ahead, lengths, strict=True))
        bridges = [
            shapely.LineString([ends[end], point]) for end, step in zip((one, other), ahead, strict=True) if step > 1e-6
        ]
        if is_near and shapely.covers(solid, bridges).all():
            found.append((round(1 - cosine, 4), abs(sum(ahead)), one, other, point))
    partner, corner = dict[int, int](), dict[int, Floats]()
    for *_, one, other, point in sorted(found, key=lambda each: each[:4]):
        if one not in partner and other not in partner:
            partner[one], partner[other], corner[one], corner[other] = other, one, point, point
    return partner, corner


def _through(line: BeamLine, beams: list[Zone], tree: shapely.STRtree) -> BeamLine:
    """A beam that is drawn to the face, or to the middle, of another goes on to that one's far face."""
    if line.axis.is_closed:
        return line
    xy, (ends, along) = shapely.get_coordinates(line.axis), line.at(np.array([0.0, line.length]))
    for index, end, way in zip((0, -1), ends, along * [[-1], [1]], strict=True):
        ray = shapely.LineString([end, end + 2 * LONGEST_BEARING * way])
        for other in (beams[each] for each in tree.query(shapely.Point(end + 0.005 * way), "intersects")):
            if other.beam and abs(float(cross(way, heading(other.beam.direction)))) > math.sin(_KINK):
                reach = ((shapely.get_coordinates(ray.intersection(other.shape)) - end) @ way).max()
                xy[index] = end + way * max(min(reach, LONGEST_BEARING), float((xy[index] - end) @ way))
    return replace(line, axis=shapely.LineString(xy))


def _unbroken(slab: Slab, line: BeamLine) -> Iterator[BeamLine]:
    """Its parts between the slab's edges, and the hinges and joints that cross it."""
    hair = tolerance_of(slab.plan)
    gaps = [line.stations_of(piece) for piece in parts(line.axis.difference(slab.plan), 1) if piece.length]
    for hinge in slab.hinges:
        crossings = parts(line.axis.intersection(hinge.shape.buffer(hair)), 1)
        gaps += [line.stations_of(piece) for piece in crossings if 0 < piece.length < line.width]
    if not gaps:
        yield line
        return
    for (_, start), (end, _) in pairwise([(0.0, 0.0), *merged(gaps, 0.0), (line.length, line.length)]):
        if end - start > min(line.width, line.depth):
            own = np.unique(line.zone_at(np.linspace(start, end, 20 * len(line.zones) + 2)[1:-1]))
            zones, axis = tuple(line.zones[index] for index in own), substring(line.axis, start, end)
            yield replace(line, zones=zones, axis=axis, is_parted=start > line.width or end < line.length - line.width)
