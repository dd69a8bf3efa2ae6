"""IS 456: one-way shear in slabs and beams."""

import math

import numpy as np

from slabline.solver.arrays import Floats
from slabline.solver.codes.is456.materials import cube_strength
from slabline.solver.codes.sections import SlabKind
from slabline.solver.model.materials import MPA, Concrete, Steel
from slabline.solver.working import UNWRITTEN, Working


def beam_shear_strength(ratio: Floats, concrete: Concrete) -> Floats:
    """IS 456:2000, table 19: τc [kPa] of the `concrete`, at the tension steel's `ratio` [-].

    By the formula that the table was computed from (SP 16, 4.1).
    """
    strength = 0.8 * min(cube_strength(concrete), 40.0)
    beta = np.maximum(strength / (6.89 * np.clip(100 * ratio, 0.15, 3.0)), 1.0)
    return MPA * 0.85 * math.sqrt(strength) * (np.sqrt(1 + 5 * beta) - 1) / (6 * beta)


def shear_strength(
    ratio: Floats,
    depth: Floats,
    thickness: Floats,
    tension: Floats,
    concrete: Concrete,
    kind: SlabKind = "solid",
    working: Working = UNWRITTEN,
) -> Floats:
    """IS 456:2000, 40.2.1.1: k·τc [kPa] of the `concrete`, in a slab of this `kind` and `thickness` [m].

    At the tension steel's `ratio` [-]. The code has no rule for membrane `tension` [kPa], so EC2's is borrowed. Writes
    its `working`. Unused: `depth`.
    """
    thin = np.interp(thickness, [0.15, 0.3], [1.0 if kind == "flat" else 1.3, 1.0])
    working.add("k", "1.3 at h = 150 mm, 1 at 300 mm and in flat slabs", thin, "", "40.2.1.1")
    basic = working.add("τc", "for ρ and the grade", beam_shear_strength(ratio, concrete), "MPa", "table 19")
    return working.add("vc", "k·τc − 0.15·σt", thin * basic - 0.15 * tension, "MPa")


def near_support_share(distance: Floats, depth: Floats) -> Floats:
    """IS 456:2000, 40.5.1: av/2d [-], from the `distance` [m] av and the effective `depth` [m].

    The clause raises the strength by 2d/av. Lowering only the near load by as much is on its safe side.
    """
    return np.clip(distance / (2 * depth), 0.0, 1.0)


def maximum_slab_shear(concrete: Concrete, working: Working = UNWRITTEN) -> float:
    """IS 456:2000, 40.2.3.1: the most shear [kPa] in a slab of this `concrete`. Writes its `working`."""
    return working.add("vmax", "half of τc,max", maximum_beam_shear(concrete) / 2, "MPa", "40.2.3.1, table 20")


def maximum_beam_shear(concrete: Concrete) -> float:
    """IS 456:2000, table 20: τc,max [kPa] of the `concrete`."""
    return MPA * float(np.interp(cube_strength(concrete), [15, 20, 25, 30, 35, 40], [2.5, 2.8, 3.1, 3.5, 3.7, 4]))


def link_stress(steel: Steel) -> float:
    """IS 456:2000, 40.4: 0.87 fy [kPa] in stirrups of this `steel`, whose fy counts up to 415 MPa."""
    return steel.fy * min(415 * MPA / steel.fyk, 1.0)
