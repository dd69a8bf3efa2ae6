"""ACI 318: one-way shear without stirrups."""

import numpy as np

from slabline.solver.arrays import Floats
from slabline.solver.codes.aci318.materials import phi_shear, root_strength
from slabline.solver.codes.sections import SlabKind
from slabline.solver.model.materials import INCH, Concrete
from slabline.solver.working import UNWRITTEN, Working


def size_factor(depth: Floats | float, in_foundation: bool, working: Working = UNWRITTEN) -> Floats | float:
    """ACI 318-19, 22.5.5.1.3: λs [-], from the effective `depth` [m].

    It is 1 `in_foundation` (13.2.6.2). Writes its `working`.
    """
    if in_foundation:
        return working.add("λs", "a foundation has no size effect", 1.0, "", "13.2.6.2")
    factor = np.minimum(np.sqrt(2 / (1 + depth / (10 * INCH))), 1.0)
    return working.add("λs", "√(2 / (1 + d/10)) ≤ 1, d in inches", factor, "", "22.5.5.1.3")


def shear_strength(
    ratio: Floats,
    depth: Floats,
    thickness: Floats,
    tension: Floats,
    concrete: Concrete,
    kind: SlabKind = "solid",
    working: Working = UNWRITTEN,
) -> Floats:
    """ACI 318-19, table 22.5.5.1 (c) and 22.5.5.1.1: φ·vc [kPa] of the `concrete` under membrane `tension` [kPa].

    From the tension steel's `ratio` [-], the effective `depth` [m] and the `kind` of slab. Writes its `working`.
    Unused: `thickness`.
    """
    factor = np.minimum(8 * size_factor(depth, kind == "foundation", working) * np.cbrt(ratio), 5.0)
    strength = phi_shear(concrete, working) * (factor * root_strength(concrete, working) - tension / 6)
    return working.add("vc", "φv·(min(8·λs·ρ^(1/3), 5)·√f′c − σt/6)", strength, "MPa", "table 22.5.5.1 (c)")


def maximum_slab_shear(concrete: Concrete, working: Working = UNWRITTEN) -> float:
    """ACI 318-19, 22.5.5.1.1: the most shear [kPa] on `concrete` without stirrups. Writes its `working`."""
    most = phi_shear(concrete, working) * 5 * root_strength(concrete, working)
    return working.add("vmax", "φv·5·√f′c", most, "MPa", "22.5.5.1.1")
