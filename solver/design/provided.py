"""The steel that is in the slab, at any points."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from slabline.solver.arrays import Floats, dyad, heading
from slabline.solver.model.slab import FACES, Reinforcement, Slab
from slabline.solver.model.webs import webs_in
from slabline.solver.sections.flexure import flexural_steel
from slabline.solver.sections.ribbed import resistance, share_topping


@dataclass(frozen=True, eq=False)
class Provided:
    """Arrays are (points, faces, directions). A bare moment capacity counts as the area that gives it."""

    directions: Floats
    area: Floats
    depth: Floats
    # Bars to the metre, and their diameters added up.
    count: Floats
    girth: Floats
    capacity: Floats
    # The area of the slab's own steel that would pull as hard.
    pull: Floats
    # The depth of the neutral axis at failure.
    axis: Floats

    def weights(self, directions: Floats, power: int = 2) -> Floats:
        """How much each direction of bars counts along a direction at each point."""
        return np.abs(np.cos(directions[:, None, None] - self.directions)) ** power

    def along(self, directions: Floats, power: int = 2) -> Floats:
        """The area that counts along each of the directions (points, n), as (points, faces, n)."""
        return np.stack([np.sum(self.area * self.weights(each, power), axis=2) for each in directions.T], axis=2)

    def tensor(self, values: Floats) -> Floats:
        return values @ dyad(heading(self.directions))


def provided_at(
    slab: Slab, layers: Sequence[Reinforcement], points: Floats, thickness: Floats, as_solid: bool = False
) -> Provided:
    """`as_solid` gives the bars as they act in a solid head beside those points."""
    angles = np.array([bars.direction for bars in layers]).round(7) % round(np.pi, 7)
    directions, index = np.unique(angles.round(6), return_inverse=True)
    area, pull, first_moment, count, girth = np.zeros((5, len(points), 2, len(directions)))
    # A caller may take the section of one place for all the points round it.
    sections = slab.sections_at(points)
    insets = np.clip(sections.insets + (thickness - sections.thickness)[:, None], 0.0, sections.insets)
    sections = sections._replace(thickness=thickness, insets=insets)
    sections = sections._replace(ribs=()) if as_solid else sections
    for bars, direction in zip(layers, index, strict=True):
        left, bottom, right, top = bars.shape.bounds
        x, y = points.T
        here = np.arange(len(points))
        if bars.shape is not slab.plan:
            here = np.flatnonzero((x >= left) & (x <= right) & (y >= bottom) & (y <= top))
            shapely.prepare(bars.shape)
            here = here[shapely.intersects_xy(bars.shape, points[here])]
        depth = np.minimum(bars.depth_in(sections), thickness - slab.cover * (bars.level is not None))[here]
        own = bars.area + flexural_steel(np.full(len(here), bars.moment), depth, slab.block, slab.steel)
        strength, key = (bars.fy or slab.steel.fy) / slab.steel.fy, (here, FACES.index(bars.face), direction)
        area[key] += own
        pull[key] += own * strength
        first_moment[key] += own * strength * depth
        count[key] += own / (np.pi * bars.diameter**2 / 4)
        girth[key] += own / (np.pi * bars.diameter / 4)
    bare = np.broadcast_to(np.maximum(thickness - slab.cover, thickness / 2)[:, None, None], area.shape)
    depth = np.divide(first_moment, pull, out=bare.copy(), where=pull > 0)
    webs = webs_in(slab, slab.zone_at(points), directions) if slab.ribbed and not as_solid else None
    if webs:
        depth = np.where(webs.in_topping & (pull <= 0), webs.thickness / 2, depth)
        share_topping(webs, area, depth, count, girth, pull)
    capacity, axis = resistance(slab, webs, pull, depth)
    return Provided(directions, area, depth, count, girth, capacity, pull, axis)
