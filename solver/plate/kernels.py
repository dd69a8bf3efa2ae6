"""Compiled element loops. The section enters only through its forces and its 6×6 tangent.

Strains at a point run εx, εy, γxy, κx, κy, κxy, then the slopes ∂w/∂x, ∂w/∂y that von Kármán's terms use.
Section forces run nx, ny, nxy, mx, my, mxy.
"""

import numpy as np
from numba import njit, prange

from slabline.solver.arrays import Floats, Ints


@njit(cache=True, parallel=True, fastmath=True)
def strains(values: Floats, unknowns: Ints, outer: Floats, full: Floats, large: bool, out: Floats) -> None:
    for e in prange(outer.shape[0]):
        for p in range(outer.shape[1]):
            ux = uy = vx = vy = wx = wy = kx = ky = kxy = 0.0
            for n in range(8):
                dx, dy = outer[e, p, 0, n], outer[e, p, 1, n]
                u, v, w = values[unknowns[e, n]], values[unknowns[e, 8 + n]], values[unknowns[e, 16 + n]]
                ux += dx * u
                uy += dy * u
                vx += dx * v
                vy += dy * v
                wx += dx * w
                wy += dy * w
            for n in range(9):
                dx, dy = full[e, p, 0, n], full[e, p, 1, n]
                bx, by = values[unknowns[e, 24 + n]], values[unknowns[e, 33 + n]]
                kx -= dx * bx
                ky -= dy * by
                kxy -= dy * bx + dx * by
            if not large:
                wx = wy = 0.0
            out[e, p, 0] = ux + 0.5 * wx * wx
            out[e, p, 1] = vy + 0.5 * wy * wy
            out[e, p, 2] = uy + vx + wx * wy
            out[e, p, 3] = kx
            out[e, p, 4] = ky
            out[e, p, 5] = kxy
            out[e, p, 6] = wx
            out[e, p, 7] = wy


@njit(cache=True, parallel=True, fastmath=True)
def element_forces(strain: Floats, force: Floats, outer: Floats, full: Floats, weight: Floats, out: Floats) -> None:
    for e in prange(outer.shape[0]):
        for i in range(42):
            out[e, i] = 0.0
        for p in range(outer.shape[1]):
            a = weight[e, p]
            nx, ny, nxy = a * force[e, p, 0], a * force[e, p, 1], a * force[e, p, 2]
            mx, my, mxy = a * force[e, p, 3], a * force[e, p, 4], a * force[e, p, 5]
            wx, wy = strain[e, p, 6], strain[e, p, 7]
            for n in range(8):
                dx, dy = outer[e, p, 0, n], outer[e, p, 1, n]
                along_x, along_y = dx * nx + dy * nxy, dy * ny + dx * nxy
                out[e, n] += along_x
                out[e, 8 + n] += along_y
                out[e, 16 + n] += along_x * wx + along_y * wy
            for n in range(9):
                dx, dy = full[e, p, 0, n], full[e, p, 1, n]
                out[e, 24 + n] -= dx * mx + dy * mxy
                out[e, 33 + n] -= dy * my + dx * mxy


@njit(cache=True, fastmath=True)
def _strain_matrix(outer: Floats, full: Floats, wx: float, wy: float, b: Floats) -> None:
    for n in range(8):
        dx, dy = outer[0, n], outer[1, n]
        b[0, n] = b[2, 8 + n] = dx
        b[1, 8 + n] = b[2, n] = dy
        b[0, 16 + n] = wx * dx
        b[1, 16 + n] = wy * dy
        b[2, 16 + n] = wx * dy + wy * dx
    for n in range(9):
        b[3, 24 + n] = b[5, 33 + n] = -full[0, n]
        b[4, 33 + n] = b[5, 24 + n] = -full[1, n]


@njit(cache=True, parallel=True, fastmath=True)
def element_stiffness(
    strain: Floats, membrane: Floats, tangent: Floats, outer: Floats, full: Floats, weight: Floats, out: Floats
) -> None:
    """`membrane` holds the nx, ny, nxy whose geometric stiffness is wanted."""
    count = outer.shape[0]
    batch = 16
    for first in prange((count + batch - 1) // batch):
        b = np.zeros((6, 42))
        db = np.empty((6, 42))
        for e in range(first * batch, min(count, (first + 1) * batch)):
            k = out[e]
            for i in range(42):
                for j in range(42):
                    k[i, j] = 0.0
            for p in range(outer.shape[1]):
                a, g, d = weight[e, p], outer[e, p], tangent[e, p]
                _strain_matrix(g, full[e, p], strain[e, p, 6], strain[e, p, 7], b)
                for r in range(6):
                    for j in range(24):
                        db[r, j] = a * (d[r, 0] * b[0, j] + d[r, 1] * b[1, j] + d[r, 2] * b[2, j])
                    for j in range(24, 42):
                        db[r, j] = a * (d[r, 3] * b[3, j] + d[r, 4] * b[4, j] + d[r, 5] * b[5, j])
                for i in range(42):
                    r = 0 if i < 24 else 3
                    b0, b1, b2 = b[r, i], b[r + 1, i], b[r + 2, i]
                    for j in range(42):
                        k[i, j] += b0 * db[r, j] + b1 * db[r + 1, j] + b2 * db[r + 2, j]
                nx, ny, nxy = a * membrane[e, p, 0], a * membrane[e, p, 1], a * membrane[e, p, 2]
                for i in range(8):
                    along_x, along_y = g[0, i] * nx + g[1, i] * nxy, g[1, i] * ny + g[0, i] * nxy
                    for j in range(8):
                        k[16 + i, 16 + j] += along_x * g[0, j] + along_y * g[1, j]


@njit(cache=True)
def find_slots(equations: Ints, starts: Ints, rows: Ints, out: Ints) -> None:
    """Where each element entry lies in the lower triangle's column storage; -1 where it has no place."""
    for e in range(equations.shape[0]):
        order = np.argsort(equations[e])
        for j in range(42):
            column = equations[e, j]
            slot = starts[max(column, 0)]
            for i in order:
                row = equations[e, i]
                if column < 0 or row < column:
                    out[e, j, i] = -1
                    continue
                while rows[slot] < row:
                    slot += 1
                out[e, j, i] = slot


@njit(cache=True, fastmath=True)
def scatter(matrices: Floats, share: Floats, slots: Ints, out: Floats) -> None:
    for e in range(matrices.shape[0]):
        for j in range(42):
            for i in range(42):
                slot = slots[e, j, i]
                if slot >= 0:
                    out[slot] += share[e, i] * share[e, j] * matrices[e, j, i]


@njit(cache=True)
def gather(by_element: Floats, unknowns: Ints, size: int) -> Floats:
    total = np.zeros(size)
    for e in range(unknowns.shape[0]):
        for i in range(unknowns.shape[1]):
            total[unknowns[e, i]] += by_element[e, i]
    return total
