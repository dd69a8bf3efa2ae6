"""A beam's section in bending: a web, a flange at the face in compression, and steel at both faces."""

from dataclasses import dataclass

import numpy as np

from slabline.solver.arrays import Floats
from slabline.solver.model.materials import Steel, StressBlock

_HALVINGS = 40


@dataclass(frozen=True, eq=False)
class FlangedSection:
    """Depths are from the face in compression. Any size may be an array."""

    width: Floats | float
    # Of both sides together; nil with no flange.
    outstands: Floats | float
    flange_thickness: Floats | float
    depth: Floats | float
    # Of the steel at the face in compression.
    other_depth: Floats | float
    block: StressBlock
    steel: Steel
    # The depth of the flange that its own bending has used up.
    taken: Floats | float = 0.0

    def concrete(self, axis: Floats | float) -> tuple[Floats, Floats]:
        """The force of the stress block with the neutral axis at that depth, and its moment about the tension steel."""
        height = self.block.share * np.asarray(axis)
        in_flange = np.maximum(np.minimum(height, self.flange_thickness) - self.taken, 0.0)
        web, flange = self.block.stress * self.width * height, self.block.stress * self.outstands * in_flange
        return web + flange, web * (self.depth - height / 2) + flange * (self.depth - self.taken - in_flange / 2)

    def other_stress(self, axis: Floats | float) -> Floats:
        """In the compression steel, less that of the concrete whose place it takes."""
        strain = self.block.crushing_strain * (1 - self.other_depth / np.maximum(axis, 1e-9))
        return np.maximum(np.minimum(self.steel.modulus * strain, self.steel.fy) - self.block.stress, 0.0)

    def steel_for(self, moment: Floats) -> tuple[Floats, Floats]:
        """The tension and the compression steel that carry a moment, with the neutral axis no deeper than allowed."""
        block, depth, deepest = self.block, self.depth, self.block.deepest * self.depth
        singly = np.minimum(moment, self.concrete(deepest)[1])
        is_in_flange = singly <= self.concrete(self.flange_thickness / block.share)[1]
        in_outstands = block.stress * self.outstands * self.flange_thickness * (depth - self.flange_thickness / 2)
        rest = (singly - in_outstands * ~is_in_flange) / (block.stress * (self.width + self.outstands * is_in_flange))
        height = depth - np.sqrt(np.maximum(depth**2 - 2 * rest, 0.0))
        couple = (moment - singly) / (depth - self.other_depth)
        pull = np.maximum(self.concrete(height / block.share)[0] + couple, moment / (block.longest_arm * depth))
        return pull / self.steel.fy, couple / np.maximum(self.other_stress(deepest), 1.0)

    def steel_for_ductility(self, area: Floats) -> Floats:
        """The compression steel that keeps the neutral axis within its limit, with so much tension steel."""
        deepest = self.block.deepest * self.depth
        excess = np.maximum(area * self.steel.fy - self.concrete(deepest)[0], 0.0)
        return excess / np.maximum(self.other_stress(deepest), 1.0)

    def capacity(self, area: Floats, other_area: Floats) -> tuple[Floats, Floats]:
        """The moment and the depth of the neutral axis, from the compatibility of strains."""
        low, high = 0 * area, self.depth + 0 * area
        for _ in range(_HALVINGS):
            axis = (low + high) / 2
            strain = self.block.crushing_strain * (self.depth / np.maximum(axis, 1e-12) - 1)
            pull = area * np.minimum(self.steel.modulus * strain, self.steel.fy)
            is_deep = self.concrete(axis)[0] + other_area * self.other_stress(axis) >= pull
            low, high = np.where(is_deep, low, axis), np.where(is_deep, axis, high)
        return self.concrete(low)[1] + other_area * self.other_stress(low) * (self.depth - self.other_depth), low
