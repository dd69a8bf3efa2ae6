"""Where in the plan the slab's bars may lie."""

import shapely
from shapely.geometry.base import BaseGeometry

from slabline.solver.model.hinges import cut_along
from slabline.solver.model.shapes import polygons_of
from slabline.solver.model.slab import Slab


def room_for_bars(slab: Slab, thickness: float | None = None) -> BaseGeometry:
    """The plan less its cover, also at hinges. Bottom bars of a given thickness cannot run on under a thinner part."""
    shape = slab.plan
    if thickness is not None and slab.zones:
        shape = slab.plan if slab.thickness >= thickness else shapely.Polygon()
        for zone in slab.zones:
            if zone.thickness is not None:
                shape = shape.union(zone.shape) if zone.thickness >= thickness else shape.difference(zone.shape)
    shape = cut_along(shape, [hinge for hinge in slab.hinges if not hinge.is_joint], slab.plan)
    return polygons_of(shape.buffer(-slab.cover - 1e-6, join_style="mitre"))
