"""Lines at which the slab is not continuous."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.solver.arrays import Floats
from slabline.solver.model.shapes import parts, polygons_of, tolerance_of


@dataclass(frozen=True)
class Hinge:
    """It carries shear and forces in plane, but no moment. A joint carries nothing."""

    name: str
    shape: BaseGeometry
    is_joint: bool = False
    # The design resistances of its dowels or nib, per metre.
    shear_resistance: float | None = None
    in_plane_resistance: float | None = None


def lines_of(hinges: Iterable[Hinge]) -> BaseGeometry:
    return shapely.MultiLineString([line for hinge in hinges for line in parts(hinge.shape, 1)])


def cut_along(area: BaseGeometry, hinges: Iterable[Hinge], plan: BaseGeometry) -> BaseGeometry:
    """The area, parted at the lines by a cut too thin to matter."""
    lines = lines_of(hinges)
    if not lines.intersects(area):
        return area
    return polygons_of(area.difference(lines.buffer(tolerance_of(plan) / 100, cap_style="square", join_style="mitre")))


def loose_ends(hinges: Iterable[Hinge], plan: BaseGeometry) -> Floats:
    """Where a line stops inside the slab, and meets no other."""
    lines, hair = np.array(parts(lines_of(hinges), 1), object), 3 * tolerance_of(plan)
    ends = shapely.points(shapely.get_coordinates(shapely.boundary(lines)))
    is_alone = shapely.dwithin(ends[:, None], lines, hair).sum(axis=1) == 1
    return shapely.get_coordinates(ends[is_alone & ~shapely.dwithin(plan.boundary, ends, hair)])
