"""Columns, however they are drawn: as footprints, or as points."""

import numpy as np
import shapely
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import Layer
from slabline.converters.formats.loops import welded
from slabline.converters.plans.areas import end_gap, not_closed, warn_of_strays
from slabline.converters.plans.bands import solid
from slabline.converters.plans.places import Places
from slabline.converters.wording.notes import Doubt
from slabline.converters.wording.sentence import Position, Quantity
from slabline.solver.model.shapes import parts, polygons_of, shells_of, width_of

# In metres.
_WIDEST = 2.0


def column_shapes(found: Layer, places: Places, label: str) -> tuple[list[BaseGeometry], list[BaseGeometry]]:
    """The footprints, and the centres of the columns that have none."""
    found = solid(found)
    loops = places.loops(found, label)
    drawn = polygons_of(welded(loops.loops + found.areas, places.snap))
    _check_stray_lines(loops.chains, drawn, places, label)
    if wide := [piece for piece in parts(drawn, 2) if piece.area > _WIDEST**2 and width_of(piece) > _WIDEST]:
        template = "{}: {} shapes are over {:g} wide, and are taken as columns; one is at {}. Are they?"
        wide_one = Position(wide[0].centroid)
        places.notes.warnings.append(Doubt("supports", template, label, len(wide), Quantity(_WIDEST, "m"), wide_one))
    closed = np.array(loops.loops, object)
    inner, outer = closed[shapely.STRtree(closed).query(closed, "within")]
    if len(nested := inner[shapely.area(inner) < shapely.area(outer) / 2]):
        template = (
            "{}: {} loops lie inside larger ones, one at {}. The larger are taken as the columns. If they are drop "
            "panels or footings, move them to another layer."
        )
        places.notes.warnings.append(Doubt("supports", template, label, len(nested), Position(nested[0].centroid)))
    centres = [point for point in found.points if not drawn.intersects(point)]
    return list(shells_of(drawn)), centres


def _check_stray_lines(chains: list[BaseGeometry], drawn: BaseGeometry, places: Places, label: str) -> None:
    """A column with a gap is an error. Other lines are not: an office's layer has marks and leaders too."""
    covered = drawn.buffer(2 * places.snap)
    chains = [chain for chain in chains if not covered.contains(chain)]
    open_columns = [
        chain
        for chain in chains
        if chain.length < 4 * _WIDEST and end_gap(chain) < 0.15 * chain.length
        if chain.convex_hull.area > (chain.length / 8) ** 2 and not covered.intersects(chain.convex_hull)
    ]
    if open_columns or (chains and drawn.is_empty):
        raise not_closed(open_columns or chains, places, label)
    warn_of_strays(chains, places, label, "supports")


def rectangle_at(centre: BaseGeometry, size: tuple[float, float], angle: float) -> BaseGeometry:
    x, y = (side / 2 for side in size)
    turned = affinity.rotate(shapely.box(-x, -y, x, y), angle, use_radians=True)
    return affinity.translate(turned, centre.x, centre.y)
