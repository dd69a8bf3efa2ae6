"""Members that lie beside the slab, or run on beyond it. The plan that is analysed takes them in."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.plans.beams import Member, body_of
from slabline.converters.plans.places import Places
from slabline.converters.wording.notes import Doubt
from slabline.converters.wording.sentence import Position, Quantity, Sentence
from slabline.solver.arrays import left_of, unit
from slabline.solver.model.members import wall_thickness
from slabline.solver.model.shapes import mitred, parts, polygons_of
from slabline.solver.model.slab import Beam


@dataclass(frozen=True)
class Bearers:
    """The supports as drawn, wherever they are."""

    columns: list[BaseGeometry]
    walls: list[BaseGeometry]
    # Points and lines, each with how far to either side it holds.
    others: list[tuple[BaseGeometry, float]]


@dataclass(frozen=True)
class _Stretch:
    """Of a beam, between two distances along it."""

    beam: Beam
    first: float
    last: float

    @property
    def body(self) -> BaseGeometry:
        start, end = np.array(self.beam.start), np.array(self.beam.end)
        line = shapely.LineString(start + np.outer([self.first, self.last], unit(end - start)))
        return line.buffer(self.beam.width / 2, cap_style="flat")


def take_in(members: list[Member], bearers: Bearers, places: Places) -> None:
    """Sets the plan, and the floor: that is loaded, and so has the beams beside the slab but not those beyond it."""
    slab, snap = places.plan, places.snap
    assert slab is not None
    grown = mitred(slab, snap / 10)
    beside = [strip for member in members for strip in _beside(member.beam, slab, grown, snap)]
    floor = _joined(slab, beside, snap)
    if beside:
        template = "{} beams lie beside the slab as drawn. It is taken to their outer faces, which adds {:.3g}."
        places.notes.assumed.append(Sentence(template, len(beside), Quantity(floor.area - slab.area, "m²")))
    grown = mitred(floor, snap)
    beyond = _held([each for member in members for each in _off(member.beam, grown, snap)], floor, bearers, snap)
    strips = [stretch.body for stretch in beyond]
    if strips:
        template = "{} beams run on beyond the slab to a support, one at {}. There they carry only their own weight."
        places.notes.assumed.append(Sentence(template, len(strips), Position(strips[0].centroid)))
    heads = [column for column in bearers.columns if shapely.dwithin(strips, column, snap).any()]
    ends = [wall.intersection(_longer(stretch, wall)) for wall in bearers.walls for stretch in beyond]
    plan = _joined(floor, strips + heads + [end for end in ends if end.area], snap)
    places.floor, places.plan = floor, _joined(plan, _bearings(bearers, plan, places), snap)


def _joined(plan: BaseGeometry, added: list[BaseGeometry], snap: float) -> BaseGeometry:
    """Cracks are closed only round what is added, so that the slab's own joints stay."""
    if not added:
        return plan
    extra = shapely.union_all(added)
    whole = plan.union(extra)
    cracks = mitred(mitred(whole, snap), -snap).intersection(mitred(extra, 2 * snap))
    whole = mitred(mitred(whole.union(cracks), snap / 100), -snap / 100).simplify(snap / 50)
    return polygons_of(shapely.MultiPolygon([piece for piece in parts(whole, 2) if piece.intersects(plan)]))


def _stations(beam: Beam, shape: BaseGeometry) -> tuple[float, float]:
    along = (shapely.get_coordinates(shape) - beam.start) @ unit(np.subtract(beam.end, beam.start))
    return float(along.min()), float(along.max())


def _merged(lines: BaseGeometry) -> list[BaseGeometry]:
    return parts(shapely.line_merge(shapely.MultiLineString(parts(lines, 1))), 1)


def _beside(beam: Beam, slab: BaseGeometry, grown: BaseGeometry, snap: float) -> list[BaseGeometry]:
    """Where its middle is off the slab, and one of its faces is not."""
    ends = np.array([beam.start, beam.end])
    off, strips = shapely.LineString(ends).difference(grown), []
    for line in _merged(off) if off.length > 2 * beam.width else ():
        across = left_of(unit(ends[1] - ends[0])) * (beam.width / 2 + snap)
        faces = shapely.linestrings([np.array(line.coords) + side * across for side in (-1, 1)])
        touching = [_stations(beam, piece) for face in shapely.intersection(faces, slab) for piece in _merged(face)]
        first, last = _stations(beam, line)
        for start, end in touching:
            # It turns the slab's corner, to meet the next beam.
            start, end = (
                (first if start - first < 2 * beam.width else start),
                (last if last - end < 2 * beam.width else end),
            )
            strips += [_Stretch(beam, start, end).body] if end - start > 2 * beam.width else []
    return parts(shapely.union_all(strips), 2)


def _off(beam: Beam, grown: BaseGeometry, snap: float) -> list[_Stretch]:
    """A centre line runs on by half a width at each end, which is no stretch."""
    off = shapely.LineString([beam.start, beam.end]).difference(grown)
    stations = [_stations(beam, line) for line in _merged(off) if line.length > beam.width / 2 + snap]
    return [_Stretch(beam, first - snap, last + snap) for first, last in stations]


def _held(stretches: list[_Stretch], floor: BaseGeometry, bearers: Bearers, snap: float) -> list[_Stretch]:
    """Each between the outermost of the things that it meets. A free end carries nothing, and is cut off."""
    holding = [floor, *bearers.columns, *bearers.walls, *(s.buffer(max(r, snap)) for s, r in bearers.others)]
    while stretches:
        shapes = np.array([*(stretch.body for stretch in stretches), *holding], object)
        tree, kept = shapely.STRtree(shapes), []
        for index, stretch in enumerate(stretches):
            body = mitred(shapes[index], snap)
            met = shapely.intersection(shapes[[i for i in tree.query(body, "intersects") if i != index]], body)
            places = np.array([_stations(stretch.beam, piece) for each in met for piece in parts(each, 2)])
            if len(places) > 1 and places[:, 0].max() > places[:, 1].min():
                first, last = max(places.min(), stretch.first), min(places.max(), stretch.last)
                kept.append(replace(stretch, first=first, last=last))
        is_settled, stretches = len(kept) == len(stretches), kept
        if is_settled:
            break
    linked = parts(shapely.union_all([floor, *(stretch.body.buffer(snap) for stretch in stretches)]), 2)
    reached = shapely.union_all([piece for piece in linked if piece.intersects(floor)])
    return [stretch for stretch in stretches if reached.intersects(stretch.body)]


def _longer(stretch: _Stretch, wall: BaseGeometry) -> BaseGeometry:
    """Far enough to cross a wall that it ends at."""
    if not wall.dwithin(stretch.body, 0.01):
        return shapely.Polygon()
    reach = wall_thickness(wall)
    return replace(stretch, first=stretch.first - reach, last=stretch.last + reach).body


def _bearings(bearers: Bearers, plan: BaseGeometry, places: Places) -> list[BaseGeometry]:
    """Where a slab is drawn to the face of a support, it runs on over it."""
    snap, found, rim = places.snap, [], plan.boundary
    for footprint in bearers.walls + bearers.columns:
        if not rim.dwithin(footprint, snap):
            continue
        thickness, outside = wall_thickness(footprint), polygons_of(footprint.difference(plan))
        shared = rim.intersection(mitred(outside, snap))
        on_slab = mitred(mitred(footprint.intersection(plan), -snap / 2), 3 * snap)
        is_wall = any(footprint is wall for wall in bearers.walls)
        edges = [e for e in _merged(shared.difference(on_slab)) if e.length > (1.5 if is_wall else 0.5) * thickness]
        if edges and (is_wall or on_slab.is_empty):
            over = mitred(shapely.MultiLineString(edges), 1.2 * thickness)
            found += parts(outside.intersection(over), 2) if is_wall else [footprint]
    if found:
        template = (
            "{} walls or columns only touch the slab's edge, one at {}. The slab is taken to run on over them, and "
            "to bear on them. If it does not, remove them from the supports."
        )
        places.notes.warnings.append(Doubt("supports", template, len(found), Position(found[0].representative_point())))
    return found


def on_the_plan(members: list[Member], places: Places) -> list[Member | None]:
    """Each without the ends that hang off the plan; None where that is all of it."""
    inside = mitred(places.plan, -places.snap / 10)
    return [_trimmed(member, inside, places) for member in members]


def _trimmed(member: Member, inside: BaseGeometry, places: Places) -> Member | None:
    beam, plan = member.beam, places.plan
    assert plan is not None
    body = body_of(beam)
    covered = polygons_of(body.intersection(inside))
    first, last = _stations(beam, covered) if covered.area else (0.0, 0.0)
    if last - first < 1.5 * beam.width and covered.area < 0.5 * body.area:
        return None
    length = body.area / beam.width
    if max(first, length - last) <= beam.width + places.snap:
        return member
    places.dropped += [piece for piece in parts(body.difference(plan), 2) if piece.area > beam.width**2]
    start, way = np.array(beam.start), unit(np.subtract(beam.end, beam.start))
    (x0, y0), (x1, y1) = (start + np.outer([first, last], way)).tolist()
    return replace(member, beam=Beam((x0, y0), (x1, y1), beam.width))
