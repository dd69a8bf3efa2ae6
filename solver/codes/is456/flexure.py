"""IS 456: sections in bending."""

from slabline.solver.arrays import Floats
from slabline.solver.codes.is456.materials import GAMMA_C, MILD_STEEL, cube_strength
from slabline.solver.model.materials import MPA, Concrete, Steel, StressBlock


def stress_block(concrete: Concrete, steel: Steel) -> StressBlock:
    """IS 456:2000, G-1.1: a force of 0.36 fck·xu in the `concrete`, at the lever arm of its equation (b).

    xu,max for the `steel` is from 38.1 (f).
    """
    stress = 0.435 * cube_strength(concrete) * MPA * (1.0 if concrete.graded else GAMMA_C)
    return StressBlock(0.36 / 0.435, stress, 0.0035, 0.0035 / (0.0055 + 0.87 * steel.fyk / steel.modulus))


def minimum_steel(depth: Floats, thickness: Floats, concrete: Concrete, steel: Steel) -> Floats:
    """IS 456:2000, 26.5.2.1: the least area [m²/m] of the `steel` in this `thickness` [m], for each `depth` [m].

    Unused: `concrete`.
    """
    return (0.0015 if steel.fyk < MILD_STEEL else 0.0012) * thickness + 0 * depth
