"""Where in the plan the slab's bars may lie."""

from shapely.geometry.base import BaseGeometry

from slabline.solver.model.hinges import cut_along
from slabline.solver.model.shapes import polygons_of
from slabline.solver.model.slab import Slab


def room_for_bars(slab: Slab) -> BaseGeometry:
    """The plan less its cover, also at hinges."""
    shape = cut_along(slab.plan, [hinge for hinge in slab.hinges if not hinge.is_joint], slab.plan)
    return polygons_of(shape.buffer(-slab.cover - 1e-6, join_style="mitre"))
