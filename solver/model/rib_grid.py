"""Where the ribs lie on the plan."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.solver.arrays import Floats, heading, left_of
from slabline.solver.model.ribs import Ribs, are_parallel
from slabline.solver.model.shapes import parts, polygons_of
from slabline.solver.model.slab import Slab, Zone

# So little of a cut rib's strip may be left beside an opening.
_LEFT_OVER = 0.25


@dataclass(frozen=True, eq=False)
class Rib:
    """Places are measured along `axes`: the rib's direction, and to its left."""

    axes: Floats
    field: BaseGeometry
    centre: float
    # The sides of the strip of slab that it carries, and its field's ends.
    sides: tuple[float, float]
    ends: tuple[float, float]

    def band(self, low: float, high: float) -> BaseGeometry:
        start, end = self.ends
        return shapely.Polygon(np.array([[start, low], [end, low], [end, high], [start, high]]) @ self.axes)

    @property
    def strip(self) -> BaseGeometry:
        return polygons_of(self.band(*self.sides).intersection(self.field))

    @property
    def line(self) -> BaseGeometry:
        return shapely.LineString(np.array([[end, self.centre] for end in self.ends]) @ self.axes)


def ribs_of(zone: Zone, direction: float) -> Iterator[Rib]:
    """With no coffers drawn, each field has the fewest that give it one to every spacing, set out from its middle."""
    ribs, axes = zone.ribs, np.stack([heading(direction), left_of(heading(direction))])
    assert ribs is not None
    for field in parts(zone.shape, 2):
        local = shapely.get_coordinates(field) @ axes.T
        (start, low), (end, high) = local.min(axis=0), local.max(axis=0)
        centres = _centres(ribs, field, axes[1], low, high)
        sides = [low - 0.01, *(centres[1:] + centres[:-1]) / 2, high + 0.01]
        if not ribs.origins and high - low > ribs.width:
            centres = centres.clip(low + ribs.width / 2, high - ribs.width / 2)
        for index, centre in enumerate(centres.tolist()):
            yield Rib(axes, field, centre, (sides[index], sides[index + 1]), (start - 0.01, end + 0.01))


def _centres(ribs: Ribs, field: BaseGeometry, across: Floats, low: float, high: float) -> Floats:
    if not ribs.origins:
        count = max(math.ceil((high - low) / ribs.spacing - 1e-3), 1)
        return (low + high) / 2 + (np.arange(count) - (count - 1) / 2) * ribs.spacing
    origin = float(across @ min(ribs.origins, key=lambda xy: field.distance(shapely.Point(xy))))
    first, last = (round((each - origin) / ribs.spacing) for each in (low, high))
    return origin + np.arange(first, last + 1) * ribs.spacing


def coffers_of(slab: Slab, along: float | None = None) -> BaseGeometry:
    """The hollows between open ribs; or, given a direction, all that is not a rib along it."""
    found = []
    for zone, shape in slab.ribbed:
        if (ribs := zone.ribs) and ribs.is_open:
            own = (r for d in ribs.directions if along is None or are_parallel(d, along) for r in ribs_of(zone, d))
            webs = [r.band(r.centre - ribs.width / 2, r.centre + ribs.width / 2).intersection(r.field) for r in own]
            found += parts(shape.difference(shapely.union_all(webs).buffer(1e-5, join_style="mitre")), 2)
    return shapely.MultiPolygon(found)


def rib_drawing(slab: Slab) -> BaseGeometry:
    """The outlines of the coffers, and the centre lines of the webs between voids."""
    lines = parts(coffers_of(slab).boundary, 1) if not slab.open_ribs.is_empty else []
    for zone, shape in slab.ribbed:
        if (ribs := zone.ribs) and not ribs.is_open:
            for rib in (each for direction in ribs.directions for each in ribs_of(zone, direction)):
                lines += parts(rib.line.intersection(rib.field).intersection(shape), 1)
    return shapely.MultiLineString(lines)


def severed_ribs(slab: Slab) -> Iterator[BaseGeometry]:
    """Where an opening cuts an open rib and leaves much of its strip, to which smearing would still give a rib."""
    holes = [shapely.Polygon(ring) for piece in parts(slab.plan, 2) for ring in piece.interiors]
    for zone, shape in slab.ribbed:
        near = [hole for hole in holes if hole.dwithin(shape, slab.cover)]
        if not near or (ribs := zone.ribs) is None or not ribs.is_open:
            continue
        for rib in (each for direction in ribs.directions for each in ribs_of(zone, direction)):
            web = rib.band(rib.centre - ribs.width / 2 + 1e-3, rib.centre + ribs.width / 2 - 1e-3)
            for cut in (piece for hole in near for piece in parts(hole.intersection(web), 2)):
                along = shapely.get_coordinates(cut) @ rib.axes[0]
                beside = replace(rib, ends=(along.min(), along.max())).band(*rib.sides).intersection(shape)
                if beside.area > _LEFT_OVER * ribs.spacing * np.ptp(along):
                    yield cut
