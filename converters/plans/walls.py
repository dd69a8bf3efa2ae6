"""Walls, however they are drawn: as footprints, as their two faces, or as centre lines."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import Layer
from slabline.converters.formats.loops import welded
from slabline.converters.plans.areas import end_gap, not_closed
from slabline.converters.plans.bearing import Bearing, bearings
from slabline.converters.plans.faces import filled_between, unpaired
from slabline.converters.plans.measured import Axis, measured_axes
from slabline.converters.plans.places import Places
from slabline.converters.wording.sentence import Quantity, Sentence
from slabline.solver.arrays import norm, unit
from slabline.solver.errors import InputError, at
from slabline.solver.model.shapes import box_axes, parts, polygons_of, width_of

# A closed loop on a wall layer is a footprint up to this width, and a core's centre line beyond it.
_WIDEST_WALL = 1.0
# Two open lines this far apart are the faces of one wall.
_OPEN_WALLS = 0.05, 0.5


@dataclass(frozen=True)
class WallLines:
    """Centre lines, sorted by how they meet the slab."""

    on_slab: BaseGeometry
    # Where the line is off the slab, but the wall's thickness reaches under its edge.
    bearings: list[Bearing]
    off_slab: BaseGeometry


def wall_shapes(
    found: Layer, thickness: float | None, places: Places, label: str
) -> tuple[list[BaseGeometry], list[BaseGeometry]]:
    """The footprints, and the centre lines."""
    loops, snap = places.loops(found, label), places.snap
    enclosed = parts(loops.nested(snap), 2)
    narrow = [piece for piece in enclosed if width_of(piece) <= _WIDEST_WALL]
    footprints = polygons_of(welded(narrow + found.areas, snap))
    near = footprints.buffer(2 * snap)
    lines = loops.chains
    if len(narrow) < len(enclosed):
        # Uniting the loops has lost the walls between rooms, so the curves are taken as drawn.
        lines = found.curves
        template = "{}: loops more than {:g} wide are walls' centre lines."
        places.notes.read.append(Sentence(template, label, Quantity(_WIDEST_WALL, "m")))
    lines = [line for line in lines if not near.contains(line)]
    if thickness is None:
        _check_open_footprints(lines, places, label)
    # Taken as two supports, the faces of one wall would clamp the slab.
    widest = 1.05 * (thickness or _OPEN_WALLS[1])
    if lines and (bands := filled_between(lines, _OPEN_WALLS[0], widest)):
        places.notes.read.append(f"{label}: {len(bands)} walls are drawn as their two faces.")
        footprints = polygons_of(welded([*parts(footprints, 2), *bands], snap))
        lines = unpaired(lines, bands, _OPEN_WALLS[0], snap)
    return parts(footprints, 2), lines


def _check_open_footprints(lines: list[BaseGeometry], places: Places, label: str) -> None:
    """Both faces of a wall whose outline has a gap would pass for two centre lines."""
    for line in lines:
        inside = shapely.make_valid(shapely.Polygon(line.coords)) if len(line.coords) > 3 else shapely.Polygon()
        if inside.area and 0 < end_gap(line) <= _WIDEST_WALL and 2 * inside.area / line.length < _WIDEST_WALL / 2:
            raise not_closed([line], places, label)


def middles_of(footprint: BaseGeometry, snap: float) -> dict[float, list[BaseGeometry]]:
    """A wall's centre lines, by thickness."""
    found: dict[float, list[BaseGeometry]] = {}
    axes = [axis for axis in measured_axes(Layer(areas=[footprint]), [], snap) if axis.width]
    if not axes and footprint.area > 0.8 * (box := shapely.oriented_envelope(footprint)).area:
        # A pier is too short for its faces to pair.
        middle, short, long = box_axes(box)
        axes = [Axis(middle + np.array([-long, long]) / 2, float(norm(short)))]
    for axis in axes:
        width = axis.width or 0.0
        way = unit(axis.ends[1] - axis.ends[0]) * width / 2
        # It runs on to a free end, but at a corner stops where it meets the next.
        is_free = [
            sum(shapely.LineString(o.ends).dwithin(shapely.Point(end), width / 4) for o in axes) < 2
            for end in axis.ends
        ]
        line = shapely.LineString(axis.ends + np.outer(is_free * np.array([-1, 1]), way)).intersection(footprint)
        if line.length > 0.8 * norm(axis.ends[1] - axis.ends[0]):
            found.setdefault(round(width, 3), []).extend(parts(line, 1))
    if sum(width * sum(shapely.length(lines)) for width, lines in found.items()) < 0.75 * footprint.area:
        raise InputError(
            f"the wall at {at(footprint.representative_point())} takes no moment, and so turns about its centre line, "
            'but has no straight faces to find that by. Draw the line and give a thickness, or set rotation = "held".'
        )
    return found


def wall_lines(centre_lines: list[BaseGeometry], thickness: float | None, places: Places) -> WallLines:
    lines, off = places.fit_lines(centre_lines)
    if not thickness or not (resting := bearings(centre_lines, lines, thickness, places)):
        return WallLines(lines, [], off)
    edges = shapely.union_all([bearing.edges for bearing in resting])
    return WallLines(
        lines, resting, off.difference(edges.buffer(thickness / 2, cap_style="square", join_style="mitre"))
    )


def separate_walls(lines: BaseGeometry, snap: float) -> Iterator[BaseGeometry]:
    """Lines that meet are one wall."""
    for group in parts(lines.buffer(snap), 2):
        yield shapely.MultiLineString([piece for piece in parts(lines, 1) if group.intersects(piece)])
