"""A singly reinforced section with a rectangular stress block, per metre of width. Every code reduces to it."""

import numpy as np

from slabline.solver.arrays import Floats
from slabline.solver.model.materials import Steel, StressBlock


def limiting_moment(depth: Floats, block: StressBlock) -> Floats:
    """The most that a section carries without compression steel."""
    height = block.share * block.deepest * depth
    return block.stress * height * (depth - height / 2)


def lever_arm(moment: Floats, depth: Floats, block: StressBlock) -> Floats:
    """Beyond the limiting moment it stays at its limit, and the section fails."""
    singly = np.minimum(moment, limiting_moment(depth, block))
    return depth * np.minimum((1 + np.sqrt(1 - 2 * singly / (block.stress * depth**2))) / 2, block.longest_arm)


def flexural_steel(moment: Floats, depth: Floats, block: StressBlock, steel: Steel) -> Floats:
    return moment / (steel.fy * lever_arm(moment, depth, block))


def neutral_axis(area: Floats, depth: Floats, block: StressBlock, steel: Steel) -> Floats:
    """Its depth at failure, whether or not the steel has yielded by then."""
    push = block.share * block.stress
    elastic = area * steel.modulus * block.crushing_strain / push
    return np.minimum(area * steel.fy / push, (np.sqrt(elastic**2 + 4 * elastic * depth) - elastic) / 2)


def moment_capacity(area: Floats, depth: Floats, block: StressBlock, steel: Steel) -> Floats:
    height = block.share * neutral_axis(area, depth, block, steel)
    return block.stress * height * (depth - height / 2)
