"""EC2: one-way shear without links."""

import math

import numpy as np

from slabline.solver.arrays import Floats
from slabline.solver.codes.ec2.materials import partial_factor
from slabline.solver.codes.ec2.national import NationalChoices
from slabline.solver.codes.sections import SlabKind
from slabline.solver.model.materials import MPA, Concrete
from slabline.solver.working import UNWRITTEN, Working


def size_factor(depth: Floats | float) -> Floats:
    """EN 1992-1-1:2004, 6.2.2 (1): k [-], from the effective `depth` [m]."""
    return np.minimum(1 + np.sqrt(0.2 / depth), 2.0)


def least_shear_strength(depth: Floats | float, concrete: Concrete) -> Floats:
    """EN 1992-1-1:2004, equation 6.3N: vmin [kPa] of the `concrete`, at the effective `depth` [m]."""
    return 0.035 * MPA * size_factor(depth) ** 1.5 * math.sqrt(concrete.fck / MPA)


def concrete_shear_strength(
    national: NationalChoices, ratio: Floats | float, depth: Floats | float, concrete: Concrete, working: Working
) -> Floats:
    """EN 1992-1-1:2004, equations 6.2a and 6.2b: vRd,c [kPa] of the `concrete`, with no membrane force.

    From the `national` CRd,c, the tension steel's `ratio` [-] and the effective `depth` [m]. Writes its `working`.
    """
    size = working.add("k", "1 + √(200/d) ≤ 2, d in mm", size_factor(depth), "", "6.2.2 (1)")
    factor = working.add("CRd,c", f"{national.c_rdc:g} / γc", national.c_rdc / partial_factor(national, concrete))
    strength = MPA * factor * size * np.cbrt(100 * np.minimum(ratio, 0.02) * concrete.fck / MPA)
    working.add("vρ", "CRd,c·k·(100·ρ·fck)^(1/3), ρ ≤ 2 %, in MPa", strength, "MPa", "6.2a")
    least = working.add("vmin", "0.035·k^1.5·√fck, in MPa", least_shear_strength(depth, concrete), "MPa", "6.3N")
    return np.maximum(strength, least)


def shear_strength(
    national: NationalChoices,
    ratio: Floats,
    depth: Floats,
    thickness: Floats,
    tension: Floats,
    concrete: Concrete,
    kind: SlabKind = "solid",
    working: Working = UNWRITTEN,
) -> Floats:
    """EN 1992-1-1:2004, 6.2.2 (1): vRd,c [kPa] of the `concrete` under membrane `tension` [kPa].

    From the `national` CRd,c, the tension steel's `ratio` [-] and the effective `depth` [m]. Compression is not
    counted on. Writes its `working`. Unused: `thickness`, `kind`.
    """
    strength = concrete_shear_strength(national, ratio, depth, concrete, working) - 0.15 * tension
    return working.add("vc", "max(vρ, vmin) − 0.15·σt", strength, "MPa", "6.2.2 (1)")


def near_support_share(distance: Floats, depth: Floats) -> Floats:
    """EN 1992-1-1:2004, 6.2.2 (6): β [-], from the `distance` [m] av and the effective `depth` [m]."""
    return np.clip(distance / (2 * depth), 0.25, 1.0)


def cracked_share(fck: float) -> float:
    """EN 1992-1-1:2004, equation 6.6N: ν [-], what concrete of `fck` [kPa] keeps of its strength once cracked."""
    return 0.6 * (1 - fck / (250 * MPA))


def strut_strength(national: NationalChoices, concrete: Concrete, working: Working = UNWRITTEN) -> float:
    """EN 1992-1-1:2004, equation 6.6N: ν·fcd [kPa] of the `concrete`, with the `national` γc. Writes its `working`."""
    strength = cracked_share(concrete.fck) * concrete.fck / partial_factor(national, concrete)
    return working.add("ν·fcd", "0.6·(1 − fck/250)·fck/γc, in MPa", strength, "MPa", "6.6N")


def maximum_slab_shear(national: NationalChoices, concrete: Concrete, working: Working = UNWRITTEN) -> float:
    """EN 1992-1-1:2004, equation 6.5: the most shear [kPa] on `concrete` without links.

    With the `national` γc. Writes its `working`.
    """
    return working.add("vmax", "0.5·ν·fcd", strut_strength(national, concrete, working) / 2, "MPa", "6.5")
