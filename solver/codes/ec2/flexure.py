"""EC2: sections in bending, and their ductility."""

from slabline.solver.arrays import Floats
from slabline.solver.codes.ec2.national import NationalChoices
from slabline.solver.model.materials import MPA, Concrete, Steel, StressBlock

SUPPORT_TO_SPAN_MOMENT = (0.5, 2)  # 5.6.2 (2)


def stress_block(national: NationalChoices, concrete: Concrete, steel: Steel) -> StressBlock:
    """EN 1992-1-1:2004, 3.1.7 (3) and table 3.1: λ, η·fcd and εcu3 of the `concrete`, with x/d as in 5.6.3 (2).

    The limit on the lever arm is `national`. Unused: `steel`.
    """
    excess = min(max(concrete.fck / MPA - 50, 0.0), 40.0)
    strain = 0.0035 if excess == 0 else 0.0026 + 0.035 * ((40 - excess) / 100) ** 4
    deepest = 0.45 if concrete.fck <= 50 * MPA else 0.35
    return StressBlock(0.8 - excess / 400, (1 - excess / 200) * concrete.fc, strain, deepest, national.lever_arm)


def plastic_neutral_axis_limit(concrete: Concrete) -> float:
    """EN 1992-1-1:2004, 5.6.2 (2): the deepest x/d [-] at which this `concrete` needs no check of rotation."""
    return 0.25 if concrete.fck <= 50 * MPA else 0.15


def minimum_steel(depth: Floats, thickness: Floats, concrete: Concrete, steel: Steel) -> Floats:
    """EN 1992-1-1:2004, 9.2.1.1 (1), through 9.3.1.1 (1): As,min [m²/m].

    From the effective `depth` [m], fctm of the `concrete` and fyk of the `steel`. Unused: `thickness`.
    """
    return max(0.26 * concrete.fctm / steel.fyk, 0.0013) * depth
