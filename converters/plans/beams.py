"""Beams, however they are drawn: as centre lines, as closed plans, or as their two faces."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import Layer
from slabline.converters.plans.faces import Pair, pairs_of, straights, unpaired
from slabline.converters.plans.label_text import NoSize
from slabline.converters.plans.place import Part, describe
from slabline.converters.plans.places import Places
from slabline.solver.arrays import Floats, left_of, norm, unit
from slabline.solver.errors import InputError, at
from slabline.solver.model.shapes import box_axes, outline_of, parts, polygons_of, size_of, width_of
from slabline.solver.model.slab import Beam, Support, Zone

# A beam runs on through a support that is no longer than this along it.
_LONGEST_BEARING = 1.5
_WIDEST = 3.0


@dataclass(frozen=True)
class Member:
    """A beam as drawn, before it is known how much of it is on the plan."""

    beam: Beam
    depth: float
    # The place that it was read from.
    label: str


def body_of(beam: Beam) -> BaseGeometry:
    return shapely.LineString([beam.start, beam.end]).buffer(beam.width / 2, cap_style="flat")


def beam_shapes(found: Layer, widths: Collection[float], places: Places, label: str) -> list[BaseGeometry]:
    """The plans and the centre lines that a layer stands for, given the widths that its beams may have."""

    def is_plan(loop: BaseGeometry) -> bool:
        beam = _as_beam(loop)
        return bool(beam and any(abs(beam.width / width - 1) < 0.1 for width in widths))

    plans = list(filter(is_plan, places.loops(found, label).loops + found.areas))
    taken = shapely.union_all(plans).buffer(2 * places.snap)
    lines = [line for line in [*found.curves, *outline_of(shapely.union_all(found.areas))] if not taken.contains(line)]

    def paired(faces: list[BaseGeometry]) -> list[Pair]:
        return [pair for w in widths for pair in pairs_of(straights(faces, places.snap), 0.95 * w, 1.05 * w)]

    def rest(pairs: list[Pair]) -> list[BaseGeometry]:
        return unpaired(lines, [pair.footprint for pair in pairs], max(widths, default=0.0), places.snap)

    if pairs := paired(lines):
        # The slab's edge is the outer face of an edge beam.
        single = rest(pairs)
        at_edges = paired([*single, *outline_of(places.plan)])
        pairs += [p for p in at_edges if shapely.dwithin(single, p.centre_line(0).centroid, 0.55 * p.width).any()]
        places.notes.read.append(f"{label}: {len(pairs)} beams are drawn as their two faces.")
    return plans + [pair.centre_line(0.5) for pair in pairs] + rest(pairs)


def near_the_slab(found: Layer, places: Places, label: str) -> Layer:
    """A sheet may have details on the same layer."""
    assert places.plan is not None
    vicinity = places.plan.envelope.buffer(size_of(places.plan))
    near = found.where(lambda shapes: shapely.covers(vicinity, shapes))
    if astray := [shape for shape in found.shapes if not vicinity.covers(shape)]:
        if not near.shapes or shapely.intersects(places.plan, astray).any():
            raise InputError(f"{label}: the beam from {at(astray[0])} is far off the slab. {places.extent_hint()}")
        places.notes.warnings.append(f"{label}: {len(astray)} shapes are far off the slab, and were left out.")
    return near


def beams_of(place: list[Part], depth: float, width: float | None, places: Places) -> list[Member]:
    """Without a width, each closed loop is the plan of one straight beam."""
    found, label = places.find(place, "beam"), describe(place)
    if found.points:
        raise InputError(f"{label} holds points, which are no beams. Remove them.")
    plans, lines = _plans_and_lines(place, near_the_slab(found, places, label), width, places)
    beams = [_straight(loop, label) for loop in plans]
    if lines and width:
        whole = straights(lines, places.snap, width / 8)
        drawn = shapely.linestrings(whole)
        beams += [along(ends, width, places) for each in whole for ends in spans(each, drawn, width, places.snap)]
    if not beams:
        raise InputError(f"{label} holds no line or loop of any length. Draw the beam, or remove it.")
    return [Member(beam, depth, label) for beam in beams]


def zone_of(member: Member, places: Places) -> Zone:
    return Zone("", _footprint(member.beam, places.plan, member.label), member.depth, member.beam)


def _plans_and_lines(
    place: list[Part], found: Layer, width: float | None, places: Places
) -> tuple[list[BaseGeometry], list[BaseGeometry]]:
    label = describe(place)
    if width is None:
        loops = places.loops(found, label)
        if loops.chains:
            raise NoSize(f"{label} has a line at {at(loops.chains[0])}. For centre lines, give a width.")
        if any(width_of(loop) > _WIDEST for loop in loops.loops):
            raise NoSize(f"{label} has a loop that is too wide for a beam. For centre lines, give a width.")
        return loops.loops + found.areas, []
    if places.is_line(place):
        return [], found.curves
    shapes = shapely.GeometryCollection(beam_shapes(found, [width], places, label))
    _require_apart(parts(shapes, 1), width, places.snap, label)
    return parts(shapes, 2), parts(shapes, 1)


def _straight(loop: BaseGeometry, label: str) -> Beam:
    if (beam := _as_beam(loop)) is None:
        raise InputError(
            f"{label}: the loop at {at(loop.centroid)} is not one straight beam. Draw centre lines, and give a width."
        )
    return beam


def _footprint(beam: Beam, plan: BaseGeometry, label: str) -> BaseGeometry:
    """The part of the slab that the beam takes up."""
    whole = body_of(beam)
    on_slab = polygons_of(whole.intersection(plan))
    # The chords of a curved edge beam would leave crescents of slab outside it.
    beside = parts(whole.buffer(beam.width / 4, join_style="mitre").intersection(plan).difference(whole), 2)
    crescents = [piece for piece in beside if piece.area < on_slab.area / 5 and piece.intersects(plan.boundary)]
    # A crescent tapers, which a strip of slab between a beam and a straight edge does not.
    crescents = [piece for piece in crescents if piece.area < 0.85 * shapely.oriented_envelope(piece).area]
    on_slab = polygons_of(shapely.union_all([on_slab, *crescents])) if len(beside) > 1 else on_slab
    if on_slab.area < 0.499 * whole.area:
        raise InputError(
            f"{label}: most of the beam at {at(whole.centroid)} is off the slab. Draw the outline round the "
            "beams' outer faces."
        )
    return on_slab


def into_supports(zone: Zone, supports: tuple[Support, ...], places: Places) -> Zone:
    """Drawings stop a beam at a column's face. Its depth goes on through the column."""
    if zone.beam is None:
        return zone
    ends, shape = np.array([zone.beam.start, zone.beam.end]), zone.shape
    bearings = [s.shape for s in supports if s.kind in ("column", "wall") and s.shape.area]
    for index, way in enumerate(np.outer([-1, 1], unit(ends[1] - ends[0]))):
        ray = shapely.LineString([ends[index], ends[index] + 2 * _LONGEST_BEARING * way])
        for bearing in bearings:
            for piece in parts(ray.intersection(bearing), 1) if ray.intersects(bearing) else ():
                reach = (shapely.get_coordinates(piece) - ray.coords[0]) @ way
                if reach.min() < zone.beam.width / 2 and places.snap < reach.max() < _LONGEST_BEARING:
                    ends[index] = ray.coords[0] + reach.max() * way
    if np.allclose(ends, [zone.beam.start, zone.beam.end], rtol=0, atol=places.snap):
        return zone
    longer = shapely.LineString(ends).buffer(zone.beam.width / 2, cap_style="flat").intersection(places.plan)
    # Only a beam on a curved edge is more than its rectangle.
    if shape.difference(longer).area > places.snap * shape.length / 10:
        longer = shape.union(longer)
    (x0, y0), (x1, y1) = ends.tolist()
    return replace(zone, shape=polygons_of(longer), beam=replace(zone.beam, start=(x0, y0), end=(x1, y1)))


def _require_apart(lines: list[BaseGeometry], width: float, snap: float, label: str) -> None:
    for pair in pairs_of(straights(lines, snap, width / 8), 0.2 * width, 1.5 * width, loosely=True):
        raise InputError(
            f"{label}: two lines run side by side at {at(pair.ends.mean(axis=0))}, {1000 * pair.width:.0f} mm apart. "
            f"They are not the straight faces of a {1000 * width:.0f} mm beam. Correct the width, or draw one "
            "centre line."
        )


def _as_beam(loop: BaseGeometry) -> Beam | None:
    box = shapely.oriented_envelope(loop)
    middle, short, long = box_axes(box)
    if loop.area < 0.8 * box.area or norm(long) < 2 * norm(short):
        return None
    start, end = (middle + side * long / 2 for side in (-1, 1))
    return Beam((start[0], start[1]), (end[0], end[1]), float(norm(short)))


def spans(ends: Floats, drawn: np.ndarray, width: float, snap: float) -> Iterator[Floats]:
    """The pieces of a straight from one junction with the drawn lines to the next."""
    (start, end), line = ends, shapely.LineString(ends)
    meeting = drawn[shapely.dwithin(drawn, line, snap)]
    feet = shapely.get_coordinates(shapely.shortest_line(line, meeting))[::2]
    stations = [0.0]
    for station in np.sort(norm(feet - start)):
        if stations[-1] + 2 * width < station < line.length - 2 * width:
            stations.append(station)
    yield from map(np.array, pairwise(start + np.outer([*stations, line.length], unit(end - start))))


def along(ends: Floats, width: float, places: Places) -> Beam:
    """It runs on by half its width, to overlap at bends. One on the slab's edge lies inside it, flush."""
    assert places.plan is not None
    start, end = ends
    way, middle = unit(end - start), (start + end) / 2
    inside = shapely.intersects_xy(places.plan, middle + np.outer([1, -1], left_of(way)) * 0.49 * width)
    if inside.sum() == 1:
        gap = places.plan.boundary.distance(shapely.Point(middle))
        gap *= 1 if shapely.intersects_xy(places.plan, *middle) else -1
        shift = left_of(way) * (width / 2 - gap) * (1 if inside[0] else -1)
        start, end = start + shift, end + shift
    first, last = start - way * width / 2, end + way * width / 2
    return Beam((first[0], first[1]), (last[0], last[1]), width)
