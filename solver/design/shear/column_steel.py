"""The least flexural steel over a column, lest it yield there and the slab punch early."""

from collections.abc import Sequence

import numpy as np
import shapely

from slabline.solver.arrays import Floats
from slabline.solver.design.actions import Actions
from slabline.solver.design.peaks import THICKNESSES
from slabline.solver.design.shear.punching import Punching


def steel_against_punching(actions: Actions, punching: Sequence[Punching]) -> Floats:
    """(nodes, faces), for each direction."""
    code, nodes = actions.code, actions.inner_points
    demand = np.zeros((len(nodes), 2))
    for each in punching:
        # A drop panel or a group repeats its columns, and a wall has no force of its own.
        if each.joint.force is not None and not each.joint.members:
            band = each.joint.loaded.buffer(THICKNESSES / 2 * each.section.thickness, join_style="mitre")
            here = shapely.intersects_xy(band, nodes)
            for face, force in enumerate((-each.joint.force.min(), each.joint.force.max())):
                demand[here, face] = np.maximum(demand[here, face], code.steel_against_punching(each.section, force))
    return demand
