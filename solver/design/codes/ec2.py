"""EN 1992-1-1:2004 with its recommended values. kN, m and kPa, per metre of width."""

import numpy as np

from slabline.solver.arrays import Floats
from slabline.solver.model.materials import MPA, Concrete, Steel

GAMMA_C = 1.5  # table 2.1N
GAMMA_S = 1.15
UNIT_WEIGHT = 25.0  # EN 1991-1-1, table A.1
POISSON = 0.2  # 3.1.3 (4)
GAMMA_PERMANENT = 1.35  # EN 1990, table A1.2(B)
GAMMA_VARIABLE = 1.5
CYLINDER_TO_CUBE = {
    **{12: 15, 16: 20, 20: 25, 25: 30, 28: 35, 30: 37, 32: 40, 35: 45},
    **{40: 50, 45: 55, 50: 60, 55: 67, 60: 75, 70: 85, 80: 95, 90: 105},
}
STRAIN_AT_MAXIMUM_FORCE = {"A": 0.025, "B": 0.05, "C": 0.075}  # table C.1
SUPPORT_TO_SPAN_MOMENT = (0.5, 2)  # 5.6.2 (2)


def mean_tensile_strength(fck: float) -> float:
    """Table 3.1."""
    mpa = fck / MPA
    return MPA * (0.3 * mpa ** (2 / 3) if mpa <= 50 else 2.12 * float(np.log(1 + (mpa + 8) / 10)))


def secant_modulus(fcm: float) -> float:
    """Table 3.1."""
    return 22_000 * MPA * (fcm / MPA / 10) ** 0.3


def graded_concrete(name: str, fck: float) -> Concrete:
    """3.1.6, with αcc = αct = 1."""
    fctm = mean_tensile_strength(fck)
    return Concrete(name, fck / GAMMA_C, 0.7 * fctm / GAMMA_C, secant_modulus(fck + 8 * MPA), POISSON, fck, fctm)


def graded_steel(name: str, fyk: float, ductility: str) -> Steel:
    """3.2.7, with the horizontal top branch, and εud = 0.9 εuk."""
    return Steel(name, fyk / GAMMA_S, fyk, rupture_strain=0.9 * STRAIN_AT_MAXIMUM_FORCE[ductility])


def stress_block(concrete: Concrete) -> tuple[float, float, float]:
    """3.1.7 (3) and table 3.1: the block's depth factor λ, its stress η·fcd, and εcu3."""
    excess = min(max(concrete.fck / MPA - 50, 0.0), 40.0)
    strain = 0.0035 if excess == 0 else 0.0026 + 0.035 * ((40 - excess) / 100) ** 4
    return 0.8 - excess / 400, (1 - excess / 200) * concrete.fc, strain


def neutral_axis_limit(concrete: Concrete) -> float:
    """5.6.3 (2): the deepest x/d at which a section may be counted on to yield."""
    return 0.45 if concrete.fck <= 50 * MPA else 0.35


def plastic_neutral_axis_limit(concrete: Concrete) -> float:
    """5.6.2 (2): the deepest x/d for plastic analysis with no check of rotation."""
    return 0.25 if concrete.fck <= 50 * MPA else 0.15


def limiting_moment(depth: Floats, concrete: Concrete) -> Floats:
    """The most that a section carries without compression steel."""
    factor, stress, _ = stress_block(concrete)
    block = factor * neutral_axis_limit(concrete) * depth
    return stress * block * (depth - block / 2)


def flexural_steel(moment: Floats, depth: Floats, concrete: Concrete, steel: Steel) -> Floats:
    """6.1: tension steel. Beyond the limiting moment the lever arm stays at its limit, and the section fails."""
    stress = stress_block(concrete)[1]
    singly = np.minimum(moment, limiting_moment(depth, concrete))
    lever_arm = depth / 2 * (1 + np.sqrt(1 - 2 * singly / (stress * depth**2)))
    return moment / (steel.fy * lever_arm)


def neutral_axis(area: Floats, depth: Floats, concrete: Concrete, steel: Steel) -> Floats:
    """6.1: its depth at failure, whether or not the steel has yielded by then."""
    factor, stress, strain = stress_block(concrete)
    elastic = area * steel.modulus * strain / (factor * stress)
    return np.minimum(area * steel.fy / (factor * stress), (np.sqrt(elastic**2 + 4 * elastic * depth) - elastic) / 2)


def moment_capacity(area: Floats, depth: Floats, concrete: Concrete, steel: Steel) -> Floats:
    """6.1, without help from steel in compression."""
    factor, stress, _ = stress_block(concrete)
    block = factor * neutral_axis(area, depth, concrete, steel)
    return stress * block * (depth - block / 2)


def minimum_steel(depth: Floats, concrete: Concrete, steel: Steel) -> Floats:
    """9.2.1.1 (1), through 9.3.1.1 (1)."""
    return max(0.26 * concrete.fctm / steel.fyk, 0.0013) * depth


def maximum_steel(thickness: Floats) -> Floats:
    """9.2.1.1 (3)."""
    return 0.04 * thickness


def secondary_steel(principal: Floats) -> Floats:
    """9.3.1.1 (2)."""
    return 0.2 * principal


def crack_spacing(area: Floats, diameter: Floats, axis_distance: Floats, thickness: Floats) -> Floats:
    """7.3.4 (3), for ribbed bars in bending, with the neutral axis taken as shallow. Without bars it is 1.3 h."""
    ratio = area / np.minimum(2.5 * axis_distance, thickness / 3)
    return np.minimum(3.4 * (axis_distance - diameter / 2) + 0.8 * 0.5 * 0.425 * diameter / ratio, 1.3 * thickness)
