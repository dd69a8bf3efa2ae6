"""Columns, however they are drawn: as footprints, or as points."""

import numpy as np
import shapely
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import Layer
from slabline.converters.formats.loops import welded
from slabline.converters.plans.areas import check_chains
from slabline.converters.plans.bands import solid
from slabline.converters.plans.places import Places
from slabline.converters.wording.notes import Doubt
from slabline.converters.wording.sentence import Position
from slabline.solver.model.shapes import parts, polygons_of


def column_shapes(found: Layer, places: Places, label: str) -> tuple[list[BaseGeometry], list[BaseGeometry]]:
    """The footprints, and the centres of the columns that have none."""
    found = solid(found)
    loops = places.loops(found, label)
    drawn = polygons_of(welded(loops.loops + found.areas, places.snap))
    check_chains(loops.chains, drawn, places, label, solid=True)
    closed = np.array(loops.loops, object)
    inner, outer = closed[shapely.STRtree(closed).query(closed, "within")]
    if len(nested := inner[shapely.area(inner) < shapely.area(outer) / 2]):
        template = (
            "{}: {} loops lie inside larger ones, one at {}. The larger are taken as the columns. If they are drop "
            "panels or footings, move them to another layer."
        )
        places.notes.warnings.append(Doubt("supports", template, label, len(nested), Position(nested[0].centroid)))
    centres = [point for point in found.points if not drawn.intersects(point)]
    return [shapely.Polygon(piece.exterior) for piece in parts(drawn, 2)], centres


def rectangle_at(centre: BaseGeometry, size: tuple[float, float], angle: float) -> BaseGeometry:
    x, y = (side / 2 for side in size)
    turned = affinity.rotate(shapely.box(-x, -y, x, y), angle, use_radians=True)
    return affinity.translate(turned, centre.x, centre.y)
