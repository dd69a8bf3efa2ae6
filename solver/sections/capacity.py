"""The moments that the steel in a slab can resist."""

import math
from dataclasses import dataclass

import numpy as np

from slabline.solver.arrays import Floats
from slabline.solver.model.slab import Face, Slab
from slabline.solver.model.steel import SteelLayer, SteelMap
from slabline.solver.sections.flexure import moment_capacity, neutral_axis


@dataclass(frozen=True, eq=False)
class FlexuralStrength:
    """Of all bars in one direction at one face, for each cell of a steel map."""

    face: Face
    direction: float
    moment: Floats
    neutral_axis_ratio: Floats


def strengths(slab: Slab, steel: SteelMap) -> list[FlexuralStrength]:
    """Parallel layers at a face share one compression block."""
    groups: dict[tuple[Face, float], list[SteelLayer]] = {}
    for layer in steel.layers:
        groups.setdefault((layer.face, round(layer.direction % math.pi, 9) % round(math.pi, 9)), []).append(layer)
    found = []
    for (face, direction), layers in groups.items():
        # Bars of another strength count as the area of the slab's steel that pulls as hard.
        areas = np.array([layer.area * layer.fy / slab.steel.fy for layer in layers])
        area, first_moment = areas.sum(axis=0), np.sum(areas * [layer.depth for layer in layers], axis=0)
        depth = np.divide(first_moment, area, out=steel.thickness.copy(), where=area > 0)
        moment = moment_capacity(area, depth, slab.block, slab.steel)
        moment += np.sum([layer.moment for layer in layers], axis=0)
        found.append(
            FlexuralStrength(face, direction, moment, neutral_axis(area, depth, slab.block, slab.steel) / depth)
        )
    return found
