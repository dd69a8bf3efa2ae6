"""Where the rules that take a slab as continuous stop at its hinges and joints."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.solver.arrays import Flags, Floats
from slabline.solver.codes.sections import Bay
from slabline.solver.model.hinges import Hinge, lines_of
from slabline.solver.model.joints import half_gap, joints_in
from slabline.solver.model.shapes import dimension, parts, size_of, tolerance_of
from slabline.solver.model.slab import Slab

# In spans from a bay's hollow: the bay itself, and the one beside it that gives it its end moment.
_FELT = 1.5


def unsupported(slab: Slab, hinge: Hinge) -> BaseGeometry:
    """The stretches where the two sides do not both rest on a support."""
    hair = tolerance_of(slab.plan)
    under = [
        s.shape.buffer(-3 * hair).buffer(2 * hair) if dimension(s.shape) == 2 else s.shape.buffer(3 * hair)
        for s in slab.bearers
        if dimension(s.shape)
    ]
    rest = shapely.MultiLineString(parts(hinge.shape.difference(shapely.union_all(under)), 1))
    return shapely.MultiLineString([line for line in parts(shapely.line_merge(rest), 1) if line.length > 25 * hair])


def is_tabulated(slab: Slab, point: Floats, bay: Bay) -> bool:
    """Whether a table of span over depth knows this bay.

    Between lines, the moments show that a hinge on a support is no continuous end. No table has a hinge or a joint
    within a span, and that of flat slabs counts on the bays beyond.
    """
    lines = [lines_of(slab.hinges)] if bay.system == "flat" else [unsupported(slab, each) for each in slab.hinges]
    return not shapely.dwithin(lines, shapely.Point(point), _FELT * max(bay.span, bay.other_span or 0.0)).any()


def are_parted(slab: Slab, one: BaseGeometry | np.ndarray, other: np.ndarray) -> Flags:
    """Whether the shortest way between shapes meets a hinge or a joint."""
    if not slab.hinges:
        return np.zeros(len(other), bool)
    return shapely.dwithin(lines_of(slab.hinges), shapely.shortest_line(one, other), 2 * half_gap(slab.plan))


def stops_at_joint(slab: Slab, wall: BaseGeometry, tip: BaseGeometry) -> bool:
    """Whether a wall runs up to a joint there, and not along it. The slab ends with it, so no shear gathers."""
    joints, gap = lines_of(joints_in(slab)), 2 * half_gap(slab.plan)
    if not shapely.dwithin(joints, tip, gap):
        return False
    reach = 4 * slab.thickness + 2 * size_of(tip)
    return bool((joints & wall.buffer(gap) & tip.centroid.buffer(reach)).length < 0.8 * reach)
