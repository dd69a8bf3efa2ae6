"""The compiled section: concrete at Lobatto points through the depth, and smeared layers of steel.

Every law here has a potential, so that a step can be solved by minimising energy. The laws share this file with
the loop that calls them because numba's cache notices changes to one file only.
"""

import math
from typing import NamedTuple

from numba import njit, prange

from slabline.solver.arrays import Floats

STRESS_AT_CRUSHING = 0.85


class ConcreteLaw(NamedTuple):
    modulus: float
    poisson: float
    ft: float
    cracking_strain: float
    stress_free_strain: float
    fc: float
    peak_strain: float
    crushing_strain: float
    # The share of the strength that crushed concrete keeps.
    residual: float


class SteelLaw(NamedTuple):
    modulus: float
    fy: float
    # Of stress against plastic strain; kinematic.
    plastic_modulus: float


@njit(cache=True, fastmath=True, inline="always")
def uniaxial(strain: float, law: ConcreteLaw, softening: float) -> tuple[float, float, float]:
    """Stress, tangent and energy: linear tension stiffening, and Hognestad's parabola with a falling line."""
    if strain >= 0:
        if strain <= law.cracking_strain:
            return law.modulus * strain, law.modulus, 0.5 * law.modulus * strain * strain
        if strain >= law.stress_free_strain:
            return 0.0, 0.0, 0.5 * law.ft * law.stress_free_strain
        slope = law.ft / (law.stress_free_strain - law.cracking_strain)
        left = law.stress_free_strain - strain
        return slope * left, -slope, 0.5 * (law.ft * law.stress_free_strain - slope * left * left)
    fc, ratio = softening * law.fc, -strain / law.peak_strain
    if ratio <= 1:
        energy = fc * law.peak_strain * ratio * ratio * (1 - ratio / 3)
        return -fc * ratio * (2 - ratio), softening * law.modulus * (1 - ratio), energy
    stress, energy, beyond = fc, fc * law.peak_strain * 2 / 3, -strain - law.peak_strain
    # Down to the crushing strain, then as far again to the residual strength.
    for extent, share in (
        (law.crushing_strain - law.peak_strain, STRESS_AT_CRUSHING),
        (law.crushing_strain, law.residual),
    ):
        slope = (share * fc - stress) / extent
        part = min(beyond, extent)
        stress, energy, beyond = stress + slope * part, energy + (stress + 0.5 * slope * part) * part, beyond - part
        if part < extent:
            return -stress, slope, energy
    return -stress, 0.0, energy + stress * beyond


@njit(cache=True, fastmath=True, inline="always")
def biaxial(e1: float, e2: float, law: ConcreteLaw, softening: float) -> tuple[float, float, float, float, float]:
    """Principal stresses, the two uniaxial tangents, and energy.

    Each direction feels the Poisson strain of the other's stress, so the effect fades as a crack unloads.
    """
    compliance = law.poisson / law.modulus
    s1 = s2 = t1 = t2 = w1 = w2 = 0.0
    guess = 0.0
    for _ in range(8):
        s1, t1, w1 = uniaxial(e1 + compliance * guess, law, 1.0)
        s2, t2, w2 = uniaxial(e2 + compliance * s1, law, softening)
        miss = s2 - guess
        if abs(miss) <= 1e-9 * abs(s2) or (t1 == 0 and s1 == 0 and e1 + compliance * s2 >= law.stress_free_strain):
            break
        guess += miss / (1 - compliance * compliance * t1 * t2)
    return s1, s2, t1, t2, w1 + w2 - compliance * s1 * s2


@njit(cache=True, fastmath=True, inline="always")
def bar(strain: float, plastic: float, law: SteelLaw) -> tuple[float, float, float]:
    """Stress, tangent and incremental energy of bilinear steel, from its last converged plastic strain."""
    trial = law.modulus * (strain - plastic)
    relative = trial - law.plastic_modulus * plastic
    energy = 0.5 * trial * trial / law.modulus
    if abs(relative) <= law.fy:
        return trial, law.modulus, energy
    both = law.modulus + law.plastic_modulus
    flow = (abs(relative) - law.fy) / both
    return (
        trial - math.copysign(law.modulus * flow, relative),
        law.modulus * law.plastic_modulus / both,
        energy - 0.5 * both * flow * flow,
    )


@njit(cache=True, fastmath=True, inline="always")
def _add_fibre(tangent: Floats, z: float, stiffness: float, a: tuple, b: tuple) -> None:
    for i in range(3):
        for j in range(3):
            term = stiffness * a[i] * b[j]
            tangent[i, j] += term
            tangent[i, 3 + j] += term * z
            tangent[3 + i, j] += term * z
            tangent[3 + i, 3 + j] += term * z * z


@njit(cache=True, parallel=True, fastmath=True)
def respond(
    strain: Floats,
    thickness: Floats,
    levels: Floats,
    level_weights: Floats,
    softening: Floats,
    concrete: ConcreteLaw,
    bar_axes: Floats,
    bar_area: Floats,
    bar_level: Floats,
    plastic: Floats,
    steel: SteelLaw,
    least_slope: float,
    force: Floats,
    energy: Floats,
    tangent: Floats,
) -> None:
    """Fills `force` and `energy`, and `tangent` unless it is empty. Concrete slopes stay above `least_slope`·E."""
    wanted = tangent.shape[0] > 0
    compliance = concrete.poisson / concrete.modulus
    floor = least_slope * concrete.modulus
    for e in prange(strain.shape[0]):
        for p in range(strain.shape[1]):
            ex, ey, exy = strain[e, p, 0], strain[e, p, 1], strain[e, p, 2]
            kx, ky, kxy = strain[e, p, 3], strain[e, p, 4], strain[e, p, 5]
            nx = ny = nxy = mx = my = mxy = work = 0.0
            if wanted:
                for i in range(6):
                    for j in range(6):
                        tangent[e, p, i, j] = 0.0
            for k in range(len(levels)):
                z, dz = thickness[e] * levels[k], thickness[e] * level_weights[k]
                mean = 0.5 * (ex + ey + z * (kx + ky))
                half, shear = 0.5 * (ex - ey + z * (kx - ky)), 0.5 * (exy + z * kxy)
                radius = math.sqrt(half * half + shear * shear)
                cos2, sin2 = (half / radius, shear / radius) if radius > 1e-14 else (1.0, 0.0)
                s1, s2, t1, t2, w = biaxial(mean + radius, mean - radius, concrete, softening[e, p, k])
                centre, arm = 0.5 * dz * (s1 + s2), 0.5 * dz * (s1 - s2)
                sx, sy, sxy = centre + arm * cos2, centre - arm * cos2, arm * sin2
                nx, ny, nxy = nx + sx, ny + sy, nxy + sxy
                mx, my, mxy = mx + z * sx, my + z * sy, mxy + z * sxy
                work += dz * w
                if wanted:
                    t1, t2 = max(t1, floor), max(t2, floor)
                    scale = 1 / (1 - compliance * compliance * t1 * t2)
                    coupling = compliance * t1 * t2 * scale
                    # The shear modulus that keeps stress coaxial with strain as the crack rotates.
                    turning = (s1 - s2) / (4 * radius) if radius > 1e-14 else 0.5 * (t1 * scale - coupling)
                    first = (0.5 + 0.5 * cos2, 0.5 - 0.5 * cos2, 0.5 * sin2)
                    second = (first[1], first[0], -first[2])
                    twist = (-sin2, sin2, cos2)
                    d1, d2 = t1 * scale, t2 * scale
                    on_first = (
                        d1 * first[0] + coupling * second[0],
                        d1 * first[1] + coupling * second[1],
                        d1 * first[2] + coupling * second[2],
                    )
                    on_second = (
                        d2 * second[0] + coupling * first[0],
                        d2 * second[1] + coupling * first[1],
                        d2 * second[2] + coupling * first[2],
                    )
                    _add_fibre(tangent[e, p], z, dz, first, on_first)
                    _add_fibre(tangent[e, p], z, dz, second, on_second)
                    _add_fibre(tangent[e, p], z, dz * max(turning, 0.5 * floor), twist, twist)
            for k in range(len(bar_axes)):
                area, z = bar_area[e, k], bar_level[e, k]
                if area == 0:
                    continue
                axis = (bar_axes[k, 0], bar_axes[k, 1], bar_axes[k, 2])
                along = axis[0] * (ex + z * kx) + axis[1] * (ey + z * ky) + axis[2] * (exy + z * kxy)
                stress, slope, w = bar(along, plastic[e, p, k], steel)
                sx, sy, sxy = area * stress * axis[0], area * stress * axis[1], area * stress * axis[2]
                nx, ny, nxy = nx + sx, ny + sy, nxy + sxy
                mx, my, mxy = mx + z * sx, my + z * sy, mxy + z * sxy
                work += area * w
                if wanted:
                    _add_fibre(tangent[e, p], z, area * max(slope, least_slope * steel.modulus), axis, axis)
            force[e, p, 0], force[e, p, 1], force[e, p, 2] = nx, ny, nxy
            force[e, p, 3], force[e, p, 4], force[e, p, 5] = mx, my, mxy
            energy[e, p] = work
