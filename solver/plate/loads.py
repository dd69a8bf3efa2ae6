"""Consistent nodal loads."""

import numpy as np
import shapely

from slabline.solver.arrays import Floats, left_of
from slabline.solver.model.shapes import tolerance_of
from slabline.solver.model.slab import Load, Slab
from slabline.solver.plate.element import Elements, U, V, W
from slabline.solver.plate.quadrature import quadrature


def load_vector(slab: Slab, elements: Elements, load: Load) -> Floats:
    rule = quadrature(elements.mesh, load.shape)
    intensity = np.tile([load.along_x, load.along_y, load.down], (len(rule.weight), 1))
    if load.profile:
        intensity *= load.profile(rule.positions(elements.mesh))[:, None]
    if load.outward:
        assert rule.tangent is not None
        normal = left_of(rule.tangent)
        points_inward = shapely.contains_xy(
            slab.plan, rule.positions(elements.mesh) + 3 * tolerance_of(slab.plan) * normal
        )
        intensity[:, :2] += load.outward * np.where(points_inward[:, None], -normal, normal)
    vector = np.zeros(elements.size)
    for component in (U, V, W):
        if intensity[:, component].any():
            spread = elements.interpolation(rule.elements, rule.natural, component)
            vector += spread.T @ (rule.weight * intensity[:, component])
    return vector
