"""The compiled section: concrete at Lobatto points through the depth, and smeared layers of steel.

With its history held still, every law here has a potential, so that a step can be solved by minimising energy.
The laws share this file with the loops that call them because numba's cache notices changes to one file only.
"""

import math
from typing import NamedTuple

from numba import njit, prange

from slabline.solver.arrays import Floats

STRESS_AT_CRUSHING = 0.85
# The drop to α·ft is complete at this many cracking strains.
DROP = 1.5

# The history of a fibre of concrete: how far its major and minor directions have stretched and shortened, and
# what the other direction has done to its strengths.
STRETCH_1, STRETCH_2, SHORTENING_1, SHORTENING_2, SOFTENING, CONFINEMENT, TENSILE_SHARE = range(7)
INITIAL_HISTORY = (0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0)


class ConcreteLaw(NamedTuple):
    modulus: float
    poisson: float
    ft: float
    # α: the share of ft that is left just after cracking.
    retention: float
    fc: float
    peak_strain: float
    crushing_strain: float
    # The share of the strength that crushed concrete keeps.
    residual: float
    shrinkage: float


class SteelLaw(NamedTuple):
    modulus: float
    # Of stress against plastic strain; kinematic.
    plastic_modulus: float


class Layers(NamedTuple):
    """Levels are shares of the thickness for concrete, and distances for bars, down from the mid-plane."""

    thickness: Floats
    levels: Floats
    level_weights: Floats
    # B, for each element and level: the cracking strains after which concrete carries no tension.
    stiffening: Floats
    history: Floats
    bar_axes: Floats
    bar_strength: Floats
    bar_area: Floats
    bar_level: Floats
    plastic: Floats


_compiled = njit(cache=True, fastmath=True, error_model="numpy", forceinline=True)


@_compiled
def _history_at(history: Floats, e: int, p: int, k: int) -> tuple:
    m = history[e, p, k]
    return m[0], m[1], m[2], m[3], m[4], m[5], m[6]


@_compiled
def _two_lines(
    beyond: float, stress: float, energy: float, first: float, middle: float, second: float, last: float
) -> tuple[float, float, float]:
    """Goes on from a stress to `middle` over the strain `first`, to `last` over `second`, and then stays."""
    if beyond < first:
        slope = (middle - stress) / first
        return stress + slope * beyond, slope, energy + (stress + 0.5 * slope * beyond) * beyond
    beyond, energy = beyond - first, energy + 0.5 * (stress + middle) * first
    if beyond < second:
        slope = (last - middle) / second
        return middle + slope * beyond, slope, energy + (middle + 0.5 * slope * beyond) * beyond
    return last, 0.0, energy + 0.5 * (middle + last) * second + last * (beyond - second)


@_compiled
def _tension(strain: float, law: ConcreteLaw, cracking: float, stiffening: float) -> tuple[float, float, float]:
    if strain <= cracking:
        return law.modulus * strain, law.modulus, 0.5 * law.modulus * strain * strain
    ft = law.modulus * cracking
    dropped = law.retention * ft * (stiffening - DROP) / (stiffening - 1)
    first, second = (DROP - 1) * cracking, (stiffening - DROP) * cracking
    return _two_lines(strain - cracking, ft, 0.5 * ft * cracking, first, dropped, second, 0.0)


@_compiled
def _compression(strain: float, law: ConcreteLaw, confinement: float) -> tuple[float, float, float]:
    """Hognestad's parabola and falling line, then as far again to the residual strength. All are positive."""
    fc, peak = confinement * law.fc, confinement * law.peak_strain
    if strain <= peak:
        ratio = strain / peak
        return fc * ratio * (2 - ratio), law.modulus * (1 - ratio), fc * strain * ratio * (1 - ratio / 3)
    crushing = confinement * law.crushing_strain
    return _two_lines(
        strain - peak, fc, fc * peak * 2 / 3, crushing - peak, STRESS_AT_CRUSHING * fc, crushing, law.residual * fc
    )


@_compiled
def _uniaxial(
    strain: float, law: ConcreteLaw, history: tuple, minor: bool, stiffening: float
) -> tuple[float, float, float]:
    """Stress, tangent and energy. Short of its farthest strain, concrete follows the secant to that point."""
    if strain >= 0:
        size, farthest, scale, sign = strain, history[STRETCH_2] if minor else history[STRETCH_1], 1.0, 1.0
        cracking = history[TENSILE_SHARE] * law.ft / law.modulus
        if farthest <= cracking:
            return _tension(size, law, cracking, stiffening)
        if farthest >= stiffening * cracking:
            return 0.0, 0.0, 0.0
        reached, _, spent = _tension(farthest, law, cracking, stiffening)
        stress, slope, energy = _tension(max(size, farthest), law, cracking, stiffening)
    else:
        size, sign = -strain, -1.0
        farthest, scale = (history[SHORTENING_2], history[SOFTENING]) if minor else (history[SHORTENING_1], 1.0)
        reached, _, spent = _compression(farthest, law, history[CONFINEMENT])
        stress, slope, energy = _compression(max(size, farthest), law, history[CONFINEMENT])
    if size < farthest:
        secant = scale * reached / farthest
        return secant * strain, secant, 0.5 * secant * size * size
    return sign * scale * stress, scale * slope, scale * (energy - spent + 0.5 * reached * farthest)


@_compiled
def _biaxial(
    e1: float, e2: float, law: ConcreteLaw, history: tuple, stiffening: float
) -> tuple[float, float, float, float, float]:
    """Principal stresses, the two uniaxial tangents, and energy.

    Each direction feels the Poisson strain of the other's stress, so the effect fades as a crack unloads.
    """
    compliance = law.poisson / law.modulus
    s1 = s2 = t1 = t2 = w1 = w2 = guess = 0.0
    for _ in range(8):
        s1, t1, w1 = _uniaxial(e1 + compliance * guess, law, history, False, stiffening)
        s2, t2, w2 = _uniaxial(e2 + compliance * s1, law, history, True, stiffening)
        miss = s2 - guess
        open_crack = s1 == 0 and t1 == 0 and e1 + compliance * s2 > stiffening * law.ft / law.modulus
        if open_crack or abs(miss) <= 1e-7 * abs(s2):
            break
        guess += miss / max(1 - compliance * compliance * t1 * t2, 0.5)
    return s1, s2, t1, t2, w1 + w2 - compliance * s1 * s2


@_compiled
def _bar(strain: float, plastic: float, fy: float, law: SteelLaw) -> tuple[float, float, float]:
    """Stress, tangent and incremental energy of bilinear steel, from its last converged plastic strain."""
    trial = law.modulus * (strain - plastic)
    relative = trial - law.plastic_modulus * plastic
    energy = 0.5 * trial * trial / law.modulus
    if abs(relative) <= fy * (1 - 1e-12):
        return trial, law.modulus, energy
    both = law.modulus + law.plastic_modulus
    flow = (abs(relative) - fy) / both
    stress = trial - math.copysign(law.modulus * flow, relative)
    return stress, law.modulus * law.plastic_modulus / both, energy - 0.5 * both * flow * flow


@_compiled
def _circle(strain: Floats, z: float, shrinkage: float) -> tuple[float, float, float, float]:
    """Mohr's circle of the concrete's strain: centre, radius, and the cosine and sine of twice the major angle."""
    mean = 0.5 * (strain[0] + strain[1] + z * (strain[3] + strain[4])) + shrinkage
    half, shear = 0.5 * (strain[0] - strain[1] + z * (strain[3] - strain[4])), 0.5 * (strain[2] + z * strain[5])
    radius = math.sqrt(half * half + shear * shear)
    if radius < 1e-14:
        return mean, 0.0, 1.0, 0.0
    inverse = 1 / radius
    return mean, radius, half * inverse, shear * inverse


@_compiled
def _add_fibre(tangent: Floats, z: float, stiffness: float, a: tuple, b: tuple) -> None:
    for i in range(3):
        for j in range(3):
            term = stiffness * a[i] * b[j]
            tangent[i, j] += term
            tangent[i, 3 + j] += term * z
            tangent[3 + i, j] += term * z
            tangent[3 + i, 3 + j] += term * z * z


@njit(cache=True, parallel=True, fastmath=True, error_model="numpy")
def update_stress(
    strain: Floats,
    layers: Layers,
    concrete: ConcreteLaw,
    steel: SteelLaw,
    least_slope: float,
    force: Floats,
    energy: Floats,
    tangent: Floats,
) -> None:
    """Fills `force` and `energy`, and `tangent` unless it is empty. Its slopes stay above `least_slope`·E."""
    wanted = tangent.shape[0] > 0
    compliance, floor = concrete.poisson / concrete.modulus, least_slope * concrete.modulus
    thickness, levels, level_weights, stiffening, history, bar_axes, bar_strength, bar_area, bar_level, plastic = layers
    for e in prange(strain.shape[0]):
        for p in range(strain.shape[1]):
            here = strain[e, p]
            nx = ny = nxy = mx = my = mxy = work = 0.0
            if wanted:
                for i in range(6):
                    for j in range(6):
                        tangent[e, p, i, j] = 0.0
            for k in range(len(levels)):
                z, dz = thickness[e] * levels[k], thickness[e] * level_weights[k]
                mean, radius, cos2, sin2 = _circle(here, z, concrete.shrinkage)
                s1, s2, t1, t2, w = _biaxial(
                    mean + radius, mean - radius, concrete, _history_at(history, e, p, k), stiffening[e, k]
                )
                centre, arm = 0.5 * dz * (s1 + s2), 0.5 * dz * (s1 - s2)
                sx, sy, sxy = centre + arm * cos2, centre - arm * cos2, arm * sin2
                nx, ny, nxy = nx + sx, ny + sy, nxy + sxy
                mx, my, mxy = mx + z * sx, my + z * sy, mxy + z * sxy
                work += dz * w
                if wanted:
                    t1, t2 = max(t1, floor), max(t2, floor)
                    scale = 1 / (1 - compliance * compliance * t1 * t2)
                    d1, d2, d12 = t1 * scale, t2 * scale, compliance * t1 * t2 * scale
                    # The shear modulus that keeps stress coaxial with strain as the crack rotates.
                    turning = (s1 - s2) / (4 * radius) if radius > 0 else 0.5 * (d1 - d12)
                    cc, ss, cs = 0.5 + 0.5 * cos2, 0.5 - 0.5 * cos2, 0.5 * sin2
                    twist, at = (-sin2, sin2, cos2), tangent[e, p]
                    _add_fibre(at, z, dz, (cc, ss, cs), (d1 * cc + d12 * ss, d1 * ss + d12 * cc, (d1 - d12) * cs))
                    _add_fibre(at, z, dz, (ss, cc, -cs), (d2 * ss + d12 * cc, d2 * cc + d12 * ss, (d12 - d2) * cs))
                    _add_fibre(at, z, dz * max(turning, 0.5 * floor), twist, twist)
            for k in range(len(bar_axes)):
                area, z = bar_area[e, k], bar_level[e, k]
                if area == 0:
                    continue
                axis = (bar_axes[k, 0], bar_axes[k, 1], bar_axes[k, 2])
                along = 0.0
                for i in range(3):
                    along += axis[i] * (here[i] + z * here[3 + i])
                stress, slope, w = _bar(along, plastic[e, p, k], bar_strength[k], steel)
                sx, sy, sxy = area * stress * axis[0], area * stress * axis[1], area * stress * axis[2]
                nx, ny, nxy = nx + sx, ny + sy, nxy + sxy
                mx, my, mxy = mx + z * sx, my + z * sy, mxy + z * sxy
                work += area * w
                if wanted:
                    _add_fibre(tangent[e, p], z, area * max(slope, least_slope * steel.modulus), axis, axis)
            force[e, p, 0], force[e, p, 1], force[e, p, 2] = nx, ny, nxy
            force[e, p, 3], force[e, p, 4], force[e, p, 5] = mx, my, mxy
            energy[e, p] = work


@njit(cache=True, fastmath=True, error_model="numpy")
def commit_state(strain: Floats, layers: Layers, concrete: ConcreteLaw, stress: Floats) -> None:
    """Commits the concrete's history at a converged state, and gives its σx, σy and τxy there.

    How one direction changes the other's strength has no potential, so each step uses the last step's values.
    """
    compliance = concrete.poisson / concrete.modulus
    for e in range(strain.shape[0]):
        for p in range(strain.shape[1]):
            yielded = False
            for k in range(layers.plastic.shape[2]):
                yielded |= layers.plastic[e, p, k] != 0
            for k in range(len(layers.levels)):
                history = layers.history[e, p, k]
                mean, radius, cos2, sin2 = _circle(
                    strain[e, p], layers.thickness[e] * layers.levels[k], concrete.shrinkage
                )
                s1, s2, _, _, _ = _biaxial(
                    mean + radius,
                    mean - radius,
                    concrete,
                    _history_at(layers.history, e, p, k),
                    layers.stiffening[e, k],
                )
                centre, arm = 0.5 * (s1 + s2), 0.5 * (s1 - s2)
                stress[e, p, k, 0], stress[e, p, k, 1], stress[e, p, k, 2] = (
                    centre + arm * cos2,
                    centre - arm * cos2,
                    arm * sin2,
                )
                e1, e2 = mean + radius + compliance * s2, mean - radius + compliance * s1
                history[STRETCH_1], history[STRETCH_2] = max(history[STRETCH_1], e1), max(history[STRETCH_2], e2)
                history[SHORTENING_1], history[SHORTENING_2] = (
                    max(history[SHORTENING_1], -e1),
                    max(history[SHORTENING_2], -e2),
                )
                # Vecchio and Collins (1986). Once the bars yield, strain opens the cracks that exist and forms no more.
                if not yielded:
                    history[SOFTENING] = min(history[SOFTENING], 1 / max(1.0, 0.8 + 0.34 * e1 / concrete.peak_strain))
                # Tasuji, Slate and Nilson's envelope (1978), fixed once the fibre has passed its peak or cracked.
                if history[SHORTENING_2] < history[CONFINEMENT] * concrete.peak_strain:
                    ratio = min(s1 / s2, 0.2) if s1 < 0 and s2 < 0 else 0.0
                    history[CONFINEMENT] = 1 + ratio / (1.2 - ratio)
                if history[STRETCH_1] * concrete.modulus < history[TENSILE_SHARE] * concrete.ft:
                    history[TENSILE_SHARE] = min(max(1 + s2 / concrete.fc, 0.2), 1.0)
