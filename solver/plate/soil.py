"""The pressure under a raft."""

import numpy as np
import shapely

from slabline.solver.arrays import Floats
from slabline.solver.model.mesh import Mesh
from slabline.solver.model.shapes import tolerance_of
from slabline.solver.model.slab import Slab
from slabline.solver.plate.state import State


def soil_pressure(slab: Slab, mesh: Mesh, state: State) -> Floats:
    """At each node. Beds that overlap add up; on a border between two, the one that the node's element is on counts."""
    pressure = np.zeros(len(mesh.nodes))
    inward = mesh.centres[mesh.owners] - mesh.nodes
    points = mesh.nodes + inward * np.minimum(5 * tolerance_of(slab.plan) / (np.hypot(*inward.T) + 1e-12), 1.0)[:, None]
    for bed in slab.beds:
        settled = state.deflection if bed.holds_down else np.maximum(state.deflection, 0.0)
        pressure += bed.vertical * settled * (bed.shape is slab.plan or shapely.intersects_xy(bed.shape, points))
    return pressure
