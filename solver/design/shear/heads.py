"""How much solid concrete there is round a joint in a ribbed or voided slab."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.solver.arrays import Floats, left_of, norm, unit
from slabline.solver.design.shear.joints import Joint
from slabline.solver.model.shapes import parts, tolerance_of
from slabline.solver.model.slab import Slab


def reaches_hollows(slab: Slab, shape: BaseGeometry) -> bool:
    """For an area or a line. To touch them is not enough."""
    hair = 2 * tolerance_of(slab.plan)
    return any(hollow.buffer(-hair).intersects(shape) for _, hollow in slab.ribbed if hollow.intersects(shape))


def is_ringed_by_ribs(slab: Slab, joint: Joint) -> bool:
    """Outside such a drop panel there is no slab to punch: the ribs' own shear is checked."""
    if not slab.ribbed:
        return False
    ring = joint.loaded.buffer(slab.thickness / 4).boundary.intersection(slab.plan)
    hollows = shapely.union_all([shape for _, shape in slab.ribbed])
    return bool(sum(line.length for line in parts(ring.intersection(hollows), 1)) > 0.99 * ring.length)


def solid_share(slab: Slab, ends: Floats) -> float:
    """Of a perimeter's pieces (n, 2 ends, 2), the share that is solid or is the web of a rib that crosses it."""
    if not slab.ribbed:
        return 1.0
    steps, zone_of, share = ends[:, 1] - ends[:, 0], slab.zone_at(ends.mean(axis=1)), np.ones(len(ends))
    for index, zone in enumerate(slab.zones):
        if ribs := zone.ribs:
            normals = left_of(unit(steps[zone_of == index]))
            angles = np.arctan2(normals[:, 1], normals[:, 0])[:, None] - ribs.directions
            share[zone_of == index] = ribs.share * np.abs(np.cos(angles)).max(axis=1)
    return max(float(np.average(share, weights=norm(steps))), 0.01) if (share < 1).any() else 1.0
