"""Compiled element loops. The section enters only through its forces and its 6×6 tangent.

Strains at a point run εx, εy, γxy, κx, κy, κxy, then the slopes ∂w/∂x, ∂w/∂y that von Kármán's terms use.
Section forces run nx, ny, nxy, mx, my, mxy. The lanes are an element's eight outer nodes.
"""

import numpy as np
from numba import uint64

from slabline.solver.arrays import Floats, Ints
from slabline.solver.compiling import compiled
from slabline.solver.lanes import Lanes, inlined, load, spread, store, total

# The entries of an element's matrix that are kept: each row up to its diagonal.
TRIANGLE = 42 * 43 // 2
_kernel = compiled(nogil=True, fastmath={"contract"})


@inlined
def _gradients(gradients: Floats, point: int, nodes: int) -> tuple[Lanes, Lanes]:
    return load(gradients, 2 * nodes * point), load(gradients, 2 * nodes * point + nodes)


@_kernel
def strains(values: Floats, unknowns: Ints, outer: Floats, full: Floats, large: bool, out: Floats) -> None:
    own, points = np.empty(42), outer.shape[1]
    for e in range(outer.shape[0]):
        for i in range(42):
            own[i] = values[uint64(unknowns[e, i])]
        u, v, w, bx, by = load(own, 0), load(own, 8), load(own, 16), load(own, 24), load(own, 33)
        for p in range(points):
            dx, dy = _gradients(outer, e * points + p, 8)
            wx, wy = (total(dx * w), total(dy * w)) if large else (0.0, 0.0)
            out[e, p, 0] = total(dx * u) + 0.5 * wx * wx
            out[e, p, 1] = total(dy * v) + 0.5 * wy * wy
            out[e, p, 2] = total(dy * u + dx * v) + wx * wy
            dx, dy = _gradients(full, e * points + p, 9)
            centre_x, centre_y = full[e, p, 0, 8], full[e, p, 1, 8]
            out[e, p, 3] = -total(dx * bx) - centre_x * own[32]
            out[e, p, 4] = -total(dy * by) - centre_y * own[41]
            out[e, p, 5] = -total(dy * bx + dx * by) - centre_y * own[32] - centre_x * own[41]
            out[e, p, 6], out[e, p, 7] = wx, wy


@_kernel
def nodal_forces(
    strain: Floats, force: Floats, outer: Floats, full: Floats, weight: Floats, unknowns: Ints, out: Floats
) -> None:
    own, points = np.empty(42), outer.shape[1]
    for e in range(outer.shape[0]):
        u = v = w = bx = by = spread(0.0)
        own[32] = own[41] = 0.0
        for p in range(points):
            a = weight[e, p]
            nx, ny, nxy = a * force[e, p, 0], a * force[e, p, 1], a * force[e, p, 2]
            mx, my, mxy = a * force[e, p, 3], a * force[e, p, 4], a * force[e, p, 5]
            dx, dy = _gradients(outer, e * points + p, 8)
            along_x, along_y = dx * nx + dy * nxy, dy * ny + dx * nxy
            u, v, w = u + along_x, v + along_y, w + along_x * strain[e, p, 6] + along_y * strain[e, p, 7]
            dx, dy = _gradients(full, e * points + p, 9)
            bx, by = bx - dx * mx - dy * mxy, by - dy * my - dx * mxy
            own[32] -= full[e, p, 0, 8] * mx + full[e, p, 1, 8] * mxy
            own[41] -= full[e, p, 1, 8] * my + full[e, p, 0, 8] * mxy
        for at, lanes in ((0, u), (8, v), (16, w), (24, bx), (33, by)):
            store(own, at, lanes)
        for i in range(42):
            out[uint64(unknowns[e, i])] += own[i]


@_kernel
def shear_forces(values: Floats, unknowns: Ints, outer: Floats, shapes: Floats, weight: Floats, out: Floats) -> None:
    """Of transverse shear. `shapes` are the nine functions at its points, and `weight` includes the rigidity."""
    own = np.empty(26)
    for e in range(outer.shape[0]):
        for i in range(26):
            own[i] = values[uint64(unknowns[e, 16 + i])]
        w, bx, by, centre_x, centre_y = load(own, 0), load(own, 8), load(own, 17), own[16], own[25]
        on_w = on_x = on_y = spread(0.0)
        own[16] = own[25] = 0.0
        for p in range(4):
            (dx, dy), shape = _gradients(outer, 4 * e + p, 8), load(shapes, 9 * p)
            vx = weight[e, p] * (total(dx * w - shape * bx) - shapes[p, 8] * centre_x)
            vy = weight[e, p] * (total(dy * w - shape * by) - shapes[p, 8] * centre_y)
            on_w, on_x, on_y = on_w + dx * vx + dy * vy, on_x - shape * vx, on_y - shape * vy
            own[16] -= shapes[p, 8] * vx
            own[25] -= shapes[p, 8] * vy
        for at, lanes in ((0, on_w), (8, on_x), (17, on_y)):
            store(own, at, lanes)
        for i in range(26):
            out[uint64(unknowns[e, 16 + i])] += own[i]


@inlined
def _strain_matrix(outer: Floats, full: Floats, point: int, wx: float, wy: float, b: Floats, at: int) -> None:
    """Three rows of 48: the membrane strains from u, v and w, and then the curvatures from the slopes."""
    dx, dy = _gradients(outer, point, 8)
    for place, lanes in (
        (0, dx),
        (16, wx * dx),
        (56, dy),
        (64, wy * dy),
        (96, dy),
        (104, dx),
        (112, wx * dy + wy * dx),
    ):
        store(b, at + place, lanes)
    for shift in range(2):
        dx, dy = -load(full, 18 * point + shift), -load(full, 18 * point + 9 + shift)
        for place, lanes in ((24, dx), (81, dy), (120, dy), (129, dx)):
            store(b, at + place + shift, lanes)


@inlined
def _add_rows(b: Floats, db: Floats, rows: int, first: int, last: int, k: Floats) -> None:
    """Rows of Bᵀ·D·B, three at a time and up to the diagonal. `rows` says where D·B's rows for them begin."""
    for i in range(first, last, 3):
        for j in range(0, i + 3, 16):
            a0 = a1 = b0 = b1 = c0 = c1 = spread(0.0)
            for r in range(27):
                left, right, at = load(db, rows + 48 * r + j), load(db, rows + 48 * r + j + 8), 48 * r + i
                a0, a1 = a0 + left * b[uint64(at)], a1 + right * b[uint64(at)]
                b0, b1 = b0 + left * b[uint64(at + 1)], b1 + right * b[uint64(at + 1)]
                c0, c1 = c0 + left * b[uint64(at + 2)], c1 + right * b[uint64(at + 2)]
            for place, lanes in ((0, a0), (8, a1), (48, b0), (56, b1), (96, c0), (104, c1)):
                store(k, 48 * i + j + place, lanes)


@_kernel
def element_stiffness(
    strain: Floats, membrane: Floats, tangent: Floats, outer: Floats, full: Floats, weight: Floats, out: Floats
) -> None:
    """`membrane` holds the nx, ny, nxy whose geometric stiffness is wanted."""
    b, db, k = np.zeros(27 * 48), np.empty(2 * 27 * 48), np.empty(42 * 48)
    for e in range(outer.shape[0]):
        for p in range(9):
            _strain_matrix(outer, full, 9 * e + p, strain[e, p, 6], strain[e, p, 7], b, 144 * p)
            for r in range(6):
                for half in range(2):
                    a, c = weight[e, p], 3 * half
                    d0, d1, d2 = a * tangent[e, p, r, c], a * tangent[e, p, r, c + 1], a * tangent[e, p, r, c + 2]
                    for j in range(144 * p + 24 * half, 144 * p + 24 * half + 24, 8):
                        product = d0 * load(b, j) + d1 * load(b, j + 48) + d2 * load(b, j + 96)
                        store(db, 1296 * (r // 3) + 48 * (r % 3) + j, product)
        _add_rows(b, db, 0, 0, 24, k)
        _add_rows(b, db, 1296, 24, 42, k)
        for p in range(9):
            a, (dx, dy) = weight[e, p], _gradients(outer, 9 * e + p, 8)
            nx, ny, nxy = a * membrane[e, p, 0], a * membrane[e, p, 1], a * membrane[e, p, 2]
            along_x, along_y = dx * nx + dy * nxy, dy * ny + dx * nxy
            for i in range(8):
                at = 48 * (16 + i) + 16
                store(k, at, load(k, at) + along_x * outer[e, p, 0, i] + along_y * outer[e, p, 1, i])
        at = TRIANGLE * e
        for i in range(41):
            # What runs past a row's end is written over by the next row.
            for j in range(0, i + 1, 8):
                store(out, at + j, load(k, 48 * i + j))
            at += i + 1
        for j in range(42):
            out[e, TRIANGLE - 42 + j] = k[48 * 41 + j]


@_kernel
def find_slots(equations: Ints, starts: Ints, rows: Ints, out: Ints) -> None:
    """Where each element entry lies in the lower triangle's column storage; one past its end where it has no place."""
    order = np.empty(42, np.int64)
    for e in range(equations.shape[0]):
        for i in range(42):
            at = i
            while at and equations[e, order[at - 1]] > equations[e, i]:
                order[at], at = order[at - 1], at - 1
            order[at] = i
        for first in range(42):
            column = equations[e, order[first]]
            slot = starts[column] if column >= 0 else len(rows)
            for second in range(first, 42):
                while column >= 0 and rows[slot] < equations[e, order[second]]:
                    slot += 1
                i, j = max(order[first], order[second]), min(order[first], order[second])
                out[e, i * (i + 1) // 2 + j] = slot


@_kernel
def scatter(matrices: Floats, equations: Ints, share: Floats, slots: Ints, out: Floats) -> None:
    for e in range(matrices.shape[0]):
        is_plain = True
        for i in range(42):
            is_plain &= share[e, i] == 1 or equations[e, i] < 0
        if is_plain:
            for at in range(TRIANGLE):
                out[uint64(slots[e, at])] += matrices[e, at]
            continue
        for i in range(42):
            for j in range(i + 1):
                # Two unknowns that move as one meet on the diagonal, from both sides of it.
                at, times = i * (i + 1) // 2 + j, 1 + (i != j and equations[e, i] == equations[e, j])
                out[slots[e, at]] += times * share[e, i] * share[e, j] * matrices[e, at]
