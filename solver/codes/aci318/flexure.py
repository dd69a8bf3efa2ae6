"""ACI 318: sections in bending."""

from slabline.solver.arrays import Floats
from slabline.solver.model.materials import PSI, Concrete, Steel, StressBlock


def stress_block(concrete: Concrete, steel: Steel) -> StressBlock:
    """ACI 318-19, 22.2.2: β1, 0.85 f′c and the crushing strain of the `concrete`.

    Its x/d keeps a section with this `steel` tension-controlled (8.3.3.1, table 21.2.2).
    """
    share = min(max(0.85 - 0.05 * (concrete.fck / PSI - 4000) / 1000, 0.65), 0.85)
    return StressBlock(share, 0.85 * concrete.fc, 0.003, 0.003 / (0.006 + steel.fyk / steel.modulus))


def minimum_steel(depth: Floats, thickness: Floats, concrete: Concrete, steel: Steel) -> Floats:
    """ACI 318-19, 7.6.1.1 and 8.6.1.1: As,min [m²/m] in this `thickness` [m], for each effective `depth` [m].

    Unused: `concrete`, `steel`.
    """
    return 0.0018 * thickness + 0 * depth
