"""The slab of a framing plan, which has no edge drawn: all that its beams, walls and columns enclose."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import Layer
from slabline.converters.formats.loops import noded
from slabline.converters.plans.bands import solid
from slabline.converters.plans.crosses import Cross, boxed, crosses_in, without
from slabline.converters.plans.places import Places
from slabline.converters.plans.standard import is_annotation, matches
from slabline.converters.wording.notes import Doubt
from slabline.converters.wording.sentence import Position, Quantity, Sentence
from slabline.solver.errors import InputError
from slabline.solver.model.shapes import mitred, outline_of, parts, polygons_of, shells_of, size_of

# In metres. What is narrower is a member, not a bay.
NARROWEST_BAY = 0.62
# Gaps round a bay that are bridged, in turn: slips of the pen, columns that are not drawn, and doors.
_GAPS = (0.06, 0.6, 1.3)
# A column may stand out this far from the slab's edge, and still be part of it.
_PROJECTION = 0.25
# A member that runs out further may be one side of a bay.
_LONG = 2.0
_NO_CROSSES = ["*GRID*", "*DIM*", "*ABOVE*"]


@dataclass(frozen=True)
class Frame:
    slab: BaseGeometry
    bays: list[BaseGeometry]
    # Bays that the members do not quite close, each with the gap that was bridged.
    bridged: list[tuple[BaseGeometry, float]]
    # Members that run out far from the slab.
    runners: list[BaseGeometry]


def framed_slab(found: Layer, places: Places, label: str, with_voids: bool) -> BaseGeometry:
    found = solid(found)
    marks = crossed_out(places)
    found.curves = without(found.curves, [each for crosses in marks.values() for each in crosses], places.snap)
    frame = frame_of(found, places.snap)
    if frame.slab.is_empty:
        raise InputError(f"{label} encloses no bay. Name every layer that bounds the slab, or draw its edge.")
    places.notes.assumed.append(f"The slab is all that {label} enclose, to their outermost lines.")
    for bay, gap in frame.bridged:
        template = "The bay at {} is open by up to {:.0f}. It is taken as slab: if it is none, draw the slab's edge."
        notes = places.notes.warnings if gap > _GAPS[0] else places.notes.read
        notes.append(Doubt("slab", template, Position(bay.representative_point()), Quantity(gap, "mm")))
    if doubtful := _open_bays(frame):
        template = (
            "The members leave {} areas open, one at {}. These are not slab, and carry no load: if they should be, "
            "draw the slab's edge there."
        )
        places.notes.warnings.append(Doubt("slab", template, len(doubtful), Position(doubtful[0].centroid)))
    for name, crosses in marks.items():
        for each in crosses:
            if (void := _crossed_bay(each, frame.bays)) is not None:
                places.crossed_bays.append((name, void))
                places.crosses += each.lines
    if not with_voids or not places.crossed_bays:
        return frame.slab
    names, voids = zip(*places.crossed_bays, strict=True)
    template = "{} bays are crossed out on {}, and are taken as voids; one is at {}. If they are not, give openings."
    places.notes.warnings.append(
        Sentence(template, len(voids), ", ".join(dict.fromkeys(names)), Position(voids[0].centroid))
    )
    return polygons_of(frame.slab.difference(shapely.union_all(voids)))


def crossed_out(places: Places) -> dict[str, list[Cross]]:
    """By layer, in metres, the crosses that have a box or a bay round them."""
    metre, drawn = 1 / places.scale, {name: layer.curves for name, layer in places.layers.items()}
    found = {
        name: crosses_in(curves, metre) for name, curves in drawn.items() if curves and not matches(name, _NO_CROSSES)
    }
    if not any(found.values()):
        return {}
    every = [curve for name, curves in drawn.items() if not is_annotation(name) for curve in curves]
    kept = set(boxed([each for crosses in found.values() for each in crosses], every, metre))
    return {name: [Cross(each.ends / metre) for each in own if each in kept] for name, own in found.items() if own}


def _crossed_bay(cross: Cross, bays: list[BaseGeometry]) -> BaseGeometry | None:
    hull = cross.hull
    bay = next((bay for bay in bays if bay.contains(hull.centroid)), None)
    return bay if bay is not None and 0.7 < hull.area / bay.area < 1.6 else None


def frame_of(found: Layer, snap: float) -> Frame:
    lines = [curve for curve in found.curves if curve.length > snap] + outline_of(shapely.union_all(found.areas))
    if not lines:
        return Frame(shapely.Polygon(), [], [], [])
    network = noded([shapely.get_coordinates(line) for line in lines], snap)[0]
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(network)))
    large = faces[shapely.area(faces) > NARROWEST_BAY**2]
    bays = list(large[~shapely.is_empty(shapely.buffer(large, -NARROWEST_BAY / 2, quad_segs=2))])
    enclosed, bridged = _filled(shapely.union_all(faces)), []
    loose = shapely.line_merge(shapely.MultiLineString(parts(network.difference(enclosed.buffer(snap)), 1)))
    for gap in _GAPS:
        grown = shapely.union_all([mitred(each, gap / 2) for each in (*parts(loose, 1), enclosed)])
        filled = _filled(grown)
        rooms = filled.difference(grown)
        gained = mitred(filled, -gap / 2).difference(enclosed) if rooms.area else rooms
        for piece in parts(gained, 2):
            if piece.intersection(rooms).area > NARROWEST_BAY**2:
                bridged.append((piece, gap))
                bays.append(piece)
                enclosed = _filled(enclosed.union(mitred(piece, snap / 1000)))
    slab = _without_stubs(enclosed, snap)
    outside = parts(
        shapely.union_all(shapely.buffer(parts(network.difference(slab.buffer(_PROJECTION)), 1), 0.35, quad_segs=1)), 2
    )
    return Frame(
        slab, bays, bridged, [each for each in outside if each.intersects(slab) and size_of(each) > _LONG + 0.7]
    )


def _open_bays(frame: Frame) -> list[BaseGeometry]:
    """Where there may be slab that no member bounds: beside a long runner, or in a recess with three sides."""
    recesses = [piece for slab in parts(frame.slab, 2) for piece in parts(slab.convex_hull.difference(slab), 2)]
    recesses = [mitred(each, -_GAPS[2] / 2) for each in recesses if each.area > _GAPS[2] ** 2]
    return frame.runners + [each for each in recesses if each.area > 0.7 * shapely.oriented_envelope(each).area]


def _filled(area: BaseGeometry) -> BaseGeometry:
    return polygons_of(shapely.union_all(shells_of(area)))


def _without_stubs(enclosed: BaseGeometry, snap: float) -> BaseGeometry:
    """A beam or a wall that runs out from the slab has none beside it."""
    half = NARROWEST_BAY / 2
    wide = mitred(mitred(enclosed, -half), half + snap / 1000)
    narrow = np.array(parts(enclosed.difference(wide), 2), object)
    stubs = narrow[~shapely.covers(mitred(wide, _PROJECTION), narrow)]
    slab = enclosed.difference(shapely.union_all([mitred(stub, snap / 1000) for stub in stubs]))
    pieces = [piece.simplify(snap / 50) for piece in parts(slab, 2) if piece.area > 2 * NARROWEST_BAY**2]
    return polygons_of(shapely.MultiPolygon(pieces))
