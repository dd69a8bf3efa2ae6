"""The compiled steps of the interior-point method, at every control point.

A point has a moment x, and for each face a slack s and its dual z, all in the coordinates of the second-order cone.
The first face's slack is its capacity less x; the second's is its capacity plus x. Scaling is Nesterov and Todd's.
"""

import math

from numba import uint64

from slabline.solver.arrays import Floats, Ints
from slabline.solver.compiling import compiled

_kernel = compiled(nogil=True, error_model="numpy")
_inline = compiled(nogil=True, error_model="numpy", forceinline=True)
Triple = tuple[float, float, float]
# Keeps a point's stiffness definite in the face of round-off, as a share of its trace.
_RIDGE = 1e-15


@_inline
def _at(values: Floats, p: int, face: int) -> Triple:
    return values[p, face, 0], values[p, face, 1], values[p, face, 2]


@_inline
def _put(values: Floats, p: int, face: int, v: Triple) -> None:
    values[p, face, 0], values[p, face, 1], values[p, face, 2] = v


@_inline
def _determinant(v: Triple) -> float:
    radius = math.sqrt(v[1] * v[1] + v[2] * v[2])
    return (v[0] - radius) * (v[0] + radius)


@_inline
def _scaled(scaling: Floats, p: int, face: int, v: Triple, inverse: bool) -> Triple:
    sign = -1.0 if inverse else 1.0
    size = 1 / scaling[p, face, 3] if inverse else scaling[p, face, 3]
    w0, w1, w2 = scaling[p, face, 0], sign * scaling[p, face, 1], sign * scaling[p, face, 2]
    inner = w1 * v[1] + w2 * v[2]
    share = v[0] + inner / (1 + w0)
    return size * (w0 * v[0] + inner), size * (v[1] + share * w1), size * (v[2] + share * w2)


@_inline
def _shrinkage(v: Triple, step: Triple) -> float:
    """One over the length of step at which v leaves the cone; not positive if it never does."""
    inverse = 1 / math.sqrt(_determinant(v))
    v0, v1, v2 = v[0] * inverse, v[1] * inverse, v[2] * inverse
    along = v0 * step[0] - v1 * step[1] - v2 * step[2]
    share = (along + step[0]) / (v0 + 1)
    first, second = step[1] - share * v1, step[2] - share * v2
    return inverse * (math.sqrt(first * first + second * second) - along)


@_inline
def _half_flexibility(roots: Floats, p: int, a: float, b: float, c: float) -> Triple:
    first = a * roots[p, 0]
    second = (b - roots[p, 1] * first) * roots[p, 2]
    return first, second, (c - roots[p, 3] * first - roots[p, 4] * second) * roots[p, 5]


@_inline
def _flexibility(roots: Floats, p: int, a: float, b: float, c: float) -> Triple:
    a, b, c = _half_flexibility(roots, p, a, b, c)
    third = c * roots[p, 5]
    second = (b - roots[p, 4] * third) * roots[p, 2]
    return (a - roots[p, 1] * second - roots[p, 3] * third) * roots[p, 0], second, third


@_kernel
def scale(slack: Floats, dual: Floats, scaling: Floats, middle: Floats, roots: Floats) -> None:
    """Fills each cone's scaling and scaled point, and the Cholesky factor of each point's 3×3 stiffness."""
    for p in range(len(slack)):
        h00 = h10 = h11 = h20 = h21 = h22 = 0.0
        for face in range(2):
            s, z = _at(slack, p, face), _at(dual, p, face)
            a, b = 1 / math.sqrt(_determinant(s)), 1 / math.sqrt(_determinant(z))
            half = 1 / math.sqrt(2 + 2 * a * b * (s[0] * z[0] + s[1] * z[1] + s[2] * z[2]))
            w0, w1, w2 = half * (a * s[0] + b * z[0]), half * (a * s[1] - b * z[1]), half * (a * s[2] - b * z[2])
            _put(scaling, p, face, (w0, w1, w2))
            scaling[p, face, 3], k = math.sqrt(b / a), a / b
            _put(middle, p, face, _scaled(scaling, p, face, z, False))
            h00, h11, h22 = h00 + k * (2 * w0 * w0 - 1), h11 + k * (2 * w1 * w1 + 1), h22 + k * (2 * w2 * w2 + 1)
            h10, h20, h21 = h10 - 2 * k * w0 * w1, h20 - 2 * k * w0 * w2, h21 + 2 * k * w1 * w2
        ridge = _RIDGE * (h00 + h11 + h22)
        r0 = 1 / math.sqrt(h00 + ridge)
        l10, l20 = h10 * r0, h20 * r0
        r1 = 1 / math.sqrt(max(h11 - l10 * l10, 0.0) + ridge)
        l21 = (h21 - l20 * l10) * r1
        roots[p, 0], roots[p, 1], roots[p, 2], roots[p, 3], roots[p, 4] = r0, l10, r1, l20, l21
        roots[p, 5] = 1 / math.sqrt(max(h22 - l20 * l20 - l21 * l21, 0.0) + ridge)


@_kernel
def assemble(starts: Ints, weights: Floats, slots: Ints, roots: Floats, room: Floats, out: Floats) -> None:
    """Adds up the flexibility of the equations. Each point lists its rows' weights, and a slot for each pair."""
    used = uint64(0)
    for p in range(len(roots)):
        for i in range(uint64(starts[p + 1] - starts[p])):
            k = uint64(starts[p]) + i
            a, b, c = _half_flexibility(roots, p, weights[k, 0], weights[k, 1], weights[k, 2])
            room[i, 0], room[i, 1], room[i, 2] = a, b, c
            for j in range(i + uint64(1)):
                out[uint64(slots[used + j])] += a * room[j, 0] + b * room[j, 1] + c * room[j, 2]
            used += i + uint64(1)


@_kernel
def yield_to(starts: Ints, rows: Ints, weights: Floats, roots: Floats, motion: Floats, x: Floats, out: Floats) -> None:
    """Takes from the moments x what a motion of the equations relieves, and fills `out` with their forces."""
    out[:] = 0.0
    for p in range(len(roots)):
        a = b = c = 0.0
        for k in range(uint64(starts[p]), uint64(starts[p + 1])):
            moved = motion[uint64(rows[k])]
            a, b, c = a + weights[k, 0] * moved, b + weights[k, 1] * moved, c + weights[k, 2] * moved
        a, b, c = _flexibility(roots, p, a, b, c)
        x[p, 0], x[p, 1], x[p, 2] = a, b, c = x[p, 0] - a, x[p, 1] - b, x[p, 2] - c
        for k in range(uint64(starts[p]), uint64(starts[p + 1])):
            out[uint64(rows[k])] += weights[k, 0] * a + weights[k, 1] * b + weights[k, 2] * c


@_kernel
def aim(
    middle: Floats, scaling: Floats, roots: Floats, misfit: Floats, gap: float, ds: Floats, dz: Floats, x: Floats
) -> None:
    """Aims at a `gap` for each point, correcting for the last scaled step `ds`, `dz`.

    Leaves in `dz` what the two scaled steps must add up to, and in x the step of the moments were the dual motion nil.
    """
    for p in range(len(middle)):
        a = b = c = 0.0
        for face in range(2):
            v, s, z = _at(middle, p, face), _at(ds, p, face), _at(dz, p, face)
            d0 = gap - s[0] * z[0] - s[1] * z[1] - s[2] * z[2]
            d1, d2 = -s[0] * z[1] - z[0] * s[1], -s[0] * z[2] - z[0] * s[2]
            q0 = (v[0] * d0 - v[1] * d1 - v[2] * d2) / _determinant(v)
            q1, q2 = (d1 - q0 * v[1]) / v[0], (d2 - q0 * v[2]) / v[0]
            _put(dz, p, face, (q0 - v[0], q1 - v[1], q2 - v[2]))
            r = _scaled(scaling, p, face, _at(misfit, p, face), True)
            r = _scaled(scaling, p, face, (q0 + r[0], q1 + r[1], q2 + r[2]), True)
            sign = 2.0 * face - 1
            a, b, c = a + sign * r[0], b + sign * r[1], c + sign * r[2]
        x[p, 0], x[p, 1], x[p, 2] = _flexibility(roots, p, a, b, c)


@_kernel
def complete(
    middle: Floats, scaling: Floats, misfit: Floats, dx: Floats, ds: Floats, dz: Floats
) -> tuple[float, float, float, float, float]:
    """Fills the scaled steps. Gives the shrinkage of each, and the three terms by which they change the gap."""
    primal = dual = by_slack = by_dual = by_both = 0.0
    for p in range(len(middle)):
        for face in range(2):
            sign, r, v, q = 2.0 * face - 1, _at(misfit, p, face), _at(middle, p, face), _at(dz, p, face)
            s = _scaled(
                scaling, p, face, (sign * dx[p, 0] - r[0], sign * dx[p, 1] - r[1], sign * dx[p, 2] - r[2]), True
            )
            z = q[0] - s[0], q[1] - s[1], q[2] - s[2]
            _put(ds, p, face, s)
            _put(dz, p, face, z)
            primal, dual = max(primal, _shrinkage(v, s)), max(dual, _shrinkage(v, z))
            by_slack += s[0] * v[0] + s[1] * v[1] + s[2] * v[2]
            by_dual += z[0] * v[0] + z[1] * v[1] + z[2] * v[2]
            by_both += s[0] * z[0] + s[1] * z[1] + s[2] * z[2]
    return primal, dual, by_slack, by_dual, by_both


@_kernel
def advance(
    scaling: Floats, dx: Floats, dz: Floats, primal: float, along: float, slack: Floats, dual: Floats, misfit: Floats
) -> None:
    for p in range(len(slack)):
        for face in range(2):
            step = _scaled(scaling, p, face, _at(dz, p, face), True)
            for i in range(3):
                dual[p, face, i] += along * step[i]
                slack[p, face, i] += primal * ((2.0 * face - 1) * dx[p, i] - misfit[p, face, i])
                misfit[p, face, i] *= 1 - primal
